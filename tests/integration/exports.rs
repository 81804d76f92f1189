//! Models, bills of materials, tech packs and colourways.

use crate::program::Folder;
use serde_json::{Value, json};

fn buttoned_skirt() -> Folder {
    let folder = Folder::new();
    folder.run("new s.toile");
    folder.run("add s.toile garment skirt --basic --fabric satin --name =skirt");
    folder.run("add s.toile trim button --on =skirt --at 0,100 --to 0,-100 --row 5");
    folder.run("drape s.toile");
    folder
}

fn named<'a>(list: &'a Value, name: &str) -> Option<&'a Value> {
    list.as_array()?.iter().find(|item| item["name"].as_str().is_some_and(|own| own.eq_ignore_ascii_case(name)))
}

#[test]
fn a_model_is_in_metres_with_named_nodes_opaque_cloth_and_instances_on_request() {
    let folder = buttoned_skirt();
    folder.run("export s.toile whole.glb");
    let height = folder.run("inspect s.toile")["measurements_cm"]["height"].as_f64().unwrap() / 100.0;
    assert!((folder.run("inspect whole.glb")["bbox_m"][1][1].as_f64().unwrap() - height).abs() < 0.005);

    folder.run("export s.toile bare.gltf --no-body --instanced");
    let file: Value = serde_json::from_slice(&folder.read("bare.gltf")).unwrap();
    assert!(named(&file["nodes"], "Body").is_none() && named(&file["nodes"], "=skirt").is_some());
    let cloth = &file["materials"][0];
    assert!(cloth["alphaMode"].is_null() && cloth["extensions"]["KHR_materials_anisotropy"].is_object());
    let places = file["nodes"].as_array().unwrap().iter().filter_map(|node| {
        let accessor = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"].as_u64()?;
        file["accessors"][accessor as usize]["count"].as_u64()
    });
    assert_eq!(places.sum::<u64>(), 5);
}

#[test]
fn a_bill_counts_the_buttons_and_keeps_a_formula_as_text() {
    let folder = buttoned_skirt();
    folder.run("export s.toile bill.csv");
    let bill = folder.text("bill.csv");
    assert!(bill.lines().skip(1).all(|line| line.starts_with("'=skirt,")), "{bill}");
    assert_eq!(bill.lines().filter(|line| line.ends_with(",5,pieces")).count(), 1, "{bill}");

    folder.run("export s.toile cut.dxf");
    let pieces = folder.run("inspect cut.dxf");
    let cut: f64 = pieces["panels"].as_array().unwrap().iter().map(|piece| piece["area_m2"].as_f64().unwrap()).sum();
    let billed = bill.lines().filter_map(|line| line.strip_suffix(",m²")?.rsplit(',').next()?.parse::<f64>().ok());
    assert!((billed.sum::<f64>() - cut).abs() < 0.002, "{bill} against {cut}");
}

#[test]
fn a_colourway_brings_its_fabric_back_and_can_be_exported_unworn() {
    let folder = buttoned_skirt();
    folder.run("colourway s.toile keep Evening");
    folder.run("add s.toile fabric denim --on =skirt");
    assert_eq!(folder.run("colourway s.toile keep Day")["colourways"], json!(["Evening", "Day"]));
    folder.run("export s.toile bill.csv --colourway evening");
    let fabric = || folder.run("inspect s.toile")["garments"][0]["fabric"].clone();
    assert!(folder.text("bill.csv").contains("satin") && fabric() == "denim");
    folder.run("colourway s.toile wear Evening");
    assert_eq!(fabric(), "satin");
    assert!(folder.refuse("colourway s.toile wear Night").contains("Evening, Day"));
}

#[test]
fn a_save_keeps_the_one_before_under_any_name() {
    let (folder, name) = (Folder::new(), "платье 夏 1.toile");
    let run = |arguments: &[&str]| assert!(folder.command().args(arguments).output().unwrap().status.success());
    run(&["new", name]);
    let before = folder.read(name);
    run(&["add", name, "garment", "skirt"]);
    assert!(folder.read(&format!("{name}.bak")) == before && folder.read(name) != before);
}

#[cfg(feature = "app")]
#[test]
fn a_turntable_turns_and_a_transparent_picture_has_no_background() {
    let folder = buttoned_skirt();
    folder.run("render s.toile clear.png --size 60x80 --samples 2 --transparent");
    let picture = image::open(folder.path("clear.png")).unwrap().to_rgba8();
    assert_eq!((picture.dimensions(), picture[(0, 0)][3], picture[(30, 30)][3]), ((60, 80), 0, 255));

    folder.run("render s.toile turn.gif --size 60x80 --turntable 4");
    let bytes = folder.read("turn.gif");
    let frames: Vec<_> =
        gif::Decoder::new(&bytes[..]).unwrap().into_iter().map(|frame| frame.unwrap().buffer).collect();
    assert!(frames.len() == 4 && frames[0] != frames[1]);
}
