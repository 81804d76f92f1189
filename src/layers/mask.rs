//! What resolving the layers finds out about a mesh, besides where its vertices go.

use crate::scene::{GarmentId, Scene};
use glam::Vec4;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The default is that of a mesh that has not been resolved: nothing of it is covered.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct LayerMask {
    /// The garment was in its modelled shape before it was resolved.
    pub is_as_modelled: bool,
    /// Each triangle's place in the order of the layers, counted from the skin.
    pub ranks: Vec<u8>,
    /// Whether each triangle is left out, because another garment covers it.
    pub hidden: Vec<bool>,
    /// The distance in metres from each vertex up to the cloth over it.
    pub headroom: Vec<f32>,
    /// For each vertex, the vector to the end of its probe, and its rank plus [`Self::ZONE_STEP`] times the number of its
    /// zone.
    pub probes: Vec<Vec4>,
}

/// A mask holds no NaN. With this, an `Arc` compares pointers before contents.
impl Eq for LayerMask {}

impl LayerMask {
    /// It must match `shaders/layers.wgsl`.
    pub(super) const ZONE_STEP: f32 = 0.125;
    /// The headroom of cloth that stands out of the layer over it. Its pixels are dropped, and so are its trims, which
    /// `shaders/warp.wgsl` knows by this figure.
    pub(super) const BURIED: f32 = 0.0004;

    /// Whether a triangle is left out, of a mesh that has `count` of them. The mesh may have been subdivided evenly.
    pub fn hides(&self, triangle: usize, count: usize) -> bool {
        self.hidden.get(triangle * self.hidden.len() / count) == Some(&true)
    }
}

/// A scene with the masks of its meshes, as it is shown or exported. It is never saved.
#[derive(PartialEq)]
pub(crate) struct MaskedScene {
    pub scene: Scene,
    pub body_mask: Arc<LayerMask>,
    pub(super) garment_masks: BTreeMap<GarmentId, Arc<LayerMask>>,
}

impl MaskedScene {
    pub fn unresolved(scene: Scene) -> Self {
        Self { scene, body_mask: Arc::default(), garment_masks: BTreeMap::new() }
    }

    pub fn mask(&self, id: GarmentId) -> Arc<LayerMask> {
        self.garment_masks.get(&id).cloned().unwrap_or_default()
    }
}
