//! Triangles and rigid copies of meshes in bounding volume hierarchies, and the rays that meet them.

use crate::attachments::Vertex;
use glam::{Affine3A, Vec3, Vec3A};
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::cwbvh::{CwBvh, builder::build_cwbvh};
use obvhs::ray::{Ray, RayHit};

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub corners: [u32; 3],
    /// An index into the stage's materials.
    pub material: u32,
    /// For cloth, the triangle of the garment's mesh that it belongs to.
    pub source: u32,
    /// Whether it stops every ray that meets it.
    pub is_opaque: bool,
}

/// A vertex's `girth` is its clip distance here, which is positive where the surface is cut off.
#[derive(Default)]
pub(super) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<Triangle>,
}

/// A rigid copy of one of the originals.
#[derive(Clone, Copy)]
pub(super) struct Copied {
    pub original: usize,
    /// From the world to the original's space.
    pub inverse: Affine3A,
    pub tint: [u8; 3],
}

/// A hierarchy over triangles, which are kept in the order of its leaves.
struct Tree {
    mesh: Mesh,
    /// The first corner of each triangle, and its sides from there.
    sides: Vec<[Vec3A; 3]>,
    bvh: CwBvh,
}

pub(super) struct Geometry {
    world: Tree,
    originals: Vec<Tree>,
    /// They are in the order of the leaves of `copies_bvh`.
    copies: Vec<Copied>,
    copies_bvh: CwBvh,
}

pub(super) struct Hit<'a> {
    pub distance: f32,
    pub triangle: &'a Triangle,
    pub weights: Vec3,
    vertices: &'a [Vertex],
    copy: Option<&'a Copied>,
}

fn hierarchy<T: Copy>(items: &mut Vec<T>, bounds: impl Fn(&T) -> Aabb) -> CwBvh {
    let boxes: Vec<Aabb> = items.iter().map(bounds).collect();
    let quality =
        if items.len() > 1_000_000 { BvhBuildParams::very_fast_build() } else { BvhBuildParams::fast_build() };
    let bvh = build_cwbvh(&boxes, quality, &mut Default::default());
    *items = bvh.primitive_indices.iter().map(|&index| items[index as usize]).collect();
    bvh
}

/// The distance along a ray to a triangle, and the weights of its second and third corners: Möller and Trumbore, "Fast,
/// Minimum Storage Ray-Triangle Intersection". The triangle is grown a little, so that no ray slips between two.
#[inline(always)]
fn meeting([corner, first, second]: &[Vec3A; 3], ray: &Ray) -> Option<(f32, f32, f32)> {
    const GROWTH: f32 = 1e-4;
    let (across, offset) = (ray.direction.cross(*second), ray.origin - corner);
    let (scale, turned) = (first.dot(across).recip(), offset.cross(*first));
    let (u, v, distance) = (offset.dot(across) * scale, ray.direction.dot(turned) * scale, second.dot(turned) * scale);
    let is_met = u >= -GROWTH && v >= -GROWTH && u + v <= 1.0 + GROWTH && distance > ray.tmin && distance < ray.tmax;
    is_met.then_some((distance, u, v))
}

impl Tree {
    fn new(mut mesh: Mesh) -> Self {
        let corners =
            |triangle: &Triangle| triangle.corners.map(|own| Vec3A::from(mesh.vertices[own as usize].position));
        mesh.triangles.retain(|triangle| corners(triangle).iter().all(|corner| corner.is_finite()));
        let bvh = hierarchy(&mut mesh.triangles, |triangle| Aabb::from_points(&corners(triangle)));
        let sides = mesh.triangles.iter().map(corners).map(|[a, b, c]| [a, b - a, c - a]).collect();
        Self { mesh, sides, bvh }
    }

    fn hit<'a>(&'a self, index: usize, ray: &Ray, copy: Option<&'a Copied>) -> Option<Hit<'a>> {
        let (distance, u, v) = meeting(&self.sides[index], ray)?;
        let (triangle, weights) = (&self.mesh.triangles[index], Vec3::new(1.0 - u - v, u, v));
        Some(Hit { distance, triangle, weights, vertices: &self.mesh.vertices, copy })
    }

    /// Replaces `nearest` if the ray meets this tree, and returns the distance or infinity.
    fn trace<'a>(&'a self, ray: Ray, copy: Option<&'a Copied>, nearest: &mut Option<Hit<'a>>) -> f32 {
        let mut found = RayHit::none();
        self.bvh.ray_traverse(ray, &mut found, |ray, index| {
            self.hit(index, ray, copy).map_or(f32::INFINITY, |hit| nearest.insert(hit).distance)
        });
        found.t
    }

    fn is_clear(&self, ray: Ray, copy: Option<&Copied>, stops: &mut impl FnMut(&Hit) -> bool) -> bool {
        self.bvh.ray_traverse_miss(ray, |ray, index| {
            if self.hit(index, ray, copy).is_some_and(|hit| stops(&hit)) { 0.0 } else { f32::INFINITY }
        })
    }
}

impl Copied {
    /// The direction is not normalised, so distances along the ray stay those of the world.
    fn local(&self, ray: &Ray) -> Ray {
        Ray::new(self.inverse.transform_point3a(ray.origin), self.inverse.matrix3 * ray.direction, ray.tmin, ray.tmax)
    }
}

impl Geometry {
    pub fn new(world: Mesh, originals: Vec<Mesh>, mut copies: Vec<Copied>) -> Self {
        let originals: Vec<Tree> = originals.into_iter().map(Tree::new).collect();
        copies.retain(|copy| copy.inverse.is_finite() && !originals[copy.original].sides.is_empty());
        let bounds = |copy: &Copied| {
            let (own, placing) = (originals[copy.original].bvh.total_aabb, copy.inverse.inverse());
            let (middle, half) =
                (placing.transform_point3a(own.center()), placing.matrix3.abs() * own.diagonal() / 2.0);
            Aabb::new(middle - half, middle + half)
        };
        let (world, copies_bvh) = rayon::join(|| Tree::new(world), || hierarchy(&mut copies, bounds));
        Self { world, originals, copies, copies_bvh }
    }

    pub fn first_hit(&self, origin: Vec3, direction: Vec3) -> Option<Hit<'_>> {
        let (mut ray, mut nearest) = (Ray::new_inf(origin.into(), direction.into()), None);
        ray.tmax = self.world.trace(ray, None, &mut nearest);
        self.copies_bvh.ray_traverse(ray, &mut RayHit::none(), |ray, index| {
            let copy = &self.copies[index];
            self.originals[copy.original].trace(copy.local(ray), Some(copy), &mut nearest)
        });
        nearest
    }

    /// The share of the light that gets along a ray. `opacity` is asked about each triangle that is not opaque.
    pub fn transmittance(&self, origin: Vec3, direction: Vec3, opacity: impl Fn(&Hit) -> f32) -> f32 {
        let (ray, mut share) = (Ray::new_inf(origin.into(), direction.into()), 1.0);
        let mut stops = |hit: &Hit| {
            share *= if hit.triangle.is_opaque { 0.0 } else { 1.0 - opacity(hit) };
            share < 1e-3
        };
        let is_clear = self.world.is_clear(ray, None, &mut stops)
            && self.copies_bvh.ray_traverse_miss(ray, |ray, index| {
                let copy = &self.copies[index];
                let is_clear = self.originals[copy.original].is_clear(copy.local(ray), Some(copy), &mut stops);
                if is_clear { f32::INFINITY } else { 0.0 }
            });
        if is_clear { share } else { 0.0 }
    }
}

impl Hit<'_> {
    /// The triangle's corners in world space.
    pub fn corners(&self) -> [Vertex; 3] {
        let corners = self.triangle.corners.map(|index| self.vertices[index as usize]);
        let Some(copy) = self.copy else { return corners };
        let placing = copy.inverse.inverse();
        corners.map(|own| Vertex {
            position: placing.transform_point3(own.position),
            normal: placing.transform_vector3(own.normal).normalize_or(Vec3::Y),
            fibre: placing.transform_vector3(own.fibre),
            paint: own.paint.tinted_by(copy.tint),
            ..own
        })
    }
}
