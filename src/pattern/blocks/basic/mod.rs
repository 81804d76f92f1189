//! The basic blocks, which are bare shells with no finishes. Scenes of format 1 refer to their panels and edges.

mod bodice;
mod collar;
mod draft;
mod dress;
mod names;
mod skirt;
mod sleeve;
#[cfg(test)]
mod tests;
mod top;
mod trousers;

use super::Cut;
use crate::mannequin::Landmarks;
use crate::scene::{Arrangement, Closure, EdgeRole, Fastener, Panel, Pattern, Route, Trim, TrimKind};

fn top_style(block: &str) -> Option<top::Style> {
    Some(match block {
        "tshirt" => top::TSHIRT,
        "shirt" => top::SHIRT,
        "sweater" => top::SWEATER,
        "hoodie" => top::HOODIE,
        "jacket" => top::JACKET,
        "coat" => top::COAT,
        _ => return None,
    })
}

/// It is `None` for a block that has no basic form.
pub(super) fn draft(block: &str, figure: &Landmarks, cut: Cut) -> Option<Pattern> {
    Some(match block {
        "trousers" => trousers::draft(figure, cut),
        "pencil-skirt" => skirt::pencil(figure, cut),
        "skirt" => skirt::a_line(figure, cut),
        "circle-skirt" => skirt::circle(figure, cut),
        "pleated-skirt" => skirt::pleated(figure, cut),
        "dress" => dress::draft(figure, cut),
        _ => top_style(block)?.draft(figure, cut),
    })
}

/// The row of buttons, which follows the front edge and fastens it to the other.
pub(super) fn buttons(block: &str, pattern: &Pattern) -> Option<Trim> {
    let style = top_style(block).filter(|style| style.buttons > 0)?;
    let front_edge = |front: &Panel| {
        pattern.edges().filter(|&edge| edge.0 == front.id && pattern.edge_role(edge) == EdgeRole::Opening).collect()
    };
    let closure = Closure::new(Fastener::Button, [0, 1].map(|panel| front_edge(&pattern.panels[panel])));
    let route = Route::Edges { edges: closure.over.clone(), offset: style.overlap(), span: style.button_span() };
    let (size, colour) = if style.neck == top::Neck::Collar { (0.011, [228, 222, 208]) } else { (0.021, [58, 44, 36]) };
    let row = Trim::new(TrimKind::Button, Arrangement::Along { route, count: Some(style.buttons) });
    Some(Trim { name: "Buttons".to_owned(), size, colours: vec![colour], closure: Some(closure), ..row })
}
