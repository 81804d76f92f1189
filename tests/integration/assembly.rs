//! Flat patterns that are sewn unaided, from the command line.

use crate::program::Folder;
use serde_json::json;

/// Adds a fixture to a new scene with `--sew`, and returns the warnings. Options may follow its name.
fn sew(folder: &Folder, body: &str, arguments: &str) -> String {
    folder.take(arguments.split(' ').next().unwrap());
    let _ = std::fs::remove_file(folder.path("s.toile"));
    folder.run(&format!("new s.toile --body {body}"));
    folder.run(&format!("add s.toile garment {arguments} --sew --name own"))["warnings"].to_string()
}

/// The lowest and the highest point of the draped garment in metres, which must draw no warning.
fn heights(folder: &Folder) -> [f64; 2] {
    let drape = folder.run("drape s.toile");
    assert!(drape["settled"] == true && drape["warnings"] == json!([]), "{drape}");
    folder.run("export s.toile s.obj --plain");
    let text = folder.text("s.obj");
    let lines = text[text.find("\no own\n").unwrap()..].lines();
    let all = lines.filter_map(|line| line.strip_prefix("v ")?.split(' ').nth(1)?.parse::<f64>().ok());
    all.fold([f64::MAX, 0.0], |[low, high], own| [low.min(own), high.max(own)])
}

#[test]
fn each_kind_of_garment_hangs_from_the_shoulders_or_the_waist() {
    let (folder, shoulders, waist) = (Folder::new(), 1.38..1.52, 0.9..1.15);
    for (name, panels, top) in [
        ("tee-on-its-side.dxf", 4, &shoulders),
        ("raglan-tee.dxf", 4, &shoulders),
        ("shirt-with-yoke.dxf", 5, &shoulders),
        ("trouser-block.svg", 4, &waist),
        ("quarter-circle-skirt.svg", 2, &waist),
    ] {
        sew(&folder, "woman", name);
        let [_, high] = heights(&folder);
        let count = folder.run("inspect s.toile")["garments"][0]["panels"].as_u64().unwrap();
        assert!(top.contains(&high) && count >= panels, "{name}: {high} {count}");
    }
}

#[test]
fn an_alternative_is_offered_and_worn_when_it_is_given_its_role() {
    let folder = Folder::new();
    let said = sew(&folder, "woman", "leggings-two-lengths.dxf");
    assert!(said.contains("alternatives") && said.contains("LegShort"), "{said}");
    let [long, _] = heights(&folder);
    sew(&folder, "woman", "leggings-two-lengths.dxf --role legshort=leg");
    assert!(heights(&folder)[0] > long + 0.1);
    let said = folder.refuse("add s.toile garment leggings-two-lengths.dxf --sew --role gusset=leg");
    assert!(said.contains("leggings-two-lengths.dxf") && said.contains("LegLong, LegShort"), "{said}");
}

#[test]
fn a_reimported_polo_keeps_its_fabric_and_its_exports_name_the_pieces_that_were_left_out() {
    let folder = Folder::new();
    folder.run("new polo.toile --body man");
    folder.run("add polo.toile garment polo --fabric interlock");
    folder.run("export polo.toile polo.dxf");
    folder.run("new s.toile --body man");
    folder.run("add s.toile garment polo.dxf --sew");
    assert_eq!(folder.run("inspect s.toile")["garments"][0]["fabric"], "interlock");
    let said = folder.run("export s.toile s.dxf")["warnings"].to_string();
    assert!(said.contains("lacks these pieces") && said.contains("placket"), "{said}");
}

#[test]
fn a_body_of_the_wrong_size_is_named_with_a_better_one() {
    let said = sew(&Folder::new(), "man-3xl", "tee-upright.dxf");
    assert!(said.contains("the body is too large") && said.contains("try the mannequin"), "{said}");
}

#[test]
fn pieces_that_make_no_garment_arrive_loose_and_are_never_reported_as_done() {
    let folder = Folder::new();
    let said = sew(&folder, "woman", "tee-upright.dxf --role back=none");
    assert!(said.contains("nothing fits it as the other") && said.contains("by hand"), "{said}");
    assert_eq!(folder.run("inspect s.toile")["garments"][0]["seams"], 0);
    assert!(folder.run("drape s.toile")["warnings"].to_string().contains("could not be sewn unaided"));
}
