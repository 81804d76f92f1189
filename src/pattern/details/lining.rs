//! The part of a lining that hangs free, which is that of a skirt. The rest lies flat, and is laminated.

use crate::pattern::drafting::panels::add_as;
use crate::scene::{Detail, EdgeRef, EdgeRole, Markings, Panel, PanelId, Pattern, Role, Seam};
use glam::Vec2;

/// Metres by which a lining is shorter than its skirt, so that it does not show.
const SHORTER: f32 = 0.03;

/// The id of the free lining of a panel, whether or not it has one.
pub(super) fn lining_id(detail: &Detail, host: PanelId) -> Option<PanelId> {
    (host.0 < Detail::IDS / 2 && detail.hosts().contains(&host)).then(|| PanelId(detail.id.0 + host.0))
}

/// `known` is the pattern with all its roles.
pub(super) fn add(pattern: &mut Pattern, detail: &Detail, known: &Pattern) {
    let copy_of = |id: PanelId| {
        lining_id(detail, id).filter(|_| known.panel(id).is_some_and(|own| own.role == Some(Role::Skirt)))
    };
    let copy = |edge: EdgeRef| Some(EdgeRef(copy_of(edge.0)?, edge.1));
    for (id, shell) in known.panels.iter().filter_map(|panel| Some((copy_of(panel.id)?, panel))) {
        let markings = Markings { lines: shell.markings.openings().cloned().collect(), ..Markings::default() };
        let name = format!("{} lining", shell.name);
        let mut lining =
            Panel { id, name, ply: shell.ply.saturating_sub(1), is_reversed: true, markings, ..shell.clone() };
        shorten(&mut lining);
        lining.placement.translation -= 0.01 * (shell.placement.rotation * glam::Vec3::Z);
        add_as(pattern, lining);
    }
    for seam in known.seams.iter().filter(|seam| known.is_welded(seam)) {
        if let [Some(first), Some(second)] = seam.edges.map(copy) {
            pattern.seams.push(Seam { edges: [first, second], ..*seam });
        }
    }
    let is_at_the_waist = |edge: &EdgeRef| known.edge_role(*edge) == EdgeRole::Waist;
    let hung = known
        .edges()
        .filter(is_at_the_waist)
        .filter_map(|edge| Some(Seam { edges: [edge, copy(edge)?], turned: true }));
    pattern.seams.extend(hung);
}

/// Moves the ends of the hem's edges into the panel.
fn shorten(panel: &mut Panel) {
    let count = panel.edges.len();
    let mut inwards = vec![Vec2::ZERO; count];
    for index in (0..count).filter(|&index| panel.edges[index].role == Some(EdgeRole::Hem)) {
        let line = panel.edge_line(index);
        inwards[index] += line.direction(0.0, 0.005).perp();
        inwards[(index + 1) % count] += line.direction(1.0, 0.005).perp();
    }
    let shortened = |(edge, way): (&crate::scene::Edge, Vec2)| crate::scene::Edge {
        start: edge.start + SHORTER * way.normalize_or_zero(),
        ..*edge
    };
    let shorter = Panel { edges: panel.edges.iter().zip(inwards).map(shortened).collect(), ..panel.clone() };
    if shorter.validate(true).is_ok() {
        *panel = shorter;
    }
}
