//! Position corrections from constraints, which are computed on one thread between force steps.

use super::shared::Shared;
use glam::Vec3;

/// Baumgarte stabilisation factor: the fraction of a position error that is corrected in one force step.
pub(in crate::cloth) const BAUMGARTE_FACTOR: f32 = 0.25;

/// The displacement that constraints add to each vertex over the coming force step. Each constraint sees the
/// corrections of those before it (Gauss-Seidel). The total is applied as a force, so the cloth's stiffness resists it.
pub(in crate::cloth) struct Corrections<'a> {
    pub(super) shared: &'a Shared,
    pub(super) state: &'a mut CorrectionState,
    /// Length of the force step in seconds.
    pub force_step: f32,
}

pub(super) struct CorrectionState {
    pub inertia: Vec<f32>,
    /// Inverse mass in 1/kg: one over the inertial mass, or zero for a pinned vertex.
    pub inverse_mass: Vec<f32>,
    /// The wind's force on each vertex in newtons, to which the corrections are added.
    pub wind: Vec<Vec3>,
    /// The correction of each vertex so far, in metres.
    pub shifts: Vec<Vec3>,
    /// The correction of each vertex that only balances a steady load, and so is not expected to move it.
    pub preloads: Vec<Vec3>,
    /// The vertices that have a correction.
    pub touched: Vec<u32>,
}

impl Corrections<'_> {
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.shared.position(vertex)
    }

    /// The vertex's predicted displacement in this force step, from its velocity and its corrections so far.
    #[inline(always)]
    pub fn travel(&self, vertex: u32) -> Vec3 {
        self.shared.velocity(vertex) * self.force_step + self.state.shifts[vertex as usize]
    }

    #[inline(always)]
    pub fn inverse_mass(&self, vertex: u32) -> f32 {
        self.state.inverse_mass[vertex as usize]
    }

    /// Adds a correction. `amount` is in kg·m: the vertex moves by that times its inverse mass.
    #[inline(always)]
    pub fn push(&mut self, vertex: u32, amount: Vec3) {
        let shift = &mut self.state.shifts[vertex as usize];
        if *shift == Vec3::ZERO {
            self.state.touched.push(vertex);
        }
        *shift += amount * self.state.inverse_mass[vertex as usize];
    }

    /// Like [`Self::push`], but later constraints do not see it. The vertex must also be pushed in this force step.
    #[inline(always)]
    pub fn preload(&mut self, vertex: u32, amount: Vec3) {
        self.state.preloads[vertex as usize] += amount * self.state.inverse_mass[vertex as usize];
    }

    /// Removes the corrections of the previous force step.
    pub(super) fn clear(&mut self) {
        for vertex in self.state.touched.drain(..).map(|vertex| vertex as usize) {
            self.state.shifts[vertex] = Vec3::ZERO;
            self.state.preloads[vertex] = Vec3::ZERO;
            self.shared.forces[vertex].set_float(self.state.wind[vertex]);
        }
    }

    /// Converts the corrections to forces, and stores them where the tiles read them.
    pub(super) fn publish(&self) {
        let CorrectionState { inertia, wind, shifts, preloads, touched, .. } = &*self.state;
        for vertex in touched.iter().map(|&vertex| vertex as usize) {
            self.shared.forces[vertex].set_float(
                wind[vertex]
                    + (shifts[vertex] + preloads[vertex]) * inertia[vertex] / (self.force_step * self.force_step),
            );
        }
    }
}
