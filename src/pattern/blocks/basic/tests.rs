use crate::mannequin::Landmarks;
use crate::mannequin::{PRESETS, Preset};
use crate::pattern::blocks::{Block, with_a_basic_form};
use crate::pattern::triangulate::triangulate;
use crate::scene::{Alterations, PanelId, Pattern, Range};
use crate::scene::{EdgeRef, MEASURES};
use std::sync::Arc;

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
        for block in with_a_basic_form() {
            let mut any = |range: Range| [range.min, 0.0, range.max][random.usize(..3)] / 1000.0;
            let alterations = Alterations(block.ranges().map(|range| range.map_or(0.0, &mut any)));
            let pattern = block.basic_pattern(&figure, alterations).unwrap();
            let checked = pattern
                .validate()
                .and_then(|()| if round < 20 { triangulate(&pattern, 20.0).map(drop) } else { Ok(()) });
            assert_eq!(checked, Ok(()), "{} with {alterations:?} for {measurements:?}", block.name);
            // Regrading pairs panels and edges by id, so no body or alteration may change what an id names.
            let usual = block.basic_pattern(&Landmarks::of_body(None), Alterations::default()).unwrap();
            assert_eq!(ids(&pattern), ids(&usual), "{}", block.name);
            assert_eq!(pattern.seams, usual.seams, "{}", block.name);
        }
    }
}

fn ids(pattern: &Pattern) -> Vec<(&str, EdgeRef)> {
    let edges = pattern.panels.iter().flat_map(|panel| panel.edges.iter().map(move |edge| (panel, edge.id)));
    edges.map(|(panel, edge)| (panel.name.as_str(), EdgeRef(panel.id, edge))).collect()
}

/// Saved scenes refer to these ids, and `Draft` numbers panels and edges in the order in which they are drawn. If this
/// test fails, give the old panels and edges their old ids, and the new ones unused ids.
#[test]
fn blocks_keep_the_ids_that_saved_scenes_refer_to() {
    // Each panel's name and its number of edges, in order of id.
    let cuffed = "left sleeve 6, left cuff 6, right sleeve 6, right cuff 6";
    let knitted = |neck: &str| format!("front 10, back 10, {cuffed}, {neck} 8, front hem band 6, back hem band 6");
    let shirt = format!("left front 7, right front 7, back 10, {cuffed}, collar 10");
    let (sweater, hoodie) = (knitted("neckband"), knitted("hood"));
    let tailored = "left front 8, right front 8, back 10, left sleeve 6, right sleeve 6, collar 10";
    let flared = "front 6, back 6, front waistband 6, back waistband 6";
    let released = [
        ("tshirt", "front 10, back 10, left sleeve 6, right sleeve 6"),
        ("shirt", shirt.as_str()),
        ("sweater", sweater.as_str()),
        ("hoodie", hoodie.as_str()),
        ("jacket", tailored),
        ("coat", tailored),
        ("trousers", "left front 6, right front 6, right back 6, left back 6, front waistband 6, back waistband 6"),
        ("pencil-skirt", "front 16, back 16, front waistband 8, back waistband 8"),
        ("skirt", flared),
        ("circle-skirt", flared),
        ("pleated-skirt", flared),
        ("dress", "front bodice 22, back bodice 18, front skirt 8, back skirt 8"),
    ];
    for (name, wanted) in released {
        let pattern =
            Block::find(name).unwrap().basic_pattern(&Landmarks::of_body(None), Alterations::default()).unwrap();
        let describe = |id: u32| {
            let panel = pattern.panel(PanelId(id)).unwrap();
            format!("{} {}", panel.name, panel.edges.len())
        };
        let panels: Vec<String> = (0..pattern.panels.len() as u32).map(describe).collect();
        assert_eq!(panels.join(", "), wanted, "{name}");
    }
}

#[test]
fn a_redrafted_panel_keeps_the_grain_of_the_panel_with_its_id() {
    let (block, figure) = (Block::find("tshirt").unwrap(), Landmarks::of_body(None));
    let mut garment = block.basic(&figure).unwrap();
    let panels = &mut Arc::make_mut(&mut garment.pattern).panels;
    panels[1].grain_degrees = 45.0;
    panels.remove(0);
    let grains: Vec<f32> = block
        .refitted(&garment, [&figure; 2])
        .unwrap()
        .pattern
        .panels
        .iter()
        .map(|panel| panel.grain_degrees)
        .collect();
    assert_eq!(grains, [0.0, 45.0, 0.0, 0.0]);
}

#[test]
fn edges_that_are_sewn_together_are_equally_long_but_for_bands_and_cuffs() {
    for (block, preset) in with_a_basic_form().flat_map(|block| PRESETS.iter().map(move |preset| (block, preset))) {
        let pattern = block.basic_pattern(&Landmarks::of(&preset.measurements), Alterations::default()).unwrap();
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
        [[0.0; 5], [0.1, 0.2, 0.0, 0.0, 0.0]].map(|metres| block.basic_pattern(&figure, Alterations(metres)).unwrap());
    let [hem, underarm] =
        [0, 2].map(|corner| altered.panels[0].edges[corner].start - plain.panels[0].edges[corner].start);
    assert!((hem.y + 0.1).abs() < 1e-5 && (underarm.x - 0.2 / 4.0).abs() < 1e-5);
}
