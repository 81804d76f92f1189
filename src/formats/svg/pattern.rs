//! Reads an SVG as a drawing of pattern pieces.

use super::artwork::flattener;
use super::document::Document;
use crate::error::Result;
use crate::formats::Imported;
use crate::formats::pieces::PatternFile;
use crate::formats::pieces::drawing::{Drawing, Stroke, Text, has};
use crate::formats::registry::{Format, Handler};
use glam::Vec2;
use resvg::usvg::{self, Node};

inventory::submit! {
    Format { name: "SVG", extensions: &["svg", "svgz"], handler: Handler::Pieces(parse) }
}

/// The largest size of the symbol for a button or a buttonhole, in metres.
const BUTTON_SIZE: f32 = 0.05;

struct Reader<'a, F> {
    document: &'a Document,
    flatten: F,
    drawing: Drawing,
}

/// What the groups around an element say of it.
#[derive(Clone, Default)]
struct Around {
    words: String,
    name: Option<String>,
    /// The name of the outermost group that has one.
    layer: Option<String>,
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
    fn group(&mut self, group: &usvg::Group, around: &Around) -> Result<()> {
        let (unit, up) = (self.document.unit, Vec2::new(1.0, -1.0) * self.document.unit);
        for node in group.children() {
            let (note, Some(rect)) = (self.document.notes.get(node.id()), node.abs_bounding_box()) else { continue };
            let (words, label) =
                note.map_or(("", ""), |note| (&note.words, note.label.as_deref().unwrap_or(node.id())));
            let (all_words, name) = (format!("{} {words}", around.words), name_in(label).or(around.name.clone()));
            let centre = Vec2::new(rect.left().midpoint(rect.right()), rect.top().midpoint(rect.bottom())) * up;
            let is_a_button = has(words, &["button", "buttonhole", "snap"]) && !has(words, &["mark", "note"]);
            match node {
                _ if is_a_button && rect.width().max(rect.height()) * unit < BUTTON_SIZE => {
                    self.drawing.buttons.push((centre, has(words, &["buttonhole", "socket"])))
                }
                Node::Group(inner) => {
                    let own = Some(label.replace('_', " ").trim().to_owned());
                    let is_named = |own: &String| name_in(label).is_some() || own.parse::<u16>().is_ok();
                    self.group(
                        inner,
                        &Around { words: all_words, name, layer: around.layer.clone().or(own.filter(is_named)) },
                    )?
                }
                Node::Text(text) => {
                    let text = text.chunks().iter().map(usvg::TextChunk::text).collect::<Vec<_>>().join(" ");
                    self.drawing.texts.push(Text {
                        text,
                        centre,
                        height: rect.height() * unit,
                        group: around.name.clone(),
                    });
                }
                Node::Path(path)
                    if path.is_visible()
                        && (path.stroke().is_some()
                            || !matches!(path.fill().map(usvg::Fill::paint), Some(usvg::Paint::Pattern(_)))) =>
                {
                    let pen = |stroke: &usvg::Stroke| match stroke.paint() {
                        usvg::Paint::Color(colour) => format!("{colour:?} {:?}", stroke.dasharray()),
                        _ => String::new(),
                    };
                    let stroke = Stroke {
                        points: Vec::new(),
                        words: words.to_owned(),
                        all_words,
                        name,
                        layer: around.layer.clone().unwrap_or_default(),
                        pen: path.stroke().map(pen).unwrap_or_default(),
                        is_stroked: path.stroke().is_some(),
                        is_filled: path.fill().is_some(),
                    };
                    let own = |line: Vec<Vec2>| Stroke {
                        points: line.into_iter().map(|at| at * up).collect(),
                        ..stroke.clone()
                    };
                    self.drawing
                        .strokes
                        .extend((self.flatten)(path)?.into_iter().filter(|line| line.len() > 1).map(own));
                }
                Node::Path(_) | Node::Image(_) => {}
            }
        }
        Ok(())
    }
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Imported<PatternFile>> {
    let document = Document::parse(bytes, false)?;
    let page = Vec2::new(document.tree.size().width(), document.tree.size().height());
    let mut reader =
        Reader { document: &document, flatten: flattener(page.length(), 0.05), drawing: Drawing::default() };
    reader.group(document.tree.root(), &Around::default())?;
    let metres = document.unit * document.own_width.map_or(1.0, |own| page.x / own);
    let pieces = reader.drawing.pieces()?.iter().map(|piece| piece.mapped(|point| point / metres)).collect();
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
    use crate::geometry::polygon;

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
