//! Seeded runs of random operations.

use super::tests::{block, figure};
use super::*;
use crate::geometry::polygon;
use crate::pattern::drafting::Rim;
use crate::scene::{Edit, History, Scene, file};
use std::sync::Arc;

fn random_operation(random: &mut fastrand::Rng, panel: &Panel) -> Operation {
    use Operation::*;
    let (rim, middle) = (Rim::of(panel), polygon::label_point(&panel.outline()));
    let [at, to] = [(); 2].map(|()| rim.at(random.f32() * rim.length()));
    let (inside, by, edge, line) =
        (middle.lerp(to, 0.7 * random.f32()), 0.12 * random.f32() - 0.03, Side::Near(at), [at, to]);
    match random.u8(..27) {
        0..4 => Cut { line: vec![at, inside, to], smooth: random.bool(), sew: random.u8(..4) > 0 },
        4..7 => Merge { edge },
        7 => Trace { at: inside },
        8 => Dart { at, tip: at.lerp(middle, 0.4), width: 0.02 },
        9 => Dart { at: middle, tip: inside, width: 0.01 },
        10 => PivotDart { dart: inside, to, percent: [100.0, 50.0][random.usize(..2)] },
        11 => CloseDart { dart: inside, to },
        12 => Spread { line, by },
        13 => Lengthen { line, by },
        14 => Gather { line, by },
        15 => Pleat { line, depth: by },
        16 => Offset { edge, by: by / 3.0 },
        17 => Length { edge, length: 0.2 + by, moves: End::Top },
        18 => True { at },
        19 => Move { points: vec![panel.edges[0].start], by: Vec2::splat(by) },
        20 => Turn { points: Vec::new(), degrees: 400.0 * by },
        21 => Notch { at },
        22 => Line { line: vec![at, inside, to], smooth: true },
        23 => Fold { line, degrees: 90.0 },
        24 => Allowance { edge: Some(edge), width: by, corners: Some(Corners::Square) },
        25 => Mirror { name: None },
        _ => Unpick { edge },
    }
}

#[test]
fn random_operations_undos_and_redos_leave_a_scene_that_saves_and_reopens_equal() {
    let mut applied = 0;
    for seed in 0..24 {
        let (mut random, mut scene) = (fastrand::Rng::with_seed(seed), Scene::new(None));
        let mut garment = block(["dress", "shirt", "pencil-skirt", "trousers"][seed as usize % 4]);
        let mesh = crate::pattern::triangulate::triangulate(&garment.pattern, 40.0).unwrap();
        garment.drape = (seed % 3 == 0)
            .then(|| Arc::new(crate::pattern::arrange::placed(&garment.pattern, &mesh)))
            .filter(|own| *own.mesh == mesh);
        scene.apply(Edit::AddGarment(garment)).unwrap();
        let mut history = History::new(scene);
        for step in 0..25 {
            let garment = history.scene().garments[0].clone();
            let panel = &garment.pattern.panels[random.usize(..garment.pattern.panels.len())];
            let operation = random_operation(&mut random, panel);
            match random.u8(..8) {
                0 => history.undo(),
                1 => history.redo(),
                _ => {
                    let Ok(new) = apply(&garment, panel.id, operation.clone(), random.bool(), &figure()) else {
                        continue;
                    };
                    history
                        .apply(Edit::Redraft(Box::new(new.garment)), None)
                        .unwrap_or_else(|error| panic!("seed {seed}, {operation:?}: {error}"));
                    applied += 1;
                }
            }
            let reopened = file::from_text(&file::to_text(history.scene()).unwrap()).unwrap();
            assert!(reopened == *history.scene(), "seed {seed}, step {step}: {operation:?}");
            // A coarse mesh is quick, but is refused for an outline that nearly touches itself.
            let mesh = |mm: f32| crate::pattern::triangulate::triangulate(&reopened.garments[0].pattern, mm);
            mesh(40.0).or_else(|_| mesh(8.0)).unwrap_or_else(|error| panic!("seed {seed}, {operation:?}: {error}"));
        }
    }
    assert!(applied > 200, "only {applied} operations could be done");
}
