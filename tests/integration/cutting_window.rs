//! Cutting in the real window.

use crate::desktop::{Desktop, Running};
use serde_json::{Value, json};

const FLAT: &str = "Pattern view";

/// Opens a draped block, with the cutting tool in hand.
fn cutting(desktop: &Desktop, block: &str) -> (Running, Value) {
    desktop.folder.run(&format!("add s.toile garment {block}"));
    desktop.folder.run("drape s.toile");
    let editor = desktop.open();
    desktop.press("c");
    (editor, desktop.scene()["garments"][0].clone())
}

fn give_up_the_sliders(desktop: &Desktop) {
    // The question has its place only from its second frame, which moving the pointer brings.
    desktop.point_at("Go on", [1, 0]);
    desktop.wait_until_idle();
    desktop.click("Go on");
    desktop.wait_until_idle();
}

fn of_panels<'a>(garment: &'a Value, key: &'a str) -> impl Iterator<Item = &'a Value> {
    garment["panel_list"].as_array().unwrap().iter().map(move |panel| &panel[key])
}

fn assert_same_area(before: &Value, after: &Value) {
    let [old, new] =
        [before, after].map(|garment| of_panels(garment, "area_m2").map(|area| area.as_f64().unwrap()).sum::<f64>());
    assert!((new / old - 1.0).abs() < 1e-4, "{old} {new}");
}

#[test]
fn the_dress_gets_princess_seams_and_they_undo() {
    let desktop = Desktop::new();
    let (_editor, before) = cutting(&desktop, "dress");
    desktop.press("3");
    desktop.wait_until_idle();
    // The line runs from the armhole, over the bust, to the tip of the waist dart.
    desktop.click_in(FLAT, &[[-38, -253], [-53, -228], [-58, -200]]);
    give_up_the_sliders(&desktop);
    let after = desktop.saved_scene()["garments"][0].clone();
    let sides = of_panels(&after, "name").filter(|name| name.as_str().unwrap().contains("side front")).count();
    assert!(sides == 2 && after["settled"] == true, "{after}");
    assert_same_area(&before, &after);
    desktop.press("ctrl+z");
    assert_eq!(desktop.saved_scene()["garments"][0], before);
}

#[test]
fn the_shirt_gets_a_contrast_yoke_that_is_drawn_across_its_buttons() {
    let desktop = Desktop::new();
    let (_editor, before) = cutting(&desktop, "shirt");
    desktop.click_in("3D view", &[[-32, -122], [28, -122]]);
    desktop.press("Return");
    give_up_the_sliders(&desktop);
    desktop.click("Cut it from another fabric");
    desktop.ask_for("denim");
    let after = desktop.saved_scene()["garments"][0].clone();
    let in_denim = of_panels(&after, "name").zip(of_panels(&after, "fabric")).filter(|own| own.1 == "denim");
    let mut names: Vec<&str> = in_denim.map(|own| own.0.as_str().unwrap()).collect();
    names.sort_unstable();
    assert_eq!(names, ["upper left front", "upper right front"]);
    assert_eq!([&after["trims"], &after["settled"]], [&before["trims"], &json!(true)]);
    assert_same_area(&before, &after);
}
