//! Fit maps: how hard a garment is stretched, how it presses on the body, and how far it stands off.

use super::material::{JAMMING, MAX_JAM, Material};
use super::model::{Face, Layer, Model};
use crate::error::{Result, ensure};
use crate::geometry::mesh::{Edges, pick};
use crate::geometry::query::MeshIndex;
use crate::scene::{Garment, Scene, SolverKind};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

/// Cloth further than this many metres from the body counts as not pressing on it.
const CONTACT_DISTANCE: f32 = 0.02;
/// The distance to the body is clamped to this many metres, which bounds the search for the nearest point.
const MAX_EASE: f32 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FitMap {
    /// The greatest stretch in any direction.
    Strain,
    /// The greatest force per unit width in any direction.
    Tension,
    Pressure,
    /// The distance to the body.
    Ease,
}

impl FitMap {
    pub const ALL: [Self; 4] = [Self::Strain, Self::Tension, Self::Pressure, Self::Ease];

    /// "Ease" is garment girth less body girth in the trade, so that map is called by what it shows.
    #[cfg(feature = "app")]
    pub fn name(self) -> &'static str {
        ["Strain", "Tension", "Pressure", "Distance"][self as usize]
    }

    pub fn unit(self) -> &'static str {
        ["%", "N/m", "Pa", "mm"][self as usize]
    }

    /// The values at even steps of the legend, from loose to tight. They are the same for every
    /// garment, so that two pictures can be compared.
    pub fn stops(self) -> [f32; 5] {
        match self {
            Self::Strain => [0.0, 1.0, 3.0, 10.0, 30.0],
            Self::Tension => [0.0, 3.0, 10.0, 30.0, 100.0],
            Self::Pressure => [0.0, 30.0, 100.0, 300.0, 1000.0],
            Self::Ease => [100.0, 50.0, 25.0, 10.0, 0.0],
        }
    }

    /// A value's place in the legend, from 0 to 1.
    pub fn tightness(self, value: f32) -> f32 {
        self.stops().windows(2).map(|step| ((value - step[0]) / (step[1] - step[0])).clamp(0.0, 1.0)).sum::<f32>() / 4.0
    }

    /// Says why the map would mean nothing in this scene.
    pub fn check(self, scene: &Scene) -> Result<()> {
        let needs_body = matches!(self, Self::Pressure | Self::Ease);
        ensure!(
            !needs_body || scene.body.is_some(),
            "pressure and distance are measured against a body, and the scene has none"
        );
        ensure!(
            scene.solver == SolverKind::Default,
            "the harmonic preview stretches too much to judge fit by; drape with the default solver"
        );
        Ok(())
    }

    /// The value at each vertex of the garment's drape.
    pub fn values(self, garment: &Garment, scene: &Scene) -> Vec<f32> {
        let Some(drape) = &garment.drape else { return Vec::new() };
        let mut model = Model::new(&[Layer::of(garment, drape)]);
        model.carry(0, garment, drape);
        let to_body = || -> Vec<Option<Vec3>> {
            let body = scene.body.as_ref().map(|body| MeshIndex::new(&body.mesh));
            model
                .positions
                .par_iter()
                .map(|&position| Some(body.as_ref()?.nearest(position, MAX_EASE)?.point - position))
                .collect()
        };
        let values = match self {
            Self::Strain => {
                mean_of_faces(&model, |face| 100.0 * (Yarns::of(face, &model).greatest_stretch() - 1.0).max(0.0))
            }
            Self::Tension => {
                mean_of_faces(&model, |face| Yarns::of(face, &model).greatest_tension(&model.material_of(face)))
            }
            Self::Pressure => pressure(&model, &to_body()),
            Self::Ease => to_body().into_iter().map(|offset| 1000.0 * offset.map_or(MAX_EASE, Vec3::length)).collect(),
        };
        model.index_of[0].iter().map(|&vertex| values[vertex as usize]).collect()
    }
}

/// The deformation gradient of one face: the world vectors that unit lengths of warp and of weft have become.
struct Yarns([Vec3; 2]);

/// The greater eigenvalue of a symmetric 2 x 2 matrix.
fn greater_eigenvalue(diagonal: Vec2, off_diagonal: f32) -> f32 {
    diagonal.x.midpoint(diagonal.y) + off_diagonal.hypot((diagonal.x - diagonal.y) / 2.0)
}

impl Yarns {
    fn of(face: &Face, model: &Model) -> Self {
        let ([a, b, c], weights) = (pick(&model.positions, face.vertices), face.yarn_weights());
        Self([weights.x_axis, weights.y_axis].map(|weights| weights.x * (b - a) + weights.y * (c - a)))
    }

    fn greatest_stretch(&self) -> f32 {
        greater_eigenvalue(self.0.map(Vec3::length_squared).into(), self.0[0].dot(self.0[1])).sqrt()
    }

    /// The tension along the warp and the weft, and the shear stress, in N/m, by the solver's material law.
    fn stresses(&self, material: &Material) -> (Vec2, f32) {
        let (strain, angle) = (Vec2::from(self.0.map(Vec3::length)) - 1.0, self.0[0].dot(self.0[1]));
        let stiffness = Vec2::select(strain.cmpgt(Vec2::ZERO), material.stretch, material.compression);
        (
            stiffness * strain.map(|own| material.stiffened(own)),
            material.shear * angle * (1.0 + JAMMING * (angle * angle).min(MAX_JAM)),
        )
    }

    fn greatest_tension(&self, material: &Material) -> f32 {
        let (along, shear) = self.stresses(material);
        greater_eigenvalue(along, shear).max(0.0)
    }
}

fn mean_of_faces(model: &Model, value: impl Fn(&Face) -> f32) -> Vec<f32> {
    let mut sums = vec![Vec2::ZERO; model.vertices.len()];
    for face in &model.faces {
        let weighed = Vec2::new(value(face), 1.0) * face.area();
        face.vertices.iter().for_each(|&vertex| sums[vertex as usize] += weighed);
    }
    spread(model, sums, 1)
}

/// What the body must push back with to bear the cloth's tension and weight, in pascals.
fn pressure(model: &Model, to_body: &[Option<Vec3>]) -> Vec<f32> {
    let mut forces: Vec<Vec3> = model.vertices.iter().map(|vertex| Vec3::NEG_Y * 9.81 * vertex.mass).collect();
    let mut areas = vec![0.0; forces.len()];
    for face in &model.faces {
        let (yarns, weights) = (Yarns::of(face, model), face.yarn_weights());
        let ([warp, weft], (along, shear)) = (yarns.0, yarns.stresses(&model.material_of(face)));
        let (on_warp, on_weft) =
            (warp.normalize_or_zero() * along.x + weft * shear, weft.normalize_or_zero() * along.y + warp * shear);
        let [b, c] =
            [0, 1].map(|side| -face.area() * (on_warp * weights.x_axis[side] + on_weft * weights.y_axis[side]));
        for (vertex, force) in face.vertices.into_iter().zip([-b - c, b, c]) {
            forces[vertex as usize] += force;
            areas[vertex as usize] += face.area() / 3.0;
        }
    }
    let pressing = |((force, area), offset): ((Vec3, f32), &Option<Vec3>)| {
        let inwards =
            offset.filter(|offset| offset.length() < CONTACT_DISTANCE).map_or(Vec3::ZERO, Vec3::normalize_or_zero);
        Vec2::new(force.dot(inwards), area)
    };
    spread(model, forces.into_iter().zip(areas).zip(to_body).map(pressing).collect(), 3)
}

/// Smooths pairs of a weighted sum (x) and its weight (y) over neighbouring vertices, so that the mesh does not show,
/// and returns their quotients.
fn spread(model: &Model, mut sums: Vec<Vec2>, passes: usize) -> Vec<f32> {
    let neighbours = Edges::of(&model.triangles()).neighbours(sums.len());
    for _ in 0..passes {
        let shared = |(own, around): (&Vec2, &Vec<u32>)| {
            2.0 * *own + around.iter().map(|&other| sums[other as usize]).sum::<Vec2>()
        };
        sums = sums.iter().zip(&neighbours).map(shared).collect();
    }
    sums.into_iter().map(|sum| (sum.x / sum.y).max(0.0)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::mesh::TriMesh;
    use crate::pattern::{arrange::placed, blocks::swatch, triangulate::triangulate};
    use crate::scene::{Body, Fabric, PanelId, PanelPoint, Placement};
    use std::sync::Arc;

    #[test]
    fn a_band_stretched_round_a_cylinder_has_the_closed_form_of_every_map() {
        let curled = |size, radius: f32, spacing| {
            let pattern =
                swatch(size, Placement { translation: Vec3::Z * radius, curl: 1.0 / radius, ..Placement::default() });
            (placed(&pattern, &triangulate(&pattern, spacing).unwrap()), pattern)
        };
        let (limb, _) = curled(Vec2::new(0.5, 0.3), 0.097, 4.0);
        let mesh = TriMesh { positions: limb.positions, triangles: limb.mesh.triangles.clone() };
        let scene = Scene::new(Some(Body::new("limb", None, mesh, None)));
        let (mut band, pattern) = curled(Vec2::new(0.3, 0.15), 0.1, 8.0);
        band.positions.iter_mut().for_each(|position| *position *= Vec3::new(1.02, 1.0, 1.02));
        let middle = band.mesh.locate(PanelPoint { panel: PanelId(0), flat: Vec2::ZERO }).unwrap().0[0];
        let garment = Garment { drape: Some(Arc::new(band)), ..Garment::new("band", pattern, Fabric::default()) };
        // The weft has 1000 N/m, and by Laplace's law the pressure is the tension over the radius.
        for (map, expected) in FitMap::ALL.into_iter().zip([2.0, 20.0, 20.0 / 0.1, 5.0]) {
            let value = map.values(&garment, &scene)[middle as usize];
            assert!((value / expected - 1.0).abs() < 0.03, "{map:?}: {value}");
        }
    }
}
