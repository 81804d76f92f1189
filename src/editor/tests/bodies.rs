use super::Window;
use crate::render::view::Subject;
use crate::scene::{Joint, Scene};
use bevy_egui::egui::{self, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::Vec3;

fn joint(scene: &Scene, joint: Joint, side: f32) -> Vec3 {
    let body = scene.body.as_ref().unwrap();
    body.rig.as_ref().map(|rig| rig.joints(&body.pose)[rig.find(joint, side).unwrap()]).unwrap()
}

#[test]
fn a_pose_carries_the_dress_and_undoes_in_one_step() {
    let mut window = Window::new();
    let start = window.scene();
    window.click("Poses");
    window.click("Seated");
    window.settle();
    let top = |scene: &Scene| Subject::Garment(scene.garments[0].id).bounds(scene).max.y;
    let sunk = joint(&start, Joint::Neck, 0.0).y - joint(&window.scene(), Joint::Neck, 0.0).y;
    assert!(sunk > 0.25 && (top(&start) - top(&window.scene()) - sunk).abs() < 0.03);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene() == start);
}

#[test]
fn a_paused_walk_keeps_the_body_and_the_cloth_as_they_were_seen() {
    let mut window = Window::new();
    window.click("Woman M");
    window.click("Pose");
    window.0.get_by_label_contains("Play").click();
    window.until(|editor| joint(&editor.shown, Joint::Ankle, 1.0).z.abs() > 0.15);
    // The walk goes on while the button is held, so the last frame that is seen is the one of its release.
    let pos = window.0.get_by_label_contains("Pause").rect().center();
    window.button(pos, true);
    let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
    window.0.event(egui::Event::PointerButton { pos, button, pressed: false, modifiers });
    window.0.step();
    let seen = window.editor().shown.scene.clone();
    window.settle();
    let (scene, ankle) = (window.scene(), joint(&seen, Joint::Ankle, 1.0));
    assert_eq!((joint(&scene, Joint::Ankle, 1.0), &scene.body.as_ref().unwrap().goal), (ankle, &None));
    assert!(scene.garments[0].drape == seen.garments[0].drape);
}

#[test]
fn dragging_an_elbow_lifts_both_arms() {
    let mut window = Window::new();
    window.click("Woman M");
    window.click("Pose");
    let [elbow, shoulder] =
        [Joint::Elbow, Joint::Shoulder].map(|own| window.on_screen(joint(&window.scene(), own, 1.0)));
    let by = egui::vec2(20.0, shoulder.y - elbow.y);
    window.drag(elbow, by);
    window.button(elbow + by, false);
    window.settle();
    for side in [1.0, -1.0] {
        let [elbow, shoulder] = [Joint::Elbow, Joint::Shoulder].map(|own| joint(&window.scene(), own, side));
        assert!((elbow.y - shoulder.y).abs() < 0.03, "{elbow} {shoulder}");
    }
}

#[test]
fn a_typed_length_redrafts_the_block_and_sews_it_again() {
    let mut window = Window::new();
    let start = window.scene();
    window.editor().selection.subject = Subject::Garment(start.garments[0].id);
    window.0.run_steps(2);
    window.type_into("Length", "20 cm");
    window.settle();
    let hem = |scene: &Scene| Subject::Garment(scene.garments[0].id).bounds(scene).min.y;
    assert!((hem(&start) - hem(&window.scene()) - 0.2).abs() < 0.03);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene() == start);
}

#[test]
fn an_option_restyles_the_block_and_undoes_in_one_step() {
    let mut window = Window::new();
    let start = window.scene();
    window.editor().selection.subject = Subject::Garment(start.garments[0].id);
    window.0.run_steps(2);
    window.0.get_by_role_and_label(egui::accesskit::Role::ComboBox, "Sleeves").click();
    window.0.run_steps(2);
    window.click("Puff");
    window.settle();
    let dress = window.scene().garments.remove(0);
    assert!(dress.pattern.panels.iter().any(|panel| panel.name == "left sleeve") && dress.drape.unwrap().settled);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene() == start);
}

#[test]
fn a_heel_lifts_the_dress_a_finish_disturbs_nothing_and_both_undo() {
    let mut window = Window::new();
    let start = window.scene();
    window.click("Woman M");
    window.0.get_by_label_contains("FINISH AND SHOES").click();
    window.0.run_steps(20);
    let row = window.0.get_by_label("Ghost mannequin").rect().y_range();
    let mut boxes = window.0.get_all_by_role(egui::accesskit::Role::CheckBox);
    boxes.find(|checkbox| row.contains(checkbox.rect().center().y)).unwrap().click();
    drop(boxes);
    window.0.run_steps(2);
    assert!(window.scene().body.unwrap().styling.is_ghost && !window.editor().simulation.is_running());
    window.type_into("Heel", "8 cm");
    window.settle();
    let top = |scene: &Scene| Subject::Garment(scene.garments[0].id).bounds(scene).max.y;
    assert!((0.05..0.085).contains(&(top(&window.scene()) - top(&start))));
    (0..2).for_each(|_| window.press(Modifiers::COMMAND, Key::Z));
    assert!(window.scene() == start);
}
