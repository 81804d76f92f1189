//! Finds the same seam or panel on the other side of the body.

use super::{Rim, Stretch, seams};
use crate::error::Result;
use crate::geometry::polygon;
use crate::pattern::spots::is_parked;
use crate::scene::{Panel, PanelId, Pattern};
use glam::{Affine2, Mat2, Vec2, Vec3, Vec3Swizzles};

/// Two arranged places are each other's mirror images if they are so to within this many metres.
const TOLERANCE: f32 = 0.006;
/// The spacing in metres at which an outline is searched.
const STEP: f32 = 0.002;
/// Multiplying by this reflects a position in the figure's centre plane.
pub(crate) const ACROSS: Vec3 = Vec3::new(-1.0, 1.0, 1.0);
/// The most by which a panel may differ from its twin's mirror image: metres between their centres, plus the difference
/// of their areas in m².
const TWIN_TOLERANCE: f32 = 0.06;

/// The panel that is placed opposite this one, which may be the same panel, and the reflection onto its plane.
pub(crate) fn twin(pattern: &Pattern, id: PanelId) -> Option<(&Panel, Affine2)> {
    let panel = pattern.panel(id)?;
    let stands = |panel: &Panel| panel.placement.place(panel.centre());
    let miss = |other: &Panel| stands(other).distance(stands(panel) * ACROSS) + (other.area() - panel.area()).abs();
    let other = pattern
        .panels
        .iter()
        .min_by(|a, b| miss(a).total_cmp(&miss(b)))
        .filter(|other| miss(other) < TWIN_TOLERANCE)?;
    let up =
        (other.placement.rotation.inverse() * (panel.placement.rotation * Vec3::Y * ACROSS)).xy().try_normalize()?;
    let reflection = Mat2::from_cols(up.perp(), up);
    let (min, max) = polygon::bounds(&panel.outline().into_iter().map(|point| reflection * point).collect::<Vec<_>>());
    Some((other, Affine2::from_mat2_translation(reflection, other.centre() - min.midpoint(max))))
}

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
    let mirrored = [middle, end, start].map(|at| panel.placement.place(at) * ACROSS);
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

/// The panel on the other side of the body that has the mirror image of a panel's outline, which may be the same one, and
/// the reflection onto it.
pub(crate) fn image_of_panel(pattern: &Pattern, id: PanelId) -> Option<(PanelId, Affine2)> {
    let (panel, flip) = (pattern.panel(id)?, Affine2::from_scale(Vec2::new(-1.0, 1.0)));
    if let Some(twin) = panel.markings.twin {
        return Some((twin, flip));
    }
    let own = (panel, Affine2::from_translation(2.0 * panel.centre().x * Vec2::X) * flip);
    let is_exact = |&(other, map): &(&Panel, Affine2)| {
        let outline = other.outline();
        let points = Rim::of(panel).lines.iter().flat_map(|line| [line.at(0.0), line.at(0.5)]).collect::<Vec<_>>();
        other.ply == panel.ply
            && points
                .into_iter()
                .all(|at| polygon::distance_to_outline(&outline, map.transform_point2(at)) < TOLERANCE / 3.0)
    };
    let opposite = if is_parked(panel) { Some(own) } else { twin(pattern, id) };
    opposite.filter(is_exact).map(|(other, map)| (other.id, map))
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
