//! All of one garment's trims, with the charts that they need.

use super::warp::Warp;
use super::{Batch, PlacedTrim};
use crate::matrix_texture::{Chart, Frames, Surface, Window};
use crate::pattern::details::stitching::all_trims;
use crate::scene::{Garment, GarmentMesh, Maps, PanelId, Pattern, Trim};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) struct GarmentTrims {
    /// The laid-out trims, of which the garment's own come first, in their order.
    pub trims: Vec<Arc<PlacedTrim>>,
    pub charts: BTreeMap<PanelId, Arc<Chart>>,
    pub surface: Arc<Surface>,
}

impl GarmentTrims {
    pub fn of(garment: &Garment, mesh: &Arc<GarmentMesh>) -> Self {
        Self::new(&all_trims(garment), &garment.pattern, &garment.maps, garment.is_warped(), mesh, None)
    }

    /// Only what differs from `before` is made again.
    pub fn new(
        trims: &[Arc<Trim>],
        pattern: &Arc<Pattern>,
        maps: &Maps,
        is_warped: bool,
        mesh: &Arc<GarmentMesh>,
        before: Option<&Self>,
    ) -> Self {
        let mut known = before.map_or(Vec::new(), |before| before.trims.clone());
        let first = known.len();
        for trim in trims {
            known.push(PlacedTrim::new(trim, pattern, maps, &known));
        }
        Self::with_charts(known.split_off(first), is_warped, mesh, before)
    }

    /// Makes the charts for trims that are already laid out.
    pub fn with_charts(
        trims: Vec<Arc<PlacedTrim>>,
        is_warped: bool,
        mesh: &Arc<GarmentMesh>,
        before: Option<&Self>,
    ) -> Self {
        let mut windows: BTreeMap<PanelId, Window> = BTreeMap::new();
        for batch in trims.iter().flat_map(|laid| &laid.batches) {
            windows
                .entry(batch.panel)
                .and_modify(|window| *window = window.union(batch.window))
                .or_insert(batch.window);
        }
        let before = before.filter(|before| before.is_for(mesh));
        let surface = before.map_or_else(|| Arc::new(Surface::new(mesh)), |before| before.surface.clone());
        let chart = |(id, window): (PanelId, Window)| {
            // The rigidity warp slides trims over the cloth.
            let window = if is_warped { window.widened() } else { window };
            let panel = mesh.panels.iter().position(|span| span.id == id)?;
            let known = before
                .and_then(|before| before.charts.get(&id))
                .filter(|chart| chart.window.union(window) == chart.window);
            Some((id, known.cloned().unwrap_or_else(|| Arc::new(Chart::new(&surface, panel, window)))))
        };
        Self { trims, charts: windows.into_iter().filter_map(chart).collect(), surface }
    }

    pub fn is_for(&self, mesh: &Arc<GarmentMesh>) -> bool {
        self.surface.mesh == *mesh
    }

    pub fn warp<'a>(&'a self, batch: &'a Batch, frames: &'a Frames, seconds: f32) -> Warp<'a> {
        Warp {
            shape: &batch.shape,
            chart: &self.charts[&batch.panel],
            frames,
            motion: batch.motion(seconds),
            rigidity: None,
        }
    }
}
