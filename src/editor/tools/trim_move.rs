//! Dragging a trim, or one point of its line, over the cloth and across seams.

use super::Target;
use crate::editor::{Editor, trims};
use crate::pattern::unfold::{bridge, settle, unfold};
use crate::render::view::Subject;
use crate::scene::{Arrangement, Dab, GarmentId, PanelPoint, Pattern, Region, Route, Scatter, Trim};
use glam::Vec2;

#[derive(Clone, Copy)]
pub(in crate::editor) struct Grip {
    garment: GarmentId,
    trim: usize,
    point: Option<usize>,
    /// Where the pointer was when the trim last moved.
    last: Option<PanelPoint>,
}

/// Starts a drag of a trim. A row or a scatter must be selected first: it covers so much that the cloth under it could
/// not be pulled otherwise.
pub(super) fn grab(editor: &mut Editor, target: Target) -> Option<Grip> {
    let last = target.hit.and_then(|hit| hit.cloth).map(|cloth| cloth.at);
    if let (Subject::Trim(garment, trim), Some(_)) = (editor.selection.subject, target.point) {
        return Some(Grip { garment, trim, point: target.point, last });
    }
    let subject @ Subject::Trim(garment, trim) = trims::trim_under(editor, target.hit?.cloth?)? else { return None };
    let arrangement = &editor.scene().garment(garment)?.trims.get(trim)?.arrangement;
    let is_movable = matches!(arrangement, Arrangement::Once(_))
        || (editor.selection.subject == subject && !arrangement.points().is_empty());
    is_movable.then(|| {
        editor.selection.subject = subject;
        Grip { garment, trim, point: None, last }
    })
}

pub(super) fn drag(editor: &mut Editor, grip: Grip, target: Target) -> Option<Grip> {
    let at = target.hit?.cloth.filter(|cloth| cloth.garment == grip.garment)?.at;
    let garment = editor.scene().garment(grip.garment)?;
    let (pattern, mut trim) = (&garment.pattern, Trim::clone(garment.trims.get(grip.trim)?));
    let in_plane_of = |from: PanelPoint| {
        let far = || {
            unfold(pattern, from, f32::INFINITY).into_iter().find(|&(panel, _)| panel == at.panel).map(|(_, laid)| laid)
        };
        Some(bridge(pattern, from, at).map(|(laid, _)| laid).or_else(far)?.transform_point2(at.flat))
    };
    match (grip.point, &mut trim.arrangement) {
        (Some(index), Arrangement::Along { route: Route::Drawn { points, .. }, .. }) => *points.get_mut(index)? = at,
        (Some(index), Arrangement::Scatter(Scatter { region: Region::Inside { panel, outline }, .. })) => {
            outline[index] = in_plane_of(PanelPoint { panel: *panel, flat: *outline.get(index)? })?;
        }
        _ => trim = moved(pattern, &trim, grip.last?, in_plane_of(grip.last?)? - grip.last?.flat)?,
    }
    trims::change_trim(editor, grip.garment, grip.trim, |old| *old = trim);
    Some(Grip { last: Some(at), ..grip })
}

/// The trim moved by `step`, which is in the coordinates of the panel of `from`. None if it would leave the cloth.
pub(in crate::editor) fn moved(pattern: &Pattern, trim: &Trim, from: PanelPoint, step: Vec2) -> Option<Trim> {
    let (mut trim, laid) = (trim.clone(), unfold(pattern, from, f32::INFINITY));
    let step_on = |panel| Some(laid.iter().find(|&&(id, _)| id == panel)?.1.inverse().transform_vector2(step));
    let carried = |at: PanelPoint| settle(pattern, PanelPoint { flat: at.flat + step_on(at.panel)?, ..at });
    match &mut trim.arrangement {
        Arrangement::Once(at) => {
            let (there, turn) = carried(*at)?;
            let degrees = (trim.angle_degrees + turn.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
            *at = there;
            if turn != 0.0 {
                trim.angle_degrees = (10.0 * degrees).round() / 10.0;
            }
        }
        Arrangement::Along { route: Route::Drawn { points, .. }, .. } => {
            *points = points.iter().map(|&at| Some(carried(at)?.0)).collect::<Option<_>>()?;
        }
        Arrangement::Scatter(Scatter { region: Region::Inside { panel, outline }, .. }) => {
            let step = step_on(*panel)?;
            outline.iter_mut().for_each(|point| *point += step);
        }
        Arrangement::Scatter(Scatter { region: Region::Brushed(dabs), .. }) => {
            dabs.iter_mut().for_each(|Dab(panel, centre, _)| *centre += step_on(*panel).unwrap_or_default());
        }
        _ => return None,
    }
    Some(trim)
}
