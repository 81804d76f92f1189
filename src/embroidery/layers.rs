//! Hidden-shape removal: the parts of each thread's shapes and lines that later shapes do not cover.

use crate::geometry::area::Area;
use crate::geometry::curve::simplify;
use crate::geometry::polygon;
use crate::scene::{Embroidery, LineStitch, Mark};
use glam::Vec2;
use rayon::prelude::*;

/// Metres. A stroke that is thinner than this is stitched as a line, not as a filled shape.
const THINNEST_SHAPE: f32 = 0.001;

/// Artwork with more points than this is thinned first, because the time to plan grows faster than the points do.
const MAX_POINTS_IN_FULL: usize = 20_000;
/// The distance in metres by which thinning may move an edge. It is half of a machine's step.
const THINNING: f32 = 0.00005;

pub(super) struct Layer {
    pub thread: usize,
    pub area: Area,
    pub lines: Vec<Vec<Vec2>>,
}

/// Returns one layer for each thread that is sewn, in the order in which the threads first appear in the artwork.
pub(super) fn visible(embroidery: &Embroidery, scale: Vec2) -> Vec<Layer> {
    let marks = &embroidery.artwork.marks;
    let is_heavy = marks.iter().map(|mark| mark.area.point_count()).sum::<usize>() > MAX_POINTS_IN_FULL;
    let scaled = marks.par_iter().map(|mark| mark.mapped(scale, Vec2::ZERO));
    let marks: Vec<Mark> = scaled.map(|mark| if is_heavy { thinned(&mark) } else { mark }).collect();
    let mut layers = resolve(&marks, embroidery).0;
    // A line is sewn along the middle of its stroke, so the design could come out up to a stroke's width smaller than
    // its stated size. Stretch it to make up the difference.
    let points = layers.iter().flat_map(|layer| layer.area.outlines().into_iter().chain(layer.lines.clone())).flatten();
    let ((min, max), wanted) =
        (polygon::bounds(&points.collect::<Vec<_>>()), scale.abs() * Vec2::new(1.0, embroidery.artwork.height));
    let is_short = (wanted - (max - min)).cmplt(Vec2::splat(THINNEST_SHAPE).min(0.05 * wanted));
    let stretch = Vec2::select(is_short, wanted / (max - min), Vec2::ONE);
    let shift = Vec2::select(is_short, -min.midpoint(max) * stretch, Vec2::ZERO);
    for layer in &mut layers {
        layer.area = layer.area.mapped(stretch, shift);
        layer.lines.iter_mut().flatten().for_each(|point| *point = *point * stretch + shift);
    }
    layers.retain(|layer| embroidery.threads[layer.thread].is_sewn);
    layers
}

fn thinned(mark: &Mark) -> Mark {
    let line = |line: &Vec<Vec2>| simplify(line, THINNING).into_iter().map(|index| line[index]).collect();
    Mark { area: mark.area.simplified(THINNING), lines: mark.lines.iter().map(line).collect(), ..*mark }
}

/// Returns the visible layers of `marks` and the whole area that they cover. Splitting the list in half keeps the work
/// near n log n.
fn resolve(marks: &[Mark], embroidery: &Embroidery) -> (Vec<Layer>, Area) {
    let (lower, upper) = match marks {
        [] => return Default::default(),
        [mark] => {
            let (Mark { area, lines, width, .. }, thread) = (mark.clone(), embroidery.thread_for(mark.colour));
            let is_line =
                width > 0.0 && (width < THINNEST_SHAPE || embroidery.threads[thread].line != LineStitch::Auto);
            let (area, lines) = if is_line { (Area::default(), lines) } else { (area, Vec::new()) };
            return (vec![Layer { thread, area: area.clone(), lines }], area);
        }
        _ => marks.split_at(marks.len() / 2),
    };
    let ((mut layers, below), (above, cover)) =
        rayon::join(|| resolve(lower, embroidery), || resolve(upper, embroidery));
    for layer in &mut layers {
        layer.area = layer.area.without(&cover);
        layer.lines = cover.clip(&layer.lines, false);
    }
    for layer in above {
        match layers.iter_mut().find(|known| known.thread == layer.thread) {
            Some(known) => {
                known.area = known.area.with(&layer.area);
                known.lines.extend(layer.lines);
            }
            None => layers.push(layer),
        }
    }
    (layers, below.with(&cover))
}
