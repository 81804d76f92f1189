//! Mirrors places and trims between the left and right of a garment.

use super::drafting::symmetry::{ACROSS, twin};
use crate::scene::{Arrangement, Dab, EdgeRef, PanelPoint, Pattern, Region, Route, Trim, TrimKind};
use glam::{Vec2, Vec3Swizzles};

pub(crate) fn point(pattern: &Pattern, at: PanelPoint) -> Option<PanelPoint> {
    twin(pattern, at.panel).map(|(other, onto)| PanelPoint { panel: other.id, flat: onto.transform_point2(at.flat) })
}

pub(crate) fn edge(pattern: &Pattern, edge: EdgeRef) -> Option<EdgeRef> {
    let ((panel, index), (other, onto)) = (pattern.locate(edge)?, twin(pattern, edge.0)?);
    let middle = onto.transform_point2(pattern.panels[panel].edge_line(index).at(0.5));
    let miss = |index: &usize| other.edge_line(*index).at(0.5).distance(middle);
    (0..other.edges.len())
        .min_by(|a, b| miss(a).total_cmp(&miss(b)))
        .map(|index| EdgeRef(other.id, other.edges[index].id))
}

/// A copy of the trim on the garment's other side, or `None` if one of its panels has no twin. An imported model is not
/// flipped, so that a logo still reads correctly.
pub(crate) fn mirrored(pattern: &Pattern, trim: &Trim) -> Option<Trim> {
    let mut copy = Trim {
        flipped: trim.flipped != (trim.kind != TrimKind::Model),
        spin: -trim.spin,
        closure: None,
        ..trim.clone()
    };
    let first = trim.arrangement.points().first().and_then(|at| twin(pattern, at.panel));
    let up = Vec2::from_angle(trim.angle_degrees.to_radians()).perp();
    let up = first.map_or(up * ACROSS.xy(), |(_, onto)| onto.transform_vector2(up));
    copy.angle_degrees = (Vec2::Y.angle_to(up).to_degrees() * 100.0).round() / 100.0 + 0.0;
    match &mut copy.arrangement {
        Arrangement::Once(at) => *at = point(pattern, *at)?,
        Arrangement::Along { route: Route::Drawn { points, .. }, .. } => {
            *points = points.iter().map(|&at| point(pattern, at)).collect::<Option<_>>()?;
            if trim.aligned {
                copy.flipped = trim.flipped;
                copy.angle_degrees = -trim.angle_degrees;
            }
        }
        Arrangement::Along { route: Route::Edges { edges, span, .. }, .. } => {
            *edges = edges.iter().rev().map(|&own| edge(pattern, own)).collect::<Option<_>>()?;
            *span = [1.0 - span[1], 1.0 - span[0]];
        }
        Arrangement::Scatter(scatter) => match &mut scatter.region {
            Region::Panels(panels) => {
                *panels = panels.iter().map(|&id| Some(twin(pattern, id)?.0.id)).collect::<Option<_>>()?;
                panels.sort();
            }
            Region::Inside { panel, outline } => {
                let (other, onto) = first?;
                *panel = other.id;
                outline.iter_mut().for_each(|point| *point = onto.transform_point2(*point));
            }
            Region::Brushed(dabs) => {
                let twins: Vec<_> = pattern.panels.iter().map(|panel| (panel.id, twin(pattern, panel.id))).collect();
                for Dab(panel, centre, _) in dabs {
                    let (other, onto) = twins.iter().find(|(id, _)| id == panel)?.1?;
                    *panel = other.id;
                    *centre = onto.transform_point2(*centre);
                }
            }
        },
    }
    Some(copy)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::{basic_pattern, with_a_basic_form};

    #[test]
    fn a_mirrored_place_stands_opposite_on_every_panel_of_every_block() {
        for pattern in with_a_basic_form().map(|block| basic_pattern(block.name)) {
            for panel in &pattern.panels {
                let at = PanelPoint { panel: panel.id, flat: panel.centre() + Vec2::new(0.03, 0.02) };
                let there = point(&pattern, at).unwrap();
                let placed = pattern.panel(there.panel).unwrap().placement.place(there.flat);
                // One front of a buttoned garment is placed slightly ahead of the other.
                let offset = placed - panel.placement.place(at.flat) * ACROSS;
                assert!(offset.truncate().length() < 1e-4 && offset.z.abs() < 0.02, "{}", panel.name);
            }
        }
    }
}
