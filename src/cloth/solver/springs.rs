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
        let by_rate = by_rate.max(MIN_DAMPING * mass);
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

/// Both methods on one spring whose exact motion is known.
#[derive(serde::Serialize)]
pub(crate) struct Comparison {
    /// ωh.
    pub phase: f32,
    /// Harmonic, then explicit Euler: the worst error in velocity after one step, as a share of the peak.
    pub step_error: [f32; 2],
    /// The amplitude after 100 steps. It should stay 1.
    pub amplitude: [f32; 2],
}

pub(crate) fn compare_with_euler(phase: f32) -> Comparison {
    type State = (f32, f32);
    // With a unit mass and stiffness, time is the phase.
    let [by_extension, by_rate] = response(1.0, 1.0, phase, f32::MAX);
    let harmonic = |(extension, rate): State| {
        let rate = rate - by_extension * extension - by_rate * rate;
        (extension + phase * rate, rate)
    };
    let euler = |(extension, rate): State| (extension + phase * rate, rate - phase * extension);
    let methods: [&dyn Fn(State) -> State; 2] = [&harmonic, &euler];
    let starts = || (0..360).map(|degrees| (degrees as f32).to_radians());
    Comparison {
        phase,
        step_error: methods.map(|step| {
            starts().map(|start| (step(start.sin_cos()).1 - (start + phase).cos()).abs()).fold(0.0, f32::max)
        }),
        amplitude: methods.map(|step| {
            let (extension, rate) = (0..100).fold((1.0, 0.0), |state, _| step(state));
            extension.hypot(rate)
        }),
    }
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
    fn euler_gains_the_energy_that_its_closed_form_says_and_the_harmonic_step_gains_none() {
        let [harmonic, euler] = compare_with_euler(0.5).amplitude;
        assert!(harmonic < 1.0 && (euler / 1.25_f32.powi(50) - 1.0).abs() < 1e-3);
    }
}
