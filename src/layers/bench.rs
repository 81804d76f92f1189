//! The time to resolve five layers: three garments that were each draped alone, two of which are worn twice.

use super::{Extent, Outfit};
use crate::error::Result;
use crate::pattern::{transfer::transfer, triangulate::triangulate};
use crate::scene::{Garment, GarmentId, Scene, file};
use glam::Quat;
use serde::Serialize;
use std::sync::Arc;
use std::time::Instant;

#[derive(Serialize)]
pub(crate) struct Row {
    pub triangles: usize,
    pub preparation_ms: f64,
    /// The median of five runs.
    pub resolve_ms: f64,
    pub moved_vertices: usize,
}

/// The benchmark's scene, whose garments have about this many triangles in all.
pub(crate) fn outfit(triangles: usize) -> Result<Scene> {
    let [dressed, separates] = [file::SAMPLES[0].1, file::SAMPLES[1].1].map(file::from_text);
    let (mut scene, separates) = (dressed?, separates?.garments);
    let (dress, skirt, top) = (scene.garments.remove(0), &separates[0], &separates[1]);
    // Each is turned a little, so that no two coincide.
    let garments = [(skirt, 0.0), (&dress, 0.0), (top, 0.0), (&dress, 0.07), (skirt, -0.2)];
    let area: f32 = garments.iter().map(|(garment, _)| garment.pattern.area()).sum();
    for (number, (garment, turn)) in (1..).zip(garments) {
        let mesh = Arc::new(triangulate(&garment.pattern, 1000.0 * (area / (0.433 * triangles as f32)).sqrt())?);
        let mut drape = garment.drape.as_ref().map(|drape| transfer(drape, mesh));
        if let Some(drape) = &mut drape {
            for position in &mut drape.positions {
                *position = Quat::from_rotation_y(turn) * *position;
            }
        }
        scene.garments.push(Garment { id: GarmentId(number), drape: drape.map(Arc::new), ..garment.clone() });
    }
    Ok(scene)
}

pub(crate) fn run(triangles: usize) -> Result<Row> {
    let (scene, start) = (outfit(triangles)?, Instant::now());
    let (outfit, preparation_ms) = (Outfit::new(&scene, &Outfit::default()), 1000.0 * start.elapsed().as_secs_f64());
    let mut runs = [(); 5].map(|()| {
        let start = Instant::now();
        (outfit.resolve(&scene, Extent::All).moved_vertices, 1000.0 * start.elapsed().as_secs_f64())
    });
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    let triangles = scene.worn().flat_map(|garment| &garment.drape).map(|drape| drape.mesh.triangles.len()).sum();
    Ok(Row { triangles, preparation_ms, resolve_ms: runs[2].1, moved_vertices: runs[2].0 })
}
