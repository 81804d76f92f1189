//! Finds the same seam on the other side of the body.

use super::{Rim, Stretch, seams};
use crate::error::Result;
use crate::pattern::spots::is_parked;
use crate::scene::{Panel, Pattern};
use glam::Vec3;

/// Two arranged places are each other's mirror images if they are so to within this many metres.
const TOLERANCE: f32 = 0.006;
/// The spacing in metres at which an outline is searched.
const STEP: f32 = 0.002;

/// The same stretch on a panel's twin, or else the one that is arranged as its mirror image.
fn image(pattern: &Pattern, stretch: Stretch) -> Option<Stretch> {
    let panel = pattern.panel(stretch.panel)?;
    let [middle, start, end] = [0.5, 0.0, 1.0].map(|share| Rim::of(panel).at(stretch.from + share * stretch.length));
    let on = |other: &Panel, middle: f32| Stretch {
        panel: other.id,
        from: (middle - stretch.length / 2.0).rem_euclid(Rim::of(other).length()),
        ..stretch
    };
    if let Some(twin) = panel.markings.twin.and_then(|twin| pattern.panel(twin)) {
        return Some(on(twin, Rim::of(twin).nearest(middle.with_x(-middle.x)).0));
    }
    let mirrored = [middle, end, start].map(|at| panel.placement.place(at) * Vec3::new(-1.0, 1.0, 1.0));
    let on_panel = |other: &Panel| {
        let rim = Rim::of(other);
        let gap = |metres: f32, place: Vec3| other.placement.place(rim.at(metres)).distance(place);
        let nearest = |steps: &mut dyn Iterator<Item = f32>| {
            steps.min_by(|&a, &b| gap(a, mirrored[0]).total_cmp(&gap(b, mirrored[0])))
        };
        let rough = nearest(&mut (0..(rim.length() / STEP) as u16).map(|step| STEP * f32::from(step)))?;
        let found = on(other, nearest(&mut (-10..=10_i8).map(|step| rough + 0.1 * STEP * f32::from(step)))?);
        [0.5, 0.0, 1.0]
            .into_iter()
            .zip(mirrored)
            .all(|(share, place)| gap(found.from + share * found.length, place) < TOLERANCE)
            .then_some(found)
    };
    pattern.panels.iter().filter(|other| !is_parked(panel) && other.ply == panel.ply).find_map(on_panel)
}

/// Sews two sides together, and their mirror images too if both have one that is still free.
pub(crate) fn sew_with_mirror(pattern: &mut Pattern, first: &[Stretch], second: &[Stretch]) -> Result<()> {
    let images =
        [first, second].map(|side| side.iter().rev().map(|&own| image(pattern, own)).collect::<Option<Vec<_>>>());
    seams::sew_in_either_order(pattern, first, second)?;
    let [Some(first), Some(second)] = images else { return Ok(()) };
    let is_sewn = |edge| pattern.seams.iter().any(|seam| seam.edges.contains(&edge));
    if !seams::edges_in(pattern, &[&first[..], &second].concat()).into_iter().any(|own| is_sewn(own.0)) {
        let mut both = pattern.clone();
        if seams::sew_in_either_order(&mut both, &first, &second).is_ok() {
            *pattern = both;
        }
    }
    Ok(())
}
