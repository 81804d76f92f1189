//! What acts on the cloth from outside its own faces, worked out on one thread between ticks.

use super::shared::Shared;
use glam::Vec3;

/// The share of an error in position that is asked back in one tick.
pub(in crate::cloth) const BAUMGARTE_FACTOR: f32 = 0.25;

/// How far each vertex is to be moved off its course in the coming tick. Each constraint sees the
/// nudges of those before it. The total becomes a force, so that the cloth's stiffness has its say.
pub(in crate::cloth) struct Corrections<'a> {
    pub(super) shared: &'a Shared,
    pub(super) state: &'a mut CorrectionState,
    /// Seconds.
    pub force_step: f32,
}

pub(super) struct CorrectionState {
    pub inertia: Vec<f32>,
    /// One over the inertia, and zero for a pin.
    pub inverse_mass: Vec<f32>,
    /// Newtons that are there with no nudge.
    pub wind: Vec<Vec3>,
    pub shifts: Vec<Vec3>,
    pub touched: Vec<u32>,
}

impl Corrections<'_> {
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.shared.position(vertex)
    }

    /// How far the vertex will go in this tick, as things stand.
    #[inline(always)]
    pub fn travel(&self, vertex: u32) -> Vec3 {
        self.shared.velocity(vertex) * self.force_step + self.state.shifts[vertex as usize]
    }

    #[inline(always)]
    pub fn inverse_mass(&self, vertex: u32) -> f32 {
        self.state.inverse_mass[vertex as usize]
    }

    /// `amount` is in kg·m: the vertex moves by that times its mobility.
    #[inline(always)]
    pub fn push(&mut self, vertex: u32, amount: Vec3) {
        let shift = &mut self.state.shifts[vertex as usize];
        if *shift == Vec3::ZERO {
            self.state.touched.push(vertex);
        }
        *shift += amount * self.state.inverse_mass[vertex as usize];
    }

    /// Takes back the last tick's nudges.
    pub(super) fn clear(&mut self) {
        for vertex in self.state.touched.drain(..).map(|vertex| vertex as usize) {
            self.state.shifts[vertex] = Vec3::ZERO;
            self.shared.forces[vertex].set_float(self.state.wind[vertex]);
        }
    }

    pub(super) fn publish(&self) {
        let CorrectionState { inertia, wind, shifts, touched, .. } = &*self.state;
        for vertex in touched.iter().map(|&vertex| vertex as usize) {
            self.shared.forces[vertex]
                .set_float(wind[vertex] + shifts[vertex] * inertia[vertex] / (self.force_step * self.force_step));
        }
    }
}
