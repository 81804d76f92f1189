//! Grades a pattern that has no rules, by stretching each panel as the part of the body under it grows.

use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::measuring::up;
use crate::pattern::regrade::PlaneMap;
use crate::pattern::roles;
use crate::scene::{EdgeRef, Panel, PanelId, Pattern, Role};
use glam::Vec2;
use std::collections::BTreeMap;

/// How much more it matters that a metre of seam agrees than that a panel grows as its part of the body does.
const SEAM_WEIGHT: f32 = 4000.0;

/// The logarithms of the factors by which a panel should grow across the body and along it.
fn growth(role: Role, [from, to]: [&Landmarks; 2]) -> Vec2 {
    let size = |figure: &Landmarks| {
        let m = &figure.measurements;
        match role {
            Role::Front | Role::Back => Vec2::new(m.bust, figure.nape_y - figure.hip_y + 0.15 * m.bust),
            Role::Sleeve => Vec2::new(m.bust, m.arm),
            Role::Cuff => Vec2::new(m.wrist, 1.0),
            Role::Collar => Vec2::new(m.neck, 1.0),
            Role::Hood => Vec2::new(m.neck, m.height - figure.nape_y),
            Role::Band => Vec2::new(m.waist, 1.0),
            Role::Skirt | Role::Leg => Vec2::new(m.hip.midpoint(m.waist), figure.waist_y),
            Role::Other => Vec2::splat(m.height),
        }
    };
    (size(to) / size(from)).map(f32::ln)
}

/// The direction in which a panel's length or depth is measured. A band may be placed at any angle, so its own is taken
/// square to the mean direction of its outline, in which opposite directions count alike.
fn depth_axis(panel: &Panel) -> Vec2 {
    if !matches!(panel.role, Some(Role::Band | Role::Cuff | Role::Collar)) {
        return up(panel);
    }
    let doubled = |(from, to): (Vec2, Vec2)| (to - from).rotate((to - from).normalize_or_zero());
    Vec2::from_angle(polygon::sides(&panel.outline()).map(doubled).sum::<Vec2>().to_angle() / 2.0).perp()
}

/// The stretches are the nearest to those of the body that keep the two sides of each seam in proportion. The logarithm of
/// an edge's length is nearly linear in those of its panel's stretches, so this is a linear least-squares problem.
pub(super) fn maps(pattern: &Pattern, figures: [&Landmarks; 2]) -> BTreeMap<PanelId, PlaneMap> {
    let known = roles::completed(pattern, figures[0]);
    let ups: Vec<Vec2> = known.panels.iter().map(depth_axis).collect();
    let wanted: Vec<Vec2> =
        known.panels.iter().map(|panel| growth(panel.role.unwrap_or(Role::Other), figures)).collect();
    // For an edge, its panel, its length, and the metres of that which follow each of the panel's two stretches.
    let shares = |edge: EdgeRef| {
        let (panel, index) = known.locate(edge)?;
        let step = |side: &[Vec2]| {
            let along = Vec2::new(ups[panel].perp_dot(side[1] - side[0]), ups[panel].dot(side[1] - side[0]));
            along * along / along.length().max(1e-9)
        };
        Some((panel, known.panels[panel].edge_line(index).points.windows(2).map(step).sum::<Vec2>()))
    };
    // The parts of a seam between two panels count as one, since a stretch cannot make each of them agree.
    let mut seams = BTreeMap::<[usize; 2], [Vec2; 2]>::new();
    for seam in known.seams.iter().filter(|seam| seam.edges.iter().all(|edge| known.detail_of(edge.0).is_none())) {
        if let [Some(first), Some(second)] = seam.edges.map(shares)
            && first.0 != second.0
        {
            let sums = seams.entry([first.0, second.0]).or_default();
            *sums = [sums[0] + first.1, sums[1] + second.1];
        }
    }
    // This is the Gauss-Seidel method on the dual problem, with one multiplier for each seam.
    let (mut stretches, mut multipliers) = (wanted, vec![0.0; seams.len()]);
    for _ in 0..2000 {
        for ((&[a, b], lengths), multiplier) in seams.iter().zip(&mut multipliers) {
            let [first, second] = lengths.map(|own| own / own.element_sum());
            let slack = 1.0 / (SEAM_WEIGHT * lengths[0].element_sum());
            let miss = first.dot(stretches[a]) - second.dot(stretches[b]) - slack * *multiplier;
            let step = miss / (first.length_squared() + second.length_squared() + slack);
            *multiplier += step;
            stretches[a] -= step * first;
            stretches[b] += step * second;
        }
    }
    let map = |((panel, stretch), up): ((&Panel, Vec2), Vec2)| {
        // A panel hangs from its top, and one that spans the body stays centred on it.
        let top = panel.outline().into_iter().map(|at| (at - panel.centre()).dot(up)).fold(0.0, f32::max);
        let (anchor, right) = (panel.centre() + top * up, -up.perp());
        let corners = [(-3.0, -3.0), (3.0, -3.0), (3.0, 3.0), (-3.0, 3.0)].map(Vec2::from);
        let outline = |scale: Vec2| corners.iter().map(|corner| anchor + right.rotate(corner * scale)).collect();
        (panel.id, PlaneMap([outline(Vec2::ONE), outline(stretch.exp())]))
    };
    known.panels.iter().zip(stretches).zip(ups).map(map).collect()
}
