//! Where cloth goes when a panel is cut, merged or slashed, so that whatever is on the cloth can follow it.

use super::reshape::curve_along;
use crate::geometry::area::{Area, resampled};
use crate::geometry::polygon;
use crate::pattern::regrade::PlaneMap;
use crate::scene::{Anchor, EdgeRef, Fold, Line, LineKind, PanelId, PanelPoint, Pattern};
use glam::{Affine2, Vec2};
use std::collections::{BTreeMap, BTreeSet};

/// A region of one panel that moves rigidly onto another panel, or elsewhere on the same one.
pub(super) struct Move {
    from: PanelId,
    region: Vec<Vec2>,
    to: PanelId,
    map: Affine2,
}

struct Step {
    moves: Vec<Move>,
    /// Where cloth was added or taken out, a smooth map from the new panel to the old one.
    blend: Option<PlaneMap>,
}

/// The steps of an edit, in order.
#[derive(Default)]
pub(crate) struct Moves(Vec<Step>);

impl Move {
    pub fn new(from: PanelId, region: &[Vec2], to: PanelId, map: Affine2) -> Self {
        Self { from, region: resampled(region, 0.0002, f32::MAX), to, map }
    }
}

/// The move that takes a place with it, if any is from its panel.
pub(super) fn owner(moves: &[Move], at: PanelPoint) -> Option<&Move> {
    let own = moves.iter().filter(|own| own.from == at.panel);
    own.map(|own| (polygon::distance_outside(&own.region, at.flat), own))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|own| own.1)
}

pub(super) fn moved(moves: &[Move], at: PanelPoint) -> PanelPoint {
    owner(moves, at).map_or(at, |own| PanelPoint { panel: own.to, flat: own.map.transform_point2(at.flat) })
}

/// What becomes of a line: each part with its panel. One that `stays_whole` goes where its middle does.
fn parts(moves: &[Move], panel: PanelId, points: &[Vec2], stays_whole: bool) -> Vec<(PanelId, Vec<Vec2>)> {
    let all: Vec<PanelPoint> = points.iter().map(|&flat| moved(moves, PanelPoint { panel, flat })).collect();
    let middle = points.iter().sum::<Vec2>() / points.len() as f32;
    let Some(main) = owner(moves, PanelPoint { panel, flat: middle }) else { return vec![(panel, points.to_vec())] };
    let own = || moves.iter().filter(|own| own.from == panel);
    if own().all(|own| own.to == main.to) {
        return vec![(main.to, all.into_iter().map(|at| at.flat).collect())];
    }
    let mapped = |own: &Move, line: &[Vec2]| (own.to, line.iter().map(|&at| own.map.transform_point2(at)).collect());
    let within = |own: &Move| Area::non_zero(std::slice::from_ref(&own.region)).clip(&[points.to_vec()], true);
    let clipped: Vec<_> =
        own().flat_map(|own| within(own).iter().map(|line| mapped(own, line)).collect::<Vec<_>>()).collect();
    if stays_whole || clipped.len() < 2 { vec![mapped(main, points)] } else { clipped }
}

/// Calls `change` on the panel and the id of each line that a seam or a detail refers to.
fn each_line_reference(pattern: &mut Pattern, mut change: impl FnMut(&mut PanelId, &mut u32)) {
    pattern.line_seams.iter_mut().for_each(|seam| change(&mut seam.panel, &mut seam.line));
    for join in &mut pattern.line_joins {
        join.panels.iter_mut().zip(&mut join.lines).for_each(|(panel, line)| change(panel, line));
    }
    for detail in &mut pattern.details {
        if let Anchor::Line(panel, line) = &mut detail.anchor {
            change(panel, line);
        }
    }
}

fn move_lines(pattern: &mut Pattern, moves: &[Move], sources: &BTreeSet<PanelId>) {
    let (mut referred_to, mut renamed, mut lines) = (BTreeSet::new(), BTreeMap::new(), Vec::new());
    each_line_reference(pattern, |panel, line| _ = referred_to.insert((*panel, *line)));
    for panel in pattern.panels.iter_mut().filter(|panel| sources.contains(&panel.id)) {
        panel.markings.cut.clear();
        lines.extend(std::mem::take(&mut panel.markings.lines).into_iter().map(|line| (panel.id, line)));
    }
    for (from, Line { id, kind, points }) in lines {
        let stays_whole = kind.is_cut_out() || kind == LineKind::Drill || referred_to.contains(&(from, id));
        for (to, points) in parts(moves, from, &points, stays_whole) {
            let Some(markings) = pattern.panel_mut(to).map(|panel| &mut panel.markings) else { continue };
            match markings.lines.iter().any(|line| line.id == id) {
                true => markings.add_line(kind, points),
                false => markings.lines.push(Line { id, kind, points }),
            }
            renamed.entry((from, id)).or_insert((to, markings.lines[markings.lines.len() - 1].id));
        }
    }
    each_line_reference(pattern, |panel, line| {
        (*panel, *line) = *renamed.get(&(*panel, *line)).unwrap_or(&(*panel, *line))
    });
}

fn move_folds(pattern: &mut Pattern, moves: &[Move], sources: &BTreeSet<PanelId>) {
    for fold in pattern.folds.extract_if(.., |fold| sources.contains(&fold.panel)).collect::<Vec<_>>() {
        let line = fold.line();
        let all = parts(moves, fold.panel, &line.points, false);
        for (panel, mut points) in all.iter().cloned() {
            let mut own = Fold { panel, ..fold };
            // Only a cut makes several parts, and it leaves them where they were in the plane.
            if all.len() > 1 {
                if line.nearest(points[0]).0 > line.nearest(points[points.len() - 1]).0 {
                    points.reverse();
                }
                let strength = |at: Vec2| fold.strength[0] + (fold.strength[1] - fold.strength[0]) * line.nearest(at).0;
                own.strength = [points[0], points[points.len() - 1]].map(strength);
                own.curve = curve_along(&points).unwrap_or(fold.curve);
            }
            own.ends = [points[0], points[points.len() - 1]];
            pattern.folds.extend((own.ends[0].distance(own.ends[1]) > 0.002).then_some(own));
        }
    }
}

impl Moves {
    /// Adds a step, and moves the pattern's lines, folds, fastenings and details by it. The panels that it moves cloth
    /// from and to must all be in the pattern.
    pub(super) fn push(&mut self, pattern: &mut Pattern, moves: Vec<Move>, blend: Option<PlaneMap>) {
        let sources: BTreeSet<PanelId> = moves.iter().map(|own| own.from).collect();
        move_lines(pattern, &moves, &sources);
        move_folds(pattern, &moves, &sources);
        let step = Self(vec![Step { moves, blend }]);
        let fastened = pattern.fastenings.iter_mut().flat_map(|own| [&mut own.over, &mut own.under]);
        fastened.for_each(|at| *at = step.forwards(*at).0);
        for detail in &mut pattern.details {
            match &mut detail.anchor {
                Anchor::Points(points) => {
                    detail.angle_degrees += points.first().map_or(0.0, |&at| step.forwards(at).1);
                    points.iter_mut().for_each(|at| *at = step.forwards(*at).0);
                }
                Anchor::Panels(panels) => *panels = step.heirs(panels),
                _ => {}
            }
        }
        self.append(step);
    }

    pub(super) fn append(&mut self, mut later: Self) {
        self.0.append(&mut later.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether any step takes cloth from a panel or puts cloth on it.
    pub fn touches(&self, panel: PanelId) -> bool {
        self.0.iter().flat_map(|step| &step.moves).any(|own| own.from == panel || own.to == panel)
    }

    /// Where a place on the old pattern goes, and the degrees by which the cloth there turns anticlockwise.
    pub fn forwards(&self, at: PanelPoint) -> (PanelPoint, f32) {
        self.0.iter().fold((at, 0.0), |(at, degrees), Step { moves, .. }| {
            (
                moved(moves, at),
                degrees + owner(moves, at).map_or(0.0, |own| own.map.matrix2.x_axis.to_angle().to_degrees()),
            )
        })
    }

    /// Where a place on the new pattern was. Cloth that was added has no old place, and is given one by stretching the
    /// panel if `blends`, or else by continuing the nearest region.
    pub fn backwards(&self, at: PanelPoint, blends: bool) -> PanelPoint {
        self.0.iter().rev().fold(at, |at, Step { moves, blend }| {
            let before = |own: &Move| {
                let flat = own.map.inverse().transform_point2(at.flat);
                (polygon::distance_outside(&own.region, flat), PanelPoint { panel: own.from, flat })
            };
            match (moves.iter().filter(|own| own.to == at.panel).map(before).min_by(|a, b| a.0.total_cmp(&b.0)), blend)
            {
                (Some(_), Some(blend)) if blends => PanelPoint { flat: blend.apply(at.flat), ..at },
                (found, _) => found.map_or(at, |own| own.1),
            }
        })
    }

    /// The panels that have cloth of these old ones.
    pub fn heirs(&self, panels: &[PanelId]) -> Vec<PanelId> {
        self.0.iter().fold(panels.to_vec(), |panels, Step { moves, .. }| {
            let of = |&id: &PanelId| {
                let own: Vec<PanelId> = moves.iter().filter(|own| own.from == id).map(|own| own.to).collect();
                if own.is_empty() { vec![id] } else { own }
            };
            let mut seen = BTreeSet::new();
            panels.iter().flat_map(of).filter(|&id| seen.insert(id)).collect()
        })
    }
}

/// Makes seams, notches, elastics and details refer to edges by their new names. The edges themselves are the caller's.
pub(super) fn rename_edges(pattern: &mut Pattern, names: &BTreeMap<EdgeRef, EdgeRef>) {
    let mut notches = Vec::new();
    for panel in &mut pattern.panels {
        let id = panel.id;
        let own = panel.markings.notches.extract_if(.., |notch| names.contains_key(&EdgeRef(id, notch.0)));
        notches.extend(own.map(|notch| (names[&EdgeRef(id, notch.0)], notch.1)));
    }
    for (EdgeRef(id, edge), fraction) in notches {
        pattern
            .panel_mut(id)
            .into_iter()
            .for_each(|panel| panel.markings.notches.push(crate::scene::Notch(edge, fraction)));
    }
    let of_details = pattern.details.iter_mut().flat_map(|detail| match &mut detail.anchor {
        Anchor::Edges(edges) => &mut edges[..],
        _ => &mut [],
    });
    (pattern.seams.iter_mut().flat_map(|seam| &mut seam.edges))
        .chain(pattern.elastics.iter_mut().map(|elastic| &mut elastic.edge))
        .chain(pattern.line_seams.iter_mut().map(|seam| &mut seam.edge))
        .chain(pattern.doubts.iter_mut().flat_map(|doubt| &mut doubt.edges))
        .chain(of_details)
        .for_each(|edge| *edge = *names.get(edge).unwrap_or(edge));
}
