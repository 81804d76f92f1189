//! Trims from the command line, and designers' own models.

use crate::program::Folder;
use base64::Engine;
use serde_json::json;

pub fn dress() -> Folder {
    let folder = Folder::new();
    folder.write("s.toile", include_str!("../../scenes/dress.toile"));
    folder
}

/// The vertex positions and colours of the named object in an OBJ.
pub fn object(obj: &str, name: &str) -> Vec<Vec<f32>> {
    let lines =
        obj.lines().skip_while(|line| *line != format!("o {name}")).skip(1).map_while(|line| line.strip_prefix("v "));
    lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect()).collect()
}

/// Writes a model of a square, with a texture that is red at the top left and blue elsewhere.
pub fn write_badge(folder: &Folder) {
    let texel = |x: u32, y: u32| image::Rgb(if x < 32 && y < 32 { [255, 0, 0] } else { [0, 0, 255] });
    image::RgbImage::from_fn(64, 64, texel).save(folder.path("My Face.png")).unwrap();
    let corners = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
    folder.write("badge.obj", format!("mtllib Badge.MTL\n{corners}usemtl face\nf 1/1 2/2 3/3 4/4\n"));
    folder.write("badge.mtl", "newmtl face\r\nKd 0 0 0\r\nmap_Kd -s 1 1 1 C:\\work\\my face.png\r\n");
    let numbers = [-1_f32, -1., 0., 0., 1., 1., -1., 0., 1., 1., 1., 1., 0., 1., 0., -1., 1., 0., 0., 0.];
    let data = base64::engine::general_purpose::STANDARD.encode(numbers.map(f32::to_le_bytes).as_flattened());
    let accessor = |offset, kind| json!({ "bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind });
    let gltf = json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 6, "material": 0 }] }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0 } }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "My%20Face.png" }],
        "accessors": [accessor(0, "VEC3"), accessor(12, "VEC2")],
        "bufferViews": [{ "buffer": 0, "byteLength": 80, "byteStride": 20 }],
        "buffers": [{ "byteLength": 80, "uri": format!("data:application/octet-stream;base64,{data}") }],
    });
    folder.write("badge.gltf", gltf.to_string());
}

#[test]
fn each_trim_is_an_object_of_a_full_export_and_absent_from_a_plain_one() {
    let folder = dress();
    assert_eq!(folder.run("add s.toile trim Buttons --on dress/front-bodice --row 6 --colour #ff0000")["pieces"], 6);
    assert_eq!(folder.run("add s.toile trim sequin --on dress --scatter 500")["pieces"], 500);
    folder.run("add s.toile trim button --on dress/back-bodice --width 30");
    folder.run("export s.toile full.obj");
    folder.run("export s.toile plain.obj --plain");
    let objects = |name: &str| {
        folder.text(name).lines().filter_map(|line| Some(line.strip_prefix("o ")?.to_owned())).collect::<Vec<_>>()
    };
    let trims = ["Zip", "Neck_buttons", "Button", "Sequin", "Button_2", "Buttonhole", "Topstitching"];
    assert_eq!(objects("full.obj"), [["body", "Dress"].as_slice(), &trims].concat());
    assert_eq!(objects("plain.obj"), ["body", "Dress"]);
    let [row, one] = ["Button", "Button_2"].map(|name| object(&folder.text("full.obj"), name));
    assert!(row.len() == 6 * one.len() && row[0][3..] == [1.0, 0.0, 0.0] && row[0][2] > 0.0 && one[0][2] < 0.0);
    let xs = || one.iter().map(|vertex| vertex[0]);
    assert!((xs().fold(-1.0, f32::max) - xs().fold(1.0, f32::min) - 0.03).abs() < 0.001);
}

#[test]
fn a_million_are_taken_and_what_cannot_be_is_refused_with_the_cause() {
    let folder = dress();
    assert_eq!(folder.run("add s.toile trim bead --on dress --width 1 --scatter 1000000")["pieces"], 1_000_000);
    let before = folder.read("s.toile");
    for (arguments, cause) in [
        ("sequin --scatter 1500000", "the limit is 2000000"),
        ("sequin --scatter 99999999999", "from 1 to 2000000"),
        ("sequin --scatter 0", "from 1 to"),
        ("button --width 900", "from 3 to 80 mm"),
        ("button --at 5000,0", "no cloth at 5000,0"),
        ("piping --scatter 5", "runs along a line"),
        ("bobble", "choose from button"),
        ("gone.glb", "gone.glb: no such file"),
    ] {
        let said = folder.refuse(&format!("add s.toile trim {arguments} --on dress"));
        assert!(said.contains(cause), "{said}");
    }
    assert!(folder.read("s.toile") == before);
}

#[test]
fn a_damaged_or_huge_model_is_refused_and_never_crashes() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(6));
    write_badge(&folder);
    let whole = folder.text("badge.gltf");
    let digits: Vec<usize> =
        whole[..whole.find("data:").unwrap()].match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    for _ in 0..60 {
        let (mut damaged, at) = (whole.clone(), digits[random.usize(..digits.len())]);
        damaged.replace_range(at..=at, ["0", "3", "77", "4000000000", "18446744073709551615"][random.usize(..5)]);
        folder.write("d.gltf", &damaged);
        assert!(matches!(folder.output("inspect d.gltf").status.code(), Some(0 | 1)), "{damaged}");
    }
    for (from, to, cause) in [
        (r#""count":4"#, r#""count":90000000"#, "limit of 500000 triangles"),
        (r#"{"mesh":0}"#, r#"{"children":[1]},{"children":[1]}"#, "loop"),
        (r#""nodes""#, r#""extensionsRequired":["ACME_packed_mesh"],"nodes""#, "ACME_packed_mesh"),
        ("data:application/octet-stream;base64,", "../", "not in the model's folder"),
    ] {
        folder.write("d.gltf", whole.replace(from, to));
        let said = folder.refuse("inspect d.gltf");
        assert!(said.contains("d.gltf") && said.contains(cause), "{said}");
    }
}

#[test]
fn a_plain_trim_is_listed_and_sewn_on_at_its_width() {
    let folder = dress();
    assert!(folder.run("list").to_string().contains("\"rivet\""));
    folder.run("add s.toile trim rivet --on dress");
    folder.run("export s.toile s.obj");
    let vertices = object(&folder.text("s.obj"), "Rivet");
    let distance = |a: &[f32], b: &[f32]| glam::Vec3::from_slice(a).distance(glam::Vec3::from_slice(b));
    let width = vertices.iter().flat_map(|a| vertices.iter().map(|b| distance(a, b))).fold(0.0, f32::max);
    assert!((width - 0.009).abs() < 0.0005, "{width}");
}
