//! Plies and details that are made by hand, and the questions that come before a loss.

use super::*;
use crate::editor::{patterns, seams};
use crate::geometry::polygon;
use crate::pattern::drafting::lines::{self, Becomes};
use crate::pattern::drafting::{Rim, panels};
use crate::scene::{DetailKind, Edit, Garment, LineKind, PanelId};
use glam::Vec2;

/// The editor with three plain panels, draped. They are the left front, the right front and the back.
fn on_a_bodice() -> Window {
    let mut scene = Scene::new(Some(crate::mannequin::Preset::USUAL.body().unwrap()));
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/plain-bodice.json");
    scene.apply(Edit::AddGarment(crate::ops::garments::garment_from(&path, None, &scene).unwrap().value)).unwrap();
    crate::cloth::drape(&mut scene, |_| Ok(())).unwrap();
    Window::on(&file::to_text(&scene).unwrap())
}

fn place(garment: &Garment, at: PanelPoint) -> Vec3 {
    let drape = garment.drape.as_ref().unwrap();
    let (vertices, weights) = drape.mesh.locate(at).unwrap();
    drape.blend(vertices, weights)
}

#[test]
fn a_third_ply_is_sewn_into_a_seam_inside_or_outside_and_the_seam_is_kept() {
    for (answer, side) in [("Inside", -1.0), ("Outside", 1.0)] {
        let mut window = on_a_bodice();
        let (id, back) = (window.scene().garments[0].id, PanelId(2));
        // It is a short second back, which hangs from both shoulder seams.
        let yoke = patterns::redraft(&mut window.editor(), id, |pattern| {
            let mut yoke = pattern.panel(back).unwrap().clone();
            yoke.edges.drain(..3);
            Ok(panels::add(pattern, yoke))
        });
        let yoke = yoke.unwrap();
        for (own, sewn) in [(0, 3), (2, 5)] {
            let pattern = window.scene().garments[0].pattern.clone();
            let [first, second] =
                [(yoke, own), (back, sewn)].map(|(id, edge)| Rim::of(pattern.panel(id).unwrap()).stretch(id, &[edge]));
            seams::sew(&mut window.editor(), id, &[first], &[second]);
            window.0.run_steps(2);
            if own == 0 {
                window.click(answer);
            }
        }
        let mut scene = window.scene();
        let outcome = crate::cloth::drape(&mut scene, |_| Ok(())).unwrap();
        let garment = &scene.garments[0];
        assert!(
            garment.pattern.seams.len() == 6 && outcome.settled && outcome.crossings == 0,
            "{answer}: {:?}",
            outcome.warnings
        );
        for x in [-0.1, -0.05, 0.0] {
            let flat = Vec2::new(x, 0.52);
            let [own, shell] = [yoke, back].map(|panel| place(garment, PanelPoint { panel, flat }));
            assert!(
                own.distance(shell) < 0.03 && side * (own - shell).dot(shell - 1.25 * Vec3::Y) > 0.0,
                "{answer}: {own} {shell}"
            );
        }
    }
}

#[test]
fn deleting_a_sewn_panel_names_the_seams_first() {
    let mut window = on_a_bodice();
    let start = window.scene();
    for (answer, panels) in [("Cancel", 3), ("Go on", 2)] {
        patterns::delete_part(&mut window.editor(), start.garments[0].id, PanelId(0));
        window.0.run_steps(2);
        assert!(window.0.query_by_label_contains("the seam of left front and back").is_some());
        window.click(answer);
        assert_eq!(window.scene().garments[0].pattern.panels.len(), panels);
    }
}

#[test]
fn a_slit_lets_a_dress_take_a_placket_and_a_collar() {
    let mut window = Window::new();
    let dress = window.scene().garments[0].clone();
    let bodice = &dress.pattern.panels[0];
    let top =
        polygon::crossings_at(&bodice.outline().iter().map(|at| Vec2::new(at.y, at.x)).collect::<Vec<_>>(), 0.001);
    let neck = Vec2::new(0.0, top.into_iter().fold(f32::MIN, f32::max));
    patterns::redraft(&mut window.editor(), dress.id, |pattern| {
        let markings = &mut pattern.panels[0].markings;
        markings.add_line(LineKind::Internal, vec![neck, neck - 0.18 * Vec2::Y]);
        let last = markings.lines.len() - 1;
        lines::convert(pattern, bodice.id, last, Becomes::Slit)
    });
    window.0.run_steps(2);
    assert!(window.0.query_by_label_contains("would lose its sliders").is_some());
    window.click("Go on");
    window.settle();
    let slit = window.scene().garments[0].clone();
    for kind in [DetailKind::Placket, DetailKind::Collar] {
        let at = PanelPoint { panel: bodice.id, flat: neck + Vec2::new(0.02, -0.05) };
        let cloth = crate::editor::picking::at_flat(&window.scene().garments[0], at).unwrap().cloth.unwrap();
        assert!(crate::editor::details::add_at(
            &mut window.editor(),
            crate::ops::details::Addition::Detail(kind),
            cloth
        ));
        // A detail takes the place of the dress's own facing there, so the editor asks first.
        window.0.run_steps(2);
        if window.editor().panels.proposal.is_some() {
            window.click("Go on");
        }
        window.settle();
    }
    let mut scene = window.scene();
    let outcome = crate::cloth::drape(&mut scene, |_| Ok(())).unwrap();
    assert!(outcome.settled && outcome.crossings == 0, "{:?}", outcome.warnings);
    let dress = &scene.garments[0];
    assert!(dress.trims[slit.trims.len()..].iter().any(|trim| trim.closure.is_some()));
    assert!(dress.pattern.panels.len() >= slit.pattern.panels.len() + 2);
}
