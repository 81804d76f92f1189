//! Importing a real pattern in the real window.

use crate::corpus::corpus;
use crate::desktop::Desktop;
use serde_json::json;

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn a_shirt_goes_from_its_file_to_buttoned_on_the_body() {
    let desktop = Desktop::new();
    let (folder, take) =
        (&desktop.folder, |name: &str| std::fs::read(corpus().join("svg-patterns").join(name)).unwrap());
    folder.write("man.csv", take("freesewing-man.csv"));
    folder.write("shirt.svg", take("freesewing-simon-sa10.svg"));
    folder.run("body s.toile --measurements man.csv");
    let _editor = desktop.open();
    desktop.ask_for("import a pattern");
    desktop.wait_for_state("the files are listed", |state| state["widgets"].to_string().contains("shirt.svg"));
    desktop.press("s h i Down Return");
    desktop.find("Role: Yoke");
    desktop.wait_until_idle();
    desktop.press("Return");
    desktop.find("Suggest places and seams");
    desktop.wait_until_idle();
    desktop.press("space");
    let shirt = desktop.saved_scene()["garments"][0].clone();
    assert!(shirt["settled"] == true && shirt["open"] == 0.0 && shirt["panels"].as_u64() >= Some(10), "{shirt}");
    assert!(shirt["trims"][0]["name"] == "Buttons" && shirt["trims"][0]["pieces"].as_u64() >= Some(6), "{shirt}");
    assert_eq!(folder.run("drape s.toile")["warnings"], json!([]));
}
