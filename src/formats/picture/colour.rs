//! Converts a picture's colours to sRGB, through the ICC profile that it carries.

use super::JPEG_START;
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::scene::{Picture, srgb};
use glam::Vec3;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, RgbaImage};
use moxcms::{ColorProfile, DataColorSpace, Layout, Transform16BitExecutor, TransformOptions};
use rayon::prelude::*;
use std::io::Cursor;
use std::sync::Arc;
use tiff::decoder::{DecodingResult, Limits};
use zune_jpeg::zune_core::{colorspace::ColorSpace, options::DecoderOptions};

/// The pixels are converted this many at a time, so that no 16-bit copy of a whole picture is made.
const PIXELS_A_BATCH: usize = 4096;

/// The picture's upright pixels in sRGB, or none if [`Picture::decode`] gives the best that there is.
pub(super) fn in_srgb(picture: &Picture) -> Result<Imported<Option<RgbaImage>>> {
    let mut decoder = Picture::decoder(&picture.bytes)?;
    let (size, turn) = (decoder.dimensions(), decoder.orientation().unwrap_or(Orientation::NoTransforms));
    let inks = inks(&picture.bytes)?;
    let unconverted =
        |warning: Option<&str>| Imported { value: None, warnings: Vec::from_iter(warning.map(str::to_owned)) };
    let Some(profile) = tiff_profile(&picture.bytes).or_else(|| decoder.icc_profile().ok().flatten()) else {
        return Ok(unconverted(
            inks.map(|_| "the picture is in CMYK with no colour profile, so its colours are only approximate"),
        ));
    };
    let Some((space, transform)) = to_srgb(&profile, inks.is_some(), decoder.color_type().has_color()) else {
        return Ok(unconverted(Some("the picture's colour profile cannot be used, so its colours may be off")));
    };
    if space != DataColorSpace::Cmyk && changes_nothing(&*transform, space) {
        return Ok(unconverted(None));
    }
    let mut pixels = RgbaImage::new(size.0, size.1);
    match inks {
        Some(Inks { levels, alphas }) => {
            ensure!(
                levels.len() == pixels.len(),
                "the picture's inks are stored apart; save it with its pixels interleaved"
            );
            convert(&*transform, &levels, &mut pixels)?;
            compensate_black_point(&*transform, &mut pixels)?;
            pixels
                .pixels_mut()
                .enumerate()
                .for_each(|(index, pixel)| pixel[3] = alphas.get(index).map_or(255, |&alpha| alpha));
        }
        None => {
            let source = DynamicImage::from_decoder(decoder).map_err(Error::new)?;
            let is_deep = source.color().bytes_per_pixel() > source.color().channel_count();
            match (space, is_deep) {
                (DataColorSpace::Gray, _) => convert(&*transform, &source.into_luma_alpha16(), &mut pixels)?,
                (_, true) => convert(&*transform, &source.into_rgba16(), &mut pixels)?,
                (_, false) => convert(&*transform, &source.into_rgba8(), &mut pixels)?,
            }
        }
    }
    let mut upright = DynamicImage::from(pixels);
    upright.apply_orientation(turn);
    Ok(Imported::clean(Some(upright.into_rgba8())))
}

/// The profile's colour space and its transform to sRGB with alpha. It is none for a profile that is damaged or that is
/// for another kind of pixel.
fn to_srgb(profile: &[u8], is_cmyk: bool, has_colour: bool) -> Option<(DataColorSpace, Arc<Transform16BitExecutor>)> {
    let profile = ColorProfile::new_from_slice(profile).ok()?;
    let layout = match (profile.color_space, is_cmyk) {
        (DataColorSpace::Cmyk, true) | (DataColorSpace::Rgb, false) => Layout::Rgba,
        (DataColorSpace::Gray, false) if !has_colour => Layout::GrayAlpha,
        _ => return None,
    };
    let transform =
        profile.create_transform_16bit(layout, &ColorProfile::new_srgb(), Layout::Rgba, TransformOptions::default());
    Some((profile.color_space, transform.ok()?))
}

/// Whether the profile is one of sRGB's many. Such a picture is kept as it is.
fn changes_nothing(transform: &Transform16BitExecutor, space: DataColorSpace) -> bool {
    let is_grey = space == DataColorSpace::Gray;
    let probe = |index: u8| [1, 6, 36].map(|place| 51 * (if is_grey { index } else { index / place } % 6));
    let probes: Vec<u8> = (0..216).map(probe).flat_map(|[red, green, blue]| [red, green, blue, 255]).collect();
    let source: Vec<u8> =
        if is_grey { probes.chunks(4).flat_map(|probe| [probe[0], 255]).collect() } else { probes.clone() };
    let mut converted = vec![0; probes.len()];
    convert(transform, &source, &mut converted).is_ok()
        && probes.iter().zip(converted).all(|(&a, b)| a.abs_diff(b) <= 2)
}

/// `source` has levels of 8 or 16 bits, and `target` is RGBA.
fn convert<T: Copy + Into<u16> + Sync>(
    transform: &Transform16BitExecutor,
    source: &[T],
    target: &mut [u8],
) -> Result<()> {
    let (channels, widening) = (4 * source.len() / target.len(), if size_of::<T>() == 1 { 257 } else { 1 });
    let batches = source.par_chunks(channels * PIXELS_A_BATCH).zip(target.par_chunks_mut(4 * PIXELS_A_BATCH));
    batches.try_for_each(|(source, target)| {
        let wide: Vec<u16> = source.iter().map(|&level| level.into() * widening).collect();
        let mut converted = vec![0; target.len()];
        transform
            .transform(&wide, &mut converted)
            .map_err(|error| Error::new(error).about("its colours could not be converted"))?;
        target.iter_mut().zip(converted).for_each(|(level, wide)| *level = narrowed(wide));
        Ok(())
    })
}

/// Scales the light so that the darkest mix of inks is black, as ISO 18619 describes and as picture editors do when they
/// show a CMYK file. Without it the print would look washed out beside the designer's original.
fn compensate_black_point(transform: &Transform16BitExecutor, pixels: &mut RgbaImage) -> Result<()> {
    // An L* of 50. A profile whose darkest colour is lighter than this is not stretched further.
    const LIGHTEST_BLACK: f32 = 0.184;
    let mut darkest = [0; 4];
    convert(transform, &[u8::MAX; 4], &mut darkest)?;
    let luminance = srgb::linear([darkest[0], darkest[1], darkest[2]]).dot(Vec3::new(0.2126, 0.7152, 0.0722));
    let black = luminance.min(LIGHTEST_BLACK);
    let scaled = |level: u8| srgb::encoded((srgb::linear([level; 3]) - black) / (1.0 - black))[0];
    let levels: Vec<u8> = (0..=u8::MAX).map(scaled).collect();
    for level in pixels.pixels_mut().flat_map(|pixel| &mut pixel.0[..3]) {
        *level = levels[usize::from(*level)];
    }
    Ok(())
}

fn narrowed(level: u16) -> u8 {
    ((u32::from(level) + 128) / 257) as u8
}

/// The pixels of a CMYK picture, which the `image` crate would turn into RGB without its profile.
struct Inks {
    /// Cyan, magenta, yellow and black for each pixel, with 255 for full ink.
    levels: Vec<u8>,
    /// It is empty for an opaque picture.
    alphas: Vec<u8>,
}

/// None for a picture that is not in CMYK.
fn inks(bytes: &[u8]) -> Result<Option<Inks>> {
    if bytes.starts_with(JPEG_START) { jpeg_inks(bytes) } else { tiff_inks(bytes) }
}

fn jpeg_inks(bytes: &[u8]) -> Result<Option<Inks>> {
    let options = DecoderOptions::default().set_strict_mode(false).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers().map_err(Error::new)?;
    let Some(space @ (ColorSpace::CMYK | ColorSpace::YCCK)) = decoder.input_colorspace() else { return Ok(None) };
    let mut decoder =
        zune_jpeg::JpegDecoder::new_with_options(Cursor::new(bytes), options.jpeg_set_out_colorspace(space));
    let mut levels = decoder.decode().map_err(Error::new)?;
    // A JPEG stores its inks inverted, as Photoshop does. YCCK codes the first three as JFIF codes RGB.
    for pixel in levels.as_chunks_mut::<4>().0 {
        let [luma, blue, red] = [0, 1, 2].map(|channel| f32::from(pixel[channel]));
        let (blue, red) = (blue - 128.0, red - 128.0);
        *pixel = pixel.map(|level| !level);
        if space == ColorSpace::YCCK {
            let inks = [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue];
            pixel[..3].copy_from_slice(&inks.map(|ink| ink.round() as u8));
        }
    }
    Ok(Some(Inks { levels, alphas: Vec::new() }))
}

/// The `image` crate misses a TIFF's profile if the tag's type is not the one that it expects.
fn tiff_profile(bytes: &[u8]) -> Option<Vec<u8>> {
    tiff::decoder::Decoder::new(Cursor::new(bytes)).ok()?.get_tag_u8_vec(tiff::tags::Tag::IccProfile).ok()
}

fn tiff_inks(bytes: &[u8]) -> Result<Option<Inks>> {
    let Ok(mut decoder) = tiff::decoder::Decoder::new(Cursor::new(bytes)) else { return Ok(None) };
    let channels = match decoder.colortype() {
        Ok(tiff::ColorType::CMYK(8 | 16)) => 4,
        Ok(tiff::ColorType::CMYKA(8 | 16)) => 5,
        _ => return Ok(None),
    };
    // The picture's size has been checked already.
    let samples = match decoder.with_limits(Limits::unlimited()).read_image().map_err(Error::new)? {
        DecodingResult::U8(samples) => samples,
        DecodingResult::U16(samples) => samples.into_iter().map(narrowed).collect(),
        _ => return Ok(None),
    };
    let pixels = || samples.chunks_exact(channels);
    let levels = pixels().flat_map(|pixel| &pixel[..4]).copied().collect();
    Ok(Some(Inks { levels, alphas: pixels().flat_map(|pixel| &pixel[4..]).copied().collect() }))
}
