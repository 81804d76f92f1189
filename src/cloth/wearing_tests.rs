//! Folds, elastic and fastenings, and outfits on a body that moves or changes.

use super::draping::{drape, drape_playing};
use super::tests::dressed;
use crate::geometry::distance_field::DistanceField;
use crate::geometry::mesh::Bounds;
use crate::mannequin::{Preset, poses};
use crate::ops::bodies;
use crate::pattern::blocks::{swatch, tube};
use crate::scene::{Arrangement, EdgeId, EdgeRef, Edit, Elastic, Fabric, Fold, Garment, PanelId, PanelPoint, Pin};
use crate::scene::{Placement, Scene, Trim, TrimKind};
use glam::{Vec2, Vec3, vec2};

fn place(garment: &Garment, at: PanelPoint) -> Vec3 {
    let drape = garment.drape.as_ref().unwrap();
    let (vertices, weights) = drape.mesh.locate(at).unwrap();
    drape.blend(vertices, weights)
}

fn top(garment: &Garment) -> f32 {
    Bounds::of(garment.drape.as_ref().unwrap().positions.iter().copied()).max.y
}

fn settled(mut scene: Scene) -> Scene {
    drape(&mut scene, |_| Ok(())).unwrap();
    scene
}

/// The fraction of the cloth's vertices that are more than 2 mm under the skin.
fn share_inside(scene: &Scene) -> f32 {
    let body = DistanceField::new(&scene.body.as_ref().unwrap().mesh);
    let all = scene.garments.iter().flat_map(|garment| &garment.drape.as_ref().unwrap().positions);
    all.clone().filter(|&&position| body.probe(position).distance < -0.002).count() as f32 / all.count() as f32
}

#[test]
fn a_pressed_fold_hangs_at_its_angle() {
    for degrees in [60.0, -120.0] {
        let placement = Placement { translation: Vec3::Y, ..Placement::default() };
        let mut pattern = swatch(vec2(0.08, 0.2), placement);
        pattern.folds.push(Fold::straight(PanelId(0), [vec2(0.0, -0.1), vec2(0.0, 0.1)], degrees));
        let at = |flat| PanelPoint { panel: PanelId(0), flat };
        let pins = vec![Pin { at: at(vec2(0.0, 0.1)), position: placement.place(vec2(0.0, 0.1)) }];
        let garment = Garment { pins, ..Garment::new("strip", pattern, Fabric::preset("denim").unwrap()) };
        let scene = settled(Scene { garments: vec![garment], spacing_mm: 10.0, ..Scene::new(None) });
        let [left, middle, right, above] = [vec2(-0.03, -0.05), vec2(0.0, -0.05), vec2(0.03, -0.05), Vec2::ZERO]
            .map(|flat| place(&scene.garments[0], at(flat)));
        let (from, to) = (middle - left, right - middle);
        let measured = from.angle_between(to).to_degrees().copysign(from.cross(to).dot(above - middle));
        assert!((measured - degrees).abs() < 6.0, "{measured} for {degrees}");
    }
}

#[test]
fn elastic_gathers_an_edge_to_its_slack_length() {
    let mut pattern = tube(vec2(0.4, 0.15));
    pattern.panels.iter_mut().for_each(|panel| panel.placement.translation.y = 0.1);
    pattern.elastics = (0..2).map(|panel| Elastic { edge: EdgeRef(PanelId(panel), EdgeId(2)), share: 0.7 }).collect();
    let garment = Garment::new("tube", pattern, Fabric::preset("jersey").unwrap());
    let scene = settled(Scene { garments: vec![garment], ..Scene::new(None) });
    let length = |y: f32| {
        let along = (0..=20).map(|step| PanelPoint { panel: PanelId(0), flat: vec2(0.02 * step as f32 - 0.2, y) });
        along
            .map(|at| place(&scene.garments[0], at))
            .collect::<Vec<_>>()
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .sum::<f32>()
    };
    assert!(length(0.075) < 0.8 * 0.4 && length(-0.075) > 0.97 * 0.4, "{} {}", length(0.075), length(-0.075));
}

#[test]
fn each_leg_of_wide_trousers_closes_round_its_shin() {
    for preset in ["woman-xl", "man-3xl"] {
        let mut scene = dressed(preset, &["trousers"]);
        let warnings = drape(&mut scene, |_| Ok(())).unwrap().warnings;
        assert!(warnings.is_empty(), "{preset}: {warnings:?}");
        for side in [-1.0, 1.0] {
            let low = |all: &[Vec3]| {
                Bounds::of(all.iter().copied().filter(|at| at.x * side > 0.0 && (0.15..0.2).contains(&at.y)))
            };
            let shin = low(&scene.body.as_ref().unwrap().mesh.positions);
            let leg = low(&scene.garments[0].drape.as_ref().unwrap().positions);
            assert!(shin.min.x < shin.max.x, "{preset}: no skin was found at the height of the shin");
            assert!(leg.min.x < shin.min.x && leg.max.x > shin.max.x, "{preset}");
        }
    }
}

#[test]
fn an_outfit_sits_and_walks_with_its_buttons_shut_and_its_trousers_up() {
    let mut scene = settled(dressed("woman", &["trousers", "jacket"]));
    for pose in ["seated", "walk", "a"] {
        let (waist, goal) = (top(&scene.garments[0]), poses::named(scene.body.as_ref().unwrap(), pose).unwrap());
        scene.apply(Edit::SetGoal(Some(goal))).unwrap();
        drape_playing(&mut scene, 1.0, |_| Ok(())).unwrap();
        let jacket = &scene.garments[1];
        let buttons = crate::pattern::openings::Opening::all(jacket).remove(0).fasteners;
        assert_eq!(buttons.len(), 2, "{pose}: the jacket has two buttons to check");
        for fastening in buttons.iter().map(|button| button.tie) {
            let gap = place(jacket, fastening.over).distance(place(jacket, fastening.under));
            assert!(gap < 0.01, "{pose}: a button is open by {gap} m");
        }
        assert!(share_inside(&scene) < 0.005, "{pose} {}", share_inside(&scene));
        assert!(
            if pose == "seated" { top(&scene.garments[0]) < waist - 0.25 } else { top(&scene.garments[0]) > 0.98 },
            "{pose}"
        );
    }
}

#[test]
fn a_new_body_takes_over_the_drape_and_the_trims() {
    let mut scene = settled(dressed("woman-s", &["dress"]));
    let at = PanelPoint { panel: PanelId(0), flat: scene.garments[0].pattern.panels[0].centre() };
    scene.garments[0].add_trim(Trim::new(TrimKind::Button, Arrangement::Once(at)));
    let (larger, area) = (Preset::find("woman-2xl").unwrap().body().unwrap(), scene.garments[0].pattern.area());
    for keeps_size in [false, true] {
        let mut scene = scene.clone();
        scene.garments[0].keeps_size = keeps_size;
        scene.apply(bodies::change_body(&scene, Some(larger.clone())).unwrap()).unwrap();
        let garment = &scene.garments[0];
        assert_eq!(garment.pattern.area() > 1.1 * area, !keeps_size);
        assert!(share_inside(&scene) < 0.03, "{}", share_inside(&scene));
        let (button, middle) = (garment.trims[0].arrangement.points()[0], garment.pattern.panels[0].centre());
        assert!(button.flat.distance(middle) < 0.02);
        assert!(share_inside(&settled(scene)) < 0.001);
    }
}

#[test]
fn a_skirt_longer_than_the_figure_lies_on_the_floor() {
    let mut pattern = tube(vec2(0.29, 1.05));
    pattern.panels.iter_mut().for_each(|panel| {
        panel.placement = Placement { curl: 0.0, ..panel.placement };
        panel.placement.translation = panel.placement.translation.normalize() * 0.16 + Vec3::Y * 0.18;
        panel.edges[0].start.x -= 0.2;
        panel.edges[1].start.x += 0.2;
    });
    let mut scene = dressed("child-6", &[]);
    crate::pattern::arrange::check_near(&pattern, &scene.body.as_ref().unwrap().rest).unwrap();
    scene.apply(Edit::AddGarment(Garment::new("skirt", pattern, Fabric::preset("satin").unwrap()))).unwrap();
    let outcome = drape(&mut scene, |_| Ok(())).unwrap();
    assert!(outcome.warnings.is_empty(), "{:?}", outcome.warnings);
    let positions = &scene.garments[0].drape.as_ref().unwrap().positions;
    assert!(top(&scene.garments[0]) > 0.62 && positions.iter().all(|position| position.y > 0.0));
    assert!(positions.iter().filter(|position| position.y < 0.03).count() > positions.len() / 10);
}

#[test]
fn a_skirt_stays_out_of_the_stool() {
    let mut scene = settled(dressed("child-8", &["skirt"]));
    scene.apply(Edit::SetGoal(Some(poses::named(scene.body.as_ref().unwrap(), "seated").unwrap()))).unwrap();
    let scene = settled(scene);
    let stool = crate::mannequin::furniture::Pedestal::under(scene.body.as_ref().unwrap()).unwrap();
    let positions = scene.garments[0].drape.as_ref().unwrap().positions.iter();
    let nearest = positions.map(|&position| stool.probe(position).distance).fold(f32::MAX, f32::min);
    assert!((-0.002..0.006).contains(&nearest), "{nearest}");
}

#[test]
fn the_fronts_of_a_coat_that_is_worn_open_part_all_the_way_down() {
    let mut scene = dressed("woman", &["circle-skirt"]);
    let coat =
        crate::pattern::blocks::Block::find("coat").unwrap().garment(&crate::mannequin::Landmarks::of_body(None));
    let coat = Garment { fabric: Fabric::preset("suiting").unwrap(), ..coat };
    scene.apply(Edit::AddGarment(crate::ops::closures::worn_open(&coat, true).unwrap())).unwrap();
    let coat = &settled(scene).garments[1];
    let opening = crate::pattern::openings::Opening::all(coat).remove(0);
    // Edges that had curled back would be apart, with the cloth behind them still overlapping.
    let across = |along: f32, depth: f32| opening.across(along, depth).map(|at| place(coat, at).x);
    for along in (0..=10_u8).map(|step| opening.span[0] + (opening.span[1] - opening.span[0]) * f32::from(step) / 10.0)
    {
        let ([over, under], [behind_over, behind_under]) = (across(along, 0.0), across(along, 0.06));
        assert!(under - over > 0.03 && behind_under - behind_over > under - over, "{along}: {over} {under}");
    }
}
