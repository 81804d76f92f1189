//! Lets stiff yarns take longer time steps while little load is on them, by the method of multipliers (an augmented
//! Lagrangian).
//!
//! A yarn of stiffness K is integrated with a lower stiffness k, and its rest length is shortened by a strain s, so
//! that its tension is k (ε + s). In each collision step s is moved towards (1 - k / K) (ε + s). At rest the tension is
//! therefore exactly K ε.

use super::lanes::Row;
use super::membrane::strains;
use super::timing::COLLISION_STEP;
use crate::cloth::material::Material;
use crate::cloth::model::{Face, Model};
use fearless_simd::prelude::*;
use glam::Vec2;

/// The factor by which the stiffer yarn of a face is softened.
const SOFTENING: f32 = 5.0;
/// A face keeps its stiffness if its tension would stretch a softened yarn by more than this.
const MAX_STRAIN: f32 = 0.05;
/// The time constant in seconds of a low-pass filter on a multiplier's error. A multiplier lags behind its yarn, and so
/// feeds any vibration. The filter keeps it from following all but the slowest.
const SMOOTHING: f32 = 0.03;

/// The material that a face is integrated with.
pub(super) fn integrated(face: &Face, model: &Model) -> Material {
    let material = model.material_of(face);
    if face.is_softened { softened(material) } else { material }
}

fn softened(material: Material) -> Material {
    let least = material.stretch.max_element() / SOFTENING;
    Material { stretch: material.stretch.min(material.compression.max(Vec2::splat(least))), ..material }
}

/// Marks the faces that can be softened as the cloth now lies, and returns whether there are any. A knit is left as it
/// is, since its stiffness depends on its strain.
pub(super) fn soften(model: &mut Model) -> bool {
    let can_soften = |face: &Face| {
        let (own, [warp, weft, _]) = (model.material_of(face), strains(face, model));
        let soft = softened(own).stretch;
        own.stiffening == 0.0
            && soft != own.stretch
            && (own.stretch * Vec2::new(warp, weft) / soft).max_element() < MAX_STRAIN
    };
    let marks: Vec<bool> = model.faces.iter().map(can_soften).collect();
    model.faces.iter_mut().zip(&marks).for_each(|(face, &mark)| face.is_softened = mark);
    marks.contains(&true)
}

/// Gives every face its true stiffness, and returns whether any was softened.
pub(super) fn stiffen(model: &mut Model) -> bool {
    model.faces.iter_mut().fold(false, |any, face| any | std::mem::take(&mut face.is_softened))
}

/// What a substep needs of sixteen yarns.
#[derive(Default)]
pub(super) struct Yarns {
    /// The rest length as a share of the true one, which is 1 - s.
    pub rest: Row,
    /// The strain from that length in the previous substep, which is ε + s.
    pub strain: Row,
}

/// What only a collision step needs of them. It is stored apart, so that substeps do not bring it into the cache.
#[derive(Default)]
pub(super) struct Multipliers {
    /// The share of the tension that the multiplier bears at rest, which is 1 - k / K.
    share: Row,
    error: Row,
}

impl Multipliers {
    /// Starts one lane's yarn with the tension that its true stiffness gives it. `yarn` is 0 for warp and 1 for weft.
    pub fn put(&mut self, yarns: &mut Yarns, lane: usize, (face, yarn): (&Face, usize), model: &Model) {
        let ratio = model.material_of(face).stretch[yarn] / integrated(face, model).stretch[yarn];
        let strain = strains(face, model)[yarn];
        let shortening = (ratio - 1.0) * strain.max(0.0);
        self.share.0[lane] = 1.0 - 1.0 / ratio;
        yarns.rest.0[lane] = 1.0 - shortening;
        yarns.strain.0[lane] = strain + shortening;
    }

    /// Advances by one collision step. `rate` is in 1/s. The multipliers can take away a little less damping than that, so
    /// it must not exceed the drag rate.
    #[inline(always)]
    pub fn update<S: Simd>(&mut self, simd: S, yarns: &mut Yarns, rate: f32) {
        let (rest, strain, smoothed) = (yarns.rest.load(simd), yarns.strain.load(simd), self.error.load(simd));
        let error = self.share.load(simd).mul_add(strain.max(0.0), rest - 1.0);
        let smoothed = (error - smoothed).mul_add(COLLISION_STEP / SMOOTHING, smoothed);
        // A higher rate would make the filtered multiplier overshoot.
        let rate = rate.min(0.25 / SMOOTHING);
        let shortened = smoothed.mul_add(-rate * COLLISION_STEP, rest).min(1.0);
        self.error.store(smoothed);
        yarns.rest.store(shortened);
        yarns.strain.store(strain + (rest - shortened));
    }
}
