//! Writes PDF pages of lines, pictures and text. Lengths are millimetres from a page's lower left corner.
//! `read` takes patterns from other programs' PDFs.

mod joining;
mod read;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod tiles;

use super::Imported;
use crate::error::{Error, Result};
use flate2::{Compression, write::ZlibEncoder};
use glam::Vec2;
use std::io::Write;

const POINTS_IN_A_MM: f32 = 72.0 / 25.4;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum Paper {
    #[default]
    A4,
    Letter,
    A0,
    /// A roll that is 914 mm wide, for a plotter
    Roll,
    /// One page with bold lines and a grid, to project onto the cloth
    Projector,
}

impl Paper {
    /// The longest page in millimetres that common readers show, which is 200 inches.
    pub const LONGEST: f32 = 5080.0;

    /// In millimetres. For a roll and a projector it is the most, and a page is cut to its contents.
    pub fn size(self) -> Vec2 {
        match self {
            Self::A4 => Vec2::new(210.0, 297.0),
            Self::Letter => Vec2::new(215.9, 279.4),
            Self::A0 => Vec2::new(841.0, 1189.0),
            Self::Roll => Vec2::new(914.0, Self::LONGEST),
            Self::Projector => Vec2::splat(Self::LONGEST),
        }
    }
}

#[derive(Default)]
pub(crate) struct Page {
    operators: String,
    /// Each line of text with its height, and the place in `operators` where it goes once the fonts are known.
    texts: Vec<(usize, f32, String)>,
    /// Each picture as a complete PDF image object.
    pictures: Vec<Vec<u8>>,
    /// Its size, if that is not the paper's.
    pub size: Option<Vec2>,
    /// While this is set, lines and text have this colour in place of their grey.
    pub colour: Option<[u8; 3]>,
}

impl Page {
    /// The operator that sets the colour to fill with. In capitals it sets the colour to stroke with.
    fn ink(&self, grey: f32) -> String {
        let levels = self.colour.map(|colour| colour.map(|level| f32::from(level) / 255.0));
        levels.map_or(format!("{grey} g"), |[red, green, blue]| format!("{red:.3} {green:.3} {blue:.3} rg"))
    }

    /// Puts everything that `draw` draws on one of the file's layers.
    pub fn on_layer(&mut self, layer: usize, draw: impl FnOnce(&mut Self)) {
        self.operators += &format!("/OC /L{layer} BDC\n");
        draw(self);
        self.operators += "EMC\n";
    }

    /// Strokes a polyline. The pair is the line's width and, if it is dashed, the length of a dash.
    pub fn line(&mut self, points: impl IntoIterator<Item = Vec2>, (width, dash): (f32, Option<f32>), grey: f32) {
        let (dash, ink) = (dash.map_or(String::new(), |dash| dash.to_string()), self.ink(grey).to_uppercase());
        self.operators += &format!("{width} w [{dash}] 0 d {ink}\n");
        for (index, point) in points.into_iter().enumerate() {
            self.operators += &format!("{:.3} {:.3} {}\n", point.x, point.y, if index == 0 { 'm' } else { 'l' });
        }
        self.operators += "S\n";
    }

    pub fn frame(&mut self, corner: Vec2, size: Vec2, width: f32, grey: f32) {
        self.operators +=
            &format!("{width} w [] 0 d {grey} G {:.3} {:.3} {:.3} {:.3} re S\n", corner.x, corner.y, size.x, size.y);
    }

    /// Draws one line of text, which starts at `at` on its baseline.
    pub fn text(&mut self, at: Vec2, height: f32, grey: f32, text: &str) {
        self.operators += &format!("{} BT {:.2} {:.2} Td\n", self.ink(grey), at.x, at.y);
        self.texts.push((self.operators.len(), height, text.to_owned()));
        self.operators += "ET\n";
    }

    fn contents(&self, typesetter: &mut text::Typesetter) -> Result<String> {
        let (mut contents, mut done) = (format!("{POINTS_IN_A_MM} 0 0 {POINTS_IN_A_MM} 0 0 cm 1 j\n"), 0);
        for &(place, height, ref text) in &self.texts {
            contents += &self.operators[std::mem::replace(&mut done, place)..place];
            contents += &typesetter.line(text, height)?;
        }
        Ok(contents + &self.operators[done..])
    }

    pub fn swatch(&mut self, corner: Vec2, size: Vec2, colour: [u8; 3]) {
        let [red, green, blue] = colour.map(|level| f32::from(level) / 255.0);
        self.operators += &format!(
            "0.1 w 0.5 G {red:.3} {green:.3} {blue:.3} rg {:.2} {:.2} {} {} re B\n",
            corner.x, corner.y, size.x, size.y
        );
    }

    pub fn picture(&mut self, pixels: &image::RgbImage, corner: Vec2, size: Vec2) -> Result<()> {
        let (mut jpeg, (width, height)) = (Vec::new(), pixels.dimensions());
        image::codecs::jpeg::JpegEncoder::new_with_quality(&mut jpeg, 92).encode_image(pixels).map_err(Error::new)?;
        let entries = format!(
            "/Type /XObject /Subtype /Image /Width {width} /Height {height} /ColorSpace /DeviceRGB /BitsPerComponent 8"
        );
        self.operators += &format!(
            "q {:.2} 0 0 {:.2} {:.2} {:.2} cm /P{} Do Q\n",
            size.x,
            size.y,
            corner.x,
            corner.y,
            self.pictures.len()
        );
        self.pictures.push(stream(&format!("{entries} /Filter /DCTDecode"), &jpeg));
        Ok(())
    }

    /// Clips everything that `draw` draws to a rectangle.
    pub fn within(&mut self, corner: Vec2, size: Vec2, draw: impl FnOnce(&mut Self)) {
        self.operators += &format!("q {:.3} {:.3} {:.3} {:.3} re W n\n", corner.x, corner.y, size.x, size.y);
        draw(self);
        self.operators += "Q\n";
    }
}

fn stream(entries: &str, data: &[u8]) -> Vec<u8> {
    [format!("<< {entries} /Length {} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"].concat()
}

/// Text as hexadecimal UTF-16.
fn utf16(text: &str) -> String {
    text.encode_utf16().map(|unit| format!("{unit:04x}")).collect()
}

fn packed(entries: &str, data: &[u8]) -> Vec<u8> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::default());
    let data = packer.write_all(data).and_then(|()| packer.finish()).expect("memory can be written");
    stream(&format!("{entries} /Filter /FlateDecode"), &data)
}

/// `layers` has the names of the layers that a reader can switch on and off.
pub(crate) fn to_bytes(pages: &[Page], paper: Paper, layers: &[String]) -> Result<Imported<Vec<u8>>> {
    // Objects are numbered from 1. The first three are the catalogue, and the page tree and the fonts, which are filled in below.
    let mut objects: Vec<Vec<u8>> = vec![Vec::new(); 3];
    objects.extend(layers.iter().map(|name| format!("<< /Type /OCG /Name <feff{}> >>", utf16(name)).into()));
    let listed: String = (0..layers.len()).map(|layer| format!("{} 0 R ", 4 + layer)).collect();
    let named: String = (0..layers.len()).map(|layer| format!("/L{layer} {} 0 R ", 4 + layer)).collect();
    let optional = if layers.is_empty() {
        String::new()
    } else {
        format!("/OCProperties << /OCGs [{listed}] /D << /Order [{listed}] >> >> ")
    };
    objects[0] =
        format!("<< /Type /Catalog /Pages 2 0 R {optional}/ViewerPreferences << /PrintScaling /None >> >>").into();
    let mut kids = String::new();
    let mut typesetter = text::Typesetter::new();
    for page in pages {
        let pictures: String =
            (0..page.pictures.len()).map(|index| format!("/P{index} {} 0 R ", objects.len() + 1 + index)).collect();
        objects.extend(page.pictures.iter().cloned());
        objects.push(packed("", page.contents(&mut typesetter)?.as_bytes()));
        let (contents, resources) =
            (objects.len(), format!("/Font 3 0 R /XObject << {pictures}>> /Properties << {named}>>"));
        let size = page.size.unwrap_or(paper.size()) * POINTS_IN_A_MM;
        objects.push(format!("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {:.2} {:.2}] /Contents {contents} 0 R /Resources << {resources} >> >>", size.x, size.y).into());
        kids += &format!("{} 0 R ", objects.len());
    }
    objects[1] = format!("<< /Type /Pages /Kids [{kids}] /Count {} >>", pages.len()).into();
    objects[2] = typesetter.embed(&mut objects)?.into();
    let (mut file, mut table) = (b"%PDF-1.6\n%\xe2\xe3\xcf\xd3\n".to_vec(), String::new());
    for (number, object) in (1..).zip(&objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    let (count, start) = (objects.len() + 1, file.len());
    file.extend(format!("xref\n0 {count}\n0000000000 65535 f \n{table}trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{start}\n%%EOF\n").bytes());
    Ok(Imported { value: file, warnings: Vec::from_iter(crate::fonts::missing_warning(&typesetter.missing)) })
}
