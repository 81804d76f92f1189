//! Adding, finding, changing and removing a garment's details and fastenings.

use super::picking::OnCloth;
use super::{Editor, patterns, proposal};
use crate::error::{Error, Result};
use crate::geometry::polygon::Filled;
use crate::mannequin::Landmarks;
use crate::ops::closures;
use crate::ops::details::{self, Addition};
use crate::pattern::details::{plies, strap_ends};
use crate::pattern::{mirror, redraft::losses};
use crate::render::view::Subject;
use crate::scene::{Anchor, Detail, DetailKind, Garment, GarmentId, PanelPoint};
use glam::Vec2;

pub(super) fn figure(editor: &Editor) -> Landmarks {
    Landmarks::of_body(editor.scene().body.as_ref())
}

/// The garment with its current drape. Its panels are laid out afresh in the 2D view, since details add and remove them.
fn current(editor: &mut Editor, id: GarmentId) -> Option<Garment> {
    let garment = patterns::ready_to_redraft(editor, id)?;
    Some(Garment { table: editor.scene().garment(id)?.table.clone(), ..garment })
}

/// Makes a change to a garment, after asking if it would drop something. `change` also gives what to select.
fn propose(
    editor: &mut Editor,
    id: GarmentId,
    change: impl FnOnce(&Garment, &Landmarks) -> Result<(Garment, Subject)>,
) -> bool {
    let Some(old) = current(editor, id) else { return false };
    let changed = change(&old, &figure(editor));
    let Some((new, subject)) = editor.notices.or_tell(changed) else { return false };
    let is_asking = proposal::asks_first(editor, &losses(&old, &new), &new, Some(subject));
    is_asking || proposal::replace(editor, new, Some(subject))
}

/// Adds what a click on the cloth places there, and selects it. Returns whether it could be placed.
pub(super) fn add_at(editor: &mut Editor, addition: Addition, cloth: OnCloth) -> bool {
    propose(editor, cloth.garment, |old, figure| match addition {
        Addition::Detail(kind) => {
            let detail = details::placed(old, kind, cloth.at, None, figure)?;
            Ok((details::added(old, &detail, figure)?, Subject::Detail(old.id, detail.id)))
        }
        Addition::Closure(fastener) => {
            let new = closures::added(old, fastener, cloth.at, figure)?;
            let subject = Subject::Trim(old.id, new.trims.len() - 1);
            Ok((new, subject))
        }
    })
}

/// Adds a detail at a place that has been chosen already.
pub(super) fn add_on(editor: &mut Editor, id: GarmentId, kind: DetailKind, anchor: Anchor) {
    change_garment(editor, id, |old, figure| {
        details::added(old, &Detail::new(old.pattern.fresh_detail_id(), kind, anchor), figure)
    });
}

/// As [`propose`], but the selection stays.
pub(super) fn change_garment(
    editor: &mut Editor,
    id: GarmentId,
    change: impl FnOnce(&Garment, &Landmarks) -> Result<Garment>,
) {
    let subject = editor.selection.subject;
    propose(editor, id, |old, figure| Ok((change(old, figure)?, subject)));
}

/// Replaces the detail that has the same id.
pub(super) fn change(editor: &mut Editor, id: GarmentId, detail: &Detail) {
    change_garment(editor, id, |old, figure| {
        details::with_details(old, details::including(&old.pattern, detail), figure)
    });
}

/// It asks first only if more would go than the detail itself.
pub(super) fn delete_selected(editor: &mut Editor) {
    let Some((id, gone)) =
        editor.selection.detail(editor.history.scene()).map(|(garment, detail)| (garment.id, detail.clone()))
    else {
        return;
    };
    let Some(old) = current(editor, id) else { return };
    let rest = details::with_details(
        &old,
        old.pattern.details.iter().filter(|own| own.id != gone.id).cloned().collect(),
        &figure(editor),
    );
    let Some(new) = editor.notices.or_tell(rest) else { return };
    let lost = losses(&old, &new);
    if lost.len() == 1 || !proposal::asks_first(editor, &lost, &new, None) {
        proposal::replace(editor, new, None);
    }
}

/// Adds a copy of the selected detail on the garment's other side, or else a copy of a pocket just below it.
pub(super) fn copy_selected(editor: &mut Editor, is_mirrored: bool) {
    let Some((id, detail)) =
        editor.selection.detail(editor.history.scene()).map(|(garment, detail)| (garment.id, detail.clone()))
    else {
        return;
    };
    propose(editor, id, |old, figure| {
        let pattern = &*old.pattern;
        let anchor = match &detail.anchor {
            Anchor::Points(points) if !is_mirrored && detail.kind.is_pocket() => Some(Anchor::Points(
                points
                    .iter()
                    .map(|at| PanelPoint { flat: at.flat - Vec2::Y * (detail.size.y + 0.02), ..*at })
                    .collect(),
            )),
            Anchor::Points(points) if detail.kind == DetailKind::Strap => mirror::point(pattern, points[0])
                .and_then(|at| strap_ends(pattern, at))
                .map(|ends| Anchor::Points(ends.to_vec())),
            Anchor::Points(points) if detail.kind.is_pocket() => {
                mirror::point(pattern, points[0]).map(|at| Anchor::Points(vec![at]))
            }
            Anchor::Edges(edges) => {
                let others: Option<Vec<_>> = edges.iter().rev().map(|&edge| mirror::edge(pattern, edge)).collect();
                others.filter(|others| others.iter().any(|edge| !edges.contains(edge))).map(Anchor::Edges)
            }
            Anchor::Panels(panels) => {
                let others: Option<Vec<_>> = panels
                    .iter()
                    .map(|&id| Some(crate::pattern::drafting::symmetry::twin(pattern, id)?.0.id))
                    .collect();
                others.filter(|others| others.iter().any(|id| !panels.contains(id))).map(Anchor::Panels)
            }
            _ => None,
        };
        let anchor =
            anchor.ok_or_else(|| Error::new("it is on both sides already, or the other side has no place for it"))?;
        let angle_degrees = if is_mirrored { 0.0 - detail.angle_degrees } else { detail.angle_degrees };
        let copy = Detail { id: pattern.fresh_detail_id(), anchor, angle_degrees, ..detail.clone() };
        let mut new = details::added(old, &copy, figure)?;
        new.panel_fabrics.extend(old.panel_fabrics.get(&detail.id).map(|fabric| (copy.id, fabric.clone())));
        Ok((new, Subject::Detail(id, copy.id)))
    });
}

/// The detail that can be seen at a point of the cloth.
pub(super) fn detail_under(editor: &Editor, OnCloth { garment: id, at, .. }: OnCloth) -> Option<Subject> {
    let garment = editor.scene().garment(id)?;
    let covers = |region: &crate::geometry::area::Area| Filled::new(&region.outlines()).contains(at.flat);
    let ply = plies(garment)
        .into_iter()
        .rfind(|ply| ply.is_outside && ply.host == at.panel && ply.region.as_ref().is_some_and(covers));
    garment.pattern.detail_of(ply.map_or(at.panel, |ply| ply.id)).map(|detail| Subject::Detail(id, detail.id))
}
