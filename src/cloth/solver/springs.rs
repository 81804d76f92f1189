//! Springs integrated as harmonic oscillators: Kang and Cho, "Photorealistic Cloth in Real-time
//! Applications", section 3.
//!
//! The paper's equations 5, 9 and 12 double the kinetic energy, lose the sign of the velocity and have
//! the wrong sign and dimension. [`response`] is the integral that they stand for.

use super::lanes::{Aos, Gathered, Row, SlotOffsets, scatter};
use super::shared::QUANTUM;
use crate::cloth::model::Model;
use crate::geometry::mesh::{Edges, Side, pick};
use fearless_simd::{f32x16, prelude::*};
use std::f32::consts::FRAC_PI_2;

/// The least fraction of its rate of extension that a spring loses in a step. A soft spring loses almost none by
/// itself, and stiff bending would keep it shaking.
const MIN_DAMPING: f32 = 0.05;

pub(super) struct Spring {
    pub ends: [u32; 2],
    pub rest: f32,
    length: f32,
    /// Force per metre of extension, in N/m.
    pub stiffness: f32,
    /// Force per metre of length gained in the last substep, in N/m.
    pub viscosity: f32,
}

/// The impulse of a spring over a step is `[0] * extension + [1] * its rate`, with `mass` the reduced
/// mass of its ends: k (d sin(ωh) / ω + d' (1 - cos ωh) / ω²). The phase ωh is held to `most_phase`.
fn response(stiffness: f32, mass: f32, step: f32, most_phase: f32) -> [f32; 2] {
    let phase = ((stiffness / mass).sqrt() * step).min(most_phase);
    [mass * phase / step * phase.sin(), 2.0 * mass * (phase / 2.0).sin().powi(2)]
}

/// The coefficient of the rate from [`response`], raised if need be to give [`MIN_DAMPING`].
fn damped(by_rate: f32, mass: f32) -> f32 {
    by_rate.max(MIN_DAMPING * mass)
}

/// Makes a spring for each edge of the mesh, as stiff as the strip of fabric that it stands for.
pub(super) fn along_edges(model: &Model, inertia: &[f32], step: f32) -> Vec<Spring> {
    let edges = Edges::of(&model.triangles());
    let spring = |sides: &[Side]| {
        let (ends, mut stiffness, mut rest) = (sides[0].ends, 0.0, 0.0);
        for side in sides {
            let face = &model.faces[side.triangle as usize];
            let [from, to, _] = side.corners(face.rest);
            stiffness += model.material_of(face).stiffness_along((to - from).normalize()) * face.area()
                / from.distance_squared(to);
            rest += from.distance(to) / sides.len() as f32;
        }
        (ends, rest, stiffness)
    };
    harmonic(&edges.iter().map(spring).collect::<Vec<_>>(), model, inertia, step)
}

/// Makes a spring for each pair of vertices, with their current distance as its rest length.
pub(super) fn between(pairs: &[[u32; 2]], stiffness: f32, model: &Model, inertia: &[f32], step: f32) -> Vec<Spring> {
    let spring =
        |&[a, b]: &[u32; 2]| ([a, b], model.positions[a as usize].distance(model.positions[b as usize]), stiffness);
    harmonic(&pairs.iter().map(spring).collect::<Vec<_>>(), model, inertia, step)
}

/// Makes springs from tuples of end vertices, rest length and stiffness.
fn harmonic(springs: &[([u32; 2], f32, f32)], model: &Model, inertia: &[f32], step: f32) -> Vec<Spring> {
    let mut counts = vec![0.0_f32; inertia.len()];
    springs.iter().flat_map(|spring| spring.0).for_each(|end| counts[end as usize] += 1.0);
    let spring = |&(ends, rest, stiffness): &([u32; 2], f32, f32)| {
        // Each spring gets only its share of a vertex's mass, and advances at most a quarter of its period in a step.
        // Without both limits, the sum of the springs diverges once ωh passes about 1.
        let springs_at_an_end = counts[ends[0] as usize].max(counts[ends[1] as usize]);
        let mass = 1.0 / pick(inertia, ends).map(f32::recip).iter().sum::<f32>() / springs_at_an_end;
        let [by_extension, by_rate] = response(stiffness, mass, step, FRAC_PI_2);
        let by_rate = damped(by_rate, mass);
        let [a, b] = pick(&model.positions, ends);
        Spring { ends, rest, length: a.distance(b), stiffness: by_extension / step, viscosity: by_rate / (step * step) }
    };
    springs.iter().map(spring).collect()
}

#[derive(Default)]
pub(super) struct Batch {
    ends: [SlotOffsets; 2],
    rest: Row,
    stiffness: Row,
    viscosity: Row,
    /// Each spring's length in the previous substep.
    length: Row,
}

impl Batch {
    pub fn put(&mut self, lane: usize, spring: &Spring, slots: [u16; 2]) {
        (0..2).for_each(|k| self.ends[k].set(lane, slots[k]));
        self.rest.0[lane] = spring.rest;
        self.length.0[lane] = spring.length;
        self.stiffness.0[lane] = spring.stiffness;
        self.viscosity.0[lane] = spring.viscosity;
    }

    #[inline(always)]
    pub fn add_forces<S: Simd>(&mut self, simd: S, positions: &Aos<i32>, forces: &mut Aos<f32>) {
        let start = Gathered::new(simd, positions, &self.ends[0]);
        let span = Gathered::new(simd, positions, &self.ends[1]).minus(start) * f32x16::splat(simd, QUANTUM);
        let length = span.dot(span).sqrt();
        let viscous = self.viscosity.load(simd) * (length - self.length.load(simd));
        self.length.store(length);
        let pull = (span
            * (self.stiffness.load(simd).mul_add(length - self.rest.load(simd), viscous) / length.max(1e-6)))
        .interleaved();
        scatter(simd, forces, &self.ends[0], pull);
        scatter(simd, forces, &self.ends[1], [-pull[0], -pull[1], -pull[2], -pull[3]]);
    }
}

/// The harmonic step and symplectic Euler, on one undamped spring whose exact motion is known. Each pair has the
/// harmonic step's figure first.
#[derive(serde::Serialize)]
pub(crate) struct Comparison {
    /// The length of the step in radians of the oscillation, ωh.
    pub phase: f32,
    /// The worst error in velocity after one step, as a fraction of the peak velocity.
    pub step_error: [f32; 2],
    /// The amplitude after 100 steps. It starts at 1, where the exact motion stays.
    pub amplitude: [f32; 2],
}

/// Both methods update the velocity and then the position, and both have the solver's minimum damping. They differ
/// only in the impulse, which for Euler is the force at the start of the step times the step.
pub(crate) fn compare_with_euler(phase: f32) -> Comparison {
    // With unit mass and stiffness, ω is 1 and the step equals the phase.
    let impulses = [response(1.0, 1.0, phase, FRAC_PI_2), [phase, 0.0]];
    let step = |[by_extension, by_rate]: [f32; 2], (extension, rate): (f32, f32)| {
        let rate = rate - by_extension * extension - damped(by_rate, 1.0) * rate;
        (extension + phase * rate, rate)
    };
    let step_error = impulses.map(|impulse| {
        let starts = (0..360).map(|degrees| (degrees as f32).to_radians());
        starts.map(|start| (step(impulse, start.sin_cos()).1 - (start + phase).cos()).abs()).fold(0.0, f32::max)
    });
    let amplitude = impulses.map(|impulse| {
        let (extension, rate) = (0..100).fold((1.0_f32, 0.0_f32), |state, _| step(impulse, state));
        extension.hypot(rate)
    });
    Comparison { phase, step_error, amplitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_step_gives_a_lone_spring_its_exact_velocity() {
        let (mass, step, extension, rate) = (0.003_f32, 0.004, 0.02, -0.7);
        for stiffness in [5.0_f32, 300.0, 2000.0, 100_000.0] {
            let omega = (stiffness / mass).sqrt();
            let exact = rate * (omega * step).cos() - extension * omega * (omega * step).sin();
            let [by_extension, by_rate] = response(stiffness, mass, step, f32::MAX);
            let stepped = rate - (by_extension * extension + by_rate * rate) / mass;
            assert!((stepped / exact - 1.0).abs() < 1e-4, "{stiffness}: {stepped} for {exact}");
        }
    }

    #[test]
    fn the_methods_agree_at_a_short_step_where_the_minimum_damping_rules_both() {
        let Comparison { step_error, amplitude, .. } = compare_with_euler(0.1);
        for [harmonic, euler] in [step_error, amplitude] {
            assert!((harmonic / euler - 1.0).abs() < 0.01, "{harmonic} and {euler}");
        }
    }

    #[test]
    fn at_a_long_step_only_the_harmonic_velocity_is_exact() {
        for phase in [0.5_f32, 1.0, 1.5] {
            let [harmonic, euler] = compare_with_euler(phase).step_error;
            // These are the errors in Euler's coefficients of the extension and of the rate.
            let expected = (phase - phase.sin()).hypot(1.0 - MIN_DAMPING - phase.cos());
            assert!(harmonic < 1e-5 && (euler / expected - 1.0).abs() < 1e-3, "{phase}: {harmonic} and {euler}");
        }
    }

    #[test]
    fn both_methods_are_stable_and_the_harmonic_step_loses_more_energy() {
        for phase in [0.5_f32, 1.0] {
            // A step multiplies the energy by the fraction of the rate that it keeps, on average. The amplitude
            // swings about that trend within each period.
            let trends = [phase.cos(), 1.0 - MIN_DAMPING].map(|kept| kept.powi(50));
            for (amplitude, trend) in compare_with_euler(phase).amplitude.into_iter().zip(trends) {
                assert!((0.7..1.5).contains(&(amplitude / trend)), "{phase}: {amplitude} for {trend}");
            }
        }
    }
}
