//! Lays a tape over the flat panels, from one to the next across their seams.

use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::arrange::{placed_bounds, upright_degrees};
use crate::pattern::openings::Opening;
use crate::pattern::route::Run;
use crate::pattern::{roles, sheets};
use crate::scene::{EdgeRef, EdgeRole, Garment, LineKind, Panel, PanelId, PanelPoint, Pattern, Role};
use glam::{Vec2, Vec3};

/// A tape crosses this many seams at most.
const MOST_SEAMS: usize = 24;

/// The shell of a garment, without its pockets, linings and belts.
pub(super) struct Shell {
    pub pattern: Pattern,
    /// Metres by which its fronts pass each other when they are fastened.
    pub overlap: f32,
}

/// The direction on a panel that is up on the wearer, or up the arm.
pub(crate) fn up(panel: &Panel) -> Vec2 {
    match panel.role.is_some_and(Role::is_on_an_arm) {
        true => Vec2::from_angle(upright_degrees(panel).to_radians()).perp(),
        false => (panel.placement.rotation.inverse() * Vec3::Y).truncate().normalize_or(Vec2::Y),
    }
}

/// 1 for a panel on the wearer's left, -1 for one on the right, and 0 for one that spans the centre line.
pub(super) fn hand(panel: &Panel) -> f32 {
    let bounds = placed_bounds(panel);
    let is_on_a_limb = panel.role.is_some_and(|role| role.is_on_an_arm() || role == Role::Leg);
    if !is_on_a_limb && bounds.centre().x.abs() < 0.2 * bounds.size().x { 0.0 } else { bounds.centre().x.signum() }
}

impl Shell {
    pub fn of(garment: &Garment, figure: &Landmarks) -> Self {
        // A tape crosses the seam that a fastening is set in, whether or not that has been undone.
        let garment = &garment.with_unpicked_seams();
        let (known, orders) = (roles::completed(&garment.pattern, figure), sheets::orders(&garment.pattern));
        let is_shell = |id: PanelId| known.panels.iter().zip(&orders).any(|(panel, &ply)| panel.id == id && ply == 0);
        let overlaps =
            Opening::all(garment).into_iter().filter(|opening| !opening.is_sewn).map(|opening| opening.overlap);
        Self { pattern: sheets::part(&known, is_shell), overlap: overlaps.fold(0.0, f32::max) }
    }

    pub fn panel(&self, id: PanelId) -> &Panel {
        self.pattern.panel(id).expect("a tape is laid only on the shell's panels")
    }

    /// The edges of a role on the panels of some roles.
    pub fn edges(&self, panels: &[Role], role: EdgeRole) -> Vec<EdgeRef> {
        let is_wanted = |edge: &EdgeRef| self.panel(edge.0).role.is_some_and(|own| panels.contains(&own));
        self.pattern.edges().filter(is_wanted).filter(|&edge| self.pattern.edge_role(edge) == role).collect()
    }

    pub fn along(&self, edges: &[EdgeRef]) -> Vec<Run> {
        edges.iter().filter_map(|&edge| Some(Run { panel: edge.0, line: self.pattern.edge_line(edge)? })).collect()
    }

    pub fn placed(&self, at: PanelPoint) -> Vec3 {
        self.panel(at.panel).placement.place(at.flat)
    }

    /// The highest point of some edges on one side of the body, or the lowest if `way` is -1. On an arm, heights are
    /// compared along the arm.
    pub fn extreme(&self, edges: &[EdgeRef], side: f32, way: f32) -> Option<PanelPoint> {
        let runs = self.along(edges);
        let points =
            runs.iter().flat_map(|run| run.line.points.iter().map(|&flat| PanelPoint { panel: run.panel, flat }));
        let is_on_side = |at: &PanelPoint| match hand(self.panel(at.panel)) {
            0.0 => self.placed(*at).x * side > 0.0,
            own => own == side,
        };
        let height = |at: &PanelPoint| {
            let panel = self.panel(at.panel);
            let axis = panel.placement.rotation * up(panel).extend(0.0);
            way * self.placed(*at).dot(if panel.role.is_some_and(Role::is_on_an_arm) { axis } else { Vec3::Y })
        };
        points.filter(is_on_side).max_by(|a, b| height(a).total_cmp(&height(b)))
    }

    /// The point just inside a panel that is nearest to a place at its level, once that is lowered by `down` metres.
    pub fn below(&self, at: PanelPoint, down: f32) -> Option<PanelPoint> {
        let panel = self.panel(at.panel);
        let right = -up(panel).perp();
        let upright = |point: Vec2| Vec2::new(right.dot(point), right.perp_dot(point));
        let (outline, place): (Vec<Vec2>, _) =
            (panel.outline().into_iter().map(upright).collect(), upright(at.flat) - down * Vec2::Y);
        let crossings = polygon::crossings_at(&outline, place.y);
        let chords = crossings.chunks_exact(2).filter(|chord| chord[1] - chord[0] > 2e-4);
        let inside = chords.map(|chord| place.x.clamp(chord[0] + 1e-4, chord[1] - 1e-4));
        let x = inside.min_by(|a, b| (a - place.x).abs().total_cmp(&(b - place.x).abs()))?;
        Some(PanelPoint { flat: right.rotate(place.with_x(x)), ..at })
    }

    /// Where a ray leaves its panel: the distance, the edge, and the fraction of the way along that.
    fn exit(&self, at: PanelPoint, way: Vec2) -> Option<(f32, EdgeRef, f32)> {
        let panel = self.panel(at.panel);
        let of_edge = |index: usize| {
            let line = panel.edge_line(index);
            let crossing = |side: &[Vec2]| {
                let [from, to] = [side[0], side[1]].map(|end| way.perp_dot(end - at.flat));
                let point = side[0].lerp(side[1], from / (from - to));
                Some((point - at.flat).dot(way)).filter(|&reach| from <= 0.0 && to > 0.0 && reach > 1e-6)
            };
            let reach = line.points.windows(2).filter_map(crossing).reduce(f32::min)?;
            Some((reach, EdgeRef(panel.id, panel.edges[index].id), line.nearest(at.flat + reach * way).0))
        };
        (0..panel.edges.len()).filter_map(of_edge).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The point on the other side of a seam, and the direction from there into its panel.
    fn over_the_seam(&self, edge: EdgeRef, fraction: f32) -> Option<(PanelPoint, Vec2)> {
        let mate = self.pattern.mate(edge)?;
        let line = self.pattern.edge_line(mate)?;
        Some((
            PanelPoint { panel: mate.0, flat: line.at(1.0 - fraction) },
            line.direction(1.0 - fraction, 0.003).perp(),
        ))
    }

    /// A straight piece of tape, without what it would measure of the darts inside its panel.
    fn stretch(&self, at: PanelPoint, to: Vec2) -> Vec<Run> {
        let darts = self.panel(at.panel).markings.lines.iter().filter(|line| line.kind == LineKind::Dart);
        let (length, way) = (at.flat.distance(to), (to - at.flat).normalize_or(Vec2::X));
        let upright = |point: &Vec2| Vec2::new(way.dot(point - at.flat), way.perp_dot(point - at.flat));
        let mouths = darts.map(|dart| polygon::crossings_at(&dart.points.iter().map(upright).collect::<Vec<_>>(), 0.0));
        let mut breaks: Vec<f32> =
            mouths.flatten().map(|reach| reach.clamp(0.0, length)).chain([0.0, length]).collect();
        breaks.sort_by(f32::total_cmp);
        let run = |ends: &[f32]| Run {
            panel: at.panel,
            line: Polyline::new(ends.iter().map(|&reach| at.flat + reach * way).collect()),
        };
        breaks.chunks_exact(2).filter(|ends| ends[1] > ends[0]).map(run).collect()
    }

    /// The distance in a level direction from a point to the centre line of the body, if its panel reaches that.
    fn to_centre(&self, at: PanelPoint, way: Vec2) -> Option<f32> {
        let panel = self.panel(at.panel);
        if hand(panel) == 0.0 {
            return Some((panel.centre() - at.flat).dot(way));
        }
        let fronts = (0..panel.edges.len()).filter(|&index| panel.edges[index].role == Some(EdgeRole::Opening));
        let lines =
            fronts.map(|index| panel.edge_line(index)).filter(|line| line.direction(0.5, 0.02).dot(way).abs() < 0.2);
        let gap = |line: &Polyline| line.nearest(at.flat).1;
        let edge = lines.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        Some((edge.at(edge.nearest(at.flat).0) - at.flat).dot(way) - self.overlap / 2.0)
    }

    /// A level tape from a point, to the right of its panel for `sign` 1. It ends at the centre line of the body, at a free
    /// edge, at an edge of a role in `ends`, or where it comes back round to its first panel.
    fn level(&self, start: PanelPoint, sign: f32, ends: &[EdgeRole]) -> (Vec<Run>, bool) {
        let (mut at, mut way, mut runs) = (start, -sign * up(self.panel(start.panel)).perp(), Vec::new());
        for _ in 0..MOST_SEAMS {
            let (panel, Some((reach, edge, fraction))) = (self.panel(at.panel), self.exit(at, way)) else {
                return (runs, false);
            };
            let (role, next) = (self.pattern.edge_role(edge), self.over_the_seam(edge, fraction));
            // A tape runs on over a low neckline to the centre line, and stops there short of an overlap or a lapel.
            let is_open =
                role == EdgeRole::Neck || next.is_none() && matches!(role, EdgeRole::Opening | EdgeRole::Other);
            let to_centre =
                self.to_centre(at, way).filter(|&own| own > 0.0 && (is_open || hand(panel) == 0.0 && own <= reach));
            runs.extend(self.stretch(at, at.flat + to_centre.unwrap_or(reach) * way));
            let goes_on = |next: &(PanelPoint, Vec2)| {
                to_centre.is_none() && !ends.contains(&role) && hand(self.panel(next.0.panel)) * hand(panel) >= 0.0
            };
            let Some((next, inwards)) = next.filter(goes_on) else { return (runs, false) };
            // Across a dart the tape carries on ahead of where it left off, and round a limb it comes back behind.
            let is_behind = at.panel != start.panel || (next.flat - at.flat).dot(way) < reach - 1e-3;
            if next.panel == start.panel && is_behind && hand(panel) != 0.0 {
                return (runs, true);
            }
            let right = up(self.panel(next.panel)).perp();
            (at, way) = (next, right * right.dot(inwards).signum());
        }
        (Vec::new(), false)
    }

    /// A level tape both ways from a point: half way round the trunk, or all the way round a limb.
    pub fn across(&self, start: PanelPoint, ends: &[EdgeRole]) -> Vec<Run> {
        let (mut runs, is_round) = self.level(start, 1.0, ends);
        let backwards = self.level(start, -1.0, ends).0;
        runs.extend(backwards.into_iter().take_while(|run| !is_round || run.panel == start.panel));
        runs
    }

    /// A tape from a point in a direction, as far as a free edge. It enters a panel of another role square to its seam.
    pub fn onward(&self, mut at: PanelPoint, mut way: Vec2) -> Vec<Run> {
        let mut runs = Vec::new();
        for _ in 0..MOST_SEAMS {
            let Some((reach, edge, fraction)) = self.exit(at, way) else { break };
            runs.extend(self.stretch(at, at.flat + reach * way));
            let Some((next, inwards)) = self.over_the_seam(edge, fraction) else { break };
            let (panel, down) = (self.panel(next.panel), -up(self.panel(next.panel)));
            (way, at) =
                (if panel.role == self.panel(at.panel).role && down.dot(inwards) > 0.1 { down } else { inwards }, next);
        }
        runs
    }

    pub fn down(&self, at: PanelPoint) -> Vec<Run> {
        self.onward(at, -up(self.panel(at.panel)))
    }
}

/// The point that is some metres along a tape, if it is that long.
pub(super) fn point_on(runs: &[Run], mut metres: f32) -> Option<PanelPoint> {
    runs.iter().find_map(|Run { panel, line }| {
        let share = metres / line.length();
        metres -= line.length();
        (share <= 1.0).then(|| PanelPoint { panel: *panel, flat: line.at(share) })
    })
}
