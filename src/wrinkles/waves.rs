//! The wave at each vertex, from frame to frame.

use super::RestData;
use super::compression::{self, Strains};
use super::folds::FOLDS;
use crate::geometry::lanes::{LANES, Rows, Vectors, gather};
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use glam::{Vec2, Vec3};
use rayon::prelude::*;
use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::sync::PoisonError;

/// The share of its length that cloth takes up in its yarns before it buckles. All of it has come out again into the
/// wrinkles once the slack is `ALL_BUCKLED`.
const TAKEN_UP: f32 = 0.012;
const ALL_BUCKLED: f32 = 0.1;
/// The amplitude grows as the square root of the slack, so it would flicker near zero. It fades in up to this slack.
const FADE: f32 = 0.006;
/// The least number of batches that one thread takes at a time.
const BATCHES_PER_TASK: usize = 64;
/// The number of relaxation sweeps on the first frame. Later frames start from the last one's phases, and take one.
const FIRST_SWEEPS: usize = 80;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wave {
    /// The wave vector in world space, in radians per metre. It points across the ridges, and one wave has
    /// [`FOLDS`] of them.
    pub vector: Vec3,
    /// The amplitude in metres. It is zero where the cloth is smooth.
    pub amplitude: f32,
    /// The cosine and sine of its phase at the vertex, or zero until it has one.
    pub phase: Vec2,
}

#[derive(Clone, Default)]
pub(crate) struct Waves(pub Vec<Wave>);

/// The cosine and sine to within 0.001, from polynomials for the half angle and the double-angle formulas.
#[inline(always)]
fn cos_sin<S: Simd>(radians: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
    // Adding and then subtracting 1.5 × 2²³ rounds an `f32` to the nearest integer.
    const ROUNDER: f32 = 12_582_912.0;
    let turns = radians * (1.0 / TAU);
    let half = turns - ((turns + ROUNDER) - ROUNDER);
    let squared = half * half;
    let cosine = squared.mul_add(-1.2335, 4.0457).mul_add(squared, -4.9343).mul_add(squared, 1.0);
    let sine = half * squared.mul_add(2.3166, -5.1447).mul_add(squared, 3.14127);
    (cosine * cosine - sine * sine, cosine * sine * 2.0)
}

/// What the neighbours of sixteen vertices predict for their phases, weighted by amplitude: [`Wave::predicts`], summed.
/// `phases` has the cosine and sine times the amplitude.
#[inline(always)]
fn predicted_phases<S: Simd>(
    simd: S,
    rest_data: &RestData,
    [positions, vectors, phases]: [&[[f32; 4]]; 3],
    batch: usize,
) -> Rows {
    let own = |lane: usize| (batch * LANES + lane).min(positions.len() - 1);
    let (position, vector) = (gather(simd, |lane| positions[own(lane)]).0, gather(simd, |lane| vectors[own(lane)]).0);
    let (mut sum, mut rows) = (Vectors::splat(simd, Vec3::ZERO), Rows::default());
    for others in rest_data.neighbours.of_batch(batch) {
        let offset = position - gather(simd, |lane| positions[others[lane] as usize]).0;
        let theirs = gather(simd, |lane| vectors[others[lane] as usize]).0;
        let Vectors(x, y, _) = gather(simd, |lane| phases[others[lane] as usize]).0;
        let sense = f32x16::splat(simd, 1.0).copysign(theirs.dot(vector));
        let (cosine, sine) = cos_sin(theirs.mul_add(sense, vector).dot(offset) * 0.5);
        sum.0 = sum.0 + cosine * x - sine * sense * y;
        sum.1 = sum.1 + sine * x + cosine * sense * y;
    }
    rows.store(sum.unit());
    rows
}

fn padded(positions: &[Vec3]) -> Vec<[f32; 4]> {
    positions.iter().map(|position| [position.x, position.y, position.z, 0.0]).collect()
}

impl Wave {
    /// The phase that this wave predicts for a neighbour at `offset`, whose wave vector may point the opposite way.
    fn predicts(&self, neighbour: &Self, offset: Vec3) -> Vec2 {
        let sense = 1.0_f32.copysign(self.vector.dot(neighbour.vector));
        let turn = Vec2::from_angle(0.5 * (neighbour.vector + sense * self.vector).dot(offset));
        turn.rotate(Vec2::new(self.phase.x, sense * self.phase.y))
    }

    /// The phase in radians at an offset from the wave's vertex.
    pub fn phase_at(&self, offset: Vec3) -> f32 {
        self.phase.to_angle() + self.vector.dot(offset)
    }

    /// Sets the wave vector and the amplitude for the slack and the drag that [`compression::slack`] gives.
    #[inline(always)]
    fn shape(&mut self, rest_data: &RestData, (width, strength): (f32, f32), slack: Vec3, drag: f32) {
        let (whole, scale) = (slack.length(), ALL_BUCKLED / (ALL_BUCKLED - TAKEN_UP));
        let buckled = (drag + ((whole - drag - TAKEN_UP) * scale).max(0.0)).min(whole);
        if buckled * strength < 1e-4 {
            *self = Self::default();
            return;
        }
        let (amplitude, wavelength) = rest_data.amplitudes.at(1.0 - buckled);
        // The sign of an eigenvector is arbitrary. The old wave vector's sign is kept, because the phase is relative to
        // it.
        self.vector = slack * (TAU / (FOLDS * wavelength * width * whole)).copysign(slack.dot(self.vector));
        self.amplitude = amplitude * width * strength * (buckled / FADE).min(1.0);
    }
}

impl Waves {
    /// The waves of a triangle's corners, each turned round if it points against the strongest.
    pub fn of_triangle(&self, vertices: [u32; 3]) -> [Wave; 3] {
        let waves = vertices.map(|vertex| self.0[vertex as usize]);
        let strongest = waves[Vec3::from(waves.map(|wave| wave.amplitude)).max_position()].vector;
        waves.map(|wave| match wave.vector.dot(strongest) < 0.0 {
            true => Wave { vector: -wave.vector, phase: wave.phase.with_y(-wave.phase.y), ..wave },
            false => wave,
        })
    }

    /// Updates the waves for new positions, starting from the last frame's phases. It is not called while the cloth is
    /// still, so nothing shimmers.
    pub fn follow(&mut self, rest_data: &RestData, positions: &[Vec3]) {
        let (is_first, padded) = (self.0.len() != positions.len(), padded(positions));
        if is_first {
            self.0 = vec![Wave::default(); positions.len()];
        }
        self.update_shapes(rest_data, &padded);
        self.spread(rest_data, positions);
        (0..if is_first { FIRST_SWEEPS } else { 1 }).for_each(|_| self.sweep(rest_data, &padded));
    }

    /// Whether the two differ at most in their phases.
    #[cfg(feature = "app")]
    pub fn has_shapes_of(&self, other: &Self) -> bool {
        let shape = |wave: &Wave| (wave.amplitude, wave.vector);
        self.0.iter().map(shape).eq(other.0.iter().map(shape))
    }

    /// Sets each wave's vector and amplitude from the compression at its vertex.
    fn update_shapes(&mut self, rest_data: &RestData, positions: &[[f32; 4]]) {
        let (level, mut scratch) = (Level::new(), rest_data.scratch.lock().unwrap_or_else(PoisonError::into_inner));
        let (strains, slacks) = &mut *scratch;
        let strain = |faces| {
            let mut strains = Strains::default();
            dispatch!(level, simd => compression::strain(simd, faces, positions, &mut strains));
            strains
        };
        rest_data.faces.par_iter().with_min_len(BATCHES_PER_TASK).map(strain).collect_into_vec(strains);
        let slack = |batch: usize| -> [[f32; 4]; LANES] {
            let (slacks, drags) = dispatch!(level, simd => compression::slack(simd, rest_data, strains, batch));
            std::array::from_fn(|lane| slacks.get(lane).extend(drags.0[lane]).to_array())
        };
        (0..rest_data.areas.len()).into_par_iter().with_min_len(BATCHES_PER_TASK).map(slack).collect_into_vec(slacks);
        self.0.par_chunks_mut(LANES).with_min_len(BATCHES_PER_TASK).enumerate().for_each(|(batch, waves)| {
            let (means, drags) =
                dispatch!(level, simd => compression::smoothed(simd, rest_data, slacks.as_flattened(), batch));
            for (lane, wave) in waves.iter_mut().enumerate() {
                wave.shape(rest_data, rest_data.wave_sizes[batch * LANES + lane], means.get(lane), drags.0[lane]);
            }
        });
    }

    /// Gives each new wave a phase from its neighbours, breadth first. Relaxing from random phases would leave
    /// vortices.
    fn spread(&mut self, rest_data: &RestData, positions: &[Vec3]) {
        let (is_new, mut waiting) = (|wave: &Wave| wave.amplitude > 0.0 && wave.phase == Vec2::ZERO, VecDeque::new());
        for first in 0..self.0.len() {
            waiting.extend(is_new(&self.0[first]).then_some(first));
            while let Some(vertex) = waiting.pop_front() {
                let own = self.0[vertex];
                if is_new(&own) {
                    let prediction = |other: usize| {
                        self.0[other].amplitude * self.0[other].predicts(&own, positions[vertex] - positions[other])
                    };
                    self.0[vertex].phase =
                        rest_data.neighbours.of(vertex).map(prediction).sum::<Vec2>().normalize_or(Vec2::X);
                    waiting.extend(rest_data.neighbours.of(vertex).filter(|&other| is_new(&self.0[other])));
                }
            }
        }
    }

    /// One Jacobi sweep, in which each phase moves to what its neighbours' old phases predict.
    fn sweep(&mut self, rest_data: &RestData, positions: &[[f32; 4]]) {
        let vectors = || self.0.iter().map(|wave| wave.vector.extend(0.0).to_array()).collect::<Vec<_>>();
        let weighted = |wave: &Wave| [wave.phase.x * wave.amplitude, wave.phase.y * wave.amplitude, 0.0, 0.0];
        let (level, (vectors, phases)) =
            (Level::new(), rayon::join(vectors, || self.0.iter().map(weighted).collect::<Vec<_>>()));
        let batches = self.0.par_chunks_mut(LANES).with_min_len(BATCHES_PER_TASK).enumerate();
        batches.filter(|(_, waves)| waves.iter().any(|wave| wave.amplitude > 0.0)).for_each(|(batch, waves)| {
            let agreed =
                dispatch!(level, simd => predicted_phases(simd, rest_data, [positions, &vectors, &phases], batch));
            for (lane, wave) in waves.iter_mut().enumerate().filter(|(_, wave)| wave.amplitude > 0.0) {
                // Keeping a share of the old phase stops two neighbours from swapping phases for ever.
                wave.phase = (agreed.get(lane).truncate() + 0.1 * wave.phase).normalize_or(wave.phase);
            }
        });
    }

    #[cfg(test)]
    pub(super) fn relax(&mut self, rest_data: &RestData, positions: &[Vec3]) {
        self.sweep(rest_data, &padded(positions));
    }

    /// The mean of 1 - cos of the difference between a phase and what each neighbour predicts for it.
    #[cfg(test)]
    pub(super) fn misfit(&self, rest_data: &RestData, positions: &[Vec3]) -> f32 {
        let pairs =
            (0..self.0.len()).flat_map(|a| rest_data.neighbours.of(a).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let misses: Vec<f32> = pairs
            .map(|(a, b)| 1.0 - self.0[b].predicts(&self.0[a], positions[a] - positions[b]).dot(self.0[a].phase))
            .collect();
        misses.iter().sum::<f32>() / misses.len() as f32
    }
}
