//! Mutation tests of the file readers. A reader may accept or refuse a damaged file, but its error must name the file,
//! and it must never panic or hang. `TOILE_MUTATIONS` sets the number of damaged copies of each sample.

use super::map_picture::MapPicture;
use super::{fabric_file, gltf, model, picture, svg, wif};
use crate::error::Result;
use crate::ops::{flat_patterns, garments};
use crate::scene::{Fabric, MapKind, Scene, file};
use crate::{Design, disk};
use base64::{Engine, engine::general_purpose::STANDARD};
use fastrand::Rng;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Boundary and malformed values that replace a number in a file.
const NUMBERS: [&str; 12] =
    ["0", "-1", "1", "2", "", "1e38", "-1e-38", "1e999", "NaN", "4294967295", "99999999999999999999", "65536"];
const PATTERN: &str = r#"{"properties": {"units_in_meter": 100}, "pattern": {"panels": {
"a": {"vertices": [[0, 0], [30, 0], [30, 40], [0, 40]], "translation": [0, 90, 20], "rotation": [0, 0, 0], "edges": [
{"endpoints": [0, 1], "curvature": {"type": "cubic", "params": [[0.3, -0.1], [0.6, -0.1]]}}, {"endpoints": [1, 2]},
{"endpoints": [2, 3], "curvature": {"type": "circle", "params": [20, 0, 1]}}, {"endpoints": [3, 0], "curvature": [0.5, 0.1]}]}},
"stitches": [[{"panel": "a", "edge": 1}, {"panel": "a", "edge": 3}]]}}"#;
const TWILL: &str = "[WIF]\n[COLOR PALETTE]\nRange=0,255\n[COLOR TABLE]\n1=200,0,0\n2=0,0,90\n[WARP]\nThreads=3\nColor=1\n\
    Spacing=0.1\nUnits=Centimeters\n[WEFT]\nColor=2\n[WARP COLORS]\n3=2\n[THREADING]\n1=1\n2=2\n3=3\n[TIEUP]\n1=1\n2=2\n3=3\n\
    [TREADLING]\n1=2,3\n2=1,3\n3=1,2\n";
const MESH: &str = "o a\nv 0 0 0\nv 0.1 0 0\nv 0.1 0.1 0 1 0 0\nv 0 0.1 0.02\nvt 0 0\nvt 1 1\nvn 0 0 1\nusemtl b\nf 1/1/1 2/2/1 3/1/1 4/2/1\nf -1 -2 -4\n";

/// Makes one random change: it truncates the file, alters a byte or a number, drops or repeats a line, or inserts
/// non-ASCII text.
fn damage(bytes: &mut Vec<u8>, random: &mut Rng) {
    // Half of the changes fall near the start, where a long file has its header and structure.
    let reach = if random.bool() { bytes.len().min(6000) } else { bytes.len() };
    let at = random.usize(..=reach);
    let find =
        |from: usize, is_it: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|byte| !is_it(byte)).count();
    let line = find(at, |&byte| byte == b'\n');
    let (next_line, number) = (find((line + 1).min(bytes.len()), |&byte| byte == b'\n'), find(at, u8::is_ascii_digit));
    let (span, new) = match random.u8(..12) {
        0 => (at..bytes.len(), Vec::new()),
        1 | 2 => (at..(at + 1).min(bytes.len()), vec![random.u8(..)]),
        3 => (line..next_line, Vec::new()),
        4 => (line..line, bytes[line..next_line].to_vec()),
        5 => (at..at, "é€".into()),
        6 | 7 => (number..(number + 1).min(bytes.len()), vec![random.digit(10) as u8]),
        _ => (
            number..find(number, |&byte| !byte.is_ascii_digit() && byte != b'.'),
            NUMBERS[random.usize(..NUMBERS.len())].into(),
        ),
    };
    bytes.splice(span, new);
}

/// Checks that `read` accepts the clean file, copes with every damaged copy, and refuses at least one.
fn survives<T: 'static>(name: &str, clean: impl Into<Vec<u8>>, read: fn(&Path) -> Result<T>) {
    let rounds = std::env::var("TOILE_MUTATIONS").map_or(150, |count| count.parse().unwrap());
    let (folder, clean) = (tempfile::tempdir().unwrap(), clean.into());
    let (path, mut refused) = (folder.path().join(name), 0);
    std::fs::write(&path, &clean).unwrap();
    read(&path).unwrap();
    for seed in 0..rounds {
        let (mut bytes, mut random) = (clean.clone(), Rng::with_seed(seed));
        (0..random.u8(1..4)).for_each(|_| damage(&mut bytes, &mut random));
        std::fs::write(&path, bytes).unwrap();
        let ((sender, receiver), own) = (channel(), path.clone());
        std::thread::spawn(move || sender.send(read(&own).err()));
        match receiver.recv_timeout(Duration::from_secs(120)) {
            Ok(None) => {}
            Ok(Some(error)) => {
                assert!(error.to_string().contains(name), "seed {seed} does not name {name}: {error}");
                refused += 1;
            }
            Err(RecvTimeoutError::Timeout) => panic!("seed {seed} hangs on {}", folder.keep().join(name).display()),
            Err(_) => panic!("seed {seed} panics on {}", folder.keep().join(name).display()),
        }
    }
    assert!(refused > 0, "no damage to {name} was noticed");
}

fn written(name: &str, write: impl FnOnce(&Path) -> Result<()>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join(name)).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

fn exported(name: &str, body: &str, garment: &str) -> Vec<u8> {
    let mut design = Design::new(body).unwrap();
    design.add_garment(garment).unwrap();
    written(name, |path| design.export(path))
}

fn as_garment(path: &Path) -> Result<()> {
    garments::garment_from(path, None, &Scene::new(None)).map(drop)
}

#[test]
fn scenes() {
    survives("a.toile", include_str!("../../tests/fixtures/format-1.toile"), file::open);
    survives("a.toile", file::SAMPLES[5].1, file::open);
}

#[test]
fn patterns() {
    survives("a.json", PATTERN, as_garment);
    for name in ["a.dxf", "a.svg", "a.pdf"] {
        survives(name, exported(name, "woman", "skirt"), |path| {
            flat_patterns::import(
                path,
                flat_patterns::Choices { sews: true, ..Default::default() },
                &[],
                &Scene::new(None),
            )
        });
    }
}

#[test]
fn artwork() {
    survives("a.svg", include_str!("../../assets/motifs/sprig.svg"), svg::artwork::read);
    survives("a.svg", include_str!("../../assets/motifs/sprig.svg"), svg::curves::read);
    survives("a.svg", svg::ink_stitch::tests::COLUMN, svg::artwork::read);
}

#[test]
fn models() {
    survives("a.obj", MESH, model::read);
    survives("a.obj", MESH, as_garment);
    survives("a.glb", include_bytes!("../../tests/fixtures/gltf/meshopt.glb"), model::read);
    survives("a.glb", include_bytes!("../../tests/fixtures/gltf/draco.glb"), model::read);
    for name in ["a.gltf", "a.glb"] {
        let (mut file, shape) = (
            gltf::write::Writer::default(),
            crate::geometry::solid::Solid::Sphere { radius: 0.01 }.mesh(glam::Vec3::ZERO),
        );
        let material = file.add("materials", serde_json::json!({}));
        let node = file.node(
            "a",
            &[gltf::write::Primitive { normals: shape.normals(), shape, material, ..Default::default() }],
            &[],
        );
        let bytes = written(name, |path| {
            if let [_, data] = &file.save(node.as_slice(), path)?.value[..] {
                let inline = format!("data:application/octet-stream;base64,{}", STANDARD.encode(disk::read(data, 1)?));
                disk::write(path, disk::read_text(path, 1)?.replace("a.bin", &inline).as_bytes())?;
            }
            Ok(())
        });
        survives(name, bytes.clone(), model::read);
        survives(name, bytes, gltf::avatar::read);
    }
}

#[test]
fn fabrics() {
    survives("a.wif", TWILL, wif::read);
    survives("a.fabric", written("a.fabric", |path| fabric_file::write(&Fabric::default(), path)), fabric_file::read);
}

#[test]
fn pictures() {
    let pixels = image::RgbImage::from_fn(24, 16, |x, y| image::Rgb([10 * x as u8, 15 * y as u8, 90]));
    for name in ["a.png", "a.jpg", "a.tif", "a.webp"] {
        let bytes = written(name, |path| pixels.save(path).map_err(crate::Error::new));
        survives(name, bytes.clone(), picture::read);
        survives(name, bytes, |path| MapPicture::read(path, MapKind::Wrinkles));
    }
    let chart = image::RgbImage::from_fn(24, 16, |x, y| image::Rgb([100 * ((x + y) % 3) as u8, 0, 90]));
    survives("a.png", written("a.png", |path| chart.save(path).map_err(crate::Error::new)), super::knit_chart::read);
}

#[test]
fn measurements() {
    let read = |path: &Path| super::measurements::read(path)?.choose(None);
    survives("a.yaml", "body:\n  height: 170.5\n  bust: 92\n  waist: 74\n  hips: 100\n", read);
    survives("a.csv", "name,value\nheight,170.5\nbust,92 cm\nwaist,74\nfigure,woman\n", read);
}

#[test]
fn stitch_files() {
    let (trim, embroidery) = crate::ops::trims::embroidery_from("sprig".as_ref(), Some(0.02)).unwrap().value;
    let program = crate::embroidery::Plan::of(&trim, &embroidery).program();
    for extension in super::stitches::EXTENSIONS {
        survives(&format!("a.{extension}"), program.to_bytes("a", extension).unwrap(), |path| {
            let (trim, embroidery) = crate::ops::trims::embroidery_from(path, None)?.value;
            Ok(crate::embroidery::Plan::of(&trim, &embroidery))
        });
    }
}

#[test]
fn scanned_fabrics() {
    use super::scans::tests::{files, zipped};
    survives("a.u3ma", zipped(&files()), crate::ops::fabrics::fabric_from);
    survives("a.u3m", files().remove(0).1, crate::ops::fabrics::fabric_from);
    survives("a.json", files().remove(1).1, crate::ops::fabrics::fabric_from);
}

#[cfg(feature = "app")]
#[test]
fn panoramas() {
    // Each row is run-length encoded, with one run for each of the four channels.
    let row = [2, 2, 0, 16, 144, 200, 144, 150, 144, 100, 144, 129];
    let bytes = [&b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8 +X 16\n"[..], &row.repeat(8)].concat();
    survives("a.hdr", bytes, |path| super::environment::read(path).map(|own| crate::photo::Environment::of(&own)));
}
