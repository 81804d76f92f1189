//! Makes starting positions for the solver in which the layers are in order and none is inside the body.

use super::figure::Guide;
use super::resolution::{Extent, Layer, Outfit, draped};
use super::sheet::Sheet;
use super::{sink::GAP, swell};
use crate::scene::{Drape, Garment, Scene};
use glam::Vec3;
use rayon::prelude::*;
use std::sync::Arc;

/// The least height above the skin for the innermost garment, and the height added for each further layer, in metres.
const FLOOR: [f32; 2] = [0.002, 0.003];
/// Here even limp garments resist being crushed, because flattened folds would intersect themselves. The garment over
/// them is stretched instead, and contracts again in the solver.
const FIRM: [f32; 2] = [0.0, 0.001];

/// Two garments are out of order if the inner lies over the outer at more than this share of the vertices at which
/// either lies over the other. A collar or a cuff that rests on the garment over it does not reach that share.
const OUT_OF_ORDER: f32 = 0.25;

/// The number of one sheet's vertices that have the other sheet between them and the skin.
fn vertices_over(sheet: &Sheet, other: &Sheet) -> f32 {
    let is_over = |&(&position, guide): &(&Vec3, &Guide)| {
        let mut is_met = false;
        other.tree.crossings(position, -guide.normal * guide.height.max(0.0), |_| is_met = true);
        is_met
    };
    sheet.shape.positions.par_iter().zip(&sheet.guides).filter(is_over).count() as f32
}

fn are_in_order(inner: &Sheet, outer: &Sheet) -> bool {
    let wrong = vertices_over(inner, outer);
    wrong <= OUT_OF_ORDER * (wrong + vertices_over(outer, inner))
}

/// Returns the worn garments, sorted from the inside out by the mean rank of their triangles. Garments with no drape
/// keep their places in the list. The drapes are moved apart if they are out of order, or if `are_new` says that they
/// were never simulated together. `outfit` keeps the preparation from one call to the next.
pub(crate) fn untangled(scene: &Scene, outfit: &mut Outfit, are_new: bool) -> Vec<Garment> {
    let mut garments: Vec<Garment> = scene.worn().cloned().collect();
    if draped(scene).count() < 2 && garments.iter().all(|garment| !garment.is_as_modelled()) {
        return garments;
    }
    *outfit = Outfit::new(scene, outfit);
    let places: Vec<usize> = (0..garments.len()).filter(|&place| garments[place].drape.is_some()).collect();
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
    let is_under_the_rest =
        |at: usize| order[at + 1..].iter().all(|&outer| are_in_order(&layers[order[at]].sheet, &layers[outer].sheet));
    if !are_new && !garments.iter().any(Garment::is_as_modelled) && (0..order.len()).all(is_under_the_rest) {
        let sorted: Vec<Garment> = order.iter().map(|&layer| garments[places[layer]].clone()).collect();
        places.into_iter().zip(sorted).for_each(|(place, garment)| garments[place] = garment);
        return garments;
    }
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
