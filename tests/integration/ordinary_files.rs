//! Measurements and models as people really have them, each with the value that a person reads in it.

use crate::program::Folder;
use serde_json::Value;

fn folder_with(name: &str) -> Folder {
    let folder = Folder::new();
    folder.take(name);
    folder
}

fn assert_near(got: impl IntoIterator<Item = f64>, wanted: &[f64], tolerance: f64, about: &str) {
    let got: Vec<f64> = got.into_iter().collect();
    let is_near = got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{about}: {got:?} is not {wanted:?}");
}

fn bounds(report: &Value) -> Vec<f64> {
    [0, 1]
        .into_iter()
        .flat_map(|corner| [0, 1, 2].map(|axis| report["bbox_m"][corner][axis].as_f64().unwrap()))
        .collect()
}

#[test]
fn measurements_are_read_as_a_person_reads_them() {
    // Bust, waist and hip in centimetres, and then the height if the file gives it.
    let cases: [(&str, &str, &[f64]); 12] = [
        ("woman-bust.csv", "", &[94.0, 76.0, 99.0, 168.0]),
        ("feet-inches.csv", "", &[91.44, 73.66, 101.6, 167.64]),
        ("fractions.csv", "", &[92.71, 73.025, 99.06, 167.64]),
        ("inch-noheight.csv", "", &[91.44, 71.12, 99.06]),
        ("height-in-metres.csv", "", &[92.0, 74.0, 99.0, 168.0]),
        ("two-sizes.csv", " --size m", &[92.0, 74.0, 100.0, 168.0]),
        ("one-row.csv", "", &[92.0, 74.0, 100.0, 168.0]),
        ("two-people.csv", " --size Anna", &[84.0, 66.0, 92.0, 160.0]),
        ("bust-and-chest.csv", "", &[104.0, 88.0, 112.0, 168.0]),
        ("trade-names.csv", "", &[104.0, 88.0, 112.0, 168.0]),
        ("seamly-names.csv", "", &[104.0, 88.0, 112.0, 168.0]),
        ("measurements.smis", "", &[104.0, 88.0, 112.0, 168.0]),
    ];
    for (name, flags, wanted) in cases {
        let report = folder_with(name).run(&format!("new s.toile --measurements {name}{flags}"));
        let got = ["bust", "waist", "hip", "height"].map(|key| report["measurements_cm"][key].as_f64().unwrap());
        assert_near(got.into_iter().take(wanted.len()), wanted, 0.06, name);
        let warnings = report["warnings"].to_string();
        assert!(report["figure"] == "woman" && warnings.contains("taken to be a woman"), "{name}: {report}");
        assert_eq!(report["measurements_cm"]["bicep"].is_number(), name == "trade-names.csv");
    }
}

#[test]
fn several_people_are_listed_and_a_toddler_is_too_short() {
    for (name, words) in [("two-sizes.csv", "(S, M)"), ("two-people.csv", "(Anna, Berta)"), ("toddler.csv", "not 86")] {
        let folder = folder_with(name);
        let error = folder.refuse(&format!("new s.toile --measurements {name}"));
        assert!(error.contains(name) && error.contains(words) && !folder.path("s.toile").exists(), "{error}");
    }
}

#[test]
fn a_model_has_the_shape_that_a_viewer_shows() {
    let inspect = |name: &str| folder_with(name).run(&format!("inspect {name}"));
    let skirt = bounds(&inspect("skirt-skinned-bind-scale.gltf"));
    assert_near(skirt, &[-0.29, 0.55, -0.24, 0.29, 1.0, 0.24], 0.005, "the skinned skirt");
    for (name, size) in [("empty-second-scene.gltf", &[0.03125, 0.03125][..]), ("morph-default-weight.gltf", &[0.0625])]
    {
        let bounds = bounds(&inspect(name));
        assert_near((0..size.len()).map(|axis| bounds[axis + 3] - bounds[axis]), size, 1e-5, name);
    }
    assert_eq!(inspect("instanced-three.gltf")["triangles"], 6);
    let error = folder_with("webp-texture.gltf").refuse("new s.toile --body webp-texture.gltf");
    assert!(error.contains("figure") && !error.to_lowercase().replace("webp-texture", "").contains("webp"), "{error}");
}

#[test]
fn a_wide_skirt_is_worn_where_it_was_modelled() {
    for (name, hem_and_waist) in [("flared-skirt-metres.gltf", [0.54, 1.04]), ("two-layer-skirt.obj", [0.56, 1.06])] {
        let folder = folder_with(name);
        folder.run("new s.toile --body woman");
        folder.run(&format!("add s.toile garment {name}"));
        folder.run("export s.toile skirt.glb --no-body");
        let bounds = bounds(&folder.run("inspect skirt.glb"));
        assert_near([bounds[1], bounds[4]], &hem_and_waist, 0.01, name);
        assert!(bounds[3] > 0.28, "{name}: {bounds:?}");
    }
}

#[cfg(feature = "app")]
#[test]
fn a_trim_has_the_colour_and_the_outline_of_its_material() {
    let picture = |name: &str| {
        let folder = folder_with(name);
        folder.run("new s.toile --body none");
        folder.run("add s.toile box");
        folder.run("add s.toile garment swatch");
        folder.run(&format!("add s.toile trim {name} --on swatch --width 100"));
        folder.run("render s.toile p.png --view top --focus swatch --close 60 --size 40x40");
        image::load_from_memory(&folder.read("p.png")).unwrap().to_rgb8()
    };
    assert!(picture("spec-gloss-red.gltf").pixels().all(|pixel| pixel[0] / 2 > pixel[1]));
    // The muslin would show through a half that had been cut away.
    assert!(
        picture("opaque-with-alpha.gltf")
            .pixels()
            .all(|pixel| pixel.0.iter().max().unwrap() / 2 > *pixel.0.iter().min().unwrap())
    );
}

#[test]
fn a_format_that_is_not_read_is_named_with_what_to_save_as() {
    let folder = Folder::new();
    folder.run("new s.toile --body none");
    folder.run("add s.toile garment swatch");
    for (command, name, start, words) in [
        ("add s.toile print {} --on swatch", "logo.psd", "8BPS", ["Photoshop", "PNG"]),
        ("add s.toile print {} --on swatch", "renamed.png", "8BPS", ["Photoshop", "PNG"]),
        ("add s.toile embroidery {} --on swatch", "logo.AI", "%PDF-1.6", ["Illustrator", "SVG"]),
        ("add s.toile garment {}", "pattern.pdf", "%PDF-1.6", ["a PDF", "damaged"]),
        ("add s.toile trim {} --on swatch", "buckle.fbx", "Kaydara FBX Binary", ["FBX", "glTF"]),
        ("body s.toile --body {}", "avatar.fbx", "Kaydara FBX Binary", ["FBX", "glTF"]),
        ("body s.toile --measurements {}", "sizes.xlsx", "PK", ["spreadsheet", "CSV"]),
        ("inspect {}", "coat.zprj", "", ["CLO", "DXF"]),
    ] {
        folder.write(name, format!("{start}\0\0\0\0"));
        let error = folder.refuse(&command.replace("{}", name));
        assert!(error.contains(name) && words.iter().all(|word| error.contains(word)), "{error}");
    }
}
