//! A pattern at true scale, tiled over sheets to be taped together. The first page has an assembly map and a test
//! square.

use super::{Page, Paper};
use crate::formats::pieces::Piece;
use crate::geometry::polygon;
use glam::{UVec2, Vec2, vec2};

/// Millimetres at the edge of the paper that a printer may be unable to print on.
const MARGIN: f32 = 10.0;
/// The side of the square for checking the print scale, in millimetres.
const TEST_SQUARE: f32 = 100.0;

/// The size in metres of the part of the pattern that fits on one sheet.
pub(crate) fn tile(paper: Paper) -> Vec2 {
    (paper.size() - 2.0 * MARGIN) / 1000.0
}

/// Draws one piece. `scale` is millimetres on the page for each metre of pattern.
pub(crate) fn draw(page: &mut Page, piece: &Piece, origin: Vec2, scale: f32) {
    for (ink, points) in piece.strokes() {
        let (width, dash) = ink.pen();
        let pen = if scale < 500.0 { (width / 2.0, dash.map(|dash| dash / 4.0)) } else { (width, dash) };
        page.line(points.into_iter().map(|point| origin + point * scale), pen, 0.0);
    }
    let (at, height) = piece.name_place();
    page.text(origin + at * scale, (height * scale).max(1.8), 0.0, &piece.name);
}

/// The pieces lie between the origin and `size`. Sheets with nothing on them are left out.
pub(crate) fn pages(title: &str, pieces: &[Piece], size: Vec2, paper: Paper) -> Vec<Page> {
    let (tile, counts) = (tile(paper), (size / tile(paper)).ceil().as_uvec2());
    let corner = |cell: UVec2| vec2(cell.x as f32 * tile.x, size.y - (cell.y + 1) as f32 * tile.y);
    let name = |cell: UVec2| format!("Row {}, column {}", cell.y + 1, cell.x + 1);
    let on = |cell: UVec2| {
        let frame = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|share| corner(cell) + share * tile);
        pieces.iter().filter(move |piece| {
            polygon::meet(&frame, &piece.cut)
                || polygon::contains(&frame, piece.cut[0])
                || polygon::contains(&piece.cut, frame[0])
        })
    };
    let cells = (0..counts.y).flat_map(|row| (0..counts.x).map(move |column| UVec2::new(column, row)));
    let cells: Vec<UVec2> = cells.filter(|&cell| on(cell).next().is_some()).collect();

    let (mut cover, top) = (Page::default(), paper.size().y - 2.0 * MARGIN);
    cover.text(vec2(2.0 * MARGIN, top), 7.0, 0.0, title);
    let advice = format!(
        "Print at 100%, and check the square. Trim the {} sheets to their frames, and join them as below.",
        cells.len()
    );
    cover.text(vec2(2.0 * MARGIN, top - 8.0), 3.4, 0.3, &advice);
    let square = vec2(2.0 * MARGIN, top - 14.0 - TEST_SQUARE);
    cover.frame(square, Vec2::splat(TEST_SQUARE), 0.2, 0.0);
    cover.text(square + vec2(30.0, 48.0), 5.0, 0.0, "100 mm x 100 mm");
    for (row, key) in
        ["Solid outline: cut here", "Dashed line: sew here", "Arrow: the grain", "Cross: a button or trim"]
            .into_iter()
            .enumerate()
    {
        cover.text(square + vec2(TEST_SQUARE + 8.0, TEST_SQUARE - 4.0 - 6.0 * row as f32), 3.4, 0.3, key);
    }
    let scale =
        (vec2(paper.size().x - 4.0 * MARGIN, square.y - 2.5 * MARGIN) / (counts.as_vec2() * tile)).min_element();
    let origin = vec2(2.0 * MARGIN, square.y - MARGIN - size.y * scale);
    for &cell in &cells {
        cover.frame(origin + corner(cell) * scale, tile * scale, 0.15, 0.6);
        cover.text(origin + corner(cell) * scale + 0.8, 2.0, 0.5, &format!("{}, {}", cell.y + 1, cell.x + 1));
    }
    pieces.iter().for_each(|piece| draw(&mut cover, piece, origin, scale));

    let sheet = |&cell: &UVec2| {
        let (mut page, inner) = (Page::default(), Vec2::splat(MARGIN));
        page.frame(inner, 1000.0 * tile, 0.15, 0.6);
        page.text(inner + 2.0, 3.0, 0.5, &format!("{title}: {}", name(cell)));
        page.within(inner, 1000.0 * tile, |page| {
            on(cell).for_each(|piece| draw(page, piece, inner - 1000.0 * corner(cell), 1000.0))
        });
        page
    };
    [cover].into_iter().chain(cells.iter().map(sheet)).collect()
}
