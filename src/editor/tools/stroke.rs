//! The places of a brush's dabs along a stroke.

use crate::editor::picking::Hit;
use crate::pattern::route;
use crate::scene::{Garment, PanelPoint, Route};

/// The centres of the dabs from the last one to the pointer, about a third of the radius apart. None if the pointer has
/// not moved that far.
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
