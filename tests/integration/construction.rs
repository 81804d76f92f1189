//! Details and fastenings on the command line.

use crate::program::Folder;
use serde_json::Value;

/// Puts three plain panels, sewn at the shoulders and the sides, on the mannequin of `s.toile`.
pub fn dress_in_a_bodice(folder: &Folder) {
    folder.write("bodice.json", include_bytes!("../fixtures/plain-bodice.json"));
    folder.run("add s.toile garment bodice.json");
    folder.run("drape s.toile");
}

#[test]
fn the_pattern_the_bill_and_the_model_have_every_ply_and_a_plain_obj_only_what_is_simulated() {
    let folder = Folder::new();
    folder.run("new s.toile");
    dress_in_a_bodice(&folder);
    for detail in ["facing --edge neck", "patch-pocket", "lining", "binding --edge armhole"] {
        folder.run(&format!("add s.toile detail {detail} --on bodice/left-front"));
    }
    folder.run("drape s.toile");
    for export in ["s.dxf", "s.csv", "s.gltf", "s.obj --plain"] {
        folder.run(&format!("export s.toile {export}"));
    }
    let names = |list: &Value| {
        list.as_array().unwrap().iter().map(|own| own["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let pieces = names(&folder.run("inspect s.dxf")["panels"]);
    let nodes = names(&serde_json::from_str::<Value>(&folder.text("s.gltf")).unwrap()["nodes"]);
    for name in
        ["binding", "back facing", "right front facing", "left front pocket", "back lining", "left front lining"]
    {
        assert!([&pieces, &nodes].iter().all(|all| all.iter().any(|own| own == name)), "{name}: {pieces:?} {nodes:?}");
    }
    assert!(folder.text("s.csv").contains("Fabric,satin"));
    let text = folder.text("s.obj");
    let groups: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("g ")).collect();
    assert_eq!(groups, ["body", "left_front", "right_front", "back", "binding"]);
}

#[test]
fn a_garment_of_format_1_is_worn_open_and_shut() {
    let folder = Folder::new();
    folder.write("s.toile", include_bytes!("../../scenes/suit.toile"));
    for (word, share) in [("true", 1.0), ("false", 0.0)] {
        folder.run(&format!("wear s.toile jacket --open {word}"));
        let jacket = &folder.run("inspect s.toile")["garments"][2];
        assert!(jacket["open"] == share && jacket["settled"] == false, "{jacket}");
    }
}
