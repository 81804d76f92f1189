//! Reads real files from the folder that `TOILE_CORPUS` names, and compares the results with its `facts.json`.

use crate::program::Folder;
use serde_json::Value;
use std::path::PathBuf;

pub fn corpus() -> PathBuf {
    std::path::absolute(std::env::var_os("TOILE_CORPUS").expect("TOILE_CORPUS names the corpus")).unwrap()
}

/// The factor on the sizes in `facts.json`, which assumes 96 pixels to the inch, if the file gives no unit. Illustrator has
/// 72 to the inch, and old versions of Inkscape had 90.
fn scale_of_pixels(svg: &[u8]) -> f64 {
    let mut unpacked = Vec::new();
    let is_packed = std::io::Read::read_to_end(&mut flate2::read::GzDecoder::new(svg), &mut unpacked).is_ok();
    let text = String::from_utf8_lossy(if is_packed { &unpacked } else { svg });
    let programs = [("inkscape:version=\"0.3", 90.0), ("inkscape:version=\"0.4", 90.0), ("Adobe Illustrator", 72.0)];
    programs.into_iter().find(|own| text.contains(own.0)).map_or(1.0, |own| 96.0 / own.1)
}

/// Copies each wanted file of the corpus into the folder as `name`, and calls `check` with its path and its facts.
fn each_file(folder: &Folder, name: &str, wanted: impl Fn(&str) -> bool, mut check: impl FnMut(&str, &Value)) {
    let facts: Value = serde_json::from_slice(&std::fs::read(corpus().join("facts.json")).unwrap()).unwrap();
    let files: Vec<_> = facts["files"].as_object().unwrap().iter().filter(|(path, _)| wanted(path)).collect();
    assert!(!files.is_empty());
    for (path, facts) in files {
        folder.write(name, std::fs::read(corpus().join(path)).unwrap());
        check(path, facts);
    }
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn patterns_have_their_panels_seams_and_areas() {
    let folder = Folder::new();
    let is_pattern =
        |path: &str| path.starts_with("garmentcode/") && path.ends_with(".json") && !path.contains("bodies");
    each_file(&folder, "p.json", is_pattern, |path, facts| {
        let read = folder.run("inspect p.json");
        let panels = read["panels"].as_array().unwrap();
        assert_eq!((&Value::from(panels.len()), &read["seams"]), (&facts["panels"], &facts["stitches"]), "{path}");
        let area: f64 = panels.iter().map(|panel| panel["area_m2"].as_f64().unwrap()).sum();
        assert!((area / facts["area_m2"].as_f64().unwrap() - 1.0).abs() < 1e-3, "{path}");
    });
}

#[test]
#[ignore = "slow, and needs TOILE_CORPUS"]
fn slow_patterns_settle_on_their_body_and_stay_up() {
    let folder = Folder::new();
    folder.write("body.obj", std::fs::read(corpus().join("garmentcode/bodies/mean_all.obj")).unwrap());
    folder.run("new bare.toile --body body.obj");
    each_file(
        &folder,
        "p.json",
        |path| path.ends_with("_specification.json"),
        |path, facts| {
            folder.write("s.toile", folder.read("bare.toile"));
            folder.run("add s.toile garment p.json");
            let drape = folder.run("drape s.toile --spacing 15");
            assert!(drape["settled"] == true && drape["crossings"] == 0, "{path}: {drape}");
            folder.run("export s.toile s.obj --plain");
            let text = folder.text("s.obj");
            let heights = text[text.find("\no p\n").unwrap()..]
                .lines()
                .filter_map(|line| line.strip_prefix("v ")?.split(' ').nth(1)?.parse().ok());
            let is_top = facts["panel_area_m2"].to_string().contains("torso");
            assert!(heights.fold(0.0, f64::max) > if is_top { 1.38 } else { 1.0 }, "{path} slid down");
        },
    );
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn weaving_drafts_have_the_ends_and_picks_that_they_use() {
    let folder = Folder::new();
    for (name, ends) in [
        ("liftplan-two-colours", 4),
        ("multi-treadle-zeros", 5),
        ("treadled-many-colours", 4),
        ("weavepoint-1200-threads", 4),
    ] {
        folder.write("w.wif", std::fs::read(corpus().join(format!("wif/{name}.wif"))).unwrap());
        let weave = folder.run("inspect w.wif")["weave"].clone();
        assert_eq!((weave.as_array().unwrap().len(), weave[0].as_str().unwrap().len()), (6, ends), "{name}");
    }
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn artwork_prints_at_the_size_of_its_page() {
    let folder = Folder::new();
    folder.run("new bare.toile --body none");
    folder.run("add bare.toile garment swatch");
    each_file(
        &folder,
        "a.svg",
        |path| path.starts_with("svg/") && path.contains(".svg"),
        |path, facts| {
            folder.write("s.toile", folder.read("bare.toile"));
            let width = folder.run("add s.toile print a.svg --on swatch")["size_mm"][0].as_f64().unwrap();
            let page = facts["page_mm"][0].as_f64();
            let scales = [1.0, scale_of_pixels(&folder.read("a.svg"))];
            assert!(
                page.is_none_or(|page| scales.iter().any(|scale| (width / page / scale - 1.0).abs() < 0.005)),
                "{path}: {width} for {page:?}"
            );
        },
    );
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn models_have_their_triangles_and_boxes_and_can_be_sewn_on() {
    let folder = crate::trims::dress();
    for entry in std::fs::read_dir(corpus().join("meshes/trims")).unwrap().flatten() {
        std::fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    each_file(
        &folder,
        "unused",
        |path| path.starts_with("meshes/trims/"),
        |path, facts| {
            let name = path.rsplit('/').next().unwrap();
            let read = folder.run(&format!("inspect {name}"));
            assert_eq!(read["triangles"], facts["triangles"], "{path}");
            for (corner, axis) in (0..6).map(|index| (index / 3, index % 3)) {
                let [ours, theirs] =
                    [&read["bbox_m"], &facts["bbox"]].map(|bounds| bounds[corner][axis].as_f64().unwrap());
                assert!((ours - theirs).abs() < 1e-3, "{path}");
            }
            assert_eq!(folder.run(&format!("add s.toile trim {name} --on dress"))["pieces"], 1);
        },
    );
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn artwork_has_its_page_box_and_colours() {
    let folder = Folder::new();
    each_file(
        &folder,
        "a.svg",
        |path| path.starts_with("svg/"),
        |path, facts| {
            if facts["has"] == serde_json::json!(["image"]) {
                return assert!(folder.refuse("inspect a.svg").contains("embedded picture"));
            }
            let read = folder.run("inspect a.svg --as artwork");
            let numbers = |list: &Value| {
                list.as_array().into_iter().flatten().map(|value| value.as_f64().unwrap()).collect::<Vec<_>>()
            };
            let page = numbers(&facts["page_mm"]);
            let scale = scale_of_pixels(&folder.read("a.svg"));
            // The facts say why they leave out a box that depends on clips or fonts.
            for (key, count) in
                [("page_mm", 2), ("bbox_mm", 4)].into_iter().filter(|(key, _)| facts["omitted"][key].is_null())
            {
                let [ours, theirs] = [&read[key], &facts[key]].map(numbers);
                assert!(ours.len() == count && theirs.len() == count, "{path}: {} {}", read[key], facts[key]);
                let agrees = |scale: f64| {
                    let mut pairs = ours.iter().zip(&theirs).enumerate();
                    pairs.all(|(index, (ours, theirs))| (ours - scale * theirs).abs() <= 0.005 * page[index % 2])
                };
                assert!(agrees(1.0) || agrees(scale), "{path}: {} {}", read[key], facts[key]);
            }
            assert!(facts["colours"].is_null() || read["colours"] == facts["colours"], "{path}: {}", read["colours"]);
        },
    );
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn avatars_stand_at_a_human_height_and_play_their_animations() {
    for name in ["CesiumMan.glb", "RiggedFigure.glb", "makehuman_base.obj"] {
        let folder = Folder::new();
        folder.write(name, std::fs::read(corpus().join("meshes/avatars").join(name)).unwrap());
        folder.run(&format!("new s.toile --body {name}"));
        let size = || {
            folder.run("export s.toile s.obj --plain");
            let corners = folder.run("inspect s.obj")["bbox_m"].clone();
            [0, 1, 2].map(|axis| corners[1][axis].as_f64().unwrap() - corners[0][axis].as_f64().unwrap())
        };
        let (standing, animations) = (size(), folder.run("inspect s.toile")["animations"].clone());
        assert!((1.4..1.9).contains(&standing[1]) && standing[2] < standing[0], "{name} {standing:?}");
        assert_eq!(animations.as_array().unwrap().len(), usize::from(name.ends_with(".glb")));
        let motion = animations[0].as_str().unwrap_or("walk").replace(' ', "-");
        folder.run(&format!("drape s.toile --pose {motion} --cycles 0.4"));
        let moving = size();
        assert!((moving[1] - standing[1]).abs() < 0.15 && moving != standing, "{name} {moving:?}");
    }
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn dxf_pieces_have_their_areas() {
    let folder = Folder::new();
    each_file(
        &folder,
        "p.dxf",
        |path| path.ends_with(".dxf"),
        |path, facts| {
            let areas = |list: &Value| {
                list.as_array().unwrap().iter().map(|piece| piece["area_m2"].as_f64().unwrap()).collect::<Vec<_>>()
            };
            let (read, is_in_cm) = (folder.run("inspect p.dxf"), path.contains("clo2"));
            assert_eq!(read["warnings"].to_string().contains("probably cm"), is_in_cm);
            let (read, scale) = if is_in_cm { (folder.run("inspect p.dxf --unit cm"), 100.0) } else { (read, 1.0) };
            let (ours, theirs) = (areas(&read["panels"]), areas(&facts["pieces"]));
            // The facts are rounded to a square millimetre.
            assert!(
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(a, b)| (a / scale - b).abs() < 0.005 * b + 5e-7),
                "{path}"
            );
        },
    );
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn svg_patterns_have_their_real_pieces() {
    for (name, count) in [
        ("freesewing-aaron-tank-outline-only", 4),
        ("freesewing-penelope-skirt-paperless-sa15", 3),
        ("freesewing-teagan-tshirt-sa10", 3),
        ("valentina-keiko-skirt", 2),
        ("valentina-male-shirt", 17),
    ] {
        let folder = Folder::new();
        each_file(
            &folder,
            "p.svg",
            |path| path == format!("svg-patterns/{name}.svg"),
            |_, facts| {
                let read = folder.run("inspect p.svg --as pattern");
                let names: Vec<&str> =
                    read["panels"].as_array().unwrap().iter().map(|piece| piece["name"].as_str().unwrap()).collect();
                let mut known =
                    facts["pieces"].as_object().into_iter().flatten().map(|(own, _)| own.rsplit('.').next().unwrap());
                assert!(names.len() == count && known.all(|own| names.contains(&own)), "{name}: {names:?}");
            },
        );
    }
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn a_shirt_keeps_its_allowances_buttons_and_buttonholes() {
    let folder = Folder::new();
    folder.write("p.svg", std::fs::read(corpus().join("svg-patterns/freesewing-simon-sa10.svg")).unwrap());
    let read = folder.run("inspect p.svg --as pattern");
    let piece = |name: &str| read["panels"].as_array().unwrap().iter().find(|piece| piece["name"] == name).unwrap();
    for name in ["back", "frontLeft", "frontRight"] {
        assert!((piece(name)["allowance_mm"].as_f64().unwrap() - 10.0).abs() < 0.5, "{}", piece(name));
    }
    assert!(
        piece("frontRight")["buttons"].as_u64() >= Some(7) && piece("frontLeft")["buttonholes"].as_u64() >= Some(7)
    );
}

#[test]
#[ignore = "needs TOILE_CORPUS"]
fn flat_tops_are_sewn_unaided_and_stay_on() {
    for name in [
        "svg-patterns/freesewing-teagan-tshirt-sa10.svg",
        "dxf/clo/clo-pattern.dxf",
        "dxf/valentina/valentina_tshirt_aama_2013.dxf",
    ] {
        let (folder, file) = (Folder::new(), name.rsplit('/').next().unwrap());
        folder.write(file, std::fs::read(corpus().join(name)).unwrap());
        folder.run("new s.toile --body woman");
        folder.run(&format!("add s.toile garment {file} --sew --name top"));
        assert_eq!(folder.run("drape s.toile")["settled"], true);
        folder.run("export s.toile s.obj --plain");
        let text = folder.text("s.obj");
        let heights = text[text.find("\no top\n").unwrap()..]
            .lines()
            .filter_map(|line| line.strip_prefix("v ")?.split(' ').nth(1)?.parse::<f64>().ok());
        assert!(heights.clone().any(|y| y > 1.4) && heights.clone().all(|y| y > 0.6), "{name}");
    }
}
