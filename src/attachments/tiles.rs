//! Covers whole panels with knitting or with the designer's own tile.

use super::layout::{Pieces, random_at};
use super::{Instance, Shape, shapes};
use crate::geometry::polygon::{self, Filled};
use crate::scene::{Panel, Pattern, Trim};
use glam::{IVec2, Vec2};
use std::collections::HashSet;

const COURSES_IN_A_STRIPE: i32 = 8;

/// The instances of the trim's first shape, and then those of a chart's purl stitch.
pub(super) fn pieces(trim: &Trim, pattern: &Pattern, shape: &Shape) -> [Pieces; 2] {
    let mut pieces = [Pieces::new(), Pieces::new()];
    for panel in pattern.panels.iter().filter(|panel| trim.knits(panel.id)) {
        tiles(trim, panel, shape)
            .into_iter()
            .for_each(|(is_purl, tile)| pieces[usize::from(is_purl)].push((panel.id, tile)));
    }
    pieces
}

/// The index of a stitch's colour, and whether it is purl. The middle of the chart is at the middle of the panel. With no
/// chart, several colours make stripes.
fn stitch_at(trim: &Trim, stitch: IVec2) -> (usize, bool) {
    let Some(first) = trim.chart.first() else {
        return (stitch.y.div_euclid(COURSES_IN_A_STRIPE).rem_euclid(trim.colours.len() as i32) as usize, false);
    };
    let size = IVec2::new(first.len() as i32, trim.chart.len() as i32);
    let at = (stitch * IVec2::new(if trim.flipped { -1 } else { 1 }, 1) + size / 2).rem_euclid(size);
    let letter = trim.chart[at.y as usize].as_bytes()[at.x as usize];
    (usize::from(letter.to_ascii_uppercase() - b'A') % trim.colours.len(), letter.is_ascii_lowercase())
}

/// Tiles a panel, with the wales along the grain and one repeat centred on it. Each tile says whether it is purl.
fn tiles(trim: &Trim, panel: &Panel, shape: &Shape) -> Vec<(bool, Instance)> {
    let wales =
        if panel.grain_degrees == 0.0 { crate::pattern::arrange::upright_degrees(panel) } else { panel.grain_degrees };
    let axis = Vec2::from_angle((wales + trim.angle_degrees).to_radians());
    let (stitches, centre) = (shapes::knit::repeat(trim.kind), panel.centre());
    let size = stitches.as_vec2() * trim.cell();
    let in_tiles = |flat: Vec2| (axis * Vec2::new(1.0, -1.0)).rotate(flat - centre) / size;
    let outline = crate::geometry::area::resampled(&panel.outline(), 0.0, size.min_element() / 2.0);
    let outline: Vec<Vec2> = outline.into_iter().map(in_tiles).collect();
    // Loops reach out of their tile, so tiles just outside count too.
    let spread = shape.bounds.1 / size;
    let near = |point: &Vec2| {
        [(-1., -1.), (1., -1.), (-1., 1.), (1., 1.), (0., 0.), (0., 1.), (0., -1.)]
            .map(|way| (*point + Vec2::from(way) * (spread - 0.4)).round().as_ivec2())
    };
    let on_edge: HashSet<IVec2> = outline.iter().flat_map(near).collect();
    let ((min, max), filled) = (polygon::bounds(&outline), Filled::new(&[outline]));
    let (low, high) = ((min - spread).floor().as_ivec2(), (max + spread).ceil().as_ivec2());
    let cells = (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y)));
    let tile = |cell: IVec2| {
        let (colour, is_purl) = stitch_at(trim, cell * stitches);
        let flat = centre + axis.rotate(cell.as_vec2() * size);
        // Yarn is never quite one shade.
        let shade = 1.0 - 0.07 * random_at(flat, 0).f32() / stitches.element_product() as f32;
        (is_purl, Instance::at(flat, axis, trim.colours[colour].map(|level| (f32::from(level) * shade) as u8)))
    };
    cells.filter(|cell| on_edge.contains(cell) || filled.contains(cell.as_vec2())).map(tile).collect()
}
