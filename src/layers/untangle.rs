//! Makes starting positions for the solver in which the layers are in order and none is inside the body.

use super::resolution::{Extent, Layer, Outfit, draped};
use super::{sink::GAP, swell};
use crate::scene::{Drape, Garment, Scene};
use std::sync::Arc;

/// The least height above the skin for the innermost garment, and the height added for each further layer, in metres.
const FLOOR: [f32; 2] = [0.002, 0.003];
/// Here even limp garments resist being crushed, because flattened folds would intersect themselves. The garment over
/// them is stretched instead, and contracts again in the solver.
const FIRM: [f32; 2] = [0.0, 0.001];

/// Returns the worn garments, untangled and sorted from the inside out by the mean rank of their triangles. Garments
/// with no drape keep their places in the list.
pub(crate) fn untangled(scene: &Scene) -> Vec<Garment> {
    let mut garments: Vec<Garment> = scene.worn().cloned().collect();
    if draped(scene).count() < 2 && garments.iter().all(|garment| !garment.is_as_modelled()) {
        return garments;
    }
    let (outfit, places): (_, Vec<usize>) = (
        Outfit::new(scene, &Outfit::default()),
        (0..garments.len()).filter(|&place| garments[place].drape.is_some()).collect(),
    );
    // The solver has one layer order for each whole garment, so cuffs and collars are turned out only for display.
    let mut plain = scene.clone();
    for garment in &mut plain.garments {
        garment.wearing.cuffs_out = false;
        garment.wearing.collar_out = false;
    }
    let (mut layers, is_frozen) = (outfit.layers(&plain, false), |layer: usize| garments[places[layer]].is_frozen);
    layers.truncate(places.len());
    let usual_rank =
        |layer: &Layer| layer.ranks.iter().map(|&rank| u64::from(rank)).sum::<u64>() * 100 / layer.ranks.len() as u64;
    let mut order: Vec<usize> = (0..layers.len()).collect();
    order.sort_by_key(|&layer| usual_rank(&layers[layer]));
    for (place, layer) in layers.iter_mut().enumerate() {
        layer.bulk = Some(FIRM);
        layer.is_fixed = is_frozen(place);
    }
    if outfit.figure.is_some() {
        swell::all(&mut layers);
    }
    outfit.sink(&mut layers, Extent::All, |place, rank, layer| {
        let floor = FLOOR[0] + FLOOR[1] * f32::from(rank.min(5) - 1);
        for (depth, guide) in layer.depths.iter_mut().zip(&layer.sheet.guides) {
            // Cloth that is in order is left exactly as it is.
            let is_wrong = *depth > GAP || guide.height < 0.0;
            let most = if outfit.figure.is_some() { guide.height - floor } else { f32::MAX };
            *depth = if is_wrong && !is_frozen(place) { depth.min(most) } else { 0.0 };
        }
    });
    let start = |&layer: &usize| {
        let garment = &garments[places[layer]];
        let moved = |drape: &Arc<Drape>| {
            Arc::new(Drape { mesh: drape.mesh.clone(), positions: layers[layer].positions(), settled: drape.settled })
        };
        Garment { drape: garment.drape.as_ref().map(moved), ..garment.clone() }
    };
    let started: Vec<Garment> = order.iter().map(start).collect();
    places.into_iter().zip(started).for_each(|(place, garment)| garments[place] = garment);
    garments
}
