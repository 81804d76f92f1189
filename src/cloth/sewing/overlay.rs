//! Lays a ply that lies on the shell, such as a drawn facing or pocket, straight onto the draped shell. Such a ply cannot
//! stay on the body by itself, and one that was drawn there by its seams would have to find its way round the shell.

use crate::geometry::mesh::{pick, vertex_areas};
use crate::geometry::polygon;
use crate::pattern::{sheets, ties};
use crate::scene::{Drape, GarmentMesh, Panel, PanelId, PanelPoint, Pattern};
use glam::{Affine2, Vec2, Vec3};
use std::sync::Arc;

/// A ply lies on a panel if its seams meet that panel's, and its outline is inside that panel's, to within this many
/// metres.
const TOLERANCE: f32 = 0.025;
/// The distance in metres from the shell at which each ply starts.
const PLY_STEP: f32 = 0.0015;

/// Where a panel lies on the shell.
pub(in crate::cloth) struct Overlay {
    pub host: PanelId,
    /// The rigid map from its plane to the host's.
    onto: Affine2,
    /// In metres along the host's normal.
    height: f32,
}

/// The rigid map that takes the first of each pair nearest to the second, by least squares.
fn rigid_fit(pairs: &[[Vec2; 2]]) -> Affine2 {
    let [from, to] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<Vec2>() / pairs.len() as f32);
    let turn: Vec2 = pairs.iter().map(|[a, b]| Vec2::new((a - from).dot(b - to), (a - from).perp_dot(b - to))).sum();
    Affine2::from_angle_translation(turn.to_angle(), to) * Affine2::from_translation(-from)
}

/// An overlay for each panel of one of a garment's sheets, if they all lie on its shell.
pub(in crate::cloth) fn overlays(whole: &Pattern, sheet: &Pattern) -> Option<Vec<Overlay>> {
    (sheet.panels.len() < whole.panels.len()).then_some(())?;
    let (ties, orders) = (ties::of(whole, 0.01), sheets::orders(whole));
    let overlay = |panel: &Panel| {
        let order = orders[whole.panels.iter().position(|own| own.id == panel.id)?];
        let on_host = |(host, _): (&Panel, &i8)| {
            let ends = ties.iter().flat_map(|tie| [[tie.over, tie.under], [tie.under, tie.over]]);
            let pairs: Vec<[Vec2; 2]> = ends
                .filter(|ends| ends.map(|at| at.panel) == [panel.id, host.id])
                .map(|ends| ends.map(|at| at.flat))
                .collect();
            let (onto, outline) = ((pairs.len() > 1).then(|| rigid_fit(&pairs))?, host.outline());
            let lies_on_it = pairs.iter().all(|&[own, other]| onto.transform_point2(own).distance(other) < TOLERANCE)
                && panel
                    .outline()
                    .into_iter()
                    .all(|at| polygon::distance_outside(&outline, onto.transform_point2(at)) < TOLERANCE);
            lies_on_it.then_some(Overlay { host: host.id, onto, height: PLY_STEP * f32::from(order) })
        };
        let is_drawn = order != 0 && whole.detail_of(panel.id).is_none();
        whole.panels.iter().zip(&orders).filter(|&(_, &ply)| ply == 0 && is_drawn).find_map(on_host)
    };
    sheet.panels.iter().map(overlay).collect()
}

/// The drape of a sheet, whose panels have these overlays on the drape of the shell.
pub(in crate::cloth) fn laid_on(shell: &Drape, overlays: &[Overlay], mesh: Arc<GarmentMesh>) -> Drape {
    let (normals, mut positions) =
        (vertex_areas(&shell.positions, &shell.mesh.sewn_triangles()), vec![Vec3::ZERO; mesh.vertex_count()]);
    for (span, &Overlay { host, onto, height }) in mesh.panels.iter().zip(overlays) {
        for point in span.points.clone() {
            if let Some((vertices, weights)) =
                shell.mesh.locate(PanelPoint { panel: host, flat: onto.transform_point2(mesh.points[point]) })
            {
                let normal = pick(&normals, vertices).iter().sum::<Vec3>().normalize_or_zero();
                positions[mesh.vertex_of[point] as usize] = shell.blend(vertices, weights) + height * normal;
            }
        }
    }
    Drape { mesh, positions, settled: false }
}
