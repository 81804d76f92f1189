use crate::program::Folder;
use serde_json::{Value, json};

/// A GarmentCode pattern of one 40 cm square in front of the chest.
fn square() -> Value {
    let edges: Vec<_> = (0..4).map(|i| json!({ "endpoints": [i, (i + 1) % 4] })).collect();
    let panel = json!({
        "vertices": [[-20, 0], [20, 0], [20, 40], [-20, 40]], "edges": edges, "translation": [0, 100, 25], "rotation": [0, 0, 0]
    });
    json!({ "properties": { "units_in_meter": 100 }, "pattern": { "panels": { "bib": panel }, "stitches": [] } })
}

#[test]
fn a_plain_obj_has_the_body_then_each_garment_by_panels_with_its_flat_pattern() {
    let folder = Folder::new();
    folder.run("new s.toile --body man");
    folder.run("add s.toile garment skirt --name kilt");
    folder.run("add s.toile garment tshirt");
    folder.run("add s.toile sphere --at 900,150,0");
    let drape = folder.run("drape s.toile");
    assert_eq!((&drape["settled"], &drape["warnings"]), (&json!(true), &json!([])));
    folder.run("export s.toile s.obj --plain");
    let text = folder.text("s.obj");
    let named = |key: &str| text.lines().filter_map(|line| line.strip_prefix(key)).collect::<Vec<_>>();
    assert_eq!(named("o "), ["body", "kilt", "T-shirt"]);
    assert!(named("g ").contains(&"left_sleeve"));
    let cloth = &text[text.find("o kilt").unwrap()..];
    assert_eq!(json!(cloth.matches("\nv ").count()), drape["vertices"]);
    assert!(cloth.lines().filter(|line| line.starts_with("f ")).all(|face| face.matches('/').count() == 3));
    folder.run("export s.toile full.obj");
    assert!(folder.text("full.obj").contains("o prop_1"));
}

#[test]
fn export_drapes_a_garment_that_has_no_drape_and_leaves_the_scene_alone() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch");
    let before = folder.read("s.toile");
    folder.run("export s.toile s.obj --plain");
    let mesh = folder.run("inspect s.obj");
    assert!(mesh["bbox_m"][1][1].as_f64().unwrap() < 0.02, "it lies on the floor: {mesh}");
    assert_eq!(folder.read("s.toile"), before);
}

#[test]
fn bad_input_is_named_and_leaves_the_scene_as_it_was() {
    let folder = Folder::new();
    folder.run("new s.toile");
    let before = folder.read("s.toile");
    let changed = |change: fn(&mut Value)| {
        let mut file = square();
        change(&mut file["pattern"]);
        file.to_string()
    };
    let cases = [
        (square().to_string()[..90].to_owned(), "cut short"),
        ("v 0 0 0".to_owned(), "not a GarmentCode pattern"),
        (changed(|p| p["panels"]["bib"]["vertices"][0] = json!([30, 20])), "panel \"bib\": its outline crosses itself"),
        (
            changed(|p| p["stitches"] = json!([[{"panel": "bib", "edge": 1}, {"panel": "bib", "edge": 7}]])),
            "edge 7 of panel \"bib\"",
        ),
        (changed(|p| p["panels"]["bib"]["translation"] = json!([300, 100, 0])), "nowhere near the body"),
    ];
    for (contents, cause) in cases {
        folder.write("bad.json", contents);
        let said = folder.refuse("add s.toile garment bad.json");
        assert!(said.contains("bad.json") && said.contains(cause), "{said}");
    }
    assert!(folder.refuse("add s.toile garment kaftan").contains("tshirt"));
    assert!(folder.refuse("add s.toile garment dress --fabric tweed").contains("denim"));
    assert!(folder.refuse("drape s.toile --spacing 1").contains("from 4 to 50 mm"));
    assert!(folder.refuse("drape s.toile").contains("no garment"));
    assert!(folder.refuse("export s.toile s.toile").contains(".obj"));
    assert!(folder.refuse("new s.toile").contains("exists already"));
    assert_eq!(folder.read("s.toile"), before);
}

#[test]
fn bad_usage_has_status_2() {
    for arguments in ["drpae", "drape", "render s.toile p.png --size 0x0", "bench nothing"] {
        assert_eq!(Folder::new().output(arguments).status.code(), Some(2), "{arguments}");
    }
}

#[test]
fn a_pattern_saved_on_windows_inspects_like_a_clean_one() {
    let (folder, text) = (Folder::new(), serde_json::to_string_pretty(&square()).unwrap());
    folder.write("clean.json", &text);
    folder.write(
        "WIDE.JSON",
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let clean = folder.run("inspect clean.json");
    assert!((clean["panels"][0]["area_m2"].as_f64().unwrap() - 0.16).abs() < 1e-6);
    assert_eq!(folder.run("inspect WIDE.JSON"), clean);
}

#[test]
fn the_curtain_ends_hanging_and_all_but_unstretched() {
    let curtain = Folder::new().run("bench curtain");
    // Its own weight stretches a hanging metre by w g L / 2k, which is 0.074%.
    assert!((0.0..0.15).contains(&curtain["stretch_percent"].as_f64().unwrap()), "{curtain}");
    assert!(curtain["hem_y"].as_f64().unwrap() <= -0.9, "{curtain}");
}

#[test]
fn a_fabric_from_a_scale_and_a_ruler_droops_in_the_lab_as_it_did_on_the_table() {
    let folder = Folder::new();
    // A strip droops to 41.5° when it overhangs by twice its bending length. The lab's longest strip is 150 mm.
    folder.run("fabric canvas.fabric --like denim --weight 200 --overhang 150");
    let lab = folder.run("lab canvas.fabric");
    let tests = lab["tests"].as_array().unwrap();
    let droop = tests.iter().find(|test| test["name"] == "cantilever 150 mm, final").unwrap();
    assert!((droop["measured"].as_f64().unwrap().atan().to_degrees() - 41.5).abs() < 1.5, "{droop}");
    assert!(tests.iter().any(|test| test["expected"].is_null() && test["unit"] == "%"));
    folder.write("bad.fabric", folder.text("canvas.fabric").replace("weight_gsm: 200.0", "weight_gsm: -3.0"));
    assert!(folder.refuse("lab bad.fabric").contains("bad.fabric: the weight must be from 15 to 1500 g/m²"));
}
