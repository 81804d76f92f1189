//! Lays a panel's neighbours flat beside it, so that work can go on across a seam.

use crate::geometry::curve::Polyline;
use crate::scene::{PanelId, PanelPoint, Pattern};
use glam::{Affine2, Vec2};

/// Places tried along each seam.
const SAMPLES: usize = 200;

/// The panel of `centre`, and those that can be reached from it by seams within `radius`. Each has the
/// rigid move from its own coordinates to those of the first. A curved seam cannot lie flat all along,
/// so it is joined where it is nearest to the centre.
pub(crate) fn unfold(pattern: &Pattern, centre: PanelPoint, radius: f32) -> Vec<(PanelId, Affine2)> {
    let mut laid = vec![(centre.panel, Affine2::IDENTITY)];
    let line = |edge| pattern.locate(edge).map(|(panel, index)| pattern.panels[panel].edge_line(index));
    loop {
        let both_ways = pattern
            .seams
            .iter()
            .filter(|seam| !seam.turned)
            .flat_map(|seam| [seam.edges, [seam.edges[1], seam.edges[0]]]);
        let joins =
            both_ways.filter(|[_, to]| laid.iter().all(|&(panel, _)| panel != to.0)).filter_map(|[from, to]| {
                let (&(_, placed), near, far) =
                    (laid.iter().find(|&&(panel, _)| panel == from.0)?, line(from)?, line(to)?);
                let gap = |fraction: f32| placed.transform_point2(near.at(fraction)).distance(centre.flat);
                let fraction =
                    (0..=SAMPLES).map(|i| i as f32 / SAMPLES as f32).min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
                let turn = (-direction(&far, 1.0 - fraction)).angle_to(direction(&near, fraction));
                let join = Affine2::from_angle_translation(turn, near.at(fraction))
                    * Affine2::from_translation(-far.at(1.0 - fraction));
                Some((gap(fraction), (to.0, placed * join)))
            });
        match joins.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gap, next)) if gap < radius => laid.push(next),
            _ => return laid,
        }
    }
}

fn direction(line: &Polyline, fraction: f32) -> Vec2 {
    line.at((fraction + 0.05).min(1.0)) - line.at((fraction - 0.05).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;
    use crate::scene::{EdgeId, EdgeRef, Placement, Seam};

    #[test]
    fn a_neighbour_within_reach_is_turned_to_meet_the_seam() {
        let mut pattern = swatch(Vec2::splat(2.0), Placement::default());
        pattern.panels.push(crate::scene::Panel { id: PanelId(1), ..pattern.panels[0].clone() });
        // The first one's right side is sewn to the second one's bottom.
        pattern
            .seams
            .push(Seam { edges: [EdgeRef(PanelId(0), EdgeId(1)), EdgeRef(PanelId(1), EdgeId(0))], turned: false });
        let centre = PanelPoint { panel: PanelId(0), flat: Vec2::new(0.8, 0.3) };
        assert_eq!(unfold(&pattern, centre, 0.1).len(), 1);
        let (_, beside) = unfold(&pattern, centre, 0.3)[1];
        assert!(beside.transform_point2(Vec2::new(-1.0, 1.0)).distance(Vec2::new(3.0, 1.0)) < 1e-4);
    }
}
