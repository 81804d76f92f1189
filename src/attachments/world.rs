//! A garment's trims in world space, for a ray tracer. Each piece has the level of detail that its size in the picture needs.

use super::bake::{Warps, placing};
use super::shape::{Mesh, Vertex};
use super::warp::Warp;
use super::{Batch, GarmentTrims, Instance, Shape, TOLERANCES};
use crate::layers::LayerMask;
use crate::matrix_texture::Frames;
use crate::scene::{Garment, Hold};
use glam::{Affine3A, Vec3};
use rayon::prelude::*;
use std::sync::Arc;

/// A batch with fewer rigid pieces than this is warped piece by piece, so that an outer garment flattens them.
const FEWEST_COPIES: usize = 50;
/// The step in metres by which a direction is carried through the warp.
const STEP: f32 = 0.0001;

pub(crate) struct WorldTrims {
    trims: GarmentTrims,
    frames: Frames,
    garment: crate::scene::GarmentId,
    seconds: f32,
}

/// One piece on the cloth.
pub(crate) struct Piece<'a> {
    batch: &'a Batch,
    instance: &'a Instance,
    pub position: Vec3,
}

impl<'a> Piece<'a> {
    pub fn shape(&self) -> &'a Arc<Shape> {
        &self.batch.shape
    }

    /// Whether it is one of many rigid copies of its shape.
    pub fn is_a_copy(&self) -> bool {
        let shape = self.shape();
        shape.hold == Hold::Point && shape.droop == 0.0 && self.batch.instances.len() >= FEWEST_COPIES
    }

    /// How far it extends from its position, in metres.
    pub fn reach(&self) -> f32 {
        self.instance.reach(self.shape()) + self.shape().height
    }

    /// The coarsest level of detail that is within this many metres of the true shape.
    pub fn level(&self, tolerance: f32) -> usize {
        TOLERANCES.partition_point(|&own| own <= tolerance).max(1) - 1
    }

    /// The sRGB colour that tints its vertices.
    pub fn tint(&self) -> [u8; 3] {
        let [red, green, blue, _] = self.instance.colour;
        [red, green, blue]
    }
}

impl WorldTrims {
    /// `seconds` is the time at which spinning trims are shown.
    pub fn of(garment: &Garment, mask: &LayerMask, seconds: f32) -> Option<Self> {
        let drape = garment.drape.as_ref()?;
        let frames = Frames::of(drape, garment.trim_smoothing, &[], &mask.headroom);
        Some(Self { trims: GarmentTrims::of(garment, &drape.mesh), frames, garment: garment.id, seconds })
    }

    fn warp<'a>(&'a self, batch: &'a Batch, warps: &'a Warps) -> Warp<'a> {
        Warp { rigidity: warps.get(&(self.garment, batch.panel)), ..self.trims.warp(batch, &self.frames, self.seconds) }
    }

    pub fn pieces(&self, warps: &Warps) -> Vec<Piece<'_>> {
        let mut pieces = Vec::new();
        for batch in self.trims.trims.iter().flat_map(|trim| &trim.batches) {
            let warp = self.warp(batch, warps);
            let position = |instance: &Instance| warp.frame_at(instance.middle(batch.shape.hold)).position;
            let sewn = batch.instances.par_iter().filter(|instance| warp.is_sewn_on(instance));
            pieces.par_extend(sewn.map(|instance| Piece { batch, instance, position: position(instance) }));
        }
        pieces
    }

    /// The transform of a rigid piece from its shape's space to the world.
    pub fn transform(&self, piece: &Piece, warps: &Warps) -> Affine3A {
        placing(&self.warp(piece.batch, warps), piece.instance)
    }

    /// The piece's mesh in world space and in its own colours. Each vertex's `girth` is its clip distance in metres,
    /// which is positive where it is cut off.
    pub fn mesh(&self, piece: &Piece, level: usize, warps: &Warps) -> Mesh {
        let (warp, source) = (self.warp(piece.batch, warps), &piece.shape().levels[level]);
        let placed = |vertex: &Vertex| {
            let (position, clipped) = warp.place(piece.instance, vertex);
            let towards =
                |moved: Vertex, own: Vec3| (warp.place(piece.instance, &moved).0 - position).normalize_or(own);
            let outside = match vertex.girth {
                0.0 => Vertex { position: vertex.position + STEP * vertex.normal, ..*vertex },
                girth => Vertex { girth: girth + STEP, ..*vertex },
            };
            Vertex {
                position,
                girth: clipped,
                normal: towards(outside, vertex.normal),
                fibre: towards(Vertex { position: vertex.position + STEP * vertex.fibre, ..*vertex }, vertex.fibre),
                uv: vertex.uv,
                paint: vertex.paint.tinted_by(piece.tint()),
            }
        };
        Mesh { vertices: source.vertices.iter().map(placed).collect(), triangles: source.triangles.clone() }
    }
}
