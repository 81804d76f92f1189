//! Finds where a garment is stretched round the body by more than its fabric can be worn at.

use super::figure::{Figure, OnBody};
use super::{Finding, corners};
use crate::cloth::material::Material;
use crate::geometry::mesh::pick;
use crate::geometry::polygon::signed_area;
use crate::geometry::sets::DisjointSets;
use crate::geometry::tree::Tree;
use crate::scene::{Drape, Garment};
use glam::{Mat2, Vec2, Vec3};
use std::collections::BTreeMap;
use std::f32::consts::TAU;

/// The most tension round the body that can be worn, in N/m. On a trunk it presses with about 400 Pa.
const WEARABLE_TENSION: f32 = 60.0;
/// Whatever the fabric, it may be stretched by the first of these and not by the second. The body itself gives by about
/// the first.
const WEARABLE_STRAIN: [f32; 2] = [0.04, 0.45];
/// Cloth that is more than this many metres above the skin, or above the garment beneath it, spans a hollow, which real
/// cloth would do too.
const WIDEST_GAP: f32 = 0.008;
/// The distance in metres between the levels at which girths are measured.
const LEVEL_STEP: f32 = 0.015;
/// A cut through less cloth than this many metres does not go round anything.
const SHORTEST_GIRTH: f32 = 0.12;
/// A garment is overstretched in one place if this share of its area is stretched by more than `TEARING` beyond what
/// can be worn.
const TEARING_SHARE: f32 = 0.01;
const TEARING: f32 = 0.33;

/// The sums over one connected cut through the garment, in metres.
#[derive(Clone, Copy, Default)]
struct Girth {
    flat: f32,
    worn: f32,
    /// The stretch that its fabrics can be worn at.
    allowed: f32,
    /// The flat length times the height above the skin, in m².
    gap_area: f32,
    /// A vertex on the cut.
    vertex: u32,
}

impl Girth {
    /// Simulated cloth stands off the skin further than real cloth does. That adds 2π times the gap, which is left out.
    fn stretch(&self) -> f32 {
        self.worn - TAU * self.gap_area / self.flat - self.flat
    }
}

/// One triangle of the garment, with its corners on the pattern as lengths along the warp and the weft.
struct Face {
    vertices: [u32; 3],
    flat: [Vec2; 3],
    corners: [Vec3; 3],
    material: Material,
    /// The mean of [`gap_beneath`] at its corners.
    gap: f32,
}

impl Face {
    fn wearable_strain(&self, direction: Vec2) -> f32 {
        let stiffness = self.material.stiffness_along(direction.normalize_or(Vec2::X));
        (WEARABLE_TENSION / stiffness).clamp(WEARABLE_STRAIN[0], WEARABLE_STRAIN[1])
    }

    /// The greatest strain in any direction.
    fn strain(&self) -> f32 {
        let ([a, b, c], [p, q, r]) = (self.flat, self.corners);
        let weights = Mat2::from_cols(b - a, c - a).inverse();
        let [warp, weft] = [weights.x_axis, weights.y_axis].map(|w| w.x * (q - p) + w.y * (r - p));
        let [along, across] = [warp.length_squared(), weft.length_squared()];
        (along.midpoint(across) + warp.dot(weft).hypot((along - across) / 2.0)).sqrt() - 1.0
    }
}

/// The height of a vertex above the skin in metres, as far as the simulation's gaps account for it.
fn gap_beneath(position: Vec3, on_body: &OnBody, others: &[&Tree]) -> f32 {
    let mut beneath = 0.0_f32;
    for tree in others {
        tree.crossings(position, on_body.to_skin, |met| beneath = beneath.max((1.0 - met.along) * on_body.height));
    }
    on_body.height.clamp(0.0, beneath.min(WIDEST_GAP) + WIDEST_GAP)
}

/// `others` has the cloth of the other garments.
pub(super) fn too_tight(
    (garment, drape): (&Garment, &Drape),
    on_body: &[OnBody],
    others: &[&Tree],
    figure: &Figure,
) -> Option<Finding> {
    let (mesh, mut faces) = (&drape.mesh, Vec::new());
    let gaps: Vec<f32> = drape.positions.iter().zip(on_body).map(|(&at, own)| gap_beneath(at, own, others)).collect();
    for (span, panel) in mesh.panels.iter().zip(&garment.pattern.panels) {
        let (material, grain) = (Material::new(garment.fabric_of(panel.id), mesh.spacing_mm / 1000.0), panel.grain());
        faces.extend(mesh.triangles[span.triangles.clone()].iter().map(|&triangle| Face {
            vertices: pick(&mesh.vertex_of, triangle),
            flat: pick(&mesh.points, triangle).map(|point| Vec2::new(grain.dot(point), grain.perp_dot(point))),
            corners: corners(drape, triangle),
            material,
            gap: pick(&gaps, pick(&mesh.vertex_of, triangle)).iter().sum::<f32>() / 3.0,
        }));
    }
    let finding = |vertex: u32, text: &dyn Fn(String) -> String| Finding {
        text: text(figure.place_name(on_body[vertex as usize].at_rest)),
        place: Some(drape.positions[vertex as usize]),
    };
    let excess = |girth: &Girth| girth.stretch() / girth.allowed;
    let round_trunk = girths(&faces, |vertex| {
        figure.along_arm(on_body[vertex].at_rest).is_none().then_some(on_body[vertex].at_rest.y)
    });
    let round_arms = girths(&faces, |vertex| figure.along_arm(on_body[vertex].at_rest));
    let tightest = round_trunk.into_iter().chain(round_arms).max_by(|a, b| excess(a).total_cmp(&excess(b)));
    if let Some(girth) = tightest.filter(|girth| excess(girth) > 1.0) {
        let more = girth.stretch();
        let (cm, percent) = (100.0 * more, 100.0 * more / girth.flat);
        let text =
            |place| format!("is too tight to be worn: round {place} it is stretched by {cm:.0} cm ({percent:.0}%)");
        return Some(finding(girth.vertex, &text));
    }

    let area = |face: &Face| signed_area(&face.flat).abs();
    let limit = |face: &Face| TEARING + face.wearable_strain(Vec2::X).max(face.wearable_strain(Vec2::Y));
    let mut tearing: Vec<&Face> = faces.iter().filter(|face| face.strain() > limit(face)).collect();
    tearing.sort_by(|a, b| a.strain().total_cmp(&b.strain()));
    let share = tearing.iter().map(|face| area(face)).sum::<f32>() / faces.iter().map(area).sum::<f32>();
    let typical = tearing.get(tearing.len() / 2).filter(|_| share > TEARING_SHARE)?;
    let percent = 100.0 * typical.strain();
    Some(finding(typical.vertices[0], &|place| {
        format!("is too tight at {place}, where it is stretched by {percent:.0}%")
    }))
}

/// Cuts the garment at even steps of a level that is given for each vertex. Faces with a corner that has no level are
/// left out.
fn girths(faces: &[Face], level_of: impl Fn(usize) -> Option<f32>) -> Vec<Girth> {
    // Each point of a cut is an edge of the mesh at one step, and the pieces that share a point are one cut.
    let (mut points, mut pieces) = (BTreeMap::new(), Vec::new());
    for face in faces {
        let [Some(a), Some(b), Some(c)] = face.vertices.map(|vertex| level_of(vertex as usize)) else { continue };
        let levels = [a, b, c].map(|level| level / LEVEL_STEP);
        let steps = (a.min(b).min(c) / LEVEL_STEP).ceil() as i32..=(a.max(b).max(c) / LEVEL_STEP).floor() as i32;
        for step in steps {
            let is_cut = |&(from, to): &(usize, usize)| (levels[from] > step as f32) != (levels[to] > step as f32);
            let mut ends = [(0, 1), (1, 2), (2, 0)].into_iter().filter(is_cut).map(|(from, to)| {
                let share = (step as f32 - levels[from]) / (levels[to] - levels[from]);
                let (edge, next) = ([face.vertices[from], face.vertices[to]], points.len() as u32);
                let point = *points.entry((step, edge[0].min(edge[1]), edge[0].max(edge[1]))).or_insert(next);
                (point, face.flat[from].lerp(face.flat[to], share), face.corners[from].lerp(face.corners[to], share))
            });
            if let Some((from, to)) = ends.next().zip(ends.next()) {
                let flat = from.1.distance(to.1);
                let allowed = flat * face.wearable_strain(to.1 - from.1);
                pieces.push((
                    [from.0, to.0],
                    Girth {
                        flat,
                        worn: from.2.distance(to.2),
                        allowed,
                        gap_area: flat * face.gap,
                        vertex: face.vertices[0],
                    },
                ));
            }
        }
    }
    let (mut cuts, mut sums) = (DisjointSets::new(points.len()), BTreeMap::<u32, Girth>::new());
    pieces.iter().for_each(|&([from, to], _)| cuts.join(from, to));
    for ([from, _], piece) in pieces {
        let sum = sums.entry(cuts.find(from)).or_insert(Girth { vertex: piece.vertex, ..Girth::default() });
        sum.flat += piece.flat;
        sum.worn += piece.worn;
        sum.allowed += piece.allowed;
        sum.gap_area += piece.gap_area;
    }
    sums.into_values().filter(|girth| girth.flat > SHORTEST_GIRTH).collect()
}
