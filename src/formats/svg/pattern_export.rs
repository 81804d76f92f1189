//! Pattern pieces as an SVG at true scale, in millimetres, with a named group for each.

use crate::formats::pieces::Piece;
use glam::Vec2;

fn escaped(text: &str) -> String {
    text.replace(char::is_control, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The pieces lie between the origin and `size`.
pub(crate) fn to_text(pieces: &[Piece], size: Vec2) -> String {
    let (on_page, page) = (|point: Vec2| 1000.0 * point.with_y(size.y - point.y), 1000.0 * size);
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{0:.2}mm" height="{1:.2}mm" viewBox="0 0 {0:.2} {1:.2}">"#,
            page.x, page.y
        ),
    ];
    for (number, piece) in (1..).zip(pieces) {
        let (name, (at, height)) = (escaped(&piece.name), piece.name_place());
        lines.push(format!(
            r#"<g id="piece-{number}" data-name="{name}" fill="none" stroke="black" stroke-linejoin="round">"#
        ));
        for (index, (ink, points)) in piece.strokes().into_iter().enumerate() {
            let data: Vec<String> =
                points.iter().map(|&point| on_page(point)).map(|at| format!("{:.3},{:.3}", at.x, at.y)).collect();
            let (width, dashes) =
                (ink.pen().0, ink.pen().1.map_or(String::new(), |dash| format!(r#" stroke-dasharray="{dash}""#)));
            lines.push(format!(
                r#"  <path id="{}-{number}-{index}" stroke-width="{width}"{dashes} d="M{}"/>"#,
                ink.name(),
                data.join(" L")
            ));
        }
        let (Vec2 { x, y }, height) = (on_page(at), 1000.0 * height);
        lines.push(format!(r#"  <text x="{x:.1}" y="{y:.1}" font-family="sans-serif" font-size="{height:.1}" fill="black" stroke="none">{name}</text>"#));
        let (Vec2 { x, y }, height, caption) =
            (on_page(piece.caption_place().0), 1000.0 * piece.caption_place().1, escaped(&piece.caption()));
        lines.push(format!(r#"  <text x="{x:.1}" y="{y:.1}" font-family="sans-serif" font-size="{height:.1}" fill="black" stroke="none">{caption}</text>"#));
        lines.push("</g>".to_owned());
    }
    lines.join("\n") + "\n</svg>\n"
}
