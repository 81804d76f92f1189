use super::*;
use crate::ops::fabrics::fabric_from;
use crate::scene::{Fabric, Source, file};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

fn png(width: u32, height: u32, pixel: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    crate::formats::picture::png(&image::RgbImage::from_fn(width, height, |x, y| Rgb(pixel(x, y)))).unwrap()
}

/// A test in which a strip 5 cm wide and 8 cm long is pulled twice, the second time with this stiffness in N/m.
fn pulled(stiffness: f32) -> Value {
    let pull = |slope: f32| {
        (0..40).map(move |step| [8.0 + 0.02 * step as f32, slope * 0.05 * 0.0025 * step as f32 / 0.009_806_65])
    };
    let halves =
        [pull(0.5 * stiffness).collect(), pull(stiffness).collect(), pull(0.8 * stiffness).rev().collect::<Vec<_>>()];
    json!({ "S2": { "length": 8, "width": 5, "samplesTree": halves.map(|half| half.concat()) } })
}

/// A whole U3M 1.1 fabric: its document, and then its other files.
pub(in crate::formats) fn files() -> Vec<(&'static str, Vec<u8>)> {
    let image = |path: &str| json!({ "path": path, "width": 40, "height": 20, "dpi": { "x": 10.16, "y": 10.16 }, "repeat": { "mode": "mirror_x", "rotation": 0 } });
    let (white, upright) = (json!({ "r": 1, "g": 1, "b": 1 }), json!({ "x": 0, "y": 0, "z": 1 }));
    let mut front = json!({
        "shader": "principled", "preview": null,
        "basecolor": { "constant": white, "texture": { "mode": "multiply", "factor": white, "image": image("textures/base.png") } },
        "normal": { "constant": upright, "texture": { "scale": 1, "image": image("textures/normal.png") } },
        "clearcoat_normal": { "constant": upright, "texture": null },
        "subsurface_color": { "constant": white, "texture": null },
    });
    let zeros = "anisotropy_value anisotropy_rotation clearcoat_value clearcoat_roughness metalness displacement sheen_value \
        sheen_tint specular_value specular_tint subsurface_radius subsurface_value transmission";
    for (channel, constant) in
        zeros.split(' ').map(|own| (own, 0.0)).chain([("alpha", 1.0), ("ior", 1.4), ("roughness", 0.71)])
    {
        front[channel] = json!({ "constant": constant, "texture": null });
    }
    let physics = json!({
        "thickness": 0.4, "weight": 210, "devices": { "fab": "physics.json" }, "composition": null, "material_type": null, "construction": null,
    });
    let document = json!({ "schema": "1.1", "custom": null, "material": {
        "id": "3f2b8c1e-5a7d-4e9b-8c21-6d4f0a9b7e13", "name": "Crêpe", "description": "", "created": "2026-01-01T00:00:00Z",
        "modified": "2026-01-01T00:00:00Z", "front": front, "back": null, "side": null, "physics": physics, "metadata": null,
    } });
    let measured = json!({
        "raw_data": { "L": pulled(900.0), "W": pulled(400.0), "B": pulled(70.0), "M": 200 },
        "custom": { "browzwear": { "bend": { "length": "45.0", "width": 30 } } },
    });
    vec![
        ("crepe.u3m", serde_json::to_vec_pretty(&document).unwrap()),
        ("physics.json", measured.to_string().into()),
        ("textures/base.png", png(16, 8, |_, _| [180, 60, 40])),
        ("textures/normal.png", png(16, 8, |_, _| [191, 128, 238])),
    ]
}

pub(in crate::formats) fn zipped(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, content) in files {
        let (mut entry, config) =
            archive.new_file(name).compression_method(rawzip::CompressionMethod::Deflate).start().unwrap();
        let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::fast()));
        writer.write_all(content).unwrap();
        let (packer, descriptor) = writer.finish().unwrap();
        packer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn read(name: &str, bytes: &[u8]) -> Result<crate::formats::Imported<Fabric>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    fabric_from(&folder.path().join(name))
}

fn is_near(own: &[f32], other: &[f32], share: f32) -> bool {
    own.iter().zip(other).all(|(own, other)| (own / other - 1.0).abs() < share)
}

#[test]
fn an_archive_gives_its_physics_and_its_textures_at_true_size_and_they_are_saved() {
    let read = read("a.U3MA", &zipped(&files())).unwrap();
    let (fabric, scan) = (&read.value, read.value.look.scan.as_ref().unwrap());
    assert_eq!(
        (&*fabric.name, fabric.source, fabric.weight_gsm, &*read.warnings),
        ("Crêpe", Source::Measured, 210.0, &[][..])
    );
    assert!(is_near(&fabric.stretch, &[900.0, 400.0, 70.0], 0.001) && is_near(&fabric.bending, &[4.5, 3.0], 0.001));
    assert!(
        is_near(&[scan.size.x, scan.size.y, fabric.look.gloss], &[0.08, 0.02, 0.5], 0.001)
            && scan.mean == [180, 60, 40]
    );
    // The mirror image of a surface that leans right leans left.
    let normals = in_linear_light(scan.normals.decode().unwrap());
    assert!(is_near(&[normals[(4, 4)][0], normals[(28, 4)][0]], &[0.75, 0.25], 0.04), "{:?}", normals[(28, 4)]);
    assert!(file::fabric_from_text(&file::fabric_to_text(fabric).unwrap()).unwrap() == *fabric);
}

#[test]
fn what_is_missing_absurd_too_large_or_outside_the_folder_is_named() {
    let mut some = files();
    some.pop();
    some[0].1 = String::from_utf8_lossy(&some[0].1).replace("210", "2100000").into();
    let said = read("a.u3ma", &zipped(&some)).unwrap().warnings.join("\n");
    assert!(
        said.contains("textures/normal.png is not in the archive") && said.contains("weight is 2100000.00"),
        "{said}"
    );

    let mut escaping = zipped(&[("xx/evil.u3m", vec![0])]);
    (0..escaping.len() - 3)
        .for_each(|at| _ = (&escaping[at..at + 3] == b"xx/").then(|| escaping[at..at + 2].fill(b'.')));
    assert!(read("a.u3ma", &escaping).unwrap_err().to_string().contains("../evil.u3m would be unpacked outside"));

    // The central directory has a file's size 24 bytes into its record.
    let mut swollen = zipped(&files());
    let record = swollen.windows(4).position(|own| own == b"PK\x01\x02").unwrap();
    swollen[record + 24..record + 28].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    assert!(read("a.u3ma", &swollen).unwrap_err().to_string().contains("crepe.u3m it unpacks to over the limit"));
}

#[test]
fn a_photograph_of_a_check_is_evenly_lit_and_cut_to_whole_repeats() {
    let (folder, like) = (tempfile::tempdir().unwrap(), Fabric::default().look);
    let level = |x: u32, y: u32| (0.1 + 0.2 * ((x % 38 / 19) + (y % 26 / 13)) as f32) * (0.7 + 0.002 * x as f32);
    std::fs::write(folder.path().join("check.png"), png(300, 200, |x, y| encoded(Vec3::splat(level(x, y))))).unwrap();
    let scan = maps::read(&folder.path().join("check.png"), Some(0.3), &like).unwrap().value.scan.unwrap();
    let (pixels, tile) = (scan.colours.pixels, in_linear_light(scan.colours.decode().unwrap()));
    assert!(
        pixels.x % 38 == 0 && pixels.y % 26 == 0 && scan.size.distance(0.001 * pixels.as_vec2()) < 1e-6,
        "{pixels}"
    );
    let [left, right] = [47, pixels.x - 29].map(|x| tile[(x, 45)][0]);
    assert!((left / right - 1.0).abs() < 0.12, "{left} {right}");
}

#[test]
fn a_set_of_maps_is_found_by_its_names_and_kept_whole() {
    let folder = tempfile::tempdir().unwrap();
    let maps = [
        ("Wool_Diff_1K", [90, 80, 70]),
        ("Wool_nor_dx_1k", [128, 64, 238]),
        ("Wool_Rough_1K", [255; 3]),
        ("Silk_Rough_1K", [0; 3]),
    ];
    for (name, colour) in maps {
        std::fs::write(folder.path().join(format!("{name}.png")), png(32, 16, |_, _| colour)).unwrap();
    }
    let read = maps::read(&folder.path().join("Wool_Diff_1K.png"), None, &Fabric::default().look).unwrap();
    let scan = read.value.scan.unwrap();
    assert!(scan.size == Vec2::new(0.1, 0.05) && read.value.gloss == 0.0 && read.warnings[0].contains("100 mm wide"));
    assert!((mean(&in_linear_light(scan.normals.decode().unwrap())).y - 0.75).abs() < 0.02);
}

/// The figures are the load over the strain at half of the peak load, worked out apart from the reader.
#[test]
#[ignore = "needs TOILE_CORPUS"]
fn the_lab_gives_back_the_stretch_of_measured_fabrics() {
    let folder = Path::new(&std::env::var_os("TOILE_CORPUS").unwrap()).join("u3m");
    for (name, secants) in
        [("physics_example.json", [110.0, 65.0, 72.0]), ("physics_example2.json", [1053.0, 1786.0, 244.0])]
    {
        let read = fabric_from(&folder.join(name)).unwrap();
        let readings = crate::cloth::lab::run(&read.value, || Ok(())).unwrap();
        let measured: Vec<f32> = readings[..6].iter().map(|reading| reading.measured).collect();
        assert!(
            is_near(&measured, &secants.map(|own| [own; 2]).concat(), 0.15) && read.warnings.is_empty(),
            "{measured:?}"
        );
    }
    let said = fabric_from(&folder.join("Example_1.0.u3m")).unwrap().warnings.join("\n");
    assert!(
        said.contains("Example_0.9_BASE.jpg is not in its folder") && said.contains("no measured physics"),
        "{said}"
    );
}
