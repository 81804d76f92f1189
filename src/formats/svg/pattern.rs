//! The pieces of a sewing pattern in an SVG, without its logos, scale boxes, grids and dimensions.

use super::artwork::flattener;
use super::document::Document;
use crate::error::Result;
use crate::formats::Imported;
use crate::formats::pieces::{PatternFile, Piece, loose};
use crate::formats::registry::{Format, Handler};
use crate::geometry::polygon;
use glam::Vec2;
use resvg::usvg::{self, Node};

inventory::submit! {
    Format { name: "SVG", extensions: &["svg", "svgz"], handler: Handler::Pieces(parse) }
}

/// An element whose class, id or label has one of these words is not part of a piece.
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

struct Stroke {
    points: Vec<Vec2>,
    /// The identifying words (id, label and classes) of the path itself.
    words: String,
    /// The same, with those of the groups around it.
    all_words: String,
    name: Option<String>,
    is_stroked: bool,
    is_filled: bool,
}

struct Reader<'a, F> {
    document: &'a Document,
    flatten: F,
    strokes: Vec<Stroke>,
    /// Each text with its centre and its height.
    texts: Vec<(String, Vec2, f32)>,
}

fn has(words: &str, wanted: &[&str]) -> bool {
    words.split(|c: char| !c.is_alphabetic()).any(|word| wanted.contains(&word))
}

/// The piece name in an id or label, or none if it looks like one that a drawing program generated.
fn name_in(id: &str) -> Option<String> {
    let last = id.rsplit("-part-").next()?.rsplit('.').next()?.replace('_', " ");
    let stem = last.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
    let made_up = [
        "",
        "g",
        "path",
        "rect",
        "polygon",
        "polyline",
        "layer",
        "svg",
        "fs",
        "fs-container",
        "cut",
        "sew",
        "group",
        "piece",
    ];
    (!made_up.contains(&&*stem)).then_some(last)
}

impl<F: FnMut(&usvg::Path) -> Result<Vec<Vec<Vec2>>>> Reader<'_, F> {
    fn group(&mut self, group: &usvg::Group, around: &str, name: Option<&str>) -> Result<()> {
        for node in group.children() {
            let note = self.document.notes.get(node.id());
            let (words, own) = (
                note.map_or("", |note| &note.words),
                note.and_then(|note| name_in(note.label.as_deref().unwrap_or(node.id()))),
            );
            let (all_words, name) = (format!("{around} {words}"), own.as_deref().or(name));
            let up = Vec2::new(1.0, -1.0) * self.document.unit;
            match node {
                Node::Group(inner) => self.group(inner, &all_words, name)?,
                Node::Text(text) => {
                    let (rect, chunks) = (text.abs_bounding_box(), text.chunks().iter().map(usvg::TextChunk::text));
                    let middle = Vec2::new(rect.left().midpoint(rect.right()), rect.top().midpoint(rect.bottom()));
                    self.texts.push((chunks.collect::<Vec<_>>().join(" "), middle * up, rect.height()));
                }
                Node::Path(path)
                    if path.is_visible()
                        && (path.stroke().is_some()
                            || !matches!(path.fill().map(usvg::Fill::paint), Some(usvg::Paint::Pattern(_)))) =>
                {
                    for line in (self.flatten)(path)? {
                        let (points, is_stroked) =
                            (line.into_iter().map(|point| point * up).collect(), path.stroke().is_some());
                        self.strokes.push(Stroke {
                            points,
                            words: words.to_owned(),
                            all_words: all_words.clone(),
                            name: name.map(str::to_owned),
                            is_stroked,
                            is_filled: path.fill().is_some(),
                        });
                    }
                }
                Node::Path(_) | Node::Image(_) => {}
            }
        }
        Ok(())
    }
}

impl Stroke {
    fn bounds(&self) -> (Vec2, Vec2) {
        let (min, max) = polygon::bounds(&self.points);
        (min.midpoint(max), max - min)
    }

    /// Whether this is a test square for the print scale: a small rectangle of a round size, with a length written in
    /// or beside it.
    fn is_test_square(&self, texts: &[(String, Vec2, f32)]) -> bool {
        let (middle, size) = self.bounds();
        let is_round = |side: f32| [0.01, 0.0254].iter().any(|step| (side / step - (side / step).round()).abs() < 0.02);
        let tells_length = |(text, at, _): &(String, Vec2, f32)| {
            at.distance(middle) < size.length()
                && (text.contains('"') || has(&text.to_lowercase(), &["cm", "mm", "in", "inch", "inches", "test"]))
        };
        loose::is_box(&self.points)
            && size.max_element() < 0.16
            && is_round(size.x)
            && is_round(size.y)
            && texts.iter().any(tells_length)
    }
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Imported<PatternFile>> {
    let document = Document::parse(bytes, false)?;
    let page = Vec2::new(document.tree.size().width(), document.tree.size().height());
    let mut reader =
        Reader { document: &document, flatten: flattener(page.length(), 0.05), strokes: Vec::new(), texts: Vec::new() };
    reader.group(document.tree.root(), "", None)?;
    let Reader { strokes, texts, .. } = reader;
    let is_large = |stroke: &&Stroke| stroke.bounds().1.max_element() > NOTCH_SIZE;
    let is_outlined =
        strokes.iter().filter(is_large).any(|stroke| stroke.is_stroked && loose::is_closed(&stroke.points));
    let is_grain = |stroke: &Stroke| stroke.words.contains("grain") || stroke.words.contains("cutonfold");
    let is_drawn = |stroke: &&Stroke| {
        let is_other = has(&stroke.all_words, &IGNORED) || has(&stroke.words, &["notch", "hole"]) || is_grain(stroke);
        (stroke.is_stroked || !is_outlined) && !is_other && !stroke.is_test_square(&texts)
    };
    let drawn: Vec<&Stroke> = strokes.iter().filter(is_large).filter(is_drawn).collect();
    let lines: Vec<Vec<Vec2>> = drawn.iter().map(|stroke| stroke.points.clone()).collect();
    let mut pieces: Vec<_> =
        loose::gather(&lines)?.into_iter().map(|(piece, line)| (piece, drawn[line].name.clone())).collect();
    if pieces.is_empty() {
        pieces.extend(loose::gather(&loose::chained(lines)?)?.into_iter().map(|(piece, _)| (piece, None)));
    }
    let names: Vec<Option<String>> = pieces.iter().map(|piece| piece.1.clone()).collect();
    let marked = |(number, (mut piece, name)): (usize, (Piece, Option<String>))| {
        let is_on = |point: Vec2| polygon::contains(&piece.cut, point);
        let title = texts
            .iter()
            .filter(|text| is_on(text.1) && text.0.chars().any(char::is_alphabetic))
            .max_by(|a, b| a.2.total_cmp(&b.2));
        // A name that more than two pieces share is their layer's name, so it is not used.
        let name = name.filter(|name| names.iter().flatten().filter(|other| *other == name).count() <= 2);
        let name =
            name.or(title.map(|text| text.0.trim().chars().take(40).collect())).unwrap_or(format!("piece {number}"));
        let own = || strokes.iter().filter(|stroke| is_on(stroke.bounds().0));
        let sides = own().filter(|stroke| is_grain(stroke)).flat_map(|stroke| stroke.points.windows(2));
        let grain =
            sides.max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1]))).map(|side| [side[0], side[1]]);
        let holes = own()
            .filter(|stroke| has(&stroke.words, &["hole"]) && loose::is_closed(&stroke.points))
            .map(|stroke| loose::outline(&stroke.points))
            .collect();
        let mut notches: Vec<[Vec2; 2]> = Vec::new();
        let (min, max) = polygon::bounds(&piece.cut);
        for stroke in
            strokes.iter().filter(|stroke| stroke.is_stroked && (!is_large(stroke) || has(&stroke.words, &["notch"])))
        {
            let (middle, size) = stroke.bounds();
            let places = if stroke.points.len() == 2 { stroke.points.clone() } else { vec![middle] };
            let is_near = |at: &&Vec2| {
                at.clamp(min, max).distance(**at) < NOTCH_REACH
                    && [&piece.cut, &piece.sew]
                        .iter()
                        .any(|line| polygon::distance_to_outline(line, **at) < NOTCH_REACH)
            };
            let is_symbol =
                (stroke.points.len() == 2 || (size.x / size.y - 1.0).abs() < 0.1) && !has(&stroke.words, &["drill"]);
            let found = places
                .iter()
                .find(is_near)
                .filter(|&&at| is_symbol && notches.iter().all(|known| known[0].distance(at) > NOTCH_REACH));
            notches.extend(found.map(|&at| [at; 2]));
        }
        // A filled shape inside a piece is a logo or a symbol, not an internal line.
        piece.lines.retain(|line| !drawn.iter().any(|stroke| stroke.is_filled && stroke.points == *line));
        piece.name = name;
        piece.grain = grain;
        piece.holes = holes;
        piece.notches = notches;
        piece
    };
    let metres = document.unit * document.own_width.map_or(1.0, |own| page.x / own);
    let pieces = (1..).zip(pieces).map(marked).map(|piece| piece.mapped(|point| point / metres)).collect();
    Ok(Imported::clean(PatternFile {
        pieces,
        metres,
        is_unit_stated: document.has_real_unit,
        base_size: String::new(),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_a_tile_and_a_filled_logo_are_no_pieces_and_an_open_allowance_is_the_cut_line() {
        let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100cm" height="80cm" viewBox="0 0 100 80">
            <g fill="none" stroke="black"><rect width="100" height="80"/><rect width="42" height="59"/>
            <g id="Back_skirt"><path d="M10,10 H30 L36,70 H10 Z"/><path d="M10,10 V9 H31 L37,71 H10 V70"/>
            <path id="grain" d="M15,20 L15,60"/><circle cx="33" cy="40" r="0.3"/></g>
            <rect id="scale-check" x="60" y="10" width="10" height="10"/></g><circle cx="80" cy="60" r="8"/></svg>"#;
        let pieces = parse(svg.as_bytes()).unwrap().value.in_size(None, None).unwrap();
        let [piece] = &pieces[..] else { panic!("{pieces:?}") };
        assert_eq!((&*piece.name, piece.notches.len(), piece.grain.is_some()), ("Back skirt", 1, true));
        assert!(
            (polygon::signed_area(&piece.sew).abs() - 0.23 * 0.6).abs() + (piece.area() - 0.24 * 0.62).abs() < 1e-5
        );
    }

    #[test]
    fn a_class_or_the_name_of_a_copy_is_heeded_without_an_id() {
        let svg = r##"<svg xmlns="http://www.w3.org/2000/svg" width="100cm" height="80cm" viewBox="0 0 100 80">
            <defs><path id="logo" d="M0,0 H6 L3,6 Z"/></defs><g fill="none" stroke="black">
            <path d="M10,10 H30 L36,70 H10 Z"/><use href="#logo" x="15" y="30"/><path d="M12,20 H28"/>
            <path class="help" d="M12,50 H28"/><path class="grainline" d="M20,40 V60"/></g></svg>"##;
        let pieces = parse(svg.as_bytes()).unwrap().value.in_size(None, None).unwrap();
        let [piece] = &pieces[..] else { panic!("{pieces:?}") };
        assert_eq!((&*piece.name, piece.lines.len(), piece.grain.is_some()), ("piece 1", 1, true));
    }
}
