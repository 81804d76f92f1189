//! A square strip clamped level, drooping under its own weight.

use super::{Cut, rig};
use crate::cloth::material::interfaced_bending;
use crate::cloth::solver::{Conditions, FRAME, Solver};
use crate::error::Result;
use crate::pattern::blocks::swatch;
use crate::scene::{EdgeId, EdgeRef, Fabric, PanelId, Seam};
use glam::{Vec2, Vec3};

/// The test runs for this many periods of the strip's slowest swing.
const PERIODS: f32 = 1.6;

/// The drop of the strip's tip divided by its horizontal reach.
pub(in crate::cloth) fn droop(fabric: &Fabric, cut: Cut, overhang: f32, spacing_mm: f32) -> Result<f32> {
    interfaced_droop(fabric, cut, overhang, spacing_mm, 0.0)
}

pub(in crate::cloth) fn interfaced_droop(
    fabric: &Fabric,
    cut: Cut,
    overhang: f32,
    spacing_mm: f32,
    share: f32,
) -> Result<f32> {
    let piece = |id: u32, length: f32, middle: f32| {
        let mut panel = swatch(Vec2::new(overhang, length), rig::level()).panels.remove(0);
        panel.id = PanelId(id);
        panel.grain_degrees = cut.grain_degrees();
        panel.placement.translation = Vec3::NEG_Z * middle;
        panel
    };
    let held = spacing_mm / 1000.0;
    let seam = Seam { edges: [EdgeRef(PanelId(0), EdgeId(2)), EdgeRef(PanelId(1), EdgeId(0))], turned: false };
    let pattern = crate::scene::Pattern {
        panels: vec![piece(0, held, -held / 2.0), piece(1, overhang, overhang / 2.0)],
        seams: vec![seam],
        ..Default::default()
    };
    let mut model = rig::specimen(&pattern, fabric, spacing_mm)?;
    model.interface(&vec![share; model.vertices.len()]);
    rig::clamp_first_panel(&mut model);
    let tip: Vec<usize> =
        (0..model.positions.len()).filter(|&vertex| model.positions[vertex].z < -0.9999 * overhang).collect();

    // A lone strip cannot touch itself, and the laboratory's meshes are finer than the cloth is thick.
    let mut solver = Solver::new(model, Conditions { self_contact: false, ..rig::conditions() })?;
    // This estimates the lowest angular frequency, as a beam and a hanging chain together. Damping it almost critically
    // reaches the same rest shape sooner.
    let length = fabric.bending_length(usize::from(cut == Cut::Weft)) * interfaced_bending(share).cbrt();
    let swing = (9.81 / overhang * (12.36 * (length / overhang).powi(3) + 1.0) / solver.inertia_ratio()).sqrt();
    solver.conditions.damping = 1.8 * swing;
    for _ in 0..(PERIODS * std::f32::consts::TAU / swing / FRAME).ceil() as u32 {
        solver.step(&mut [])?;
    }
    let end: Vec3 = tip.iter().map(|&vertex| solver.model().positions[vertex]).sum();
    Ok(end.y / end.z)
}

/// The exact drop over reach for Γ = (overhang / bending length)³: the elastica θ'' = -Γ (1 - s) cos θ
/// of Romero et al., "Physical Validation of Simulators in Computer Graphics".
pub(in crate::cloth) fn master_curve(gamma: f32) -> f32 {
    const STEPS: u32 = 4000;
    let step = 1.0 / f64::from(STEPS);
    // From the free tip, where there is no curvature, back to the clamp. `slack` is the tip's angle
    // from straight down, which for limp cloth is tiny.
    let shoot = |slack: f64| {
        let (mut angle, mut curvature, mut drop, mut reach) = (slack, 0.0, 0.0, 0.0);
        for i in 0..STEPS {
            angle += curvature * step / 2.0;
            curvature += f64::from(gamma) * (f64::from(i) + 0.5) * step * angle.min(1.6).sin() * step;
            drop += angle.cos();
            reach += angle.sin();
            angle += curvature * step / 2.0;
        }
        (angle, drop / reach)
    };
    let (mut low, mut high) = (-700.0_f64, 0.5_f64);
    for _ in 0..60 {
        let middle = low.midpoint(high);
        *(if shoot(middle.exp()).0 < std::f64::consts::FRAC_PI_2 { &mut low } else { &mut high }) = middle;
    }
    shoot(high.exp()).1 as f32
}
