use super::seams::{self, joins};
use super::{Rim, Stretch, follow, outline, panels, side};
use crate::error::Result;
use crate::geometry::curve::Curve;
use crate::geometry::mesh::{Edges, pick};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::blocks::basic_pattern;
use crate::pattern::spots::{self, Area, Spot};
use crate::pattern::{arrange::placed, redraft::redrafted, triangulate::triangulate};
use crate::scene::{Edit, Fabric, Garment, History, LineKind, PanelId, PanelPoint, Pattern, Scene, file};
use glam::{Vec2, vec2};
use std::sync::Arc;

/// Rectangular panels of these sizes. Each outline starts with its bottom edge.
fn rectangles(sizes: &[(f32, f32)]) -> Pattern {
    let mut pattern = Pattern::default();
    for &(x, y) in sizes {
        panels::add(&mut pattern, panels::through(&[Vec2::ZERO, vec2(x, 0.0), vec2(x, y), vec2(0.0, y)]));
    }
    pattern
}

fn stretch(panel: u32, from: f32, length: f32) -> Stretch {
    Stretch { panel: PanelId(panel), from, length }
}

/// The total flat length of all edges that are not sewn.
fn hems(pattern: &Pattern) -> f32 {
    pattern.validate().unwrap();
    let mesh = triangulate(pattern, 20.0).unwrap();
    let edges = Edges::of(&mesh.sewn_triangles());
    let sides = edges.border().map(|side| pick(&mesh.points, side.corners(mesh.triangles[side.triangle as usize])));
    sides.map(|[a, b, _]| a.distance(b)).sum()
}

#[test]
fn one_edge_is_gathered_onto_a_whole_edge_and_a_part_of_another() {
    let mut pattern = rectangles(&[(0.6, 0.2), (0.1, 0.2), (0.5, 0.2)]);
    let before = hems(&pattern);
    seams::sew(&mut pattern, [&[stretch(0, 0.0, 0.6)], &[stretch(1, 0.3, 0.1), stretch(2, 0.8, 0.2)]], false).unwrap();
    assert!((before - hems(&pattern) - 0.9).abs() < 1e-4);
    let lengths: Vec<_> =
        joins(&pattern).iter().map(|join| join.sides.map(|side| (1000.0 * side.length).round())).collect();
    assert_eq!(lengths, [[400.0, 200.0], [200.0, 100.0]]);
}

#[test]
fn a_point_added_to_a_seam_and_removed_again_leaves_it_sewn_in_both_linked_panels() {
    let mut pattern = rectangles(&[(0.3, 0.4), (0.3, 0.4)]);
    let twin = panels::pair(&mut pattern, PanelId(0)).unwrap();
    seams::sew(&mut pattern, [&[stretch(0, 0.3, 0.4)], &[stretch(1, 1.0, 0.4)]], false).unwrap();
    seams::sew(&mut pattern, [&[stretch(twin.0, 0.7, 0.4)], &[stretch(1, 0.3, 0.4)]], false).unwrap();
    let before = hems(&pattern);
    let point = outline::add_point(&mut pattern, PanelId(0), 0.4).unwrap();
    assert_eq!((pattern.seams.len(), joins(&pattern).len()), (4, 2));
    outline::change(&mut pattern, PanelId(0), |edges| edges[point].start.x += 0.05).unwrap();
    assert_eq!(polygon::bounds(&pattern.panels[2].outline()).0.x, -pattern.panels[0].edges[point].start.x);
    outline::remove_point(&mut pattern, PanelId(0), point).unwrap();
    assert!((hems(&pattern) - before).abs() < 1e-4, "{}", hems(&pattern) - before);
}

#[test]
fn darts_and_holes_take_their_area_and_only_a_hole_stays_open() {
    let mut pattern = rectangles(&[(0.4, 0.4)]);
    outline::cut_dart(&mut pattern, stretch(0, 0.9, 0.04), vec2(0.28, 0.3)).unwrap();
    let markings = &mut pattern.panels[0].markings;
    markings.add_line(LineKind::Dart, [(0.1, 0.3), (0.12, 0.2), (0.1, 0.1), (0.08, 0.2)].map(Vec2::from).to_vec());
    markings.add_line(LineKind::Hole, [(0.2, 0.05), (0.3, 0.05), (0.3, 0.15), (0.2, 0.15)].map(Vec2::from).to_vec());
    assert!((hems(&pattern) - (1.6 - 0.04 + 0.4)).abs() < 1e-4);
    let mesh = triangulate(&pattern, 20.0).unwrap();
    let area: f32 = mesh.triangles.iter().map(|&triangle| polygon::signed_area(&pick(&mesh.points, triangle))).sum();
    assert!((area - (0.16 - 0.002 - 0.004 - 0.01)).abs() < 1e-5, "{area}");
    pattern.panels[0].markings.lines[1].points[1].x = 0.5;
    assert!(pattern.validate().unwrap_err().to_string().contains("inside the panel"));
}

#[test]
fn an_unfolded_half_has_twice_its_area_and_its_darts() {
    let mut pattern = rectangles(&[(0.3, 0.5)]);
    outline::change(&mut pattern, PanelId(0), |edges| edges[1].curve = Curve::Arc(0.5)).unwrap();
    outline::cut_dart(&mut pattern, stretch(0, 0.1, 0.03), vec2(0.1, 0.1)).unwrap();
    let (half, fold) = (pattern.area(), pattern.panels[0].edges.len() - 1);
    assert!(panels::unfold(&mut pattern.clone(), PanelId(0), &[fold - 2]).is_err());
    panels::unfold(&mut pattern, PanelId(0), &[fold]).unwrap();
    assert!((pattern.area() / half - 2.0).abs() < 1e-4 && pattern.seams.len() == 2 && pattern.validate().is_ok());
}

#[test]
fn a_seam_to_the_wrong_side_of_the_back_is_twisted_until_it_is_reversed() {
    let (mut pattern, figure) = (rectangles(&[(0.5, 0.5), (0.5, 0.5)]), Landmarks::of_body(None));
    for (panel, is_back) in [(0, false), (1, true)] {
        spots::wrap(&mut pattern, PanelId(panel), Spot { area: Area::Waist, is_back, side: 0.0 }, &figure);
    }
    for (from, is_twisted) in [(1.5, false), (0.5, true)] {
        let mut sewn = pattern.clone();
        seams::sew(&mut sewn, [&[stretch(0, 0.5, 0.5)], &[stretch(1, from, 0.5)]], false).unwrap();
        assert_eq!(joins(&sewn)[0].is_twisted(&sewn), is_twisted);
        joins(&sewn)[0].reverse(&mut sewn).unwrap();
        assert_eq!(joins(&sewn)[0].is_twisted(&sewn), !is_twisted);
    }
}

#[test]
fn sewing_one_side_seam_sews_the_other() {
    let block = basic_pattern("tshirt");
    let sides = |pattern: &Pattern| {
        let is_a_side = |join: &seams::Join| {
            pattern.edge_role(pattern.seams[join.seams[0]].edges[0]) == crate::scene::EdgeRole::Side
        };
        joins(pattern).into_iter().filter(is_a_side).collect::<Vec<_>>()
    };
    let (mut bare, [first, second]) = (Pattern { seams: Vec::new(), ..block.clone() }, sides(&block)[0].sides);
    super::symmetry::sew_with_mirror(&mut bare, &[first], &[second]).unwrap();
    assert_eq!((sides(&bare).len(), joins(&bare).len()), (2, 2));
    assert!(joins(&bare).iter().all(|join| !join.is_twisted(&bare)));
}

#[test]
fn a_pocket_stays_on_its_line() {
    let mut pattern = rectangles(&[(0.4, 0.4), (0.12, 0.12)]);
    pattern.panels[0].placement.translation.y = 1.0;
    let line = [(0.32, 0.22), (0.32, 0.1), (0.2, 0.1), (0.2, 0.22)].map(Vec2::from);
    pattern.panels[0].markings.add_line(LineKind::Internal, line.to_vec());
    seams::sew_to_line(&mut pattern, &[0.0, 0.12, 0.36].map(|from| stretch(1, from, 0.12)), PanelId(0), 0).unwrap();
    let at = |panel, flat| PanelPoint { panel: PanelId(panel), flat };
    let pins =
        [0.0, 0.2, 0.4].map(|x| crate::scene::Pin { at: at(0, vec2(x, 0.4)), position: glam::vec3(x, 1.4, 0.0) });
    let garment = Garment { pins: pins.to_vec(), ..Garment::new("apron", pattern, Fabric::default()) };
    let mut scene = Scene { garments: vec![garment], ..Scene::new(None) };
    crate::cloth::drape(&mut scene, |_| Ok(())).unwrap();
    let drape = scene.garments[0].drape.as_ref().unwrap();
    let [over, under] = [at(1, vec2(0.0, 0.1)), at(0, vec2(0.2, 0.2))]
        .map(|at| drape.mesh.locate(at).map(|(vertices, weights)| drape.blend(vertices, weights)).unwrap());
    assert!(over.distance(under) < 0.008 && over.z > under.z, "{over} {under}");
}

#[test]
fn a_lengthened_hem_hangs_lower_at_once_and_the_rest_of_the_cloth_stays() {
    let mut pattern = rectangles(&[(0.3, 0.3)]);
    pattern.panels[0].placement.curl = 4.0;
    let drape = Arc::new(placed(&pattern, &triangulate(&pattern, 20.0).unwrap()));
    let garment = Garment { drape: Some(drape), ..Garment::new("panel", pattern.clone(), Fabric::default()) };
    outline::change(&mut pattern, PanelId(0), |edges| edges[..2].iter_mut().for_each(|edge| edge.start.y -= 0.2))
        .unwrap();
    let carried = redrafted(&garment, pattern.clone()).unwrap().drape.unwrap();
    assert!(
        carried.positions.iter().zip(placed(&pattern, &carried.mesh).positions).all(|(a, b)| a.distance(b) < 0.002)
    );
}

fn any_change(pattern: &mut Pattern, random: &mut fastrand::Rng) -> Result<()> {
    let [panel, other] = [(); 2].map(|()| pattern.panels[random.usize(..pattern.panels.len())].clone());
    let (id, index, by) = (panel.id, random.usize(..panel.edges.len()), 0.1 * (vec2(random.f32(), random.f32()) - 0.5));
    let [own, second] = [&panel, &other].map(|panel| {
        let rim = Rim::of(panel);
        Stretch { panel: panel.id, from: random.f32() * rim.length(), length: 0.3 * random.f32() * rim.length() }
    });
    let (middle, kinds) = (panel.centre(), [LineKind::Internal, LineKind::Hole, LineKind::Dart]);
    match random.u8(..17) {
        0 => drop(outline::add_point(pattern, id, own.from)?),
        1 => outline::remove_point(pattern, id, index)?,
        2 => outline::change(pattern, id, |edges| edges[index].start += by)?,
        3 => outline::change(pattern, id, |edges| edges[index].curve = Curve::Quadratic(5.0 * by + Vec2::X / 2.0))?,
        4 => super::reshape::set_length(pattern, id, index, own.length, middle)?,
        5 => {
            outline::cut_dart(pattern, Stretch { length: 0.03, ..own }, Rim::of(&panel).at(own.from).lerp(middle, 0.4))?
        }
        6 | 7 => seams::sew(pattern, [&[own], &[second]], random.bool())?,
        8 => drop(seams::unpick(pattern, &[own])),
        9 => drop(panels::pair(pattern, id)?),
        10 => panels::unfold(pattern, id, &side(&panel, index, |_| true))?,
        11 => panels::flip(pattern, id)?,
        12 => panels::turn(pattern, id, 90.0, &mut Default::default()).map(|()| follow(pattern, id))?,
        13 => panels::remove(pattern, id),
        14 => seams::sew_to_line(pattern, &[own], other.id, 0)?,
        15 => spots::wrap(pattern, id, Spot::all()[random.usize(..Spot::all().len())], &Landmarks::of_body(None)),
        _ => {
            let markings = &mut outline::require_panel(pattern, id)?.markings;
            markings
                .add_line(kinds[random.usize(..3)], [by, by.perp(), -by, -by.perp()].map(|way| middle + way).to_vec());
            markings.notches.push(Rim::of(&panel).notch_near(&panel, middle + by));
            follow(pattern, id);
        }
    }
    Ok(())
}

#[test]
fn any_edits_undos_and_redos_leave_a_scene_that_saves_and_reopens_equal() {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(9), 0);
    let start = Scene { body: None, ..file::from_text(file::SAMPLES[4].1).unwrap() };
    for _ in 0..8 {
        let mut history = History::new(start.clone());
        for _ in 0..40 {
            let mut pattern = Pattern::clone(&history.scene().garments[0].pattern);
            match random.u8(..6) {
                0 => history.undo(),
                1 => history.redo(),
                _ => {
                    let changed = any_change(&mut pattern, &mut random)
                        .and_then(|()| redrafted(&history.scene().garments[0], pattern));
                    accepted +=
                        u32::from(changed.and_then(|new| history.apply(Edit::Redraft(Box::new(new)), None)).is_ok());
                }
            }
            assert!(file::from_text(&file::to_text(history.scene()).unwrap()).unwrap() == *history.scene());
        }
    }
    assert!(accepted > 120, "{accepted}");
}
