//! Checks that the solver's different code paths agree with each other.

use super::membrane::{self, quads};
use super::soa::Run;
use super::{diamonds, lanes::Vectors, shared::QUANTUM};
use crate::cloth::lab::rig;
use crate::cloth::model::Model;
use crate::geometry::mesh::pick;
use crate::pattern::blocks::swatch;
use crate::scene::Fabric;
use fearless_simd::{Level, Simd, dispatch};
use glam::{Vec2, Vec3};

fn sheet(grain_degrees: f32) -> Model {
    let mut pattern = swatch(Vec2::new(0.4, 0.5), rig::level());
    pattern.panels[0].grain_degrees = grain_degrees;
    rig::specimen(&pattern, &Fabric::default(), 15.0).unwrap()
}

#[test]
fn most_of_a_panel_is_in_runs_whose_forces_are_those_of_any_quad() {
    fn compare<S: Simd>(simd: S, quad: &membrane::Quad, model: &Model, corners: [Vec3; 4]) {
        let (mut general, sides) =
            (membrane::Batch::default(), [1, 2, 3].map(|k| Vectors::splat(simd, (corners[k] - corners[0]) / QUANTUM)));
        general.put(0, quad, model);
        let [expected, found] =
            [general.forces(simd, sides), diamonds::Batch::new(&[(0, quad)], model).forces(simd, sides)]
                .map(|forces| forces.map(|force| Vec3::new(force.0[0], force.1[0], force.2[0])));
        let size = expected.iter().map(|force| force.length()).sum::<f32>();
        assert!((0..3).all(|k| expected[k].distance(found[k]) < 2e-3 * size), "{found:?} for {expected:?}");
    }
    let mut random = fastrand::Rng::with_seed(11);
    for grain_degrees in [90.0, 0.0, 215.0] {
        let mut model = sheet(grain_degrees);
        let mut jolt = |position: Vec3| position + 0.002 * Vec3::new(random.f32(), random.f32(), random.f32());
        model.positions.iter_mut().for_each(|position| *position = jolt(*position));
        let quads = quads(&model);
        let (runs, others) = Run::find(
            quads.iter().map(|quad| (quad.vertices.map(|vertex| vertex as u16), quad)).collect(),
            5,
            diamonds::are_alike,
        );
        assert_eq!(runs.iter().map(|run| run.1.len()).sum::<usize>() + others.len(), quads.len());
        assert!(3 * others.len() < quads.len(), "{} of {} are left", others.len(), quads.len());
        for &(_, quad) in runs.iter().flat_map(|run| &run.1) {
            let corners = pick(&model.positions, quad.vertices).map(&mut jolt);
            dispatch!(Level::new(), simd => compare(simd, quad, &model, corners));
        }
    }
}

#[cfg(feature = "app")]
#[test]
fn a_sheet_falls_on_a_ball_alike_on_both_processors_with_either_solver() {
    use super::{Conditions, Processor, Solver, TargetConstraint};
    use crate::scene::{Prop, SolverKind};
    for kind in [SolverKind::Default, SolverKind::Harmonic] {
        let [cpu, gpu] = [Processor::Cpu, Processor::Gpu].map(|processor| {
            let (mut conditions, mut model) = (Conditions { solver: kind, ..rig::conditions() }, sheet(90.0));
            let shape = crate::geometry::solid::Solid::Sphere { radius: 0.1 };
            conditions.obstacles.props.push(Prop { shape, centre: Vec3::new(0.0, -0.11, 0.0) });
            model.vertices[0].pin = Some(model.positions[0]);
            let last = model.positions.len() - 1;
            let constraint = TargetConstraint {
                vertex: last as u32,
                target: model.positions[last],
                axes: Vec3::Y,
                speed: 1.0,
                ceiling: 1.0,
            };
            let mut solver = Solver::on(processor, model, conditions).unwrap();
            (0..8).for_each(|_| solver.step(&mut [&mut vec![constraint]]).unwrap());
            assert!(solver.processor == processor, "{:?}", super::processor::take_warning());
            solver.model.positions
        });
        let apart = cpu.iter().zip(&gpu).map(|(a, b)| a.distance(*b)).sum::<f32>() / cpu.len() as f32;
        assert!(cpu.iter().any(|position| position.y < -0.05) && apart < 3e-4, "{kind:?}: {apart} m apart");
    }
}

#[test]
fn a_heavy_sheet_that_is_driven_at_a_light_one_does_not_cross_it_on_either_processor() {
    use super::{Processor, Solver, TargetConstraint};
    use crate::cloth::contact::tests::{crossings, heavy_over_light};
    use crate::cloth::model::Layer;
    use crate::pattern::{arrange::placed, triangulate::triangulate};
    use crate::scene::Drape;
    let garments = heavy_over_light().garments;
    let drapes = [0, 1].map(|k| placed(&garments[k].pattern, &triangulate(&garments[k].pattern, 20.0).unwrap()));
    for processor in [Processor::Cpu].into_iter().chain(cfg!(feature = "app").then_some(Processor::Gpu)) {
        let mut model = Model::new(&[0, 1].map(|k| Layer::of(&garments[k], &drapes[k])));
        for (vertex, &position) in model.vertices.iter_mut().zip(&model.positions) {
            vertex.pin = (vertex.layer == 0 && position.x.abs().max(position.z.abs()) > 0.099).then_some(position);
        }
        let down =
            |&vertex: &u32| TargetConstraint { vertex, target: Vec3::ZERO, axes: Vec3::Y, speed: 2.0, ceiling: 2.0 };
        let mut driven: Vec<_> = model.index_of[1].iter().map(down).collect();
        let mut solver = Solver::on(processor, model, rig::conditions()).unwrap();
        for _ in 0..6 {
            solver.step(&mut [&mut driven]).unwrap();
            let now = [0, 1].map(|k| Drape { positions: solver.model.positions_of(k), ..drapes[k].clone() }.into());
            assert_eq!(crossings(&now), 0);
        }
        let lowest = |layer| solver.model.positions_of(layer).iter().map(|at| at.y).fold(f32::MAX, f32::min);
        assert!(lowest(0) < 0.98 && lowest(1) > lowest(0), "{} {}", lowest(0), lowest(1));
        assert!(solver.processor == processor, "{:?}", super::processor::take_warning());
    }
}

#[test]
fn softened_cloth_hangs_as_its_true_stiffness_says_and_is_stiff_again_under_a_pull() {
    use super::{Solver, TargetConstraint, particles::GRAVITY};
    const LENGTH: f32 = 0.8;
    let fabric = Fabric { weight_gsm: 100.0, stretch: [3600.0, 3600.0, 100.0], ..Fabric::default() };
    let mut model = rig::specimen(&swatch(Vec2::new(0.2, LENGTH), Default::default()), &fabric, 15.0).unwrap();
    let flat = model.positions.clone();
    for (vertex, &position) in model.vertices.iter_mut().zip(&flat) {
        vertex.pin = (position.y > 0.4999 * LENGTH).then_some(position);
    }
    let mut solver = Solver::new(model, rig::conditions()).unwrap();
    let stiff = solver.substeps_in_a_frame();
    (0..120).for_each(|_| solver.step(&mut []).unwrap());
    assert!(3 * solver.substeps_in_a_frame() < 2 * stiff, "{} of {stiff}", solver.substeps_in_a_frame());

    // A strip of length L grows by ρ g L² / 2 K under its own weight. The softened yarns alone would give five times that.
    let hem: Vec<usize> = (0..flat.len()).filter(|&vertex| flat[vertex].y < -0.4999 * LENGTH).collect();
    let drop =
        hem.iter().map(|&vertex| flat[vertex].y - solver.model.positions[vertex].y).sum::<f32>() / hem.len() as f32;
    let exact = 0.1 * GRAVITY * LENGTH * LENGTH / 7200.0;
    assert!((drop / exact - 1.0).abs() < 0.03, "{drop} for {exact}");

    let pull = TargetConstraint { vertex: hem[0] as u32, target: Vec3::Z, axes: Vec3::Z, speed: 0.1, ceiling: 1.0 };
    solver.step(&mut [&mut vec![pull]]).unwrap();
    assert_eq!(solver.substeps_in_a_frame(), stiff);
}
