//! `toile edit`, and the script in the manual.

use crate::program::Folder;
use serde_json::{Value, json};

fn manuals_script() -> &'static str {
    let page = include_str!("../../docs/scripts.md");
    page.split_once("```json").and_then(|(_, rest)| rest.split_once("```")).unwrap().0
}

fn panel_names(garment: &Value) -> Vec<&str> {
    garment["panel_list"].as_array().unwrap().iter().map(|panel| panel["name"].as_str().unwrap()).collect()
}

#[test]
fn the_manuals_script_makes_a_lined_zipped_skirt() {
    let folder = Folder::new();
    folder.write("skirt.json", manuals_script());
    folder.run("new s.toile --body woman");
    assert_eq!(folder.run("edit s.toile skirt.json")["warnings"], json!([]));
    let drape = folder.run("drape s.toile");
    assert!(drape["settled"] == true && drape["crossings"] == 0 && drape["warnings"] == json!([]), "{drape}");
    let skirt = &folder.run("inspect s.toile")["garments"][0];
    assert_eq!(panel_names(skirt), ["front", "back", "front lining", "back lining"]);
    assert!(skirt["trims"][0]["name"] == "Zip" && skirt["open"] == 0.0, "{skirt}");
    assert_eq!(skirt["details"], json!(["turned hem", "lining"]));
    folder.run("export s.toile skirt.pdf");
}

#[test]
fn a_script_that_fails_names_the_operation_and_changes_nothing() {
    let folder = Folder::new();
    folder.run("new s.toile");
    folder.run("add s.toile garment tshirt");
    let (before, good) =
        (folder.read("s.toile"), json!({"op": "cut", "on": "t-shirt/back", "line_mm": [[-900, 0], [900, 0]]}));
    for (bad, cause) in [
        (json!({"op": "cut", "on": "t-shirt/front", "line_mm": [[-900, 900], [900, 900]]}), "does not cross"),
        (json!({"op": "cut", "on": "t-shirt/hood", "line_mm": [[-900, 0], [900, 0]]}), "hood"),
        (json!({"op": "cut", "on": "t-shirt/front", "line": []}), "line_mm"),
        (json!({"op": "snip", "on": "t-shirt/front"}), "snip"),
        (json!({"op": "merge", "on": "t-shirt/front", "edge": 9999}), "no edge 9999"),
        (json!({"op": "offset", "on": "t-shirt/front", "edge": "hem", "by_mm": 1e9}), "over 20000 mm"),
    ] {
        folder.write("edit.json", json!([good, bad]).to_string());
        let message = folder.refuse("edit s.toile edit.json");
        assert!(["edit.json", "operation 2", cause].iter().all(|word| message.contains(word)), "{message}");
        assert!(folder.read("s.toile") == before);
    }
}
