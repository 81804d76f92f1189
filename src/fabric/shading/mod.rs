//! The cloth at a point of a garment, before it is lit: what `shaders/fabric.wgsl` works out for a pixel, on the CPU.

mod sewing;
mod yarns;

pub(crate) use yarns::noise;

use super::edges::{self, EdgeMap};
use super::inks::Inked;
use super::prints::{self, Impression};
use super::surface::{Finish, PanelSurface};
use crate::formats::picture::stack::Stack;
use crate::geometry::{mesh::pick, polygon::barycentric, samples::Samples};
use crate::layers::LayerMask;
use crate::pattern::{cover, details::Ply, laminate::Laminate};
use crate::scene::srgb::linear;
use crate::scene::{Fabric, Garment, Modelled, PanelId};
use crate::wrinkles::Relief;
use glam::{Vec2, Vec3, Vec4, Vec4Swizzles, vec2};
use std::sync::Arc;

/// The step in metres over which the slope of a wrinkle is measured.
const SLOPE_STEP: f32 = 0.0002;

pub(crate) fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// How visible a detail of size 1 is: 1 while it is several pixels wide, falling to 0 at two pixels.
pub(crate) fn resolved(footprint: f32) -> f32 {
    1.0 - smoothstep(0.14, 0.5, footprint)
}

/// A garment's panels and plies, with all that is needed to shade them.
pub(crate) struct Cloth<'a> {
    /// The designer's factor on the height of all wrinkles.
    wrinkle_strength: f32,
    /// Whether each vertex is under or beside embroidery.
    is_embroidered: Vec<bool>,
    finish: Finish,
    relief: Relief<'a>,
    dyed: Option<&'a Modelled>,
    /// The pictures of the prints, then those of a ready-made garment, and then those of the scans.
    pictures: Stack,
    print_count: usize,
    panels: Vec<Panel<'a>>,
}

struct Panel<'a> {
    fabric: Fabric,
    yarns: yarns::Yarns,
    grain: Vec2,
    shift: Vec2,
    is_reversed: bool,
    edges: EdgeMap,
    impressions: Vec<Impression>,
    warp: Option<&'a Samples>,
    /// The layer of its scan among the pictures, and the factor on the scan's colours.
    scan: Option<(usize, Vec3)>,
}

/// Where a ray has met the cloth.
pub(crate) struct Point {
    pub panel: usize,
    /// One of [`PanelSurface::sources`].
    pub source: usize,
    pub flat: Vec2,
    /// The two axes of the pixel's footprint on the panel.
    pub steps: [Vec2; 2],
    /// Whether the ray came from the side that the mesh's normals point to.
    pub is_outside: bool,
    /// As [`Cloth::wrinkle`] gives it.
    pub crest: f32,
}

pub(crate) struct Shading<'a> {
    pub fabric: &'a Fabric,
    /// The linear colours of the warp and of the weft, with their prints and the shade of yarns and seams.
    pub colours: [Vec3; 2],
    pub warp_share: f32,
    /// The direction of the warp on the panel.
    pub grain: Vec2,
    /// The tilt of the normal by yarns and seams, in the panel's axes.
    pub tilt: Vec2,
    /// From 0 where the yarns cannot be told apart to 1 where they can.
    pub detail: f32,
    /// The share of the light that passes between the yarns, square on, and the share that is not a hole.
    pub sheerness: f32,
    pub cover: f32,
}

impl<'a> Cloth<'a> {
    /// Also returns the surface of each panel and ply. `warp` gives a panel's solved rigidity warp.
    pub fn of(
        garment: &'a Garment,
        mask: Arc<LayerMask>,
        warp: impl Fn(PanelId) -> Option<&'a Samples>,
    ) -> Option<(Self, Vec<PanelSurface>)> {
        let (drape, laminate) = (garment.drape.as_ref()?, Laminate::of(garment));
        let (finish, cut, shifts) =
            (Finish::of(&laminate, &drape.mesh), laminate.as_cut(garment), laminate.shifts(garment));
        let (spans, impressions) =
            (&finish.whole.mesh.panels, prints::impressions_on(&cut.pattern, &cut.prints, &shifts));
        let thicknesses_mm: Vec<f32> = spans.iter().map(|span| cut.fabric_of(span.id).thickness_mm).collect();
        let mut surfaces = finish.panels(drape, &thicknesses_mm, &mask);
        for (surface, span) in surfaces.iter_mut().zip(spans) {
            // At a sharp fold the offset surface of interfacing would come through, and in sheer cloth it would be of the
            // same colour.
            let is_interfacing = |ply: &Ply| ply.id == span.id && ply.is_fused && !ply.is_outside;
            if garment.knitting(span.id).is_some() || finish.plies.iter().any(is_interfacing) {
                *surface = PanelSurface::default();
            }
        }
        let dyed = garment.dyed().map(Arc::as_ref);
        let textures = dyed.into_iter().flat_map(|own| own.pictures.iter().cloned().map(Inked::from));
        let scans = prints::scan_pictures(spans.iter().map(|span| cut.fabric_of(span.id)));
        let inked: Vec<Inked> = cut.prints.iter().map(Inked::of).chain(textures).chain(scans).collect();
        let scan = |look: &crate::scene::Look| Some((prints::scan_layer(&inked, look)?, look.scan.as_ref()?.dye(look)));
        let panel = |(index, own): (usize, &crate::scene::Panel)| Panel {
            fabric: cut.fabric_of(own.id).clone(),
            yarns: yarns::Yarns::new(&cut.fabric_of(own.id).look),
            grain: own.grain(),
            shift: shifts.get(&own.id).copied().unwrap_or_default(),
            is_reversed: own.is_reversed,
            edges: edges::map(&finish.whole.mesh.points, &finish.lines_on(index)),
            impressions: impressions.iter().filter(|one| one.panel == own.id).copied().collect(),
            warp: warp(own.id),
            scan: scan(&cut.fabric_of(own.id).look),
        };
        let (panels, pictures) = (cut.pattern.panels.iter().enumerate().map(panel).collect(), prints::stack(&inked));
        let (relief, print_count) = (Relief::of(garment, mask)?, cut.prints.len());
        let embroidery: Vec<_> = garment.trims.iter().filter(|trim| trim.embroidery.is_some()).cloned().collect();
        let is_embroidered = cover::by_trims(&embroidery, &garment.pattern, &drape.mesh);
        Some((
            Self {
                is_embroidered,
                wrinkle_strength: garment.wrinkling.strength,
                finish,
                relief,
                dyed,
                pictures,
                print_count,
                panels,
            },
            surfaces,
        ))
    }

    pub fn fabric(&self, panel: usize) -> &Fabric {
        &self.panels[panel].fabric
    }

    pub fn is_opaque(&self, panel: usize) -> bool {
        self.panels[panel].fabric.look.openness() == 0.0 && !self.dyed.is_some_and(|own| own.has_holes)
    }

    /// The barycentric weights of a place in a triangle of the garment's own mesh. A ply's triangles are not in it.
    fn weights(&self, source: usize, flat: Vec2) -> Option<Vec3> {
        let mesh = &self.finish.whole.base;
        Some(barycentric(pick(&mesh.points, *mesh.triangles.get(source)?), flat)).filter(|own| own.is_finite())
    }

    /// The gradient of the wrinkles' height in the panel's axes, and how much a wash would rub that part of a fold.
    pub fn wrinkle(&self, source: usize, flat: Vec2) -> (Vec2, f32) {
        let height = |step: Vec2| Some(self.relief.height(source, self.weights(source, flat + SLOPE_STEP * step)?));
        let slope = |own: f32| {
            Some(((vec2(height(Vec2::X)?, height(Vec2::Y)?) - own) / SLOPE_STEP, 0.6 * smoothstep(0.001, 0.008, own)))
        };
        height(Vec2::ZERO).filter(|&own| own != 0.0).and_then(slope).unwrap_or_default()
    }

    /// The factor on the fabric's own faint creases. Embroidery draws the cloth in, and puckers it.
    pub fn creasing(&self, source: usize, flat: Vec2) -> f32 {
        let (mesh, share) = (&self.finish.whole.base, |is_it: bool| f32::from(is_it));
        let corners = |own: usize| pick(&self.is_embroidered, pick(&mesh.vertex_of, mesh.triangles[own])).map(share);
        let embroidered = self.weights(source, flat).map_or(0.0, |weights| weights.dot(corners(source).into()));
        self.wrinkle_strength * (1.0 + 3.5 * embroidered.clamp(0.0, 1.0))
    }

    /// The colour that a ready-made garment's file gives, with premultiplied alpha.
    fn dye(&self, point: &Point, flat: Vec2) -> Option<Vec4> {
        let (dyes, weights) = (self.dyed?.dyes.get(point.source)?, self.weights(point.source, flat)?);
        let uv = |weights: Vec3| dyes[0].uv * weights.x + dyes[1].uv * weights.y + dyes[2].uv * weights.z;
        let colour: Vec3 = dyes.iter().zip(weights.to_array()).map(|(dye, share)| linear(dye.colour) * share).sum();
        let step = uv(self.weights(point.source, flat + point.steps[1])?) - uv(weights);
        let picture = usize::from(dyes[0].picture).checked_sub(1);
        let texel = picture.map_or(Vec4::ONE, |own| self.pictures.at(self.print_count + own, uv(weights), step));
        Some(colour.max(Vec3::ZERO).extend(1.0) * texel)
    }

    pub fn at(&self, point: &Point) -> Shading<'_> {
        let panel = &self.panels[point.panel];
        let (look, grain, is_face) = (&panel.fabric.look, panel.grain, point.is_outside != panel.is_reversed);
        let flat = point.flat + panel.warp.map_or(Vec2::ZERO, |warp| warp.at(point.flat).xy());
        let in_yarns = |flat: Vec2| vec2(flat.perp_dot(grain), flat.dot(grain)) * Vec2::from(look.yarns_per_cm) * 100.0;
        let [long, short] = point.steps.map(in_yarns);
        let mut spot =
            panel.yarns.at(in_yarns(flat + panel.shift), (long * long + short * short).map(f32::sqrt), is_face);
        if let Some((scan, (layer, dye))) = look.scan.as_ref().zip(panel.scan) {
            let [place, step] =
                [flat + panel.shift, point.steps[1]].map(|own| scan.place(vec2(own.perp_dot(grain), own.dot(grain))));
            let [colour, normal] = [layer, layer + 1].map(|own| self.pictures.at(own, place, step).truncate());
            spot = yarns::Spot { tilt: 2.0 * normal.truncate() - 1.0, ..yarns::Spot::plain(colour * dye, 0.5) };
        }
        if let Some(dye) = self.dye(point, flat) {
            spot.colours = [dye.truncate() / dye.w.max(1e-3); 2];
            spot.cover *= f32::from(dye.w >= 0.5);
        }
        let sewn = sewing::at(&panel.edges, point.flat, point.steps[0].length(), panel.fabric.thickness_mm / 1000.0);
        if look.wash > 0.0 && is_face {
            let (along_grain, pixel) = (vec2(flat.perp_dot(grain), flat.dot(grain)), point.steps[1].length());
            let streaks = noise(along_grain * vec2(260.0, 22.0), Vec2::splat(260.0 * pixel)).x;
            let worn =
                sewn.rubbed + point.crest + 0.16 * (noise(along_grain * vec2(14.0, 6.0), Vec2::ZERO).x + streaks);
            spot.colours[0] = spot.colours[0].max(Vec3::ZERO).powf(1.0 - 0.6 * look.wash * worn.clamp(-0.4, 1.0));
        }
        for one in &panel.impressions {
            let Some(place) = one.in_picture(one.to_picture.transform_point2(flat)) else { continue };
            let step = one.to_picture.transform_vector2(point.steps[1]);
            let ink = self.pictures.at(one.print, place, step) * if is_face { 1.0 } else { 0.35 };
            spot.colours = spot.colours.map(|colour| colour * (1.0 - ink.w) + ink.truncate());
        }
        let gaps = 1.0 + spot.detail * 2.2 * (1.0 - spot.shade);
        Shading {
            fabric: &panel.fabric,
            colours: spot.colours.map(|colour| (colour * spot.shade * sewn.shade).max(Vec3::ZERO)),
            warp_share: spot.warp_share,
            grain,
            tilt: sewn.tilt + grain * spot.tilt.y - grain.perp() * spot.tilt.x,
            detail: spot.detail,
            sheerness: (look.sheerness.powf(1.0 + 1.5 * sewn.doubled) * gaps).clamp(0.0, 1.0),
            cover: spot.cover * (1.0 + sewn.doubled * (1.0 - spot.cover)),
        }
    }
}
