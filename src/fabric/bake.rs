//! What `shaders/fabric.wgsl` works out for each pixel, as textures for other programs.

use super::inks::Inked;
use super::prints::{Impression, impressions_on, stack};
use super::surface::Finish;
use super::{edges, encoded, linear, tables};
use crate::geometry::mesh::pick;
use crate::geometry::polygon::{self, barycentric};
use crate::geometry::samples::Samples;
use crate::layers::LayerMask;
use crate::scene::{Garment, Look, PanelId, Structure};
use crate::wrinkles::Relief;
use glam::{UVec2, Vec2, Vec3};
use image::{RgbImage, RgbaImage};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::f32::consts::PI;
use std::sync::Arc;

/// The size of a baked texel in metres, unless one of the limits below would then be exceeded.
const FINEST_TEXEL: f32 = 0.0004;
/// The distances in metres from a narrow hem to its stitching, and from a seam to the edge of its allowance. They must
/// match `shaders/fabric.wgsl`.
pub(super) const HEM_DEPTH: f32 = 0.009;
pub(super) const ALLOWANCE: f32 = 0.008;
const MAX_TEXELS_A_SIDE: f32 = 2048.0;
const MAX_TEXELS_A_GARMENT: f32 = 8e6;

pub(crate) struct Baked {
    pub colours: RgbImage,
    pub normals: RgbImage,
    /// The position on the panel of the textures' top left corner.
    pub corner: Vec2,
    /// The vector from that corner to the opposite one.
    pub span: Vec2,
}

pub(crate) struct Baker<'a> {
    /// The garment as it is cut, with a panel for each ply.
    garment: &'a Garment,
    finish: &'a Finish,
    relief: Relief<'a>,
    impressions: Vec<Impression>,
    shifts: &'a BTreeMap<PanelId, Vec2>,
    texel: f32,
    /// The picture of each print, scaled down to about one pixel for each texel.
    pictures: Vec<RgbaImage>,
}

/// How high a yarn stands, from 0 to 1, at a place that is counted in ends and picks.
fn yarn_height(look: &Look, yarns: Vec2) -> f32 {
    let (within, cell) = (
        yarns - yarns.floor(),
        yarns.floor().rem_euclid(Vec2::new(look.weave.ends() as f32, look.weave.picks() as f32)),
    );
    match look.structure {
        _ if look.scan.is_some() => 1.0,
        Structure::Woven if look.weave.is_warp_up(cell.x as usize, cell.y as usize) => (PI * within.x).sin(),
        Structure::Woven => (PI * within.y).sin(),
        Structure::Jersey | Structure::Rib => {
            (2.0 * PI * within.x).sin().abs().sqrt()
                * (PI * (within.y + 2.0 * (within.x - 0.5).abs())).sin().abs().sqrt()
        }
        Structure::Leather | Structure::Pile | Structure::Net => 1.0,
    }
}

/// A texture of one repeat of the weave, and its size in metres. As in glTF, red is the ambient occlusion (1 is fully
/// lit) and green multiplies the roughness.
pub(crate) fn weave_tile(look: &Look) -> (RgbImage, Vec2) {
    let yarns = UVec2::new(look.weave.ends() as u32, look.weave.picks() as u32);
    let pixels = (1024 / yarns.max_element()).clamp(2, 16);
    let pixel = |x: u32, y: u32| {
        let height = yarn_height(look, Vec2::new(x as f32 + 0.5, (yarns.y * pixels - y) as f32 - 0.5) / pixels as f32);
        image::Rgb(
            [1.0 - 0.45 * look.roundness * (1.0 - height), 1.0 - 0.3 * height, 1.0].map(|level| (255.0 * level) as u8),
        )
    };
    (
        RgbImage::from_fn(yarns.x * pixels, yarns.y * pixels, pixel),
        yarns.as_vec2() / Vec2::from(look.yarns_per_cm) / 100.0,
    )
}

/// One repeat of a net in its colour, which is transparent in its holes.
pub(crate) fn net_tile(look: &Look) -> RgbaImage {
    let ([red, green, blue], weave) = (look.mean_colour(), &look.weave);
    RgbaImage::from_fn(weave.ends() as u32, weave.picks() as u32, |x, y| {
        image::Rgba([red, green, blue, 255 * u8::from(weave.is_warp_up(x as usize, weave.picks() - 1 - y as usize))])
    })
}

/// The intensity at `offset` from a Gaussian line of half-width `width`, blurred by the size of a texel.
pub(super) fn line(offset: f32, width: f32, texel: f32) -> f32 {
    let spread = (width * width + 0.35 * texel * texel).sqrt();
    width / spread * (-(offset / spread).powi(2)).exp()
}

impl<'a> Baker<'a> {
    /// `garment` is `worn` as it is cut.
    pub fn new(
        worn: &'a Garment,
        garment: &'a Garment,
        finish: &'a Finish,
        mask: Arc<LayerMask>,
        shifts: &'a BTreeMap<PanelId, Vec2>,
    ) -> Option<Self> {
        let texel = FINEST_TEXEL.max((garment.pattern.area().abs() / MAX_TEXELS_A_GARMENT).sqrt());
        let scaled = |print: &crate::scene::Print| {
            let size = (print.size() / texel).as_uvec2().min(print.picture.pixels).max(UVec2::ONE);
            Inked::of(print)
                .decode()
                .map_or(RgbaImage::new(1, 1), |whole| image::imageops::thumbnail(&whole, size.x, size.y))
        };
        let pictures = garment.prints.par_iter().map(scaled).collect();
        Some(Self {
            garment,
            finish,
            relief: Relief::of(worn, mask)?,
            impressions: impressions_on(&garment.pattern, &garment.prints, shifts),
            shifts,
            texel,
            pictures,
        })
    }

    /// The wrinkles' height at each texel of the panel, and just beyond it.
    fn heights(&self, panel: usize, corner: Vec2, texel: f32, size: UVec2) -> Vec<f32> {
        let (mesh, down) = (&self.finish.whole.base, Vec2::new(texel, -texel));
        if panel >= mesh.panels.len() {
            return vec![0.0; size.element_product() as usize];
        }
        let mut owners = vec![(f32::MIN, 0, Vec3::ZERO); size.element_product() as usize];
        for index in mesh.panels[panel].triangles.clone() {
            let corners = pick(&mesh.points, mesh.triangles[index]).map(|flat| (flat - corner) / down - 0.5);
            let (min, max) = polygon::bounds(&corners);
            let (min, max) = ((min - 2.0).as_uvec2(), (max + 3.0).as_uvec2().min(size));
            for (x, y) in (min.y..max.y).flat_map(|y| (min.x..max.x).map(move |x| (x, y))) {
                let (weights, owner) =
                    (barycentric(corners, UVec2::new(x, y).as_vec2()), &mut owners[(y * size.x + x) as usize]);
                if weights.min_element() > owner.0.max(-0.5) {
                    *owner = (weights.min_element(), index, weights);
                }
            }
        }
        let height = |&(_, index, weights): &(f32, usize, Vec3)| self.relief.height(index, weights);
        owners.par_iter().map(height).collect()
    }

    /// The linear colour at a point of a panel, after all its prints are composited over `ground`.
    fn printed(&self, panel: usize, flat: Vec2, ground: Vec3) -> Vec3 {
        let own = self.impressions.iter().filter(|one| one.panel == self.finish.whole.mesh.panels[panel].id);
        own.fold(ground, |under, one| {
            let Some(place) = one.in_picture(one.to_picture.transform_point2(flat)) else { return under };
            let [red, green, blue, alpha] =
                image::imageops::sample_bilinear(&self.pictures[one.print], place.x, place.y)
                    .map_or([0; 4], |pixel| pixel.0);
            under.lerp(linear([red, green, blue]), f32::from(alpha) / 255.0)
        })
    }

    /// Bakes one panel's colour and normal maps. `warp` is the rigidity warp: the offset from each point of the cloth
    /// to the point of the weave and prints that shows there.
    pub fn bake(&self, panel: usize, warp: Option<&Samples>) -> Baked {
        let (span, shape) = (&self.finish.whole.mesh.panels[panel], &self.garment.pattern.panels[panel]);
        let (fabric, (min, max)) =
            (self.garment.fabric_of(span.id), polygon::bounds(&self.finish.whole.mesh.points[span.points.clone()]));
        let texel = self.texel.max((max - min).max_element() / (MAX_TEXELS_A_SIDE - 8.0));
        let (size, corner) =
            (((max - min) / texel).as_uvec2() + 7, Vec2::new(min.x - 3.0 * texel, max.y + 3.0 * texel));
        let edges::EdgeMap { table, origin, texel: cell } =
            edges::map(&self.finish.whole.mesh.points, &self.finish.lines_on(panel));
        let sewing = Samples {
            origin,
            cell,
            size: UVec2::new(table.width as u32, (table.texels.len() / table.width) as u32),
            values: table.texels,
        };
        let (look, shift) = (&fabric.look, self.shifts.get(&span.id).copied().unwrap_or_default());
        let (sums, per_metre, grain) = (tables::colours(look), 100.0 * Vec2::from(look.yarns_per_cm), shape.grain());
        let counts = [&look.stripes[..], look.weft()].map(|stripes| tables::yarn_count(stripes) as f32);
        // The mean colour of the yarns under a texel, from their running sum.
        let yarn_colour = |axis: usize, yarns: Vec2| {
            let (row, reach) = (&sums.texels[axis * sums.width..], 0.5 * texel * per_metre[axis]);
            let start = (yarns[axis] - reach).rem_euclid(counts[axis]);
            let sum = |end: f32| {
                let (repeats, rest) = ((end / counts[axis]).floor(), (end % counts[axis]).min(counts[axis] - 1e-3));
                row[counts[axis] as usize] * repeats + row[rest as usize].lerp(row[rest as usize + 1], rest.fract())
            };
            ((sum(start + 2.0 * reach) - sum(start)) / (2.0 * reach)).truncate()
        };
        let warp_share = if look.structure == Structure::Woven { look.weave.warp_share() } else { 0.0 };
        let detail = (2.0 - 5.0 * texel * per_metre.max_element()).clamp(0.0, 1.0);
        let scan = look.scan.as_ref().map(|scan| (scan, scan.dye(look), stack(&scan.pictures().map(Inked::from))));
        let detail = if scan.is_some() { 0.0 } else { detail };
        let width = 0.0003 + 0.0003 * fabric.thickness_mm;
        let at = |(index, wrinkle): (usize, f32)| {
            let flat = corner
                + (UVec2::new(index as u32 % size.x, index as u32 / size.x).as_vec2() + 0.5) * Vec2::new(texel, -texel);
            let shown = flat + warp.map_or(Vec2::ZERO, |warp| warp.at(flat).truncate().truncate());
            let yarns = Vec2::new((shown + shift).perp_dot(grain), (shown + shift).dot(grain)) * per_metre;
            let crossing = yarns.floor().rem_euclid(Vec2::new(look.weave.ends() as f32, look.weave.picks() as f32));
            let is_up =
                look.structure == Structure::Woven && look.weave.is_warp_up(crossing.x as usize, crossing.y as usize);
            let ground = yarn_colour(1, yarns)
                .lerp(yarn_colour(0, yarns), warp_share + detail * (f32::from(is_up) - warp_share));
            let ground = scan.as_ref().map_or(ground, |(scan, dye, pictures)| {
                pictures.at(0, scan.place(yarns / per_metre), scan.place(Vec2::X * texel)).truncate() * dye
            });
            let (sewn, nearest) = (sewing.at(flat), ((flat - origin) / cell).round().as_uvec2().min(sewing.size - 1));
            let code = sewing.values[(nearest.y * sewing.size.x + nearest.x) as usize].w as u16;
            let depth = [Some(HEM_DEPTH), None]
                .get(usize::from((code >> 2) & 3))
                .copied()
                .unwrap_or(Some(f32::from(code >> 4) / 1000.0));
            let (seam, furrow) = (sewn.x.max(0.0), depth.map_or(0.0, |depth| line(sewn.y - depth, 2.0 * width, texel)));
            let allowance = [1.0, 2.0, 0.0, 3.0][usize::from(code & 3)]
                * 0.5
                * width
                * ((ALLOWANCE - seam) / 0.002).clamp(0.0, 1.0);
            let yarn = if detail > 0.0 { detail * look.roundness * (yarn_height(look, yarns) - 0.7) } else { 0.0 };
            let shade = (1.0 - 0.72 * line(seam, width, texel)) * (1.0 - 0.3 * furrow) * (1.0 + 0.4 * yarn);
            let height = wrinkle + allowance - 2.0 * width * line(seam, 4.0 * width, texel) - 0.5 * width * furrow
                + 0.2 * yarn / per_metre.x;
            (encoded(self.printed(panel, shown, ground) * shade), height)
        };
        let (colours, heights): (Vec<[u8; 3]>, Vec<f32>) =
            self.heights(panel, corner, texel, size).into_par_iter().enumerate().map(at).unzip();
        let height = |x: u32, y: u32| heights[(y.min(size.y - 1) * size.x + x.min(size.x - 1)) as usize];
        let normal = |x: u32, y: u32| {
            let fall = Vec2::new(
                height(x.saturating_sub(1), y) - height(x + 1, y),
                height(x, y + 1) - height(x, y.saturating_sub(1)),
            );
            image::Rgb(
                ((fall / (2.0 * texel)).extend(1.0).normalize() * 127.5 + 128.0).to_array().map(|level| level as u8),
            )
        };
        Baked {
            colours: RgbImage::from_fn(size.x, size.y, |x, y| image::Rgb(colours[(y * size.x + x) as usize])),
            normals: RgbImage::from_fn(size.x, size.y, normal),
            corner,
            span: size.as_vec2() * Vec2::new(texel, -texel),
        }
    }
}
