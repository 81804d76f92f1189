//! Reads a vector PDF as a drawing of pattern pieces.

use super::joining::{self, Sheet};
use crate::error::{Error, Result, ensure};
use crate::formats::Imported;
use crate::formats::pieces::PatternFile;
use crate::formats::pieces::drawing::{Stroke, Text};
use crate::formats::registry::{Format, Handler};
use glam::Vec2;
use hayro_interpret::font::GlyphRun;
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::{self, Dict};
use hayro_interpret::hayro_syntax::{LoadPdfError, Pdf};
use hayro_interpret::kurbo::{self, BezPath, PathEl, Point};
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, Paint, SoftMask, TransformExt, interpret_page,
};

inventory::submit! {
    Format { name: "PDF", extensions: &["pdf"], handler: Handler::Pieces(parse) }
}

const METRES_IN_A_POINT: f32 = 0.001 / super::POINTS_IN_A_MM;
const MAX_PAGES: usize = 400;
const MAX_POINTS: usize = 4_000_000;
/// Points by which a flattened curve may stray from the true one.
const TOLERANCE: f64 = 0.1;
/// A path that reaches further than this many points from its page is damaged.
const FURTHEST: f64 = 1e5;

/// Collects what is drawn on one page.
#[derive(Default)]
struct Recorder {
    sheet: Sheet,
    /// Metres in one of the page's units.
    unit: f32,
    /// For each marked content that is open, the name of its layer if it is one.
    layers: Vec<Option<String>>,
    /// Each layer that has begun, and whether anything was drawn in it.
    seen: std::collections::BTreeMap<String, bool>,
    /// Where the last glyph began.
    last_glyph: Vec2,
    points: usize,
    has_pictures: bool,
}

/// A text string, which is in UTF-16 or UTF-8 if it starts with a byte order mark.
fn decoded(bytes: &[u8]) -> String {
    encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned()
}

impl Recorder {
    fn place(&self, point: Point) -> Vec2 {
        Vec2::new(point.x as f32, point.y as f32) * self.unit
    }

    fn layer(&mut self) -> String {
        self.layers.iter().flatten().for_each(|own| _ = self.seen.insert(own.clone(), true));
        self.layers.iter().flatten().next().cloned().unwrap_or_default()
    }
}

impl<'a> Device<'a> for Recorder {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let (path, mut lines) = (props.transform * path, Vec::<Vec<Vec2>>::new());
        let box_around = path.control_box();
        let is_sane =
            [box_around.x0, box_around.x1, box_around.y0, box_around.y1].iter().all(|own| own.abs() < FURTHEST);
        let (Paint::Color(colour), true) = (&props.paint, is_sane && self.points <= MAX_POINTS) else { return };
        kurbo::flatten(&path, TOLERANCE, |element| match (element, lines.last_mut()) {
            (PathEl::MoveTo(point), _) => lines.push(vec![self.place(point)]),
            (PathEl::LineTo(point), Some(line)) => line.push(self.place(point)),
            (PathEl::ClosePath, Some(line)) => line.push(line[0]),
            _ => {}
        });
        let dashes = match mode {
            DrawMode::Stroke(stroke) | DrawMode::FillAndStroke(_, stroke) => Some(&stroke.dash_array),
            DrawMode::Fill(_) => None,
            DrawMode::Invisible => return,
        };
        let stroke = Stroke {
            layer: self.layer(),
            pen: format!("{:?} {dashes:?}", colour.to_rgba().to_rgba8()),
            is_stroked: dashes.is_some(),
            is_filled: !matches!(mode, DrawMode::Stroke(_)),
            ..Stroke::default()
        };
        for mut points in lines {
            points.dedup();
            self.points += points.len();
            self.sheet.drawing.strokes.extend((points.len() > 1).then(|| Stroke { points, ..stroke.clone() }));
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, _: &DrawMode) {
        self.layer();
        for glyph in run.glyphs() {
            // A glyph's own space has 1000 units to the em.
            let [at, top] = [0.0, 1000.0].map(|y| self.place(props.transform * glyph.transform() * Point::new(0.0, y)));
            let letters = match glyph.as_unicode() {
                Some(BfString::Char(letter)) => letter.to_string(),
                Some(BfString::String(letters)) => letters,
                None => continue,
            };
            let (height, step) = (at.distance(top), at - std::mem::replace(&mut self.last_glyph, at));
            let is_in_line = step.length() < 1.6 * height && step.dot(top - at).abs() < 0.3 * height * height;
            match self.sheet.drawing.texts.last_mut().filter(|_| is_in_line) {
                Some(text) => {
                    text.text += &letters;
                    text.centre += step / 2.0;
                }
                None => self.sheet.drawing.texts.push(Text {
                    text: letters,
                    centre: at.lerp(top, 0.3),
                    height,
                    group: None,
                }),
            }
        }
    }

    fn begin_marked_content(&mut self, tag: &[u8], properties: Option<&Dict<'_>>) {
        let name = properties.filter(|_| tag == b"OC").and_then(|own| own.get::<object::String>(b"Name"));
        let name = name.map(|name| decoded(name.as_bytes()));
        name.iter().for_each(|name| _ = self.seen.entry(name.clone()).or_default());
        self.layers.push(name);
    }

    fn end_marked_content(&mut self) {
        self.layers.pop();
    }

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {
        self.has_pictures = true;
    }

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn pop_clip(&mut self) {}

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_transparency_group(&mut self) {}
}

pub(super) fn parse(bytes: &[u8]) -> Result<Imported<PatternFile>> {
    let pdf = Pdf::new(bytes.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => Error::new("it is locked with a password; save a copy without one"),
        LoadPdfError::Invalid => Error::new("not a PDF, or one that is damaged or cut short"),
    })?;
    ensure!(pdf.pages().len() <= MAX_PAGES, "it is over the limit of {MAX_PAGES} pages");
    let (cache, mut recorder, mut sheets) = (InterpreterCache::new(), Recorder::default(), Vec::new());
    for page in pdf.pages().iter() {
        let (width, height) = page.render_dimensions();
        let bounds = kurbo::Rect::new(0.0, 0.0, width.into(), height.into());
        let start = page.initial_transform(false).to_kurbo();
        // A page of more than 200 inches has a larger unit.
        recorder.unit = METRES_IN_A_POINT * page.raw().get::<f32>(b"UserUnit").unwrap_or(1.0).clamp(1.0, 100.0);
        recorder.sheet.size = Vec2::new(width, height) * recorder.unit;
        recorder.layers.clear();
        let mut context = Context::new(start, bounds, &cache, page.xref(), InterpreterSettings::default());
        interpret_page(page, &mut context, &mut recorder);
        ensure!(recorder.points <= MAX_POINTS, "it is over the limit of {MAX_POINTS} points");
        sheets.push(std::mem::take(&mut recorder.sheet));
    }
    let Imported { value: drawing, mut warnings } = joining::joined(sheets);
    let pieces: Vec<_> = drawing.pieces()?.iter().map(|piece| piece.mapped(|point| 1000.0 * point)).collect();
    ensure!(
        !pieces.is_empty() || !recorder.has_pictures,
        "it holds a picture of a pattern, and no outlines; save the picture as a PNG, and trace it in the editor"
    );
    let hidden: Vec<String> = recorder.seen.into_iter().filter(|own| !own.1).map(|own| own.0).collect();
    if !hidden.is_empty() {
        warnings.push(format!("these layers are switched off or empty, and were not read: {}", hidden.join(", ")));
    }
    Ok(Imported {
        value: PatternFile { pieces, metres: 0.001, is_unit_stated: true, base_size: String::new() },
        warnings,
    })
}
