//! Position corrections from constraints, which are computed between force steps.

use super::shared::Shared;
use glam::Vec3;
use std::sync::atomic::Ordering::Relaxed;

/// Baumgarte stabilisation factor: the fraction of a position error that is corrected in one force step.
pub(in crate::cloth) const BAUMGARTE_FACTOR: f32 = 0.25;

/// The displacement that constraints add to each vertex over the coming force step. Each constraint sees the
/// corrections of those before it (Gauss-Seidel). The total is applied as a force, so the cloth's stiffness resists it.
///
/// Several threads may each have one at a time, if their constraints share no vertex.
pub(in crate::cloth) struct Corrections<'a> {
    pub(super) shared: &'a Shared,
    /// Length of the force step in seconds.
    pub force_step: f32,
}

impl Corrections<'_> {
    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.shared.position(vertex)
    }

    /// The vertex's predicted displacement in this force step, from its velocity and its corrections so far.
    #[inline(always)]
    pub fn travel(&self, vertex: u32) -> Vec3 {
        self.shared.velocity(vertex) * self.force_step + self.shared.pushes[vertex as usize].shift.get_float()
    }

    #[inline(always)]
    pub fn inverse_mass(&self, vertex: u32) -> f32 {
        self.shared.pushes[vertex as usize].inverse_mass
    }

    /// Adds a correction. `amount` is in kg·m: the vertex moves by that times its inverse mass.
    #[inline(always)]
    pub fn push(&mut self, vertex: u32, amount: Vec3) {
        self.push_with_preload(vertex, amount, Vec3::ZERO);
    }

    /// Like [`Self::push`], with a further amount that later constraints do not see. That only balances a steady load,
    /// and so is not expected to move the vertex.
    #[inline(always)]
    pub fn push_with_preload(&mut self, vertex: u32, amount: Vec3, preload: Vec3) {
        let push = &self.shared.pushes[vertex as usize];
        push.shift.set_float(push.shift.get_float() + amount * push.inverse_mass);
        push.amount.set_float(push.amount.get_float() + amount + preload);
        self.shared.is_pushed[vertex as usize].store(true, Relaxed);
    }

    /// Removes the corrections of some vertices, and calls `take` with the index among them and the force in newtons of
    /// each that has one.
    #[inline(always)]
    pub(super) fn drain(&self, vertices: std::ops::Range<usize>, mut take: impl FnMut(usize, Vec3)) {
        let all = self.shared.is_pushed[vertices.clone()].iter().zip(&self.shared.pushes[vertices]).enumerate();
        for (index, (is_pushed, push)) in all.filter(|(_, (is_pushed, _))| is_pushed.load(Relaxed)) {
            take(index, push.amount.get_float() * self.force_step.powi(-2));
            is_pushed.store(false, Relaxed);
            push.shift.set_float(Vec3::ZERO);
            push.amount.set_float(Vec3::ZERO);
        }
    }
}
