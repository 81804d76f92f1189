use super::*;
use crate::geometry::polygon;
use crate::pattern::blocks::{BLOCKS, swatch};
use crate::pattern::measuring;
use crate::scene::{EdgeId, Fabric, PanelPoint, Production, Seam, Trim, TrimKind};
use glam::vec2;

fn figure() -> Landmarks {
    Landmarks::of_body(None)
}

fn with_usual_sizes(garment: Garment) -> Garment {
    let sizes = usual_sizes(&figure());
    let production = Production { worn_size: nearest(&sizes, &figure()), sizes, ..Production::default() };
    Garment { production: Arc::new(production), ..garment }
}

/// Two rectangles of 40 by 60 cm that are sewn side by side, in sizes S, M and L, with rules at corners of the first.
fn ruled(rules: &[(u32, Vec2)]) -> Garment {
    let mut pattern = swatch(vec2(0.4, 0.6), Default::default());
    pattern.panels.push(Panel { id: PanelId(1), name: "other".to_owned(), ..pattern.panels[0].clone() });
    pattern.seams.push(Seam { edges: [EdgeRef(PanelId(0), EdgeId(1)), EdgeRef(PanelId(1), EdgeId(3))], turned: false });
    let sizes =
        ["S", "M", "L"].map(|name| Size { name: name.to_owned(), body: None, outlines: BTreeMap::new() }).to_vec();
    let rules =
        rules.iter().map(|&(edge, step)| GradeRule { point: EdgeRef(PanelId(0), EdgeId(edge)), step }).collect();
    let production = Arc::new(Production { sizes, worn_size: 1, rules, ..Production::default() });
    Garment { production, ..Garment::new("Top", pattern, Fabric::default()) }
}

#[test]
fn loose_panels_that_are_graded_by_bodies_are_warned_of() {
    let mut garment = with_usual_sizes(ruled(&[]));
    assert_eq!(unsewn(&garment), None);
    Arc::make_mut(&mut garment.pattern).seams.clear();
    assert!(unsewn(&garment).unwrap().contains("sewn to nothing"));
}

#[test]
fn a_band_that_is_placed_at_an_angle_stays_a_rectangle() {
    let askew = crate::scene::Placement { rotation: glam::Quat::from_rotation_z(0.5), ..Default::default() };
    let mut pattern = swatch(vec2(0.8, 0.04), askew);
    pattern.panels[0].role = Some(crate::scene::Role::Band);
    let garment = with_usual_sizes(Garment::new("Band", pattern, Fabric::default()));
    let largest = graded(&garment, garment.production.sizes.len() - 1, &figure()).unwrap();
    let (min, max) = polygon::bounds(&largest.pattern.panels[0].outline());
    assert!(max.x - min.x > 0.9 && (max.y - min.y - 0.04).abs() < 1e-4, "{}", max - min);
}

#[test]
fn rules_move_their_points_and_a_patch_follows_at_its_own_size() {
    let mut garment =
        ruled(&[(0, vec2(-0.01, 0.0)), (1, vec2(0.01, 0.0)), (2, vec2(0.01, 0.0)), (3, vec2(-0.01, 0.0))]);
    garment.add_trim(Trim::new(
        TrimKind::Patch,
        Arrangement::Once(PanelPoint { panel: PanelId(0), flat: vec2(0.1, 0.0) }),
    ));
    for (size, width) in [(0, 0.38), (2, 0.42)] {
        let own = graded(&garment, size, &figure()).unwrap();
        assert!((own.pattern.panels[0].area() - 0.6 * width).abs() < 1e-5 && broken_seams(&garment, &own).is_empty());
        assert!(
            (own.trims[0].arrangement.points()[0].flat.x - width / 4.0).abs() < 1e-4
                && own.trims[0].size == garment.trims[0].size
        );
    }
    Arc::make_mut(&mut garment.production).scales_decoration = true;
    let grown = graded(&garment, 2, &figure()).unwrap().trims[0].size / garment.trims[0].size;
    assert!((grown - 1.05_f32.sqrt()).abs() < 1e-4);
}

#[test]
fn a_grade_that_breaks_a_seam_or_crosses_an_outline_is_named() {
    let longer = ruled(&[(1, vec2(0.0, -0.03))]);
    let said = broken_seams(&longer, &graded(&longer, 2, &figure()).unwrap());
    assert_eq!(said, ["in size L of Top, the seam of \"swatch\" and \"other\" is out by 30 mm"]);
    let mut crossed = ruled(&[(0, vec2(0.2, 0.0)), (1, vec2(-0.2, 0.0)), (2, Vec2::ZERO), (3, Vec2::ZERO)]);
    Arc::make_mut(&mut crossed.production).worn_size = 0;
    let said = graded(&crossed, 2, &figure()).unwrap_err().to_string();
    assert!(said.contains("size L of Top") && said.contains("swatch"), "{said}");
}

#[test]
fn free_panels_grade_by_bodies_with_their_seams_whole_and_their_girth_growing_as_the_body_does() {
    for block in &BLOCKS {
        let garment = with_usual_sizes(Garment { block: None, ..block.garment(&figure()) });
        let girth = |garment: &Garment| {
            measuring::points(garment, &figure()).into_iter().find(|own| own.ease.is_some()).unwrap().metres
        };
        for size in [0, 4] {
            let (own, body) =
                (graded(&garment, size, &figure()).unwrap(), garment.production.sizes[size].body.unwrap());
            assert_eq!(broken_seams(&garment, &own), [""; 0], "{}", block.name);
            let (growth, wanted) = (girth(&own) / girth(&garment), body.bust / figure().measurements.bust);
            assert!((growth / wanted - 1.0).abs() < 0.12, "{}: {growth} against {wanted}", block.name);
        }
    }
}

#[test]
fn a_files_sizes_are_kept_for_a_panel_that_was_turned_and_unfolded() {
    let half = |width: f32, length: f32| crate::formats::pieces::Piece {
        name: "front".to_owned(),
        cut: vec![
            Vec2::ZERO,
            vec2(length, 0.0),
            vec2(length + 0.05, 0.08),
            vec2(length, width - 0.03),
            vec2(0.0, width),
        ],
        ..Default::default()
    };
    let whole = |width: f32, length: f32| half(width, length).unfolded([Vec2::ZERO, Vec2::X]).mapped(Vec2::perp).cut;
    let sizes =
        [("S", 0.23, 0.58), ("M", 0.25, 0.6)].map(|(name, width, length)| (name.to_owned(), vec![half(width, length)]));
    let panel = Panel { name: "front".to_owned(), ..crate::pattern::drafting::panels::through(&whole(0.25, 0.6)) };
    let pattern = Pattern { panels: vec![panel], ..Pattern::default() };
    let production =
        Production { sizes: sizes_of_file(&pattern, &sizes, 1).value, worn_size: 1, ..Production::default() };
    let garment = Garment { production: Arc::new(production), ..Garment::new("Top", pattern, Fabric::default()) };
    let small = graded(&garment, 0, &figure()).unwrap().pattern.panels[0].outline();
    let (min, max) = polygon::bounds(&small);
    assert!((max - min).distance(vec2(0.46, 0.63)) < 1e-4, "{}", max - min);
    assert!((polygon::signed_area(&small) - polygon::signed_area(&whole(0.23, 0.58)).abs()).abs() < 1e-4);
}
