//! Carries out one operation on one panel of a pattern.

use super::operation::{Corners, End, Mate, Operation, Side};
use crate::error::{Error, Result, bail, ensure};
use crate::geometry::curve::{self, Curve};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::details::{bare, run_of};
use crate::ops::fabrics::is_same_name;
use crate::pattern::drafting::moves::Moves;
use crate::pattern::drafting::outline::{self, require_panel};
use crate::pattern::drafting::{
    Rim, Stretch, cut, darts, follow, merge, panels, reshape, seams, side, spread, symmetry, trace,
};
use crate::pattern::spots::{self, Spot};
use crate::scene::{
    Corner, EdgeRef, EdgeRole, Elastic, Fold, LineKind, Markings, Panel, PanelId, Pattern, Range, Role,
};
use glam::Vec2;

/// A dart that starts within this many metres of an edge opens to it.
const AT_THE_EDGE: f32 = 0.012;
/// A place that names an edge or a point must be within this many metres of it.
const NEAR: f32 = 0.05;
const SPREAD: Range = Range::new("the amount", -1000.0, 2000.0, "mm");
const FULLNESS: Range = Range::new("the amount", 2.0, 1000.0, "mm");
const LENGTH: Range = Range::new("the length", 2.0, 6000.0, "mm");
const SHARE: Range = Range::new("the share of the dart", 5.0, 100.0, "%");

pub(super) struct Drafting<'a> {
    pub pattern: Pattern,
    pub moves: Moves,
    pub figure: &'a Landmarks,
    /// Whether a seam is sewn on the other side of the body too.
    pub mirrors: bool,
}

/// The one of several choices that has a name.
fn named<T: Copy>(what: &str, wanted: &str, all: impl IntoIterator<Item = (String, T)>) -> Result<T> {
    let all: Vec<(String, T)> = all.into_iter().collect();
    let names = || all.iter().map(|own| &*own.0).collect::<Vec<_>>().join(", ");
    let found = all.iter().find(|own| is_same_name(&own.0, wanted)).map(|own| own.1);
    found.ok_or_else(|| Error::new(format!("there is no {what} \"{wanted}\"; choose from {}", names())))
}

fn on_the_outline(panel: &Panel, at: Vec2) -> Result<f32> {
    let (metres, gap) = Rim::of(panel).nearest(at);
    ensure!(gap < NEAR, "that place is {:.0} mm from the nearest edge of \"{}\"", 1000.0 * gap, panel.name);
    Ok(metres)
}

fn point_at(panel: &Panel, at: Vec2) -> Result<usize> {
    let gap = |index: &usize| panel.edges[*index].start.distance(at);
    let found = (0..panel.edges.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).filter(|index| gap(index) < NEAR);
    found.ok_or_else(|| Error::new(format!("\"{}\" has no point near that place", panel.name)))
}

fn drawn(line: &[Vec2], is_smooth: bool) -> Result<Vec<Vec2>> {
    let mut points = line.to_vec();
    points.dedup_by(|a, b| a.distance(*b) < 1e-4);
    ensure!((2..=2000).contains(&points.len()), "a line needs from 2 to 2000 different points");
    points = if is_smooth && points.len() > 2 { curve::through(&points) } else { points };
    points.dedup_by(|a, b| a.distance(*b) < 1e-4);
    Ok(points)
}

fn amount(metres: f32, range: Range) -> Result<f32> {
    range.check(1000.0 * metres).map(|()| metres)
}

impl Drafting<'_> {
    /// The index of an edge of a side.
    pub fn edge(&self, panel: &Panel, wanted: &Side) -> Result<usize> {
        match wanted {
            Side::Near(at) => Ok(Rim::of(panel).locate(on_the_outline(panel, *at)?).0),
            Side::Numbered(id) => {
                let found = panel.edges.iter().position(|edge| edge.id.0 == *id);
                found.ok_or_else(|| {
                    Error::new(format!("\"{}\" has no edge {id}; `toile inspect` lists its edges", panel.name))
                })
            }
            Side::WithRole(name) => {
                let (role, known) = (
                    named("edge role", name, EdgeRole::ALL.map(|role| (role.name(), role)))?,
                    bare(&self.pattern, self.figure),
                );
                let has_it = |index: &usize| known.edge_role(EdgeRef(panel.id, panel.edges[*index].id)) == role;
                // Of a left and a right one, it is the one further right on the flat panel.
                let x = |index: &usize| panel.edge_line(*index).at(0.5).x;
                let found = (0..panel.edges.len()).filter(has_it).max_by(|a, b| x(a).total_cmp(&x(b)));
                found.ok_or_else(|| Error::new(format!("\"{}\" has no edge with the role {name}", panel.name)))
            }
        }
    }

    /// A side, as far as its edges are all sewn or all free.
    fn stretch(&self, panel: &Panel, wanted: &Side) -> Result<Stretch> {
        let is_sewn = |index: usize| self.pattern.weld_at(EdgeRef(panel.id, panel.edges[index].id)).is_some();
        let index = self.edge(panel, wanted)?;
        Ok(Rim::of(panel).stretch(panel.id, &side(panel, index, |other| is_sewn(other) == is_sewn(index))))
    }

    fn dart(&mut self, panel: &Panel, [at, tip]: [Vec2; 2], width: f32) -> Result<()> {
        let ((metres, gap), width) = (Rim::of(panel).nearest(at), amount(width, FULLNESS)?);
        if gap < AT_THE_EDGE {
            return outline::cut_dart(
                &mut self.pattern,
                Stretch { panel: panel.id, from: metres - width / 2.0, length: width },
                tip,
            );
        }
        let (middle, across) = (at.midpoint(tip), (tip - at).perp().normalize_or_zero() * width / 2.0);
        require_panel(&mut self.pattern, panel.id)?
            .markings
            .add_line(LineKind::Dart, vec![at, middle + across, tip, middle - across]);
        Ok(())
    }

    fn allowance(&mut self, panel: &Panel, edge: Option<&Side>, width: f32, corners: Option<Corners>) -> Result<()> {
        let corner = corners.map(|own| [Corner::Mitred, Corner::Square, Corner::TurnedBack][own as usize]);
        let (width, known) = (amount(width, Markings::ALLOWANCE)?, bare(&self.pattern, self.figure));
        let edges: Vec<EdgeRef> = match edge {
            Some(edge) => {
                let own = EdgeRef(panel.id, panel.edges[self.edge(panel, edge)?].id);
                if known.locate(own).is_some() { run_of(&known, own) } else { vec![own] }
            }
            None => panel.edges.iter().map(|edge| EdgeRef(panel.id, edge.id)).collect(),
        };
        for (own, index) in edges.iter().filter_map(|&edge| self.pattern.locate(edge)).collect::<Vec<_>>() {
            let own = &mut self.pattern.panels[own];
            own.markings.cut.clear();
            own.edges[index].corner = corner.or(own.edges[index].corner);
            *if edge.is_some() { &mut own.edges[index].allowance } else { &mut own.markings.allowance } = Some(width);
        }
        edges.iter().for_each(|edge| follow(&mut self.pattern, edge.0));
        Ok(())
    }

    fn sew(&mut self, panel: &Panel, edge: &Side, to: &[Mate]) -> Result<()> {
        let other = |mate: &Mate| {
            self.stretch(
                named("panel", &mate.panel, self.pattern.panels.iter().map(|own| (own.name.clone(), own)))?,
                &mate.edge,
            )
        };
        let (first, second) = ([self.stretch(panel, edge)?], to.iter().map(other).collect::<Result<Vec<_>>>()?);
        ensure!(!second.is_empty(), "\"to\" names no edge to sew it to");
        match self.mirrors {
            true => symmetry::sew_with_mirror(&mut self.pattern, &first, &second),
            false => seams::sew_in_either_order(&mut self.pattern, &first, &second),
        }
    }

    fn rename(&mut self, id: PanelId, name: Option<&String>) -> Result<PanelId> {
        let Some(name) = name.map(|name| name.trim()) else { return Ok(id) };
        ensure!(!name.is_empty(), "a panel needs a name");
        ensure!(
            self.pattern.panels.iter().all(|own| own.id == id || !own.name.eq_ignore_ascii_case(name)),
            "another panel is called \"{name}\""
        );
        name.clone_into(&mut require_panel(&mut self.pattern, id)?.name);
        Ok(id)
    }

    /// Returns the panel that it made, or else the one that it changed.
    pub fn perform(&mut self, id: PanelId, operation: &Operation) -> Result<PanelId> {
        use Operation::*;
        let panel = require_panel(&mut self.pattern, id)?.clone();
        let index = operation.clone().side_mut().map(|edge| self.edge(&panel, edge)).transpose()?.unwrap_or(0);
        let (edges, rim) = (side(&panel, index, |_| true), Rim::of(&panel));
        if let (Cut { .. } | Merge { .. }, Some(detail)) = (operation, self.pattern.detail_of(id)) {
            bail!("\"{}\" is a piece of the {}, which is made from its settings", panel.name, detail.kind.spec().name);
        }
        let Self { pattern, moves, .. } = self;
        match operation {
            Cut { line, smooth, sew } => {
                return Ok(cut::cut(pattern, id, &drawn(line, *smooth)?, *sew, moves)?.pop().unwrap_or(id));
            }
            Merge { .. } => return merge::merge(pattern, EdgeRef(id, panel.edges[index].id), moves),
            Trace { at } => return trace::trace(pattern, id, *at),
            Dart { at, tip, width } => self.dart(&panel, [*at, *tip], *width)?,
            PivotDart { dart, to, percent } => {
                SHARE.check(*percent).and(on_the_outline(&panel, *to))?;
                darts::pivot(pattern, id, [*dart, *to], percent / 100.0, true, moves)?;
            }
            CloseDart { dart, to } => {
                on_the_outline(&panel, *to).and_then(|_| darts::pivot(pattern, id, [*dart, *to], 1.0, false, moves))?
            }
            Spread { line, by } => _ = spread::spread(pattern, id, *line, [amount(*by, SPREAD)?, 0.0], moves)?,
            Lengthen { line, by } => _ = spread::spread(pattern, id, *line, [amount(*by, SPREAD)?; 2], moves)?,
            Gather { line, by } => spread::gather(pattern, id, *line, amount(*by, FULLNESS)?, moves)?,
            Pleat { line, depth } => spread::pleat(pattern, id, *line, amount(*depth, FULLNESS)?, moves)?,
            Offset { by, .. } => reshape::offset(pattern, id, index, amount(*by, SPREAD)?)?,
            Length { length, moves: end, .. } => {
                let (own, way) =
                    (rim.stretch(id, &edges), [Vec2::Y, Vec2::NEG_Y, Vec2::NEG_X, Vec2::X, Vec2::ZERO][*end as usize]);
                let [from, to] = [own.from, own.from + own.length].map(|metres| rim.at(metres));
                let fixed = if *end == End::Both {
                    from.midpoint(to)
                } else if way.dot(to - from) > 0.0 {
                    from
                } else {
                    to
                };
                reshape::set_length(pattern, id, index, amount(*length, LENGTH)?, fixed)?;
            }
            Curve { through, .. } => {
                let [start, end] = [0.0, 1.0].map(|share| rim.lines[index].at(share));
                // A parabola passes halfway between the middle of its chord and its control point.
                let control = curve::relative(start, end, 2.0 * through - start.midpoint(end));
                outline::change(pattern, id, |edges| edges[index].curve = self::Curve::Quadratic(control))?;
            }
            Handles { handles: [first, second], .. } => {
                let own =
                    self::Curve::through_controls(rim.lines[index].at(0.0), *first, *second, rim.lines[index].at(1.0));
                outline::change(pattern, id, |edges| edges[index].curve = own)?;
            }
            Straighten { .. } => outline::change(pattern, id, |edges| edges[index].curve = self::Curve::Line)?,
            True { at } => on_the_outline(&panel, *at).and_then(|_| reshape::true_across(pattern, id, *at))?,
            AddPoint { at } => _ = outline::add_point(pattern, id, on_the_outline(&panel, *at)?)?,
            RemovePoint { at } => outline::remove_point(pattern, id, point_at(&panel, *at)?)?,
            Turn { points, degrees } if points.is_empty() => panels::turn(pattern, id, *degrees, moves)?,
            Move { points, .. } | Turn { points, .. } => {
                let own =
                    points.iter().map(|&at| point_at(&panel, at)).collect::<Result<std::collections::BTreeSet<_>>>()?;
                let (min, max) =
                    polygon::bounds(&own.iter().map(|&index| panel.edges[index].start).collect::<Vec<_>>());
                let place = |at: Vec2| match operation {
                    Move { by, .. } => at + by,
                    Turn { degrees, .. } => {
                        min.midpoint(max) + Vec2::from_angle(degrees.to_radians()).rotate(at - min.midpoint(max))
                    }
                    _ => at,
                };
                outline::change(pattern, id, |edges| {
                    own.iter().for_each(|&index| edges[index].start = place(edges[index].start))
                })?;
            }
            Notch { at } => on_the_outline(&panel, *at)
                .and(require_panel(pattern, id))?
                .markings
                .notches
                .push(rim.notch_near(&panel, *at)),
            Line { line, smooth } => {
                require_panel(pattern, id)?.markings.add_line(LineKind::Internal, drawn(line, *smooth)?)
            }
            Hole { line } => require_panel(pattern, id)?.markings.add_line(LineKind::Hole, drawn(line, false)?),
            Fold { line, degrees } => {
                self::Fold::ANGLE.check(*degrees).and(drawn(line, false))?;
                pattern.folds.push(self::Fold::straight(id, *line, *degrees));
            }
            Allowance { edge, width, corners } => self.allowance(&panel, edge.as_ref(), *width, *corners)?,
            Elastic { percent, .. } => {
                self::Elastic::LENGTH.check(*percent)?;
                let own: Vec<EdgeRef> = edges.iter().map(|&index| EdgeRef(id, panel.edges[index].id)).collect();
                pattern.elastics.retain(|elastic| !own.contains(&elastic.edge));
                pattern.elastics.extend(
                    own.into_iter()
                        .filter(|_| *percent < 100.0)
                        .map(|edge| self::Elastic { edge, share: percent / 100.0 }),
                );
            }
            Role { edge: None, role } => {
                require_panel(pattern, id)?.role =
                    Some(named("role", role, self::Role::ALL.map(|own| (format!("{own:?}").to_lowercase(), own)))?)
            }
            Role { role, .. } => {
                let (role, own) = (
                    named("edge role", role, EdgeRole::ALL.map(|own| (own.name(), own)))?,
                    require_panel(pattern, id)?,
                );
                edges.iter().for_each(|&index| own.edges[index].role = Some(role));
            }
            Ply { ply } => Panel::PLY.check((*ply).into()).and(require_panel(pattern, id))?.ply = *ply,
            Grain { degrees } => require_panel(pattern, id)?.grain_degrees = *degrees,
            Rename { name } => return self.rename(id, Some(name)),
            Mirror { name } => return panels::pair(pattern, id).and_then(|twin| self.rename(twin, name.as_ref())),
            Copy { name } => return panels::copy(pattern, id).and_then(|copy| self.rename(copy, name.as_ref())),
            Unlink {} => panels::unlink(pattern, id),
            Flip {} => panels::flip(pattern, id)?,
            Unfold { .. } => panels::unfold(pattern, id, &edges)?,
            Remove {} => panels::remove(pattern, id),
            Arrange { spot } => spots::wrap(
                pattern,
                id,
                named("spot", spot, Spot::all().into_iter().map(|own| (own.name(), own)))?,
                self.figure,
            ),
            Sew { edge, to } => self.sew(&panel, edge, to)?,
            Unpick { edge } => {
                let own = self.stretch(&panel, edge)?;
                seams::unpick(&mut self.pattern, &[own]);
            }
        }
        follow(&mut self.pattern, id);
        Ok(id)
    }
}
