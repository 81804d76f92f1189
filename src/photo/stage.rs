//! Gathers the body, the props, the cloth and the trims of a scene into geometry and materials.

use super::geometry::{Copied, Geometry, Mesh, Triangle};
use super::{Settings, fuzz, unevenness};
use crate::attachments::bake::Warps;
use crate::attachments::world::{Piece, WorldTrims};
use crate::attachments::{self, Paint, Shape, TOLERANCES, Vertex};
use crate::error::{Result, ensure};
use crate::fabric::shading::Cloth;
use crate::fabric::surface::PanelSurface;
use crate::formats::picture::stack::Stack;
use crate::geometry::random::Random;
use crate::layers::{MaskedScene, dented};
use crate::mannequin::furniture::Pedestal;
use crate::mannequin::surface::Surface;
use crate::render::view::FIELD_OF_VIEW;
use crate::render::{PEDESTAL_COLOUR, PROP_COLOUR};
use crate::scene::{Finish, ModelVertex, Structure, srgb};
use glam::{Vec2, Vec3};
use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// The most triangles of trims that are warped one by one. Each takes about 250 bytes while the hierarchy is built.
const MAX_TRIANGLES: usize = 8_000_000;
/// A trim's mesh may differ from its true shape by this share of a pixel.
const TOLERANCE_IN_PIXELS: f32 = 0.3;

pub(super) enum Material {
    /// The mannequin or a prop, in the colours of its vertices and with these textures.
    Solid(Stack),
    Cloth {
        garment: usize,
        panel: usize,
    },
    Trim(Arc<Shape>),
    /// Stray fibres, in the colours of their vertices.
    Fibres,
}

pub(super) struct Stage<'a> {
    pub geometry: Geometry,
    pub materials: Vec<Material>,
    pub cloths: Vec<Cloth<'a>>,
    pub has_floor: bool,
}

#[derive(Default)]
struct Builder {
    world: Mesh,
    originals: Vec<Mesh>,
    copies: Vec<Copied>,
    materials: Vec<Material>,
    /// The material of each shape of trim, and the original of each at a level of detail, by the shape's address.
    shapes: HashMap<usize, u32>,
    levels: HashMap<(usize, usize), usize>,
}

impl Mesh {
    fn add(&mut self, vertices: impl Iterator<Item = Vertex>, triangles: impl Iterator<Item = Triangle>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        self.triangles.extend(triangles.map(|own| Triangle { corners: own.corners.map(|index| index + first), ..own }));
    }

    fn add_trim(&mut self, mesh: &attachments::Mesh, material: u32) {
        let triangle = |&corners: &[u32; 3]| {
            let vertices = corners.map(|index| &mesh.vertices[index as usize]);
            let is_opaque = vertices.iter().all(|own| own.girth <= 0.0 && own.paint.shading < Paint::FIRST_PICTURE);
            vertices.iter().any(|own| own.girth <= 0.0).then_some(Triangle { corners, material, source: 0, is_opaque })
        };
        self.add(mesh.vertices.iter().copied(), mesh.triangles.iter().filter_map(triangle));
    }
}

impl Builder {
    fn material(&mut self, material: Material) -> u32 {
        self.materials.push(material);
        self.materials.len() as u32 - 1
    }

    fn add_solid(&mut self, Surface { model, .. }: Surface) {
        let (material, level) =
            (self.material(Material::Solid(Stack::of(&model.pictures))), |own: f32| (255.0 * own) as u8);
        let vertex = |&ModelVertex { position, normal, uv, colour, picture, metallic, roughness }| {
            let shading = picture.checked_sub(1).map_or(Paint::PLAIN, |index| Paint::FIRST_PICTURE + index);
            let paint = Paint {
                shading,
                metallic: level(metallic),
                roughness: level(roughness),
                ..Paint::coloured(Finish::Matte, colour)
            };
            Vertex { uv, ..Vertex::new(position, normal, paint) }
        };
        let triangle = |&corners| Triangle { corners, material, source: 0, is_opaque: model.pictures.is_empty() };
        self.world.add(model.vertices.iter().map(vertex), model.triangles.iter().map(triangle));
    }

    /// The `uv` of a vertex of cloth is its place on the panel, and its `fibre` is the panel's x axis.
    fn add_panel(&mut self, surface: &PanelSurface, material: Material, is_opaque: bool) {
        let (material, paint) = (self.material(material), Paint::of(Finish::Matte));
        let vertex = |index: usize| Vertex {
            fibre: surface.tangents[index].truncate(),
            uv: surface.flat[index],
            ..Vertex::new(surface.shape.positions[index], surface.normals[index], paint)
        };
        let triangle =
            |(&corners, &source): (_, &usize)| Triangle { corners, material, source: source as u32, is_opaque };
        let triangles = surface.shape.triangles.iter().zip(&surface.sources).map(triangle);
        self.world.add((0..surface.flat.len()).map(vertex), triangles);
    }

    fn trim_material(&mut self, shape: &Arc<Shape>) -> u32 {
        let address = Arc::as_ptr(shape) as usize;
        if !self.shapes.contains_key(&address) {
            shape.decoded_pictures();
            let material = self.material(Material::Trim(shape.clone()));
            self.shapes.insert(address, material);
        }
        self.shapes[&address]
    }

    fn original(&mut self, shape: &Arc<Shape>, level: usize) -> usize {
        let material = self.trim_material(shape);
        *self.levels.entry((Arc::as_ptr(shape) as usize, level)).or_insert_with(|| {
            self.originals.push_mut(Mesh::default()).add_trim(&shape.levels[level], material);
            self.originals.len() - 1
        })
    }

    fn add_fuzz(&mut self, cloths: &[Cloth], settings: &Settings) {
        let material = self.material(Material::Fibres);
        let of_material = |own: &Material| match own {
            &Material::Cloth { garment, panel } => {
                // Lustrous yarn is of continuous filaments, which have no loose ends.
                let look = &cloths[garment].fabric(panel).look;
                let is_spun = look.structure != Structure::Leather && look.openness() == 0.0;
                let paler = srgb::encoded(srgb::linear(look.mean_colour()).powf(0.6));
                Some((f32::from(is_spun) * (1.0 - 2.0 * look.gloss).max(0.0) * (0.3 + look.sheen).min(1.0), paler))
            }
            _ => None,
        };
        let known: Vec<_> = self.materials.iter().map(of_material).collect();
        let fibres = fuzz::on(&self.world, settings, material, |triangle| {
            known[triangle.material as usize].unwrap_or_else(|| {
                let paint = self.world.vertices[triangle.corners[0] as usize].paint;
                (
                    f32::from(paint.shading == Paint::STRANDS) * (f32::from(paint.roughness) / 255.0).powi(2),
                    paint.colour,
                )
            })
        });
        self.world.vertices.reserve_exact(fibres.vertices.len());
        self.world.add(fibres.vertices.into_iter(), fibres.triangles.into_iter());
    }

    fn add_trims(&mut self, all: &[WorldTrims], warps: &Warps, settings: &Settings) -> Result<()> {
        let pieces = all.iter().flat_map(|trims| trims.pieces(warps).into_iter().map(move |piece| (trims, piece)));
        let (copied, warped): (Vec<_>, Vec<_>) = pieces.partition(|(_, piece)| piece.is_a_copy());
        let mut random = Random::with_seed(2);
        for (trims, piece) in &copied {
            let to_world = trims.transform(piece, warps) * unevenness::turn(piece.shape(), &mut random);
            let original = self.original(piece.shape(), piece.level(tolerance(piece, settings)));
            self.copies.push(Copied { original, inverse: to_world.inverse(), tint: piece.tint() });
        }
        let level = |piece: &Piece, slack: f32| piece.level(slack * tolerance(piece, settings));
        let count = |slack: f32| -> usize {
            warped.par_iter().map(|(_, piece)| piece.shape().levels[level(piece, slack)].triangles.len()).sum()
        };
        let mut slacks = (0..16).map(|doublings| 2.0_f32.powi(doublings));
        let slack = slacks.find(|&slack| count(slack) <= MAX_TRIANGLES).unwrap_or(f32::INFINITY);
        ensure!(
            count(slack) <= MAX_TRIANGLES,
            "at their least detail the trims have {} triangles, and the limit for a photo is {MAX_TRIANGLES}",
            count(slack)
        );
        for some in warped.chunks(4096) {
            let meshes: Vec<_> =
                some.par_iter().map(|(trims, own)| trims.mesh(own, level(own, slack), warps)).collect();
            for (mut mesh, (_, piece)) in meshes.into_iter().zip(some) {
                unevenness::vary_stitch(&mut mesh, piece.shape(), &mut random);
                let material = self.trim_material(piece.shape());
                self.world.add_trim(&mesh, material);
            }
        }
        Ok(())
    }
}

/// The distance in metres by which a piece may differ from its true shape. One that is out of the picture is coarsest.
fn tolerance(piece: &Piece, settings: &Settings) -> f32 {
    let field = FIELD_OF_VIEW * piece.position.distance(settings.orbit.eye());
    let half = settings.size.as_vec2() / (2.0 * settings.size.y as f32) + 0.05 + piece.reach() / field;
    match settings.orbit.project(piece.position).is_some_and(|place: Vec2| place.abs().cmplt(half).all()) {
        // It is the same for all that is seen, since a change of detail across a knit would show.
        true => TOLERANCE_IN_PIXELS * FIELD_OF_VIEW * settings.orbit.distance / settings.size.y as f32,
        false => TOLERANCES[TOLERANCES.len() - 1],
    }
}

impl<'a> Stage<'a> {
    pub fn new(masked: &'a MaskedScene, warps: &'a Warps, settings: &Settings) -> Result<Self> {
        let (scene, mut builder, mut cloths) = (&masked.scene, Builder::default(), Vec::new());
        if let Some(body) = scene.body.as_ref().filter(|_| settings.has_body) {
            builder.add_solid(Surface::of(body, dented(scene).as_ref().unwrap_or(&body.mesh)));
            Pedestal::under(body)
                .into_iter()
                .for_each(|own| builder.add_solid(Surface::plain(&own.mesh(), PEDESTAL_COLOUR)));
        }
        scene
            .props
            .iter()
            .for_each(|prop| builder.add_solid(Surface::plain(&prop.shape.mesh(prop.centre), PROP_COLOUR)));
        for garment in scene.worn() {
            let warp = |panel| warps.get(&(garment.id, panel));
            let Some((cloth, surfaces)) = Cloth::of(garment, masked.mask(garment.id), warp) else { continue };
            for (panel, surface) in surfaces.iter().enumerate() {
                builder.add_panel(surface, Material::Cloth { garment: cloths.len(), panel }, cloth.is_opaque(panel));
            }
            cloths.push(cloth);
        }
        let trims = scene.worn().filter_map(|own| WorldTrims::of(own, &masked.mask(own.id), settings.seconds));
        builder.add_trims(&trims.collect::<Vec<_>>(), warps, settings)?;
        builder.add_fuzz(&cloths, settings);
        let geometry = Geometry::new(builder.world, builder.originals, builder.copies);
        let has_floor = scene.floor && settings.has_body && settings.orbit.eye().dot(Vec3::Y) > 0.0;
        Ok(Self { geometry, materials: builder.materials, cloths, has_floor })
    }
}
