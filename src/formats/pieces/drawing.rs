//! The pieces in a drawing, such as an SVG or a PDF, without its logos, scale boxes, grids and dimensions.

use super::label::words;
use super::{Piece, loose, nest};
use crate::error::Result;
use crate::geometry::polygon;
use glam::Vec2;

/// A stroke with one of these words is not part of a piece.
const IGNORED: [&str; 13] = [
    "grid",
    "logo",
    "scalebox",
    "scale",
    "ruler",
    "mark",
    "note",
    "help",
    "hidden",
    "dimension",
    "drill",
    "title",
    "tiles",
];
/// The largest size of a notch symbol, in metres.
const NOTCH_SIZE: f32 = 0.013;
/// The furthest that a notch symbol may lie from the outline, in metres.
const NOTCH_REACH: f32 = 0.0025;
/// The barbs of a grain line's arrow are within this many metres of its tip.
const ARROW_SIZE: f32 = 0.02;

/// Lengths are in metres, with y up.
#[derive(Default)]
pub(crate) struct Drawing {
    pub strokes: Vec<Stroke>,
    pub texts: Vec<Text>,
    /// Each symbol's centre, and whether it is a buttonhole.
    pub buttons: Vec<(Vec2, bool)>,
}

#[derive(Clone, Default)]
pub(crate) struct Stroke {
    pub points: Vec<Vec2>,
    /// The identifying words (id, label and classes) of the path itself, in lower case.
    pub words: String,
    /// The same, with those of the groups around it.
    pub all_words: String,
    /// The name of the path, or of the nearest group around it that has one.
    pub name: Option<String>,
    pub layer: String,
    /// Any text that differs between strokes of different colours or dashes.
    pub pen: String,
    pub is_stroked: bool,
    pub is_filled: bool,
}

#[derive(Clone)]
pub(crate) struct Text {
    pub text: String,
    pub centre: Vec2,
    pub height: f32,
    /// The name of the nearest group around it that has one.
    pub group: Option<String>,
}

pub(crate) fn has(words: &str, wanted: &[&str]) -> bool {
    words.split(|c: char| !c.is_alphabetic()).any(|word| wanted.contains(&word))
}

impl Stroke {
    /// The centre and the size of its bounding box.
    fn bounds(&self) -> (Vec2, Vec2) {
        let (min, max) = polygon::bounds(&self.points);
        (min.midpoint(max), max - min)
    }

    fn is_large(&self) -> bool {
        self.bounds().1.max_element() > NOTCH_SIZE
    }

    fn is_fold(&self) -> bool {
        self.words.contains("cutonfold")
    }

    fn is_grain(&self) -> bool {
        self.words.contains("grain") || self.is_fold()
    }

    /// Whether this is a test square for the print scale: a small rectangle of a round size, with a length written in
    /// or beside it.
    fn is_test_square(&self, texts: &[Text]) -> bool {
        let (middle, size) = self.bounds();
        let is_round = |side: f32| [0.01, 0.0254].iter().any(|step| (side / step - (side / step).round()).abs() < 0.02);
        let tells_length = |Text { text, centre, .. }: &Text| {
            centre.distance(middle) < size.length()
                && (text.contains('"') || has(&text.to_lowercase(), &["cm", "mm", "in", "inch", "inches", "test"]))
        };
        loose::is_box(&self.points)
            && size.max_element() < 0.16
            && is_round(size.x)
            && is_round(size.y)
            && texts.iter().any(tells_length)
    }
}

fn longest_segment<'a>(lines: impl Iterator<Item = &'a Vec<Vec2>>) -> Option<[Vec2; 2]> {
    let segments = lines.flat_map(|line| line.windows(2)).map(|pair| [pair[0], pair[1]]);
    segments.max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])))
}

impl Drawing {
    pub fn pieces(&self) -> Result<Vec<Piece>> {
        let is_outline = |stroke: &Stroke| stroke.is_large() && stroke.is_stroked;
        let is_outlined = self.strokes.iter().any(is_outline);
        let is_wanted = |stroke: &&Stroke| stroke.is_stroked || !is_outlined;
        let mut all = Vec::new();
        for (size, strokes) in nest::sizes(&self.strokes.iter().filter(is_wanted).collect::<Vec<_>>()) {
            all.extend(self.pieces_of(&strokes, &size)?);
        }
        Ok(all)
    }

    fn pieces_of(&self, strokes: &[&Stroke], size: &str) -> Result<Vec<Piece>> {
        let is_drawn = |stroke: &&Stroke| {
            let is_other =
                has(&stroke.all_words, &IGNORED) || has(&stroke.words, &["notch", "hole"]) || stroke.is_grain();
            // A short open line may be part of an outline.
            !is_other && (stroke.is_large() || !loose::is_closed(&stroke.points)) && !stroke.is_test_square(&self.texts)
        };
        let drawn: Vec<&Stroke> = strokes.iter().copied().filter(is_drawn).collect();
        let found = loose::gather(&drawn.iter().map(|stroke| stroke.points.clone()).collect::<Vec<_>>())?;
        // A name that more than two pieces share is their layer's name, so it is not used.
        let is_own = |name: &&String| {
            *name != size && found.iter().filter(|other| drawn[other.1].name.as_ref() == Some(*name)).count() <= 2
        };
        let groups: Vec<Option<&String>> = found.iter().map(|own| drawn[own.1].name.as_ref().filter(is_own)).collect();
        let mut pieces = Vec::new();
        for (number, ((piece, _), &group)) in (1..).zip(found.iter().zip(&groups)) {
            // Text may overhang a narrow piece, so its group counts before its place.
            let is_on = |text: &&Text| match text.group.as_ref().filter(|own| groups.contains(&Some(own))) {
                Some(own) => group == Some(own),
                None => polygon::contains(&piece.cut, text.centre),
            };
            let texts: Vec<&Text> = self.texts.iter().filter(is_on).collect();
            let is_a_title = |text: &&&Text| {
                text.text.chars().any(char::is_alphabetic) && !words(&text.text).contains(&"cut".to_owned())
            };
            let title = texts.iter().filter(is_a_title).max_by(|a, b| a.height.total_cmp(&b.height));
            let without_size = |name: &String| {
                let stem = name.strip_suffix(size).unwrap_or(name).trim_end_matches([' ', '-']);
                if stem.is_empty() { name } else { stem }.to_owned()
            };
            let name = group.map(without_size).or(title.map(|text| text.text.trim().chars().take(40).collect()));
            let mut piece =
                Piece { name: name.unwrap_or(format!("piece {number}")), size: size.to_owned(), ..piece.clone() };
            piece.label.notes = texts.iter().map(|text| text.text.trim().chars().take(400).collect()).collect();
            // A filled shape inside a piece is a logo or a symbol, not an internal line.
            piece.lines.retain(|line| {
                !drawn.iter().any(|stroke| (stroke.is_filled || !stroke.is_large()) && stroke.points == *line)
            });
            self.mark(&mut piece, strokes);
            pieces.push(piece);
        }
        Ok(pieces)
    }

    /// Gives a piece its grain line, fold, holes, notches and buttons.
    fn mark(&self, piece: &mut Piece, strokes: &[&Stroke]) {
        let ((min, max), cut) = (polygon::bounds(&piece.cut), piece.cut.clone());
        let is_on = |at: Vec2| at.clamp(min, max) == at && polygon::contains(&cut, at);
        let own: Vec<&Stroke> = strokes.iter().copied().filter(|stroke| is_on(stroke.bounds().0)).collect();
        piece.grain = longest_segment(own.iter().filter(|stroke| stroke.is_grain()).map(|stroke| &stroke.points));
        if piece.grain.is_none() {
            self.find_arrow(piece);
        }
        let ends = |stroke: &&Stroke| [stroke.points[0], stroke.points[stroke.points.len() - 1]];
        piece.fold = own.iter().filter(|stroke| stroke.is_fold()).map(ends).find(|ends| ends[0] != ends[1]);
        let holes = own.iter().filter(|stroke| has(&stroke.words, &["hole"]) && loose::is_closed(&stroke.points));
        piece.holes = holes.map(|stroke| loose::outline(&stroke.points)).collect();
        for at in own.iter().filter(|stroke| has(&stroke.words, &["drill"])).map(|stroke| stroke.bounds().0) {
            if piece.drills.iter().all(|known| known.distance(at) > NOTCH_REACH) {
                piece.drills.push(at);
            }
        }
        for &(at, is_a_hole) in self.buttons.iter().filter(|own| is_on(own.0)) {
            if is_a_hole { &mut piece.buttonholes } else { &mut piece.buttons }.push(at);
        }
        for stroke in
            strokes.iter().filter(|stroke| stroke.is_stroked && (!stroke.is_large() || has(&stroke.words, &["notch"])))
        {
            let (middle, size) = stroke.bounds();
            let places = if stroke.points.len() == 2 { stroke.points.clone() } else { vec![middle] };
            let is_near = |at: &&Vec2| {
                at.clamp(min, max).distance(**at) < NOTCH_REACH
                    && [&piece.cut, &piece.sew]
                        .iter()
                        .any(|line| polygon::distance_to_outline(line, **at) < NOTCH_REACH)
            };
            // A short line that lies along an outline is a part of it.
            let is_a_tick =
                || stroke.points.len() == 2 && polygon::distance_to_outline(&cut, middle) > 0.1 * size.length();
            let is_symbol = is_a_tick() || stroke.points.len() > 2 && (size.x / size.y - 1.0).abs() < 0.1;
            let is_new = |at: &&Vec2| piece.notches.iter().all(|known| known[0].distance(**at) > NOTCH_REACH);
            let found =
                places.iter().find(is_near).filter(|_| is_symbol && !has(&stroke.words, &["drill"])).filter(is_new);
            piece.notches.extend(found.map(|&at| [at; 2]));
        }
    }

    /// Takes for the grain line the longest internal line that is straight and ends in an arrowhead.
    fn find_arrow(&self, piece: &mut Piece) {
        let is_an_arrow = |line: &&Vec<Vec2>| {
            let Some(shaft) = longest_segment([*line].into_iter()) else { return false };
            let is_at = |tip: Vec2, at: &Vec2| at.distance(tip) < ARROW_SIZE;
            let is_barbed = |tip: Vec2| {
                let heads = self.strokes.iter().filter(|stroke| stroke.points.iter().all(|at| is_at(tip, at)));
                let barbs = heads.flat_map(|stroke| &stroke.points).chain(line.iter().filter(|at| is_at(tip, at)));
                let across: Vec<f32> =
                    barbs.map(|at| (shaft[1] - shaft[0]).normalize_or_zero().perp_dot(at - tip)).collect();
                [1.0, -1.0].iter().all(|way| across.iter().any(|own| way * own > 0.001))
                    && polygon::distance_to_outline(piece.net(), tip) > NOTCH_REACH
            };
            line.iter().all(|at| shaft.iter().any(|&tip| is_at(tip, at))) && shaft.into_iter().any(is_barbed)
        };
        piece.grain = longest_segment(piece.lines.iter().take(50).filter(is_an_arrow));
        let grain = piece.grain;
        piece.lines.retain(|line| longest_segment([line].into_iter()) != grain);
    }
}
