//! Files that a release wrote must mean the same in every later version. See `tests/fixtures/format-1/README.md`.

use crate::program::Folder;
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use toile::Design;

const FIXTURES: &str = "tests/fixtures/format-1";

/// The files of one kind in a folder of the repository. `at_least` keeps a test from passing because files went missing.
fn files(folder: &str, extension: &str, at_least: usize) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(paths.len() >= at_least, "{folder} has only {} .{extension} files", paths.len());
    paths
}

fn released_scenes() -> Vec<PathBuf> {
    files(FIXTURES, "toile", 8)
}

/// A new folder that holds a copy of the scene as `s.toile`.
fn folder_with(scene: &Path) -> Folder {
    let folder = Folder::new();
    folder.write("s.toile", std::fs::read(scene).unwrap());
    folder
}

/// What the release reported about the scene.
fn recorded(scene: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(scene.with_extension("json")).unwrap()).unwrap()
}

/// Objects may have gained keys, and numbers may differ by `tolerance`. Everything else must be equal.
fn assert_contains(actual: &Value, expected: &Value, tolerance: f64, place: &str) {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => {
            for (key, value) in expected {
                assert!(actual.contains_key(key), "{place} has lost the key {key}");
                assert_contains(&actual[key], value, tolerance, &format!("{place}/{key}"));
            }
        }
        (Value::Array(actual), Value::Array(expected)) => {
            assert_eq!(actual.len(), expected.len(), "the length of {place}");
            for (index, value) in expected.iter().enumerate() {
                assert_contains(&actual[index], value, tolerance, &format!("{place}/{index}"));
            }
        }
        (Value::Number(actual), Value::Number(expected)) => {
            let difference = actual.as_f64().unwrap() - expected.as_f64().unwrap();
            assert!(difference.abs() <= tolerance, "{place} is {actual}, and was {expected}");
        }
        _ => assert_eq!(actual, expected, "{place}"),
    }
}

/// The vertices of each trim in an OBJ, as x, y, z, red, green and blue. Only trims have vertex colours.
fn trim_vertices(obj: &str) -> BTreeMap<&str, Vec<Vec<f64>>> {
    let mut trims: BTreeMap<&str, Vec<Vec<f64>>> = BTreeMap::new();
    let mut object = "";
    for line in obj.lines() {
        if let Some(name) = line.strip_prefix("o ") {
            object = name;
        } else if let Some(numbers) = line.strip_prefix("v ") {
            let vertex: Vec<f64> = numbers.split(' ').map(|number| number.parse().unwrap()).collect();
            if vertex.len() == 6 {
                trims.entry(object).or_default().push(vertex);
            }
        }
    }
    trims
}

#[test]
fn a_released_scene_exports_the_same_plain_obj() {
    for scene in released_scenes() {
        let packed = std::fs::File::open(scene.with_extension("obj.gz")).unwrap();
        let mut expected = String::new();
        flate2::read::GzDecoder::new(packed).read_to_string(&mut expected).unwrap();

        let folder = folder_with(&scene);
        folder.run("export s.toile s.obj --plain");
        let actual = folder.text("s.obj");
        let first_difference = actual.lines().zip(expected.lines()).find(|(now, before)| now != before);
        assert!(actual == expected, "{}: the first lines that differ are {first_difference:?}", scene.display());
    }
}

#[test]
fn a_released_scene_inspects_as_it_did() {
    for scene in released_scenes() {
        let actual = folder_with(&scene).run("inspect s.toile");
        let mut expected = recorded(&scene)["inspect"].clone();
        // The pieces of an embroidery are its machine's stitches, and each lock has two more than the release gave it.
        if scene.ends_with("embroidery.toile") {
            for (trim, stitches) in [322, 127, 134].into_iter().enumerate() {
                expected["garments"][0]["trims"][trim]["pieces"] = stitches.into();
            }
        }
        // The tolerance is for the points of the tapes, which are computed and not stored.
        assert_contains(&actual, &expected, 1e-6, &scene.display().to_string());
    }
}

#[test]
fn the_trims_of_a_released_scene_lie_where_they_did_in_the_same_colours() {
    let mut checked = 0;
    for scene in released_scenes() {
        let folder = folder_with(&scene);
        folder.run("export s.toile s.obj");
        let obj = folder.text("s.obj");
        let actual = trim_vertices(&obj);
        let record = recorded(&scene);
        let expected = record["trims"].as_object().unwrap();
        assert_eq!(actual.len(), expected.len(), "{} has the trims {:?}", scene.display(), actual.keys());

        for (name, trim) in expected {
            let place = format!("{}: {name}", scene.display());
            assert!(actual.contains_key(name.as_str()), "{place} is missing");
            let vertices = &actual[name.as_str()];
            assert_eq!(trim["vertices"], vertices.len(), "{place}");
            let mean =
                |column: usize| vertices.iter().map(|vertex| vertex[column]).sum::<f64>() / vertices.len() as f64;
            let position = Value::from(vec![mean(0), mean(1), mean(2)]);
            let colour = Value::from(vec![mean(3), mean(4), mean(5)]);
            // Positions are in metres, so this is 0.01 mm. Colours run from 0 to 1 and are written to three decimals.
            assert_contains(&position, &trim["mean_position"], 1e-5, &format!("{place}/mean_position"));
            assert_contains(&colour, &trim["mean_colour"], 1e-3, &format!("{place}/mean_colour"));
            checked += 1;
        }
    }
    assert!(checked >= 37, "only {checked} trims were checked");
}

#[test]
fn opening_and_saving_a_released_scene_changes_only_its_format_number() {
    for scene in released_scenes() {
        let folder = Folder::new();
        Design::open(&scene).unwrap().save(folder.path("saved.toile")).unwrap();
        let expected = std::fs::read_to_string(&scene).unwrap().replacen("toile_format: 1,", "toile_format: 2,", 1);
        assert!(folder.text("saved.toile") == expected, "{}", scene.display());
    }
}

#[test]
fn a_released_fabric_can_be_used_and_a_copy_keeps_its_figures() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch");
    for fabric in files(FIXTURES, "fabric", 5) {
        let name = fabric.file_stem().unwrap().to_str().unwrap();
        let text = std::fs::read_to_string(&fabric).unwrap();
        folder.write("released.fabric", &text);
        folder.run("add s.toile fabric released.fabric --on swatch");
        assert_eq!(folder.run("inspect s.toile")["garments"][0]["fabric"], name);

        // A copy is named after its file, so under the fixture's name every line must be the same.
        folder.run(&format!("fabric {name}.fabric --like released.fabric"));
        let copy = folder.text(&format!("{name}.fabric"));
        assert_eq!(copy.lines().collect::<Vec<_>>(), text.lines().collect::<Vec<_>>());
    }
}

#[test]
fn every_shipped_sample_opens_with_its_garments_draped() {
    for sample in files("scenes", "toile", 8) {
        let scene = folder_with(&sample).run("inspect s.toile");
        let garments = scene["garments"].as_array().unwrap();
        assert!(!garments.is_empty(), "{} has no garment", sample.display());
        for garment in garments {
            let is_draped = garment["vertices"].as_u64().is_some_and(|count| count > 0);
            assert!(is_draped, "{}: {} has no drape", sample.display(), garment["name"]);
        }
    }
}
