//! A body's mesh and skeleton, as the scene file keeps them.

use super::bulk::Packed;
use super::{Body, Bone, Clip, Pose, Rig};
use crate::error::Result;
use crate::geometry::mesh::TriMesh;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredBody {
    positions: Packed,
    triangles: Packed,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rig: Option<StoredRig>,
}

#[derive(Serialize, Deserialize)]
struct StoredRig {
    bones: Vec<Bone>,
    weights: Packed,
    /// Each has a name, and every bone's move in each frame.
    clips: Vec<(String, Packed)>,
}

impl StoredBody {
    pub fn new(body: &Body) -> Self {
        let stored = |rig: &Rig| {
            let clip = |clip: &Clip| {
                let moves = clip.frames.iter().flat_map(|frame| (0..rig.bones.len()).map(|bone| frame.bone(bone)));
                (clip.name.clone(), Packed::new(&moves.collect::<Vec<_>>()))
            };
            let clips = rig.clips.iter().map(clip).collect();
            StoredRig { bones: rig.bones.clone(), weights: Packed::new(&rig.weights), clips }
        };
        Self {
            positions: Packed::new(&body.rest.positions),
            triangles: Packed::new(&body.rest.triangles),
            rig: body.rig.as_deref().map(stored),
        }
    }

    pub fn restore(self, body: &mut Body) -> Result<()> {
        body.rest = Arc::new(TriMesh { positions: self.positions.unpack()?, triangles: self.triangles.unpack()? });
        if let Some(StoredRig { bones, weights, clips }) = self.rig {
            let clip = |(name, moves): (String, Packed)| {
                let frame = |bones: &[_]| Pose { is_seated: false, bones: bones.to_vec() };
                Ok(Clip { name, frames: moves.unpack()?.chunks(bones.len().max(1)).map(frame).collect() })
            };
            let clips = clips.into_iter().map(clip).collect::<Result<_>>()?;
            body.rig = Some(Arc::new(Rig { bones, weights: weights.unpack()?, clips }));
        }
        body.validate_since(None)?;
        body.stand_in(body.pose.clone());
        Ok(())
    }
}
