//! Importing and exporting painted maps as pictures.

use crate::trims::{dress, object};
use image::{DynamicImage, GrayImage, Luma, Rgba, RgbaImage};

fn level(x: u32, width: u32) -> u8 {
    [0, 128, 255][(3 * x / width) as usize]
}

/// An indexed-colour PNG of three pixels: black, grey and white.
fn palette_png() -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        let mut sum = flate2::Crc::new();
        sum.update(&[kind, data].concat());
        [&(data.len() as u32).to_be_bytes(), kind, data, &sum.sum().to_be_bytes()].concat()
    };
    let mut rows = Vec::new();
    let indices: Vec<u8> = [0].into_iter().chain((0..90).map(|x| x / 30)).collect();
    std::io::Read::read_to_end(&mut flate2::read::ZlibEncoder::new(&indices[..], Default::default()), &mut rows)
        .unwrap();
    let header = chunk(b"IHDR", &[0, 0, 0, 90, 0, 0, 0, 1, 8, 3, 0, 0, 0]);
    let palette = chunk(b"PLTE", &[0, 0, 0, 128, 128, 128, 255, 255, 255]);
    [b"\x89PNG\r\n\x1a\n".to_vec(), header, palette, chunk(b"IDAT", &rows), chunk(b"IEND", &[])].concat()
}

#[test]
fn a_map_reads_the_same_at_any_depth_and_size_in_grey_palette_or_alpha() {
    let folder = dress();
    let grey = |width, height| DynamicImage::from(GrayImage::from_fn(width, height, |x, _| Luma([level(x, width)])));
    let clear = |colour: u8| RgbaImage::from_fn(90, 40, |x, _| Rgba([colour, colour, colour, level(x, 90)])).into();
    let pictures = [
        grey(90, 90),
        grey(3000, 70),
        grey(90, 9).to_luma16().into(),
        grey(90, 9).to_rgba16().into(),
        clear(0),
        clear(255),
    ];
    (0..).zip(&pictures).for_each(|(number, picture)| picture.save(folder.path(&format!("{number}.png"))).unwrap());
    folder.write("6.png", palette_png());
    for (number, kind) in (0..7).zip(["rigidity", "wrinkles", "mask"].into_iter().cycle()) {
        folder.run(&format!("add s.toile {kind} {number}.png --on dress/back-skirt"));
        folder.run(&format!("export s.toile out.png --map {kind} --on dress/back-skirt"));
        let out = image::open(folder.path("out.png")).unwrap().to_rgb8();
        for x in [1, 3, 5].map(|sixth| sixth * out.width() / 6) {
            assert!(
                out[(x, out.height() / 2)].0.iter().all(|seen| seen.abs_diff(level(x, out.width())) <= 1),
                "{number}"
            );
        }
    }
}

#[test]
fn what_is_no_picture_is_refused_and_the_scene_is_kept() {
    let folder = dress();
    let scene = folder.read("s.toile");
    folder.write("cut.png", &palette_png()[..60]);
    folder.write("words.png", "not a picture");
    folder.write("art.svg", "<svg/>");
    for name in ["cut.png", "words.png", "art.svg", "missing.png"] {
        assert!(folder.refuse(&format!("add s.toile rigidity {name} --on dress")).contains(name));
    }
    assert_eq!(folder.read("s.toile"), scene);
}

#[test]
fn a_full_export_has_wrinkles_as_geometry_and_a_plain_one_has_not() {
    let folder = dress();
    folder.run("export s.toile before.obj --plain");
    GrayImage::from_pixel(1, 1, Luma([255])).save(folder.path("all.png")).unwrap();
    folder.run("add s.toile wrinkles all.png --on dress --width 200");
    folder.run("export s.toile plain.obj --plain");
    folder.run("export s.toile full.obj");
    let [before, plain, full] = ["before.obj", "plain.obj", "full.obj"].map(|name| object(&folder.text(name), "Dress"));
    assert!(before == plain && !plain.is_empty() && full.len() > 15 * plain.len());
}
