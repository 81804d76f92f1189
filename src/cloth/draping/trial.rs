//! Runs a draped scene on the CPU and on the GPU, to find out whether the GPU is worth using for it.

use super::state::DrapeState;
use crate::cloth::processor::Processor;
use crate::error::{Result, ensure};
use crate::scene::Scene;
use glam::Vec3;
use std::time::Instant;

const TIMED_FRAMES: u32 = 8;
/// The wind in m/s. Cloth at rest would agree with a GPU that did nothing at all.
const BREEZE: Vec3 = Vec3::new(3.0, 0.0, 0.0);

pub(crate) struct Trial {
    pub vertices: usize,
    /// Milliseconds for each frame.
    pub cpu_ms: f64,
    pub gpu_ms: f64,
    /// Whether the two results are nearer to each other than half the distance that the cloth moved.
    pub agrees: bool,
}

impl Trial {
    /// Simulates the scene as the editor does, with its seams, trims, body and contact.
    pub fn of(scene: &Scene) -> Result<Self> {
        ensure!(
            scene.worn().any(|garment| !garment.is_frozen) && scene.worn().all(|garment| garment.drape.is_some()),
            "the GPU is timed on your own scene, so sew and drape its garments first"
        );
        let run = |processor| -> Result<_> {
            let (_, mut solver) = DrapeState::of(&Scene { wind: BREEZE, ..scene.clone() }).settle()?;
            solver.switch_to(processor)?;
            let before = solver.model().positions.clone();
            // The first frame compiles the shaders.
            solver.step(&mut [])?;
            let start = Instant::now();
            (0..TIMED_FRAMES).try_for_each(|_| solver.step(&mut []))?;
            let ms = 1000.0 * start.elapsed().as_secs_f64() / f64::from(TIMED_FRAMES);
            solver.check_runs_on(processor)?;
            Ok((ms, before, solver.model().positions.clone()))
        };
        let ((cpu_ms, before, on_cpu), (gpu_ms, _, on_gpu)) = (run(Processor::Cpu)?, run(Processor::Gpu)?);
        Ok(Self { vertices: before.len(), cpu_ms, gpu_ms, agrees: agree(&before, &on_cpu, &on_gpu) })
    }
}

fn agree(before: &[Vec3], on_cpu: &[Vec3], on_gpu: &[Vec3]) -> bool {
    let distance_to = |other: &[Vec3]| on_cpu.iter().zip(other).map(|(a, b)| a.distance(*b)).sum::<f32>();
    distance_to(on_gpu) < 0.5 * distance_to(before)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::file;

    #[test]
    fn the_processors_agree_on_a_dress_and_a_gpu_that_moves_nothing_does_not() {
        assert!(Trial::of(&file::from_text(file::SAMPLES[0].1).unwrap()).unwrap().agrees);
        assert!(!agree(&[Vec3::ZERO], &[Vec3::X], &[Vec3::ZERO]));
        assert!(!agree(&[Vec3::ZERO], &[Vec3::X], &[Vec3::NAN]));
    }
}
