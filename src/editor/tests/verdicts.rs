//! The verdict on a drape, and the settings of the mesh that it is made on.

use super::*;
use crate::cloth::fit::FitMap;
use crate::mannequin::Preset;
use crate::ops::bodies::change_body;
use crate::scene::Edit;

#[test]
fn a_stale_map_says_so_and_a_click_on_a_warning_shows_its_place() {
    let mut scene = file::from_text(SAMPLES[0].1).unwrap();
    scene.apply(Edit::KeepSize(scene.garments[0].id, true)).unwrap();
    scene.apply(change_body(&scene, Some(Preset::find("woman-xl").unwrap().body().unwrap())).unwrap()).unwrap();
    let mut window = Window::on(&file::to_text(&scene).unwrap());
    window.editor().run(Command::Fit(Some(FitMap::Strain)));
    window.0.run_steps(2);
    assert!(window.0.query_by_label_contains("has not settled").is_some());

    window.editor().run(Command::Simulate);
    window.settle();
    window.0.run_steps(2);
    assert!(window.0.query_by_label_contains("has not settled").is_none());
    assert!(window.0.query_by_label_contains("too tight to be worn").is_some());
    window.click("Show");
    let orbit = window.editor().panels.viewport.orbit;
    assert!((1.0..1.35).contains(&orbit.target.y) && orbit.distance < 2.0, "{orbit:?}");
}

#[test]
fn a_panel_takes_a_spacing_of_its_own_which_is_saved_and_undone() {
    let mut window = Window::new();
    let start = window.scene();
    let points = |scene: &Scene| scene.garments[0].drape.as_ref().unwrap().mesh.panels[0].points.len();
    window.editor().selection.subject = Subject::Panel(start.garments[0].id, start.garments[0].pattern.panels[0].id);
    window.0.run_steps(2);
    let row = window.0.get_by_label("Its own mesh").rect().y_range();
    let mut boxes = window.0.get_all_by_role(egui::accesskit::Role::CheckBox);
    boxes.find(|checkbox| row.contains(checkbox.rect().center().y)).unwrap().click();
    drop(boxes);
    window.0.run_steps(2);
    window.settle();
    window.type_into("Mesh spacing", "10");
    window.settle();
    let scene = window.scene();
    assert_eq!(scene.garments[0].pattern.panels[0].spacing_mm, Some(10.0));
    assert!(points(&scene) > 2 * points(&start));
    assert!(file::from_text(&file::to_text(&scene).unwrap()).unwrap() == scene);
    (0..2).for_each(|_| window.press(Modifiers::COMMAND, Key::Z));
    assert!(window.scene() == start);
}
