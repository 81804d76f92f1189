//! How a surface scatters light. Directions are in a frame whose z is the normal on the side of the eye.
//!
//! Each lobe is its own sampling density times a colour, so it gives back exactly that colour of an even light. A fabric's
//! lobes add up to its dye, and it keeps its colour whatever its gloss.

use super::environment::LUMINANCE;
use glam::{Vec2, Vec3, vec3};
use std::f32::consts::{PI, TAU};

#[derive(Clone, Copy, Default)]
pub(super) struct Bsdf {
    pub matte: Vec3,
    /// The colour of each highlight, and its width along x and y.
    pub highlights: [(Vec3, Vec2); 2],
    /// The glow of loose fibres, which take light from the horizon as readily as from above.
    pub sheen: Vec3,
    /// The light that is scattered out of the other side.
    pub through: Vec3,
}

/// A direction over the plane, with a density of its cosine over π.
pub(super) fn cosine_weighted(chance: Vec2) -> Vec3 {
    (Vec2::from_angle(TAU * chance.x) * chance.y.sqrt()).extend((1.0 - chance.y).max(0.0).sqrt())
}

/// A mirror direction from the visible normals of the GGX distribution: Dupuy and Benyoub, "Sampling Visible GGX Normals
/// with Spherical Caps". One that would go under the surface is folded back over it, so no light is lost.
fn glossy(eye: Vec3, alpha: Vec2, chance: Vec2) -> Vec3 {
    let stretched = (eye * alpha.extend(1.0)).normalize();
    let z = (1.0 - chance.y) * (1.0 + stretched.z) - stretched.z;
    let cap = (Vec2::from_angle(TAU * chance.x) * (1.0 - z * z).max(0.0).sqrt()).extend(z);
    let way = (-eye).reflect(((cap + stretched) * alpha.extend(1.0)).normalize_or(Vec3::Z));
    way.with_z(way.z.abs())
}

/// The density with which [`glossy`] gives a direction.
fn glossy_density(eye: Vec3, alpha: Vec2, way: Vec3) -> f32 {
    let distribution = |half: Vec3| match half.z > 0.0 {
        true => (half.length_squared() / (half / alpha.extend(1.0)).length_squared()).powi(2),
        false => 0.0,
    };
    let both = distribution(eye + way) + distribution(eye + way.with_z(-way.z));
    both / (2.0 * PI * alpha.x * alpha.y * (eye.z + (eye * alpha.extend(1.0)).length()))
}

impl Bsdf {
    fn colours(&self) -> [Vec3; 5] {
        [self.matte, self.highlights[0].0, self.highlights[1].0, self.sheen, self.through]
    }

    /// The share of an even light that it scatters.
    pub fn albedo(&self) -> Vec3 {
        self.colours().iter().sum()
    }

    fn chances(&self) -> [f32; 5] {
        let total = self.albedo().dot(LUMINANCE).max(1e-12);
        self.colours().map(|colour| colour.dot(LUMINANCE) / total)
    }

    /// The scattering from `way` to the eye times the cosine, and the density with which [`Self::sample`] gives `way`.
    pub fn at(&self, eye: Vec3, way: Vec3) -> (Vec3, f32) {
        let shine =
            |(colour, alpha): (Vec3, Vec2)| if colour == Vec3::ZERO { 0.0 } else { glossy_density(eye, alpha, way) };
        let densities = match way.z > 0.0 {
            true => [way.z / PI, shine(self.highlights[0]), shine(self.highlights[1]), 1.0 / TAU, 0.0],
            false => [0.0, 0.0, 0.0, 0.0, -way.z / PI],
        };
        let scattered = self.colours().iter().zip(densities).map(|(colour, density)| colour * density).sum();
        (scattered, self.chances().iter().zip(densities).map(|(chance, density)| chance * density).sum())
    }

    pub fn sample(&self, eye: Vec3, mut choice: f32, chance: Vec2) -> Vec3 {
        let lobe = self.chances().iter().position(|own| {
            choice -= own;
            choice < 0.0
        });
        match lobe {
            Some(lobe @ (1 | 2)) => glossy(eye, self.highlights[lobe - 1].1, chance),
            Some(3) => (Vec2::from_angle(TAU * chance.x) * (1.0 - chance.y * chance.y).sqrt()).extend(chance.y),
            Some(4) => cosine_weighted(chance) * vec3(1.0, 1.0, -1.0),
            _ => cosine_weighted(chance),
        }
    }
}
