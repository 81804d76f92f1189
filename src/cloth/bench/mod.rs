//! How fast the cloth runs.

pub(crate) mod curtain;
pub(crate) mod limits;

use super::draping::{Draping, drape};
use super::processor::Processor;
use super::solver::FRAMES_BEFORE_SOFTENING;
use crate::error::Result;
use crate::scene::{Edit, Scene, SolverKind};
use glam::{IVec2, Vec3};
use std::time::Instant;

fn ms_a_frame(frames: u32, mut step: impl FnMut() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    (0..frames).try_for_each(|_| step())?;
    Ok(start.elapsed().as_secs_f64() * 1000.0 / f64::from(frames))
}

/// Drapes a scene, and times it while a breeze keeps it moving. Returns the vertex count and milliseconds per frame.
pub(crate) fn worn(mut scene: Scene) -> Result<(usize, f64)> {
    let vertices = drape(&mut scene, |_| Ok(()))?.vertices;
    Ok((vertices, in_a_breeze(scene, [0, 120])?))
}

/// Milliseconds per frame of a scene that is draped. `frames` has the number that are not timed, and then those that are.
pub(crate) fn in_a_breeze(mut scene: Scene, frames: [u32; 2]) -> Result<f64> {
    scene.apply(Edit::SetWind(Vec3::X * 2.0))?;
    let mut draping = Draping::new(&scene)?;
    (0..frames[0]).try_for_each(|_| draping.step())?;
    ms_a_frame(frames[1], || draping.step())
}

/// Milliseconds for each frame of one walk cycle, in a scene that is draped. The first steps, from standing, are not timed.
pub(crate) fn walking(mut scene: Scene) -> Result<f64> {
    scene.apply(Edit::SetGoal(Some(crate::scene::Goal::Walk)))?;
    let mut draping = Draping::new(&scene)?;
    (0..40).try_for_each(|_| draping.step())?;
    ms_a_frame(80, || draping.step())
}

/// Times the curtain with `side` vertices each way. `weigh` is called while it exists, to measure its memory. Returns
/// milliseconds per frame and substeps per frame.
pub(crate) fn of_size(side: u32, frames: u32, processor: Processor, weigh: impl FnOnce()) -> Result<(f64, usize)> {
    let mut solver = curtain::hung(side, SolverKind::Default, processor)?;
    // The GPU compiles its shaders in the first frame, and the CPU softens the yarns after a few.
    let untimed = if processor == Processor::Cpu { 1 + FRAMES_BEFORE_SOFTENING } else { 1 };
    (0..untimed).try_for_each(|_| solver.step(&mut []))?;
    weigh();
    Ok((ms_a_frame(frames, || solver.step(&mut []))?, solver.substeps_in_a_frame()))
}

/// Steps a second of the harmonic solver on the curtain, with `count` springs between the nearest vertices.
pub(crate) fn springs(side: u32, count: usize, processor: Processor) -> Result<f64> {
    let mut solver = curtain::hung(side, SolverKind::Harmonic, processor)?;
    let (side, index) = (side as i32, &solver.model().index_of[0]);
    let mut offsets: Vec<IVec2> = (1..13).map(|k| IVec2::new((k + 2) % 5 - 2, (k + 2) / 5)).collect();
    offsets.sort_by_key(|offset| offset.length_squared());
    let vertex = |at: IVec2| ((0..side).contains(&at.x) && at.y < side).then(|| index[(at.y * side + at.x) as usize]);
    let places = || (0..side * side).map(|k| IVec2::new(k % side, k / side));
    let pairs =
        offsets.iter().flat_map(|&offset| places().filter_map(move |at| Some([vertex(at)?, vertex(at + offset)?])));
    solver.respring(&pairs.take(count).collect::<Vec<_>>(), 2000.0)?;
    Ok(1000.0 * solver.substeps_in_a_frame() as f64 / ms_a_frame(8, || solver.step(&mut []))?)
}

/// Times both processors briefly on small, middling and large cloth. Each row has the vertices, and ms a frame on
/// the CPU and the GPU.
pub(crate) fn trial() -> Result<Vec<(usize, [f64; 2])>> {
    let row = |side: u32| {
        let [cpu, gpu] = [Processor::Cpu, Processor::Gpu].map(|processor| of_size(side, 2, processor, || {}));
        Ok(((side * side) as usize, [cpu?.0, gpu?.0]))
    };
    [50, 100, 160].into_iter().map(row).collect()
}

/// The fewest vertices from which the GPU wins every row of a trial.
pub(crate) fn gpu_wins_from(rows: &[(usize, [f64; 2])]) -> Option<usize> {
    rows.iter().rev().take_while(|(_, [cpu, gpu])| gpu < cpu).last().map(|&(vertices, _)| vertices)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_gpu_is_taken_only_from_the_size_at_which_it_keeps_winning() {
        let from =
            |gpu: [f64; 3]| super::gpu_wins_from(&[(10, [2.0, gpu[0]]), (20, [2.0, gpu[1]]), (30, [2.0, gpu[2]])]);
        assert_eq!([from([3.0, 1.0, 1.0]), from([1.0, 3.0, 1.0]), from([1.0, 1.0, 3.0])], [Some(20), Some(30), None]);
    }
}
