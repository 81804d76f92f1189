//! Works out a garment in another of its sizes.
//!
//! A block is drafted again for the size's body. Any other pattern is moved by the first of these that it has: the outlines
//! of a graded file, the designer's rules at its points, or the bodies of its sizes.

mod by_body;
mod from_file;
#[cfg(test)]
mod tests;

pub(crate) use from_file::sizes_of_file;

use super::blocks::Block;
use super::details;
use super::drafting::Rim;
use super::regrade::{PlaneMap, regraded};
use crate::error::{Error, Result};
use crate::geometry::curve::Curve;
use crate::mannequin::{Landmarks, PRESETS, Preset};
use crate::scene::{Anchor, Arrangement, EdgeRef, Garment, GradeRule, Layout, Panel, PanelId, Pattern, Size};
use glam::{Mat2, Vec2};
use std::collections::BTreeMap;
use std::f32::consts::PI;
use std::sync::Arc;

/// A seam is broken if a grade changes the difference between its sides by more than this many metres, and by more than
/// this share of its length.
const BROKEN: (f32, f32) = (0.004, 0.02);
/// An outline has a corner where it turns by more than this many radians.
const CORNER: f32 = 0.3;
/// The direction of a side at a corner is taken over this many metres.
const TANGENT: f32 = 0.005;

/// The size that a preset stands for: "M" for `woman`, and "8" for `child-8`.
pub(crate) fn size_of(preset: &Preset) -> Size {
    let name = preset.title.rsplit(' ').next().filter(|_| !preset.measurements.is_form).unwrap_or(preset.name);
    Size { name: name.to_owned(), body: Some(preset.measurements), outlines: BTreeMap::new() }
}

/// The usual run of bodies for a kind of figure.
pub(crate) fn usual_sizes(figure: &Landmarks) -> Vec<Size> {
    let is_alike = |own: &&Preset| own.measurements.figure == figure.measurements.figure && !own.measurements.is_form;
    PRESETS.iter().filter(is_alike).map(size_of).collect()
}

/// The index of the size whose body is nearest to a figure.
pub(crate) fn nearest(sizes: &[Size], figure: &Landmarks) -> usize {
    let m = figure.measurements;
    let miss = |&index: &usize| {
        sizes[index].body.map_or(f32::MAX, |own| {
            (own.bust - m.bust).abs() + (own.hip - m.hip).abs() + 0.3 * (own.height - m.height).abs()
        })
    };
    (0..sizes.len()).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(0)
}

/// The garment in one of its sizes, with no drape. `figure` is the body that it is on now.
pub(crate) fn graded(garment: &Garment, size: usize, figure: &Landmarks) -> Result<Garment> {
    let (production, bare) = (&*garment.production, Garment { drape: None, ..garment.clone() });
    let (worn, wanted) = (&production.sizes[production.worn_size], &production.sizes[size]);
    let about = |error: Error| error.about(format!("size {} of {}", wanted.name, garment.name));
    let target = wanted.body.as_ref().map(Landmarks::of);
    let mut new = match (Block::of(garment).filter(|_| production.rules.is_empty()), &target) {
        (Some(_), Some(target)) if target.measurements == figure.measurements && !garment.keeps_size => bare,
        (Some(block), Some(target)) => block.refitted(&bare, [figure, target]).map_err(about)?,
        _ if size == production.worn_size => bare,
        _ => {
            let steps = size as f32 - production.worn_size as f32;
            let maps = match worn.body.as_ref().zip(target.as_ref()) {
                _ if !wanted.outlines.is_empty() => from_file::maps(&garment.pattern, [worn, wanted]),
                Some((from, to)) if production.rules.is_empty() => {
                    by_body::maps(&garment.pattern, [&Landmarks::of(from), to])
                }
                _ => BTreeMap::new(),
            };
            let mut pattern = moved(&garment.pattern, &maps);
            let ruled =
                pattern.panels.iter().filter_map(|panel| Some((panel.id, by_rules(panel, &production.rules, steps)?)));
            pattern = moved(&pattern, &ruled.collect());
            details::recut(&garment.pattern, &mut pattern, target.as_ref().unwrap_or(figure));
            pattern.validate().map_err(about)?;
            Garment { block: None, ..regraded(&bare, pattern).map_err(about)? }
        }
    };
    if production.scales_decoration {
        scale_decoration(&garment.pattern, &mut new);
    }
    Arc::make_mut(&mut new.production).worn_size = size;
    Ok(new)
}

/// Scales each placed print, patch and embroidery by the growth of its panel.
fn scale_decoration(old: &Pattern, new: &mut Garment) {
    let pattern = new.pattern.clone();
    let growth =
        |id: PanelId| old.panel(id).zip(pattern.panel(id)).map_or(1.0, |(from, to)| (to.area() / from.area()).sqrt());
    new.prints
        .iter_mut()
        .filter(|print| print.layout == Layout::Placed)
        .for_each(|print| print.width *= growth(print.at.panel));
    for trim in &mut new.trims {
        if let (&Arrangement::Once(at), crate::scene::Hold::Area) = (&trim.arrangement, trim.hold) {
            Arc::make_mut(trim).size *= growth(at.panel);
        }
    }
}

/// The map of a panel that has rules. A point with no rule moves as the ruled points on each side of it do, in proportion
/// to the distance along the outline.
fn by_rules(panel: &Panel, rules: &[GradeRule], steps: f32) -> Option<PlaneMap> {
    let rim = Rim::of(panel);
    let rule = |index: usize| rules.iter().find(|rule| rule.point == EdgeRef(panel.id, panel.edges[index].id));
    let ruled: Vec<(f32, Vec2)> =
        (0..panel.edges.len()).filter_map(|index| Some((rim.metres(index, 0.0), rule(index)?.step))).collect();
    // With only one rule on a panel, its other corners stay where they are.
    let still = (0..panel.edges.len())
        .filter(|&index| ruled.len() == 1 && rule(index).is_none() && !panel.edges[index].continues);
    let mut all: Vec<(f32, Vec2)> =
        ruled.iter().copied().chain(still.map(|index| (rim.metres(index, 0.0), Vec2::ZERO))).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (first, last) = (*all.first()?, *all.last()?);
    all.insert(0, (last.0 - rim.length(), last.1));
    all.push((first.0 + rim.length(), first.1));
    let places = (0..panel.edges.len()).flat_map(|index| (0..8).map(move |step| (index, step as f32 / 8.0)));
    let pair = |(index, fraction): (usize, f32)| {
        let (metres, point) = (rim.metres(index, fraction), rim.lines[index].at(fraction));
        let next = all.partition_point(|own| own.0 <= metres).clamp(1, all.len() - 1);
        let (from, to) = (all[next - 1], all[next]);
        (point, point + steps * from.1.lerp(to.1, (metres - from.0) / (to.0 - from.0)))
    };
    let (from, to) = places.map(pair).unzip();
    Some(PlaneMap([from, to]))
}

/// The curve between two moved ends that best follows the moved points of an edge.
fn moved_curve(curve: Curve, [start, end]: [Vec2; 2], map: &PlaneMap) -> Curve {
    let ([from, to], [first, second]) = ([start, end].map(|at| map.apply(at)), curve.controls(start, end));
    if let Curve::Arc(_) = curve {
        let middle = map.apply(curve.flatten(start, end).at(0.5));
        return Curve::Arc(2.0 * (middle - from).angle_to(to - middle));
    }
    let weights = |t: f32| [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
    let on = |controls: [Vec2; 4], t: f32| {
        controls.into_iter().zip(weights(t)).map(|(at, weight)| weight * at).sum::<Vec2>()
    };
    let mut places: Vec<(f32, Vec2)> =
        (1..16).map(|step| step as f32 / 16.0).map(|t| (t, map.apply(on([start, first, second, end], t)))).collect();
    if places.iter().all(|own| crate::geometry::polygon::distance_to_segment(own.1, from, to) < 1e-4) {
        return Curve::Line;
    }
    // The inner control points are fitted by least squares, and each point's parameter is then moved to its foot on the
    // curve: Schneider, "An Algorithm for Automatically Fitting Digitized Curves".
    let mut controls = [from, from, to, to];
    for _ in 0..200 {
        let (mut normal, mut sums) = (Mat2::ZERO, [Vec2::ZERO; 2]);
        for &(t, point) in &places {
            let [a, b, c, d] = weights(t);
            normal += Mat2::from_cols(b * Vec2::new(b, c), c * Vec2::new(b, c));
            sums = [sums[0] + b * (point - a * from - d * to), sums[1] + c * (point - a * from - d * to)];
        }
        let inverse = normal.inverse();
        [controls[1], controls[2]] = [inverse.x_axis, inverse.y_axis].map(|row| row.x * sums[0] + row.y * sums[1]);
        for (t, point) in &mut places {
            let along = (on(controls, *t + 0.005) - on(controls, *t - 0.005)) / 0.01;
            *t = (*t + ((*point - on(controls, *t)).dot(along) / along.length_squared().max(1e-9)).clamp(-0.02, 0.02))
                .clamp(0.0, 1.0);
        }
    }
    Curve::through_controls(from, controls[1], controls[2], to)
}

/// The cut line of a panel whose plane is mapped. It keeps its distance from the sew line. At a corner it keeps its
/// distance from both sides, so that a mitre follows the angle of the corner.
fn moved_cut_line(panel: &Panel, map: &PlaneMap) -> Vec<Vec2> {
    let (rim, cut) = (Rim::of(panel), &panel.markings.cut);
    let corners: Vec<f32> = (0..panel.edges.len())
        .filter(|&index| (CORNER..PI - CORNER).contains(&rim.turn(index).abs()))
        .map(|index| rim.metres(index, 0.0))
        .collect();
    let moved = |index: usize| {
        let [before, at, after] = [cut.len() - 1, 0, 1].map(|step| cut[(index + step) % cut.len()]);
        let (metres, gap) = rim.nearest(at);
        let distance = |corner: &f32| rim.at(*corner).distance(at);
        let corner = corners.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let is_mitre =
            |corner: &&f32| distance(corner) < 3.0 * gap && (at - before).angle_to(after - at).abs() > CORNER;
        let Some(&corner) = corner.filter(is_mitre) else { return at + map.apply(rim.at(metres)) - rim.at(metres) };
        let old = [-TANGENT, 0.0, TANGENT].map(|step| rim.at(corner + step));
        let new = old.map(|point| map.apply(point));
        let to_distances = |[from, corner, to]: [Vec2; 3]| {
            Mat2::from_cols((corner - from).normalize().perp(), (to - corner).normalize().perp()).transpose()
        };
        let offset = to_distances(new).inverse() * to_distances(old) * (at - old[1]);
        new[1] + if offset.length() < 2.0 * at.distance(old[1]) { offset } else { at - old[1] }
    };
    (0..cut.len()).map(moved).collect()
}

/// The pattern with the planes of some panels mapped. The panels of bands are left as they are, to be cut again.
fn moved(old: &Pattern, maps: &BTreeMap<PanelId, PlaneMap>) -> Pattern {
    let mut pattern = old.clone();
    let shift = |id: PanelId, at: &mut Vec2| *at = maps.get(&id).map_or(*at, |map| map.apply(*at));
    for (before, panel) in old.panels.iter().zip(&mut pattern.panels).filter(|own| old.detail_of(own.0.id).is_none()) {
        let Some(map) = maps.get(&panel.id) else { continue };
        for (index, edge) in panel.edges.iter_mut().enumerate() {
            let end = before.edges[(index + 1) % before.edges.len()].start;
            (edge.curve, edge.start) = (moved_curve(edge.curve, [edge.start, end], map), map.apply(edge.start));
        }
        let markings = &mut panel.markings;
        markings.lines.iter_mut().flat_map(|line| &mut line.points).for_each(|at| *at = map.apply(*at));
        markings.cut = moved_cut_line(before, map);
    }
    for fold in &mut pattern.folds {
        fold.ends.iter_mut().for_each(|end| shift(fold.panel, end));
    }
    let placed = pattern.details.iter_mut().flat_map(|detail| match &mut detail.anchor {
        Anchor::Points(points) => points.iter_mut().collect(),
        _ => Vec::new(),
    });
    let fastened = pattern.fastenings.iter_mut().flat_map(|own| [&mut own.over, &mut own.under]);
    placed.chain(fastened).for_each(|at| shift(at.panel, &mut at.flat));
    pattern
}

/// A warning for a pattern that is graded by bodies and has loose panels, which no seam keeps in step with the others.
pub(crate) fn unsewn(garment: &Garment) -> Option<String> {
    let (pattern, production) = (&garment.pattern, &garment.production);
    let is_by_bodies = garment.block.is_none()
        && production.rules.is_empty()
        && production.sizes.len() > 1
        && production.sizes.iter().all(|size| size.body.is_some() && size.outlines.is_empty());
    let is_sewn = |id: PanelId| {
        pattern.detail_of(id).is_some()
            || pattern.line_seams.iter().any(|seam| seam.edge.0 == id)
            || pattern.seams.iter().flat_map(|seam| seam.edges).any(|edge| edge.0 == id)
    };
    let loose = pattern.panels.iter().filter(|panel| !is_sewn(panel.id)).count();
    (is_by_bodies && loose > 0 && pattern.panels.len() > 1).then(|| {
        format!(
            "{} has panels that are sewn to nothing, so bodies cannot grade them to fit each other; sew them, or grade by rules",
            garment.name
        )
    })
}

/// A sentence for each seam whose two sides no longer fit each other in another size.
pub(crate) fn broken_seams(base: &Garment, other: &Garment) -> Vec<String> {
    let mut lengths = BTreeMap::<[PanelId; 2], [Vec2; 2]>::new();
    for seam in base.pattern.seams.iter().filter(|seam| other.pattern.seams.contains(seam)) {
        let length = |pattern: &Pattern| {
            Vec2::from(seam.edges.map(|edge| pattern.edge_line(edge).map_or(0.0, |line| line.length())))
        };
        let sums = lengths.entry(seam.edges.map(|edge| edge.0)).or_default();
        *sums = [sums[0] + length(&base.pattern), sums[1] + length(&other.pattern)];
    }
    let size = other.production.sizes.get(other.production.worn_size).map_or("", |size| &size.name);
    let broken = |(panels, [before, after]): ([PanelId; 2], [Vec2; 2])| {
        let miss = (after.x - after.y * before.x / before.y).abs();
        let [first, second] = panels.map(|id| other.pattern.panel(id).map_or("", |panel| &panel.name));
        (miss > BROKEN.0.max(BROKEN.1 * after.x)).then(|| {
            format!(
                "in size {size} of {}, the seam of \"{first}\" and \"{second}\" is out by {:.0} mm",
                base.name,
                1000.0 * miss
            )
        })
    };
    // A block's seams are drafted to agree in each size, with an ease that may differ.
    lengths.into_iter().filter(|_| other.block.is_none()).filter_map(broken).collect()
}
