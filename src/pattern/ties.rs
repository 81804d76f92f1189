//! The pairs of points that hold a garment's sheets to each other, where they are not welded.

use super::details;
use crate::geometry::curve::Polyline;
use crate::scene::{LineSeam, PanelId, PanelPoint, Pattern};

/// Holds one point of the cloth just above another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tie {
    pub over: PanelPoint,
    pub under: PanelPoint,
}

/// The ties of seams between plies, of seams on lines, and of belts and straps. Those along a seam are about `spacing`
/// metres apart.
pub(crate) fn of(pattern: &Pattern, spacing: f32) -> Vec<Tie> {
    let mut ties: Vec<Tie> = pattern.details.iter().flat_map(|detail| details::ties(pattern, detail)).collect();
    let mut stitch = |panels: [PanelId; 2], lines: [Option<Polyline>; 2], [from, to]: [f32; 2]| {
        let [Some(over), Some(under)] = lines else { return };
        let count = (over.length() / spacing).ceil() as u16;
        ties.extend((0..count).map(|step| (f32::from(step) + 0.5) / f32::from(count)).map(|share| Tie {
            over: PanelPoint { panel: panels[0], flat: over.at(share) },
            under: PanelPoint { panel: panels[1], flat: under.at(from + (to - from) * share) },
        }));
    };
    let line = |panel: PanelId, id: u32| pattern.line(panel, id).map(|line| line.polyline());
    let span = |is_reversed: bool| if is_reversed { [1.0, 0.0] } else { [0.0, 1.0] };
    for seam in pattern.seams.iter().filter(|seam| !pattern.is_welded(seam)) {
        let mut edges = seam.edges;
        edges.sort_by_key(|edge| std::cmp::Reverse(pattern.panel(edge.0).map(|panel| panel.ply)));
        stitch(edges.map(|edge| edge.0), edges.map(|edge| pattern.edge_line(edge)), span(!seam.turned));
    }
    for &LineSeam { edge, panel, line: id, span } in &pattern.line_seams {
        stitch([edge.0, panel], [pattern.edge_line(edge), line(panel, id)], span);
    }
    for join in &pattern.line_joins {
        stitch(join.panels, [0, 1].map(|side| line(join.panels[side], join.lines[side])), span(join.is_reversed));
    }
    // What is sewn to a line from the inside lies under it.
    let ply = |at: PanelPoint| pattern.panel(at.panel).map(|panel| panel.ply);
    for tie in ties.iter_mut().filter(|tie| ply(tie.over) < ply(tie.under)) {
        std::mem::swap(&mut tie.over, &mut tie.under);
    }
    ties
}
