//! A pattern at true scale, tiled over sheets to be taped together. The first page has an assembly map and a test
//! square. A pattern for a projector is one page.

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

/// The colours that tell the sizes of a nest apart.
pub(crate) const SIZE_COLOURS: [[u8; 3]; 7] =
    [[0, 0, 0], [200, 30, 30], [20, 90, 200], [0, 130, 70], [150, 50, 170], [210, 120, 0], [0, 140, 160]];
/// The spacing of a projector's grid, in millimetres.
const GRID: f32 = 100.0;

fn draw_with(page: &mut Page, piece: &Piece, origin: Vec2, scale: f32, boldness: f32) {
    for (ink, points) in piece.strokes() {
        let (width, dash) = ink.pen();
        let pen = if scale < 500.0 { (width / 2.0, dash.map(|dash| dash / 4.0)) } else { (boldness * width, dash) };
        page.line(points.into_iter().map(|point| origin + point * scale), pen, 0.0);
    }
}

fn label(page: &mut Page, piece: &Piece, origin: Vec2, scale: f32) {
    let (at, height) = piece.name_place();
    page.text(origin + at * scale, (height * scale).max(2.2), 0.0, &piece.name);
}

/// Draws one piece with its name. `scale` is millimetres on the page for each metre of pattern.
pub(crate) fn draw(page: &mut Page, piece: &Piece, origin: Vec2, scale: f32) {
    draw_with(page, piece, origin, scale, 1.0);
    label(page, piece, origin, scale);
}

/// The pieces to print, which lie between the origin and `size`.
pub(crate) struct Sheet<'a> {
    pub pieces: &'a [Piece],
    pub size: Vec2,
    /// The names of the sizes that are nested, each of which has a layer. It is empty if there is one size.
    pub sizes: &'a [String],
}

impl Sheet<'_> {
    /// Draws some of the pieces at true scale, each on its size's layer. The sizes of a nest are listed under its caption.
    fn print<'a>(&self, page: &mut Page, pieces: impl Iterator<Item = &'a Piece>, origin: Vec2, boldness: f32) {
        for piece in pieces {
            let first = self.pieces.iter().find(|other| other.name == piece.name).unwrap_or(piece);
            let layer = self.sizes.iter().position(|size| *size == piece.size);
            let print = |page: &mut Page| {
                let (at, height) = first.caption_place();
                draw_with(page, piece, origin, 1000.0, boldness);
                let down = 1.3 * height * layer.map_or(0.0, |layer| 1.0 + layer as f32);
                let caption = if layer.is_some() { format!("size {}", piece.size) } else { piece.caption() };
                page.text(origin + 1000.0 * (at - down * Vec2::Y), 1000.0 * height, 0.0, &caption);
            };
            page.colour = layer.map(|layer| SIZE_COLOURS[layer % SIZE_COLOURS.len()]);
            match layer {
                Some(layer) => page.on_layer(layer, print),
                None => print(page),
            }
            page.colour = None;
            if std::ptr::eq(first, piece) {
                label(page, piece, origin, 1000.0);
                // The cut count is given once for a nest, or it would be read as one for each size.
                let ((at, height), caption) =
                    (first.caption_place(), Piece { size: String::new(), ..first.clone() }.caption());
                layer.into_iter().for_each(|_| page.text(origin + 1000.0 * at, 1000.0 * height, 0.0, &caption));
            }
        }
    }

    fn corner(&self, cell: UVec2, tile: Vec2) -> Vec2 {
        vec2(cell.x as f32 * tile.x, self.size.y - (cell.y + 1) as f32 * tile.y)
    }

    fn on(&self, cell: UVec2, tile: Vec2) -> impl Iterator<Item = &Piece> {
        let frame = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|share| self.corner(cell, tile) + share * tile);
        self.pieces.iter().filter(move |piece| {
            polygon::meet(&frame, &piece.cut)
                || polygon::contains(&frame, piece.cut[0])
                || polygon::contains(&piece.cut, frame[0])
        })
    }

    /// The column and the row of each sheet of paper that has something on it.
    pub fn cells(&self, tile: Vec2) -> Vec<UVec2> {
        let counts = (self.size / tile).ceil().as_uvec2();
        let cells = (0..counts.y).flat_map(|row| (0..counts.x).map(move |column| UVec2::new(column, row)));
        cells.filter(|&cell| self.on(cell, tile).next().is_some()).collect()
    }

    /// One page with bold lines over a grid, by which the projector is calibrated.
    fn projected(&self, title: &str) -> Page {
        let size = (1000.0 * self.size / GRID).ceil() * GRID + 2.0 * GRID;
        let mut page = Page { size: Some(size), ..Page::default() };
        page.on_layer(self.sizes.len(), |page| {
            for axis in 0..2 {
                for step in 1..(size[axis] / GRID) as u32 {
                    let start = Vec2::AXES[axis] * GRID * step as f32;
                    page.line([start, start + Vec2::AXES[1 - axis] * size], (0.6, None), 0.8);
                }
            }
        });
        page.text(vec2(GRID + 5.0, size.y - 0.6 * GRID), 24.0, 0.0, &format!("{title}: each square is 100 mm"));
        self.print(&mut page, self.pieces.iter(), Vec2::splat(GRID), 4.0);
        page
    }
}

/// The names of a printed pattern's layers.
pub(crate) fn layers(sheet: &Sheet, paper: Paper) -> Vec<String> {
    sheet.sizes.iter().cloned().chain((paper == Paper::Projector).then(|| "Grid".to_owned())).collect()
}

/// Sheets with nothing on them are left out.
pub(crate) fn pages(title: &str, all: &Sheet, paper: Paper) -> Vec<Page> {
    let (&Sheet { pieces, size, .. }, mut tile) = (all, tile(paper));
    if paper == Paper::Projector {
        return vec![all.projected(title)];
    }
    // A roll is cut to the pattern's length, and its map is on A4.
    tile.y = if paper == Paper::Roll { tile.y.min(size.y) } else { tile.y };
    let (sheet_size, paper) = (1000.0 * tile + 2.0 * MARGIN, if paper == Paper::Letter { paper } else { Paper::A4 });
    let (cells, counts, corner) = (all.cells(tile), (size / tile).ceil().as_uvec2(), |cell| all.corner(cell, tile));
    let name = |cell: UVec2| format!("Row {}, column {}", cell.y + 1, cell.x + 1);

    if let [cell] = cells[..] {
        let mut page = Page { size: Some(sheet_size), ..Page::default() };
        page.line([0.0, TEST_SQUARE].map(|x| vec2(MARGIN + x, MARGIN - 2.0)), (0.3, None), 0.0);
        page.text(
            vec2(MARGIN + TEST_SQUARE + 3.0, MARGIN - 3.0),
            3.4,
            0.3,
            &format!("{title}: print at 100%, and check that this line is 100 mm long"),
        );
        all.print(&mut page, pieces.iter(), MARGIN - 1000.0 * corner(cell), 1.0);
        return vec![page];
    }
    let (mut cover, top) = (Page { size: Some(paper.size()), ..Page::default() }, paper.size().y - 2.0 * MARGIN);
    cover.text(vec2(2.0 * MARGIN, top), 7.0, 0.0, title);
    let advice = format!(
        "Print at 100%, and check the square. Trim the {} sheets to their frames, and match their marks.",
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
    let last = pieces.iter().filter(|piece| all.sizes.last().is_none_or(|size| *size == piece.size));
    last.for_each(|piece| draw(&mut cover, piece, origin, scale));

    let sheet = |&cell: &UVec2| {
        let (mut page, inner) = (Page { size: Some(sheet_size), ..Page::default() }, Vec2::splat(MARGIN));
        page.frame(inner, 1000.0 * tile, 0.15, 0.6);
        page.text(inner + 2.0, 3.0, 0.5, &format!("{title}: {}", name(cell)));
        // Where two sheets join, each has half of a diamond and the other's row and column.
        for out in [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y] {
            let next = cell.as_ivec2() + (out * vec2(1.0, -1.0)).as_ivec2();
            if next.min_element() >= 0 && cells.contains(&next.as_uvec2()) {
                let middle = inner + 500.0 * tile * (1.0 + out);
                page.line(
                    [middle + 5.0 * out.perp(), middle - 5.0 * out, middle - 5.0 * out.perp()],
                    (0.15, None),
                    0.6,
                );
                page.text(middle - 9.0 * out - vec2(2.5, 0.8), 2.4, 0.5, &format!("{}, {}", next.y + 1, next.x + 1));
            }
        }
        page.within(inner, 1000.0 * tile, |page| {
            all.print(page, all.on(cell, tile), inner - 1000.0 * corner(cell), 1.0)
        });
        page
    };
    [cover].into_iter().chain(cells.iter().map(sheet)).collect()
}
