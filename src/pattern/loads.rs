//! The weight of trims, as masses on the cloth's vertices.

use super::fading::{self, Piece};
use super::{motif::LaidMotif, route};
use crate::geometry::grid::Triangles;
use crate::scene::{Arrangement, Density, Garment, GarmentMesh, Hold, PanelPoint, Scatter, Trim, TrimKind};
use glam::Vec2;

/// The most point loads for a trim on a line or with a count. With more pieces than this, each load stands for several.
const MAX_LOADS: u32 = 20_000;
/// The distance in metres between the point loads of a continuous trim or a dense scatter.
const STEP: f32 = 0.005;

/// The points that bear a trim's weight in equal shares, and its total mass in kilograms.
pub(crate) fn of(trim: &Trim, garment: &Garment) -> (Vec<PanelPoint>, f32) {
    let (each, pattern) = (trim.grams() / 1000.0, &*garment.pattern);
    let weighed = |pieces: Vec<Piece>, group: f32| -> (Vec<PanelPoint>, f32) {
        let kilograms =
            each * group * pieces.iter().map(|piece| piece.scale.powi(trim.kind.spec().grams.1)).sum::<f32>();
        (pieces.into_iter().map(|piece| piece.at).collect(), kilograms)
    };
    match &trim.arrangement {
        // An appliqué is weighed as a ply.
        _ if each == 0.0 || trim.kind.replaces_cloth() || trim.cut_from().is_some() => (Vec::new(), 0.0),
        _ if trim.hold == Hold::Curve
            && let Some(laid) = LaidMotif::of(trim, pattern) =>
        {
            let runs: Vec<_> = laid.curves().flatten().collect();
            let places =
                route::spaced(&runs, ((route::length(&runs) / STEP) as u32).clamp(1, MAX_LOADS) as usize, false);
            (places.into_iter().map(|(at, _)| at).collect(), each * route::length(&runs))
        }
        _ if trim.motif.is_some() => weighed(fading::of_motif(trim, pattern, &garment.maps), 1.0),
        &Arrangement::Once(at) if trim.hold == Hold::Area || trim.kind == TrimKind::Patch => {
            // Vogel's spiral covers a disc evenly.
            let seed = |index: u32| Vec2::from_angle(2.399_963 * index as f32) * (index as f32 / 200.0).sqrt();
            ((0..200).map(|index| PanelPoint { flat: at.flat + seed(index) * trim.size / 2.0, ..at }).collect(), each)
        }
        &Arrangement::Once(at) => (vec![at], each),
        Arrangement::Along { route, count } => {
            let runs = route::runs(pattern, route);
            let length = route::length(&runs);
            let (loads, pieces) = match count {
                _ if trim.hold == Hold::Curve => (length / STEP, length),
                Some(count) => (*count as f32, *count as f32),
                None => (length / trim.pitch(), (length / trim.pitch()).round()),
            };
            let places = route::spaced(&runs, (loads as u32).clamp(1, MAX_LOADS) as usize, count.is_some());
            (places.into_iter().map(|(at, _)| at).collect(), each * pieces)
        }
        Arrangement::Scatter(all) => {
            let (density, group) = match all.density {
                Density::Count(count) => {
                    (Density::Count(count.min(MAX_LOADS)), count as f32 / count.min(MAX_LOADS) as f32)
                }
                Density::Spacing(spacing) => (Density::Spacing(spacing.max(STEP)), (STEP / spacing).max(1.0).powi(2)),
            };
            weighed(fading::scattered(trim, &Scatter { density, ..all.clone() }, pattern, &garment.maps), group)
        }
    }
}

/// The mass of the trims on each vertex, in kilograms. A load past its panel's edge is borne by the edge.
pub(crate) fn on_vertices(garment: &Garment, mesh: &GarmentMesh) -> Vec<f32> {
    let mut masses = vec![0.0; mesh.vertex_count()];
    let loads: Vec<_> = garment.trims.iter().map(|trim| of(trim, garment)).collect();
    for span in mesh.panels.iter().filter(|_| !loads.is_empty()) {
        let own = &mesh.triangles[span.triangles.clone()];
        let index = Triangles::new(&mesh.points, own);
        for (places, kilograms) in &loads {
            for place in places.iter().filter(|place| place.panel == span.id) {
                let (triangle, weights) = index.nearest(place.flat);
                for (point, weight) in own[triangle].into_iter().zip(weights.to_array()) {
                    masses[mesh.vertex_of[point as usize] as usize] += weight * kilograms / places.len() as f32;
                }
            }
        }
    }
    masses
}
