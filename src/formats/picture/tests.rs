use super::density::header_density;
use super::*;
use image::codecs::jpeg::PixelDensity;
use image::{ImageEncoder, RgbImage};
use moxcms::ColorProfile;
use std::io::Cursor;

fn jpeg(dpi: Option<u16>, exif: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    if let Some(dpi) = dpi {
        encoder.set_pixel_density(PixelDensity::dpi(dpi));
    }
    encoder.set_exif_metadata(exif.to_vec()).unwrap();
    encoder.encode_image(&RgbImage::new(600, 300)).unwrap();
    bytes
}

fn width_mm(bytes: Vec<u8>) -> f32 {
    (1e4 * parse_raster(bytes).unwrap().value.width()).round() / 10.0
}

#[test]
fn a_picture_is_as_wide_as_its_header_says() {
    assert_eq!(width_mm(jpeg(Some(300), &[])), 50.8);
    assert_eq!(width_mm(jpeg(None, &[])), 101.6);
    // This Exif block says that the picture is rotated by 90°, and has 200 pixels to the inch.
    let exif = b"MM\0*\0\0\0\x08\0\x02\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\x01\x1a\0\x05\0\0\0\x01\0\0\0\x26\0\0\0\0\0\0\0\xc8\0\0\0\x01";
    assert_eq!(width_mm(jpeg(None, exif)), 38.1);
    assert_eq!(
        header_density(b"\x89PNG\r\n\x1a\n\0\0\0\x01IHDR.crc.\0\0\0\x09pHYs\0\0\x27\x10\0\0\x27\x10\x01", 0),
        Some(10_000.0)
    );
}

#[test]
fn pixels_that_are_not_square_get_a_warning() {
    let mut bytes = jpeg(Some(100), &[]);
    assert!(parse_raster(bytes.clone()).unwrap().warnings.is_empty());
    bytes[17] = 200;
    assert!(parse_raster(bytes).unwrap().warnings[0].contains("100 dpi across and 200 dpi down"));
}

#[test]
fn a_picture_cut_short_is_refused() {
    let whole = jpeg(None, &[]);
    assert!(parse_raster(whole[..whole.len() - 200].to_vec()).is_err());
}

/// A picture of one colour, written by `encoder` with a profile.
fn tagged(mut encoder: impl ImageEncoder, profile: &ColorProfile, colour: [u8; 3]) {
    encoder.set_icc_profile(profile.encode().unwrap()).unwrap();
    RgbImage::from_pixel(16, 16, image::Rgb(colour)).write_with_encoder(encoder).unwrap();
}

fn assert_reads_as(bytes: Vec<u8>, wanted: [u8; 3], tolerance: u8) {
    let read = parse_raster(bytes).unwrap();
    assert!(read.warnings.is_empty() && is_png_or_jpeg(&read.value.picture.bytes), "{:?}", read.warnings);
    let colour = read.value.picture.decode().unwrap()[(8, 8)].0;
    assert!(
        colour[3] == 255 && (0..3).all(|k| colour[k].abs_diff(wanted[k]) <= tolerance),
        "{colour:?} for {wanted:?}"
    );
}

#[test]
fn display_p3_becomes_srgb_in_every_format() {
    let (profile, red, mut files) = (ColorProfile::new_display_p3(), [200, 60, 60], [(); 4].map(|()| Vec::new()));
    tagged(PngEncoder::new(&mut files[0]), &profile, red);
    tagged(JpegEncoder::new_with_quality(&mut files[1], 100), &profile, red);
    tagged(image::codecs::webp::WebPEncoder::new_lossless(&mut files[2]), &profile, red);
    tagged(image::codecs::tiff::TiffEncoder::new(Cursor::new(&mut files[3])), &profile, red);
    // This follows from the primaries of the two spaces.
    files.into_iter().for_each(|file| assert_reads_as(file, [217, 42, 52], 2));
}

#[test]
fn a_picture_in_srgb_is_kept_as_it_is() {
    let mut file = Vec::new();
    tagged(JpegEncoder::new(&mut file), &ColorProfile::new_srgb(), [200, 60, 60]);
    assert_eq!(parse_raster(file.clone()).unwrap().value.picture.bytes, file);
}

#[test]
fn a_grey_picture_follows_its_gamma() {
    let mut file = Vec::new();
    let mut encoder = PngEncoder::new(&mut file);
    encoder.set_icc_profile(ColorProfile::new_gray_with_gamma(1.0).encode().unwrap()).unwrap();
    image::GrayImage::from_pixel(16, 16, image::Luma([128])).write_with_encoder(encoder).unwrap();
    // Half of the light is level 188 in sRGB.
    assert_reads_as(file, [188; 3], 1);
}

/// A CMYK profile in which only black ink shows, from white down to an L* of 50.
fn black_only_profile() -> Vec<u8> {
    let ramps = |channels: usize| (0..=255).cycle().take(256 * channels).collect::<Vec<u8>>();
    let identity = [1, 0, 0, 0, 1, 0, 0, 0, 1].map(|entry: u32| (entry << 16).to_be_bytes()).concat();
    let corners: Vec<u8> = (0..16).flat_map(|corner| [if corner % 2 == 0 { 255 } else { 128 }, 128, 128]).collect();
    let table = [&b"mft1\0\0\0\0\x04\x03\x02\0"[..], &identity, &ramps(4), &corners, &ramps(3)].concat();
    let mut header = [0; 128];
    header[..4].copy_from_slice(&(144 + table.len() as u32).to_be_bytes());
    header[8..24].copy_from_slice(b"\x02\x10\0\0prtrCMYKLab ");
    header[36..40].copy_from_slice(b"acsp");
    [&header[..], b"\0\0\0\x01A2B0\0\0\0\x90", &(table.len() as u32).to_be_bytes(), &table].concat()
}

fn cmyk_tiff(inks: [u8; 4], profile: Option<&[u8]>) -> Vec<u8> {
    use tiff::encoder::{Rational, TiffEncoder, colortype::CMYK8};
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<CMYK8>(300, 16).unwrap();
    image.resolution(tiff::tags::ResolutionUnit::Inch, Rational { n: 300, d: 1 });
    if let Some(profile) = profile {
        image.encoder().write_tag(tiff::tags::Tag::IccProfile, profile).unwrap();
    }
    image.write_data(&inks.repeat(300 * 16)).unwrap();
    file.into_inner()
}

#[test]
fn cmyk_goes_through_its_profile_or_else_is_warned_of() {
    let profile = black_only_profile();
    assert_reads_as(cmyk_tiff([255, 0, 0, 0], Some(&profile)), [255; 3], 3);
    // Half ink has an L* of 75, or a luminance of 0.483. With full ink's 0.184 as black that is 0.366, or level 163.
    assert_reads_as(cmyk_tiff([0, 0, 0, 128], Some(&profile)), [163; 3], 3);
    assert!(parse_raster(cmyk_tiff([255, 0, 0, 0], None)).unwrap().warnings[0].contains("no colour profile"));
    assert_eq!(width_mm(cmyk_tiff([0; 4], None)), 25.4);
}

/// These pictures carry other people's profiles, so they are kept beside the corpus.
#[test]
#[ignore = "needs TOILE_CORPUS"]
fn real_profiles_give_the_colours_of_the_plain_picture() {
    let folder = Path::new(&std::env::var_os("TOILE_CORPUS").unwrap()).join("../faults/pictures");
    let pixels = |name: &str| read(&folder.join(name)).unwrap().value.picture.decode().unwrap();
    // The red, green and blue of plain.png. Inks cannot reach them, so those of swop.jpg are as Little CMS converts it.
    let plain = [[220, 30, 30], [30, 160, 60], [30, 60, 200]];
    let printed = [[219, 41, 46], [20, 159, 78], [52, 77, 160]];
    for (name, colours, most) in [("plain.png", plain, 0), ("adobe.png", plain, 4), ("swop.jpg", printed, 10)] {
        for (x, colour) in [40, 120, 200].into_iter().zip(colours) {
            let got = pixels(name)[(x, 40)];
            // Levels under 16 hold less than 0.5% of the light, so converters differ there by many levels.
            let is_near = |(&got, wanted): (&u8, u8)| got.max(16).abs_diff(wanted) <= most;
            assert!(got.0.iter().zip(colour).all(is_near), "{name}: {got:?}");
        }
    }
    let red = pixels("display-p3.png")[(8, 8)];
    assert!(red.0.iter().zip([217, 42, 52]).all(|(got, wanted)| got.abs_diff(wanted) <= 1), "{red:?}");
}
