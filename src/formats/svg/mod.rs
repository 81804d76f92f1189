//! SVG files: drawn into pixels for a print, or read as shapes for embroidery or as a pattern.

pub(crate) mod artwork;
pub(crate) mod curves;
mod document;
pub(crate) mod ink_stitch;
pub(super) mod pattern;
pub(crate) mod pattern_export;

use super::Imported;
use super::picture::SizedPicture;
use crate::error::{Error, Result, ensure};
use crate::formats::registry::{Format, Handler};
use crate::scene::Picture;
use document::Document;
use resvg::tiny_skia;

inventory::submit! {
    Format { name: "SVG", extensions: &["svg", "svgz"], handler: Handler::Picture(|bytes| rasterise(&bytes)) }
}

/// The number of pixels along the longer side of a rasterised SVG.
const PIXELS: f32 = 2048.0;

pub(super) fn rasterise(bytes: &[u8]) -> Result<Imported<SizedPicture>> {
    let Document { tree, unit, warnings, .. } = Document::parse(bytes, true)?;
    let scale = PIXELS / tree.size().width().max(tree.size().height());
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| ((side * scale).round() as u32).max(1));
    let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or_else(|| Error::new("the SVG's page has no size"))?;
    let fit =
        tiny_skia::Transform::from_scale(width as f32 / tree.size().width(), height as f32 / tree.size().height());
    resvg::render(&tree, fit, &mut pixmap.as_mut());

    let why = warnings.iter().map(|warning| format!("; {warning}")).collect::<String>();
    ensure!(pixmap.pixels().iter().any(|pixel| pixel.alpha() > 0), "nothing is drawn on the SVG's page{why}");
    let picture = Picture::new(pixmap.encode_png().map_err(Error::new)?)?;
    Ok(Imported { value: SizedPicture { picture, stated_width: Some(tree.size().width() * unit) }, warnings })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn svg(body: &str) -> Vec<u8> {
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="80mm" height="40mm" viewBox="0 0 2 1">{body}</svg>"#)
            .into()
    }

    #[test]
    fn a_page_keeps_its_size_and_its_left_on_the_left() {
        let read = rasterise(&svg(r#"<rect width="1" height="1" fill="red"/>"#)).unwrap().value;
        assert!((read.width() - 0.08).abs() < 1e-6);
        let pixels = read.picture.decode().unwrap();
        assert_eq!(
            (pixels.dimensions(), pixels[(500, 500)].0, pixels[(1500, 500)][3]),
            ((2048, 1024), [255, 0, 0, 255], 0)
        );
    }

    #[test]
    fn a_linked_file_is_not_read() {
        let folder = tempfile::tempdir().unwrap();
        let linked = folder.path().join("linked.png");
        image::RgbImage::new(4, 4).save(&linked).unwrap();
        let refusal = rasterise(&svg(&format!(r#"<image width="2" height="1" href="{}"/>"#, linked.display())));
        assert!(refusal.is_err_and(|error| error.to_string().contains("linked images")));
    }
}
