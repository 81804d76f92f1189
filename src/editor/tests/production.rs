use super::Window;
use crate::editor::commands::Command;
use crate::editor::panels::production::Page;
use bevy_egui::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

#[test]
fn sizes_are_ticked_measured_and_put_on_and_each_step_undoes() {
    let mut window = Window::new();
    let start = window.scene();
    window.editor().run(Command::Production(Page::Sizes));
    window.settle();
    window.click("L");
    window.settle();
    let graded = window.scene();
    assert!(graded.garments[0].production.sizes.iter().map(|size| &size.name).eq(["M", "L"]));
    window.click("Size L");
    window.settle();
    let (larger, area) = (window.scene(), |scene: &crate::scene::Scene| scene.garments[0].pattern.area());
    assert!(area(&larger) > 1.03 * area(&start) && larger.garments[0].drape.as_ref().unwrap().settled);
    window.click("Measurements");
    window.settle();
    assert!(window.0.query_by_label("Half chest").is_some());
    for _ in 0..3 {
        window.press(Modifiers::COMMAND, Key::Z);
    }
    assert!(window.scene() == start);
}
