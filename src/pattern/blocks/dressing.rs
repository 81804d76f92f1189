//! Whether a garment can be put on.

use super::Block;
use crate::mannequin::Landmarks;
use crate::scene::{Choice, EdgeRef, EdgeRole, Fabric, Garment, Role};

/// The pull in N/m that a person gives an edge to get it over their head or their seat.
const PULL: f32 = 40.0;
/// The factor by which a knitted block's neckline is expected to stretch.
pub(super) const KNIT_STRETCH: f32 = 1.35;

/// The girth of the head in metres. It is about 2.2 times the height from the nape to the crown, at any age.
pub(super) fn head_girth(figure: &Landmarks) -> f32 {
    2.2 * (figure.measurements.height - figure.nape_y)
}

/// The factor by which a fabric stretches across the grain while a garment is put on.
pub(super) fn give(fabric: &Fabric) -> f32 {
    1.0 + (PULL / fabric.stretch[1]).min(0.6)
}

pub(super) fn length(garment: &Garment, edges: impl IntoIterator<Item = EdgeRef>) -> f32 {
    edges.into_iter().filter_map(|edge| garment.pattern.edge_line(edge)).map(|line| line.length()).sum()
}

/// The girth in metres that a neckline opens to with its fastenings undone. It is infinite for a strapless bodice, and
/// for a front that opens to the hem.
pub(super) fn neck_opening(garment: &Garment) -> f32 {
    let pattern = &*garment.pattern;
    let role = |edge: EdgeRef| pattern.panel(edge.0).and_then(|panel| panel.role);
    let is_of_the_body = |edge: &EdgeRef| matches!(role(*edge), Some(Role::Front | Role::Back | Role::Sleeve));
    let having = |wanted: EdgeRole| {
        pattern.edges().filter(is_of_the_body).filter(move |&edge| pattern.edge_role(edge) == wanted)
    };
    if garment
        .style
        .is_some_and(|own| own.neck == Choice::Strapless || matches!(own.closure, Choice::Buttons | Choice::Zip))
    {
        return f32::INFINITY;
    }
    length(garment, having(EdgeRole::Neck)) * give(&garment.fabric) + length(garment, having(EdgeRole::Opening))
}

impl Block {
    /// Says why the garment could not be put on in its fabric, if it could not.
    pub fn warning(garment: &Garment, figure: &Landmarks) -> Option<String> {
        let (style, name, fabric) =
            (garment.style.filter(|_| garment.block.is_some())?, &garment.name, &garment.fabric);
        let (opening, head, m) = (neck_opening(garment), head_girth(figure), &figure.measurements);
        if style.neck != Choice::Without && opening < head {
            return Some(format!(
                "{name}'s neckline opens to {:.0} cm in {}, and the head is {:.0} cm round; choose a knit, a lower neck or a closure",
                100.0 * opening,
                fabric.name,
                100.0 * head
            ));
        }
        (garment.block.as_deref() == Some("leggings") && m.waist * give(fabric) < m.hip)
            .then(|| format!("{name} would not pass over the seat in {}; choose a knit", fabric.name))
    }
}
