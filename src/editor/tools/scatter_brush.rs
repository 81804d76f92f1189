//! Brushing a scatter on, and off.

use super::{Grip, Pointer};
use crate::editor::Editor;
use crate::editor::picking::Hit;
use crate::pattern::{route, unfold::unfold};
use crate::render::view::Subject;
use crate::scene::{Arrangement, Dab, Garment, GarmentId, PanelPoint, Region, Route, Scatter, Trim};

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    match (event, editor.tools.grip) {
        (Pointer::Click(target), _) => target.hit.into_iter().for_each(|hit| _ = stroke(editor, None, hit)),
        (Pointer::Grab(target, _), _) => {
            editor.tools.grip = target.hit.and_then(|hit| stroke(editor, None, hit)).map(Grip::Brush)
        }
        (Pointer::Drag(target, _), Some(Grip::Brush(last))) => {
            let reached = target.hit.and_then(|hit| stroke(editor, Some(last), hit));
            editor.tools.grip = Some(Grip::Brush(reached.unwrap_or(last)));
        }
        (Pointer::Release, _) => editor.tools.grip = None,
        _ => {}
    }
}

impl Editor {
    /// The selected trim, if the brush would add to it.
    pub(in crate::editor) fn brushed_trim(&self) -> Option<(GarmentId, usize)> {
        let Subject::Trim(id, index) = self.selection else { return None };
        let trim = self.scene().garment(id)?.trims.get(index)?;
        let is_brushed = matches!(trim.arrangement, Arrangement::Scatter(Scatter { region: Region::Brushed(_), .. }));
        (is_brushed && trim.kind == self.tools.trimmer.sample.kind).then_some((id, index))
    }
}

/// Places a third of the radius apart, from after the last dab to the pointer. None if it has not moved that far.
pub(super) fn places(garment: &Garment, last: Option<Hit>, hit: Hit, radius: f32) -> Option<Vec<PanelPoint>> {
    let at = hit.cloth?.at;
    let Some((from, gap)) = last.and_then(|last| Some((last.cloth?.at, last.position.distance(hit.position)))) else {
        return Some(vec![at]);
    };
    let runs = route::runs(&garment.pattern, &Route::Drawn { points: vec![from, at], smooth: false });
    let length = route::length(&runs);
    match gap > radius / 3.0 {
        false => None,
        // The pointer has jumped over hidden cloth, as from the body to a sleeve.
        true if runs.is_empty() || length > 2.0 * gap => Some(vec![at]),
        true => Some(
            route::spaced(&runs, (3.0 * length / radius) as usize + 2, true)
                .into_iter()
                .skip(1)
                .map(|(at, _)| at)
                .collect(),
        ),
    }
}

/// Returns the hit if it made a dab there.
fn stroke(editor: &mut Editor, last: Option<Hit>, hit: Hit) -> Option<Hit> {
    let (id, trimmer) = (hit.cloth?.garment, &editor.tools.trimmer);
    let garment = editor
        .scene()
        .garment(id)
        .filter(|_| last.and_then(|last| last.cloth).is_none_or(|cloth| cloth.garment == id))?;
    let (radius, is_erasing) = (editor.tools.brush_width / 2.0, editor.tools.is_modified);
    let on_each_panel = |at: PanelPoint| {
        unfold(&garment.pattern, at, radius).into_iter().map(move |(panel, laid)| {
            Dab(
                panel,
                (laid.inverse().transform_point2(at.flat) * 1e4).round() / 1e4,
                if is_erasing { -radius } else { radius },
            )
        })
    };
    let dabs: Vec<Dab> = places(garment, last, hit, radius)?.into_iter().flat_map(on_each_panel).collect();
    match editor.brushed_trim().filter(|&(owner, _)| owner == id) {
        Some((_, index)) => editor.change_trim(id, index, |trim| {
            if let Arrangement::Scatter(Scatter { region: Region::Brushed(all), .. }) = &mut trim.arrangement {
                all.extend(dabs);
            }
        }),
        None if is_erasing => {}
        None => {
            let arrangement =
                Arrangement::Scatter(Scatter { region: Region::Brushed(dabs), ..trimmer.scatter.clone() });
            editor.sew_on(id, Trim { arrangement, ..trimmer.sample.clone() });
        }
    }
    Some(hit)
}
