//! Keeps the sizes of a graded file with the garment that was made from one of them.

use crate::formats::Imported;
use crate::formats::pieces::Piece;
use crate::geometry::matching::{alignment, corresponding, subdivided, tidied};
use crate::geometry::polygon::{self, reflected};
use crate::pattern::regrade::PlaneMap;
use crate::scene::{Panel, PanelId, Pattern, Size};
use glam::Vec2;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The greatest distance in metres between the stored points of an outline.
const LONGEST_SIDE: f32 = 0.03;
/// A panel was cut from a piece if their outlines are within this many metres of each other on average.
const ALIKE: f32 = 0.012;

/// An outline in each size, with corresponding points.
type Nest = Vec<Vec<Vec2>>;

/// The whole of a nest of halves that are cut on the fold from one of their points to another.
fn unfolded(halves: &Nest, [from, to]: [usize; 2]) -> Nest {
    let whole = |half: &Vec<Vec2>| {
        let steps = (from + half.len() - to) % half.len();
        let own: Vec<Vec2> = (0..=steps).map(|step| half[(to + step) % half.len()]).collect();
        let image = own[1..steps.max(1)].iter().rev().map(|&at| reflected(at, [half[from], half[to]]));
        own.iter().copied().chain(image).collect()
    };
    halves.iter().map(whole).collect()
}

/// The ways in which a piece can have become a panel: as it is, or unfolded about one of its longest sides.
fn nests(sizes: &[&Piece], base: usize) -> Vec<Nest> {
    let corners = tidied(sizes[base].net());
    let outline = subdivided(&corners, LONGEST_SIDE);
    let plain: Nest = sizes.iter().map(|piece| corresponding(&outline, &tidied(piece.net()))).collect();
    let mut sides: Vec<(Vec2, Vec2)> = polygon::sides(&corners).collect();
    sides.sort_by(|a, b| b.0.distance(b.1).total_cmp(&a.0.distance(a.1)));
    let index = |corner: Vec2| outline.iter().position(|&at| at == corner).unwrap_or(0);
    let wholes =
        sides.into_iter().take(4).map(|(from, to)| unfolded(&plain, [index(from), index(to)])).collect::<Vec<_>>();
    [vec![plain], wholes].concat()
}

/// The outline of a panel in each size, in the panel's own plane.
fn outlines(panel: &Panel, sizes: &[(String, Vec<Piece>)], base: usize) -> Option<Nest> {
    let (own, mut best) = (tidied(&panel.outline()), None::<(f32, Nest)>);
    let pieces = sizes[base]
        .1
        .iter()
        .enumerate()
        .filter(|(_, piece)| panel.name.starts_with(&piece.name) && piece.net().len() > 2);
    for (index, piece) in pieces {
        let earlier = sizes[base].1[..index].iter().filter(|other| other.name == piece.name).count();
        // A piece that a size lacks is the same in that size.
        let in_size =
            |size: usize| sizes[size].1.iter().filter(|other| other.name == piece.name).nth(earlier).unwrap_or(piece);
        let is_as_large = |nest: &Nest| (polygon::signed_area(&nest[base]) / panel.area() - 1.0).abs() < 0.45;
        for nest in nests(&(0..sizes.len()).map(in_size).collect::<Vec<_>>(), base).into_iter().filter(is_as_large) {
            let (motion, miss) = alignment(&nest[base], &own);
            if miss < best.as_ref().map_or(ALIKE, |best| best.0) {
                let middle = |outline: &[Vec2]| polygon::bounds(outline).0.midpoint(polygon::bounds(outline).1);
                // A file may lay its sizes side by side, so each is centred on the base.
                let laid = |outline: &Vec<Vec2>| {
                    let shift = middle(&nest[base]) - middle(outline);
                    outline.iter().map(|at| (motion.transform_point2(at + shift) * 1e5).round() / 1e5).collect()
                };
                best = Some((miss, nest.iter().map(laid).collect()));
            }
        }
    }
    best.map(|best| best.1)
}

/// `sizes` has the name and the pieces of each size, and the pattern was made from the one at `base`.
pub(crate) fn sizes_of_file(pattern: &Pattern, sizes: &[(String, Vec<Piece>)], base: usize) -> Imported<Vec<Size>> {
    let drawn: Vec<&Panel> = pattern.panels.iter().filter(|panel| pattern.detail_of(panel.id).is_none()).collect();
    let nests: Vec<Option<Nest>> = drawn.par_iter().map(|panel| outlines(panel, sizes, base)).collect();
    let size = |(index, (name, _)): (usize, &(String, _))| {
        let own = drawn.iter().zip(&nests).filter_map(|(panel, nest)| Some((panel.id, nest.as_ref()?[index].clone())));
        Size { name: name.clone(), body: None, outlines: own.collect() }
    };
    let left = drawn.iter().zip(&nests).filter(|own| own.1.is_none());
    let warnings = left.map(|(panel, _)| {
        format!("\"{}\" could not be matched to its piece, so it is the same in every size", panel.name)
    });
    Imported { value: sizes.iter().enumerate().map(size).collect(), warnings: warnings.collect() }
}

/// A panel that has been cut from another since the import follows the outline that it lies in.
pub(super) fn maps(pattern: &Pattern, [from, to]: [&Size; 2]) -> BTreeMap<PanelId, PlaneMap> {
    let map = |panel: &Panel| {
        let is_its_source = |id: &&PanelId| {
            let stands_alike = pattern.panel(**id).is_some_and(|other| other.placement == panel.placement);
            stands_alike && polygon::contains(&from.outlines[id], polygon::label_point(&panel.outline()))
        };
        let id = Some(&panel.id)
            .filter(|id| from.outlines.contains_key(id))
            .or_else(|| from.outlines.keys().find(is_its_source))?;
        Some((panel.id, PlaneMap([from.outlines[id].clone(), to.outlines.get(id)?.clone()])))
    };
    pattern.panels.iter().filter_map(map).collect()
}
