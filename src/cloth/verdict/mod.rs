//! Judges a draped outfit from its geometry alone: whether it has stayed on, can be worn, and is free of crossings.

mod coverage;
mod figure;
#[cfg(test)]
mod tests;
mod tightness;

use crate::geometry::mesh::{TriMesh, pick};
use crate::geometry::tree::Tree;
use crate::scene::{Doubt, Drape, EdgeRef, EdgeRole, Garment, PanelPoint, Scene};
use figure::{Figure, OnBody};
use glam::Vec3;

/// A garment has slipped if its top is more than this share of the figure's height below where it is worn. A skirt that
/// settles from the waist onto the hip bones drops by less.
const SLIPPED: f32 = 0.07;
/// The same share for a garment that has fallen.
const FALLEN: f32 = 0.25;
/// A garment is off one shoulder if that seam is further from the neck than the other by this share of the way to the joint.
const LOPSIDED: f32 = 0.5;
/// The depth in metres beyond which flesh could not give.
const DEEPEST_DENT: f32 = 0.012;

/// Something that the designer should know about a drape.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub text: String,
    /// Where it can be seen, in world space.
    pub place: Option<Vec3>,
}

pub(crate) struct Verdict {
    /// The number of edges that pass through cloth.
    pub crossings: usize,
    pub findings: Vec<Finding>,
}

impl From<String> for Finding {
    fn from(text: String) -> Self {
        Self { text, place: None }
    }
}

impl Verdict {
    pub fn of(scene: &Scene) -> Self {
        let draped = || scene.worn().filter_map(|garment| Some((garment, &**garment.drape.as_ref()?)));
        let (figure, mut findings) = (scene.body.as_ref().map(Figure::new), Vec::new());
        if let Some(figure) = &figure {
            // Loose cloth is not worn, and a ready-made garment has no pattern to say how it should fit.
            let is_sewn = |garment: &Garment| garment.modelled().is_none() && !garment.pattern.seams.is_empty();
            let tree_of = |(garment, drape): (&Garment, &Drape)| {
                (garment.id, Tree::new(&drape.positions, &drape.mesh.sewn_triangles(), 0..drape.mesh.triangles.len()))
            };
            let trees: Vec<_> = draped().map(tree_of).collect();
            for ((garment, drape), (_, tree)) in draped().zip(&trees).filter(|((garment, _), _)| is_sewn(garment)) {
                let others: Vec<&Tree> =
                    trees.iter().filter(|other| other.0 != garment.id).map(|other| &other.1).collect();
                let on_body = figure.locate_all(&drape.positions);
                let own = [
                    slipped(garment, drape, &on_body, figure)
                        .or_else(|| off_one_shoulder(garment, drape, figure))
                        .or_else(|| coverage::uncovered((garment, drape), tree, &on_body, figure)),
                    tightness::too_tight((garment, drape), &on_body, &others, figure),
                    sunk(drape, &on_body, figure),
                ];
                let named = |own: Finding| Finding { text: format!("{} {}", garment.name, own.text), ..own };
                findings.extend(own.into_iter().flatten().map(named));
            }
        }
        findings.extend(draped().flat_map(|(garment, drape)| doubts(garment, drape)));
        let mut cloth = TriMesh::default();
        for (_, drape) in draped() {
            let first = cloth.positions.len() as u32;
            cloth.positions.extend(&drape.positions);
            cloth.triangles.extend(drape.mesh.sewn_triangles().into_iter().map(|own| own.map(|vertex| first + vertex)));
        }
        let crossings = cloth.crossings();
        findings.extend(crossed(&crossings, figure.as_ref()));
        Self { crossings: crossings.len(), findings }
    }
}

/// Says which drapes were not left at rest, and so would give a false map or measurement.
pub(crate) fn stale_warnings(scene: &Scene) -> Vec<String> {
    let is_stale =
        |garment: &&Garment| !garment.is_as_modelled() && garment.drape.as_ref().is_some_and(|drape| !drape.settled);
    let warning = |garment: &Garment| {
        format!(
            "{} has not settled since the outfit or the body last changed, so drape it before judging its fit",
            garment.name
        )
    };
    scene.worn().filter(is_stale).map(warning).collect()
}

fn doubts(garment: &Garment, drape: &Drape) -> Vec<Finding> {
    let place = |edge: &EdgeRef| {
        let (vertices, weights) =
            drape.mesh.locate(PanelPoint { panel: edge.0, flat: garment.pattern.edge_line(*edge)?.at(0.5) })?;
        Some(drape.blend(vertices, weights))
    };
    let finding = |Doubt { text, edges }: &Doubt| Finding {
        text: format!("{} may be sewn wrongly: {text}", garment.name),
        place: edges.get(edges.len() / 4).and_then(place),
    };
    garment.pattern.doubts.iter().map(finding).collect()
}

fn slipped(garment: &Garment, drape: &Drape, on_body: &[OnBody], figure: &Figure) -> Option<Finding> {
    // A full sleeve can stand above the shoulder of a bodice that has slid down, so cloth over the trunk comes first.
    let rank = |own: &OnBody| (own.at_rest.x.abs() < figure.landmarks.shoulder_joint.x, own.at_rest.y);
    let (highest, _) = on_body.iter().map(rank).enumerate().reduce(|a, b| if b.1 > a.1 { b } else { a })?;
    let top = on_body[highest].at_rest;
    let (worn_at, shoulders) = (figure.wearing_height(&garment.pattern), figure.landmarks.shoulder_joint.y);
    let drop = worn_at - top.y;
    let how = match drop / figure.stature() {
        FALLEN.. => "fallen",
        SLIPPED.. => "slipped",
        _ if (top.y..worn_at).contains(&shoulders) => "slipped off the shoulders",
        _ => return None,
    };
    let text = format!("has {how} by {:.0} cm, to {}", 100.0 * drop, figure.level_name(top.y));
    Some(Finding { text, place: Some(drape.positions[highest]) })
}

/// Compares how near to the neck the two shoulder seams reach. A garment whose two differ in length is meant to be lopsided.
fn off_one_shoulder(garment: &Garment, drape: &Drape, figure: &Figure) -> Option<Finding> {
    let (mut lengths, mut nearest) = ([0.0; 2], [(f32::MAX, Vec3::ZERO); 2]);
    for panel in &garment.pattern.panels {
        for index in (0..panel.edges.len()).filter(|&index| panel.edges[index].role == Some(EdgeRole::Shoulder)) {
            let line = panel.edge_line(index);
            let side = usize::from(panel.placement.place(line.at(0.5)).x > 0.0);
            lengths[side] += line.length();
            for flat in [line.at(0.0), line.at(1.0)] {
                let (vertices, weights) = drape.mesh.locate(PanelPoint { panel: panel.id, flat })?;
                let place = drape.blend(vertices, weights);
                let across = figure.locate(place).at_rest.x.abs();
                nearest[side] = if across < nearest[side].0 { (across, place) } else { nearest[side] };
            }
        }
    }
    let side = usize::from(nearest[1].0 > nearest[0].0);
    let is_symmetric = (lengths[0] - lengths[1]).abs() < 0.1 * lengths[0];
    (is_symmetric && nearest[side].0 - nearest[1 - side].0 > LOPSIDED * figure.landmarks.shoulder_joint.x).then(|| {
        Finding {
            text: format!("has slipped off the {} shoulder; sew it again, or pin it", ["right", "left"][side]),
            place: Some(nearest[side].1),
        }
    })
}

fn sunk(drape: &Drape, on_body: &[OnBody], figure: &Figure) -> Option<Finding> {
    let (deepest, own) = on_body.iter().enumerate().min_by(|a, b| a.1.height.total_cmp(&b.1.height))?;
    (own.height < -DEEPEST_DENT).then(|| Finding {
        text: format!("is pressed {:.0} mm into the body at {}", -1000.0 * own.height, figure.place_name(own.at_rest)),
        place: Some(drape.positions[deepest]),
    })
}

fn crossed(crossings: &[Vec3], figure: Option<&Figure>) -> Option<Finding> {
    /// The most crossings that are tried as the middle of the worst tangle, and that tangle's radius in metres.
    const TRIED: usize = 64;
    const RADIUS: f32 = 0.06;
    let nearby = |place: &&Vec3| crossings.iter().filter(|other| other.distance(**place) < RADIUS).count();
    let worst = *crossings.iter().step_by(crossings.len() / TRIED + 1).max_by_key(nearby)?;
    let (count, places) = (crossings.len(), if crossings.len() == 1 { "place" } else { "places" });
    let at = figure.map(|figure| format!(", most of all at {}", figure.place_name(figure.locate(worst).at_rest)));
    let text = format!("the cloth passes through itself in {count} {places}{}", at.unwrap_or_default());
    Some(Finding { text, place: Some(worst) })
}

fn corners(drape: &Drape, triangle: [u32; 3]) -> [Vec3; 3] {
    pick(&drape.positions, pick(&drape.mesh.vertex_of, triangle))
}
