//! The tool that places a pocket, a collar, a finish or a fastening with a click.

use super::select::{NO_GARMENT, SelectTool};
use super::{Pointer, Tool, ToolSpec, WorksOn};
use crate::editor::panels::properties;
use crate::editor::picking::OnCloth;
use crate::editor::{Editor, details};
use crate::ops::closures;
use crate::ops::details::{Addition, including, placed};
use crate::scene::{Anchor, Detail, DetailKind, EdgeRef, Edit, Garment, PlacedOn};
use bevy_egui::egui;
use std::sync::Arc;

inventory::submit! {
    ToolSpec {
        name: "Add a detail",
        icon: egui_phosphor::regular::SHIRT_FOLDED,
        key: Some(egui::Key::D),
        order: 64,
        works_on: WorksOn::Cloth,
        properties: Some(properties::detail::tool),
        new: || Box::new(DetailTool { addition: Addition::Detail(DetailKind::PatchPocket) }),
    }
}

pub(in crate::editor) struct DetailTool {
    pub addition: Addition,
}

impl DetailTool {
    fn candidate<'a>(&self, editor: &'a Editor, cloth: OnCloth) -> Option<(&'a Garment, Detail)> {
        let (Addition::Detail(kind), garment) = (self.addition, editor.scene().garment(cloth.garment)?) else {
            return None;
        };
        Some((garment, placed(garment, kind, cloth.at, None, &details::figure(editor)).ok()?))
    }

    /// The edges that a click at a place would put it on.
    pub fn edges_at(&self, editor: &Editor, cloth: OnCloth) -> Option<Vec<EdgeRef>> {
        match self.addition {
            Addition::Detail(_) => self.candidate(editor, cloth).map(|(_, detail)| detail.edges().to_vec()),
            Addition::Closure(_) => {
                let garment = editor.scene().garment(cloth.garment).filter(|garment| garment.modelled().is_none())?;
                closures::edges_at(garment, cloth.at, &details::figure(editor))
            }
        }
    }

    /// The selected detail with the edges at a place added to its own, if it is of this kind and can take more.
    fn extended(&self, editor: &Editor, cloth: OnCloth) -> Option<Detail> {
        let (garment, selected) = editor.selection.detail(editor.history.scene())?;
        let (_, clicked) =
            self.candidate(editor, cloth).filter(|own| own.0.id == garment.id && own.1.kind == selected.kind)?;
        let more = clicked.edges().iter().filter(|edge| !selected.edges().contains(edge));
        let takes_more =
            !clicked.edges().is_empty() && !matches!(selected.kind, DetailKind::Collar | DetailKind::Placket);
        takes_more.then(|| Detail {
            anchor: Anchor::Edges(selected.edges().iter().chain(more).copied().collect()),
            ..selected.clone()
        })
    }

    pub fn place(&self, editor: &mut Editor, cloth: OnCloth) {
        if let Some(detail) = self.extended(editor, cloth).filter(|_| editor.tools.is_modified) {
            details::change(editor, cloth.garment, &detail);
        } else if details::add_at(editor, self.addition, cloth) && !editor.tools.is_modified {
            editor.tools.select::<SelectTool>();
        }
    }
}

impl Tool for DetailTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        if let Pointer::Click(target) = event
            && let Some(cloth) = target.hit.and_then(|hit| hit.cloth)
        {
            self.place(editor, cloth);
        }
    }

    fn hint(&self, editor: &Editor) -> &'static str {
        match self.addition {
            _ if editor.scene().garments.is_empty() => NO_GARMENT,
            Addition::Closure(_) => "Click beside the opening or the seam, on the side that is to lie on top.",
            Addition::Detail(kind) => match kind.spec().placed_on {
                PlacedOn::Point => "Click where it goes. Shift+click goes on to another.",
                PlacedOn::FreeEdge(_) => "Click beside the edge. Shift+click takes several edges.",
                PlacedOn::Seam(_) => {
                    "Click beside the seam, on the side that it is pressed to. Shift+click takes several."
                }
                PlacedOn::AnyEdge => "Click beside a seam or an edge. Shift+click takes several.",
                PlacedOn::Panel => "Click the panel.",
                PlacedOn::Garment => "Click the garment.",
            },
        }
    }

    fn cancel(&mut self) -> bool {
        false
    }

    fn is_dragging(&self) -> bool {
        false
    }

    fn activate(&mut self, editor: &mut Editor) {
        editor.panels.show_details();
    }

    fn preview(&self, editor: &Editor) -> Option<Edit> {
        let (garment, detail) =
            self.candidate(editor, editor.tools.hover?).filter(|(_, detail)| detail.kind.is_pocket())?;
        let mut shown = garment.clone();
        Arc::make_mut(&mut shown.pattern).details = including(&garment.pattern, &detail);
        Some(Edit::Redraft(Box::new(shown)))
    }
}

/// Makes the detail tool the current one, with this to place.
pub(in crate::editor) fn start_placing(editor: &mut Editor, addition: Addition) {
    editor.tools.select::<DetailTool>();
    editor.tools.get_mut::<DetailTool>().addition = addition;
}
