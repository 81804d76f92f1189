//! Details and fastenings in the real window.

use crate::construction::dress_in_a_bodice;
use crate::desktop::Desktop;
use crate::program::Folder;
use serde_json::{Value, json};

const FIGURE: &str = "3D view";

/// The garment as it was last saved, which must be at rest and stay uncrossed.
fn checked(folder: &Folder) -> Value {
    let garment = folder.run("inspect s.toile")["garments"][0].clone();
    folder.write("copy.toile", folder.read("s.toile"));
    let again = folder.run("drape copy.toile");
    assert!(
        garment["settled"] == true && again["crossings"] == 0 && again["warnings"] == json!([]),
        "{garment} {again}"
    );
    garment
}

#[test]
fn plain_panels_get_a_placket_and_a_collar_in_the_window() {
    let desktop = Desktop::new();
    dress_in_a_bodice(&desktop.folder);
    let editor = desktop.open();
    desktop.ask_for("placket");
    desktop.click_in(FIGURE, &[[20, -75]]);
    let buttoned = desktop.save();
    let garment = checked(&desktop.folder);
    assert!(
        garment["details"] == json!(["placket"]) && garment["trims"][0]["name"] == "Buttons" && garment["open"] == 0.0
    );

    desktop.ask_for("collar");
    desktop.click_in(FIGURE, &[[20, -135]]);
    let collared = desktop.save();
    assert_eq!(checked(&desktop.folder)["panels"], 5);
    desktop.press("ctrl+z");
    assert!(desktop.save() == buttoned);
    desktop.press("ctrl+y");
    assert!(desktop.save() == collared);
    desktop.quit(editor);

    let _editor = desktop.open();
    desktop.click("Collar on a stand");
    desktop.press("Delete");
    assert_eq!(desktop.saved_scene()["garments"][0]["panels"], 3);
}

#[test]
fn plain_panels_are_zipped_and_worn_shut_half_open_and_open_in_the_window() {
    let desktop = Desktop::new();
    dress_in_a_bodice(&desktop.folder);
    let _editor = desktop.open();
    desktop.ask_for("zip fastening");
    desktop.click_in(FIGURE, &[[20, -75]]);
    desktop.save();
    assert_eq!(checked(&desktop.folder)["open"], 0.0);

    desktop.press("u");
    desktop.click_in(FIGURE, &[[0, -90]]);
    let half_open = desktop.save();
    assert!((0.3..0.7).contains(&checked(&desktop.folder)["open"].as_f64().unwrap()));
    desktop.click("Open it");
    desktop.save();
    assert_eq!(checked(&desktop.folder)["open"], 1.0);
    desktop.press("ctrl+z");
    assert!(desktop.save() == half_open);
}
