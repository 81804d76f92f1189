use super::*;
use crate::mannequin::{PRESETS, Preset};
use crate::pattern::triangulate::triangulate;
use crate::scene::MEASURES;

#[test]
fn every_block_drafts_for_any_allowed_measurements_and_alterations() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..200 {
        let mut measurements = Preset::USUAL.measurements;
        measurements.height = 0.9 + 1.4 * random.f32();
        for measure in &MEASURES {
            let range = measure.range(measurements.height);
            *(measure.field)(&mut measurements) = (range.min + (range.max - range.min) * random.f32()) / 100.0;
        }
        let figure = Landmarks::of(&measurements.clamped());
        for block in &BLOCKS {
            let mut any = |range: Range| [range.min, 0.0, range.max][random.usize(..3)] / 1000.0;
            let alterations = Alterations(block.ranges().map(|range| range.map_or(0.0, &mut any)));
            let pattern = block.draft(&figure, alterations);
            let checked = pattern
                .validate()
                .and_then(|()| if round < 20 { triangulate(&pattern, 20.0).map(drop) } else { Ok(()) });
            assert_eq!(checked, Ok(()), "{} with {alterations:?} for {measurements:?}", block.name);
        }
    }
}

#[test]
fn edges_that_are_sewn_together_are_equally_long_but_for_bands_and_cuffs() {
    for (block, preset) in BLOCKS.iter().flat_map(|block| PRESETS.iter().map(move |preset| (block, preset))) {
        let pattern = block.draft(&Landmarks::of(&preset.measurements), Alterations::default());
        for seam in &pattern.seams {
            let sides = seam.edges.map(|edge| pattern.locate(edge).unwrap());
            let [a, b] = sides.map(|(panel, edge)| pattern.panels[panel].edge_line(edge).length());
            let is_gathered =
                ["cuff", "hem band", "neckband"].iter().any(|name| pattern.panels[sides[0].0].name.ends_with(name));
            assert!(
                if is_gathered { a <= b + 1e-4 } else { (a - b).abs() < 0.005 },
                "{} on {}: {seam:?} {a} {b}",
                block.name,
                preset.name
            );
        }
    }
}

#[test]
fn length_and_ease_are_added_to_the_pattern_as_typed() {
    let (block, figure) = (Block::find("tshirt").unwrap(), Landmarks::of_body(None));
    let [plain, altered] =
        [[0.0; 5], [0.1, 0.2, 0.0, 0.0, 0.0]].map(|metres| block.draft(&figure, Alterations(metres)));
    let [hem, underarm] =
        [0, 2].map(|corner| altered.panels[0].edges[corner].start - plain.panels[0].edges[corner].start);
    assert!((hem.y + 0.1).abs() < 1e-5 && (underarm.x - 0.2 / 4.0).abs() < 1e-5);
}
