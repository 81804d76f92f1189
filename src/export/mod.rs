//! What is handed on to others: a 3D model, a bill of materials and a tech pack.

pub(crate) mod bill;
mod finished;
pub(crate) mod model;
pub(crate) mod tech_pack;
mod write;

pub(crate) use write::export;
#[cfg(feature = "app")]
pub(crate) use write::export_dst;

use crate::error::Result;
use crate::formats::Imported;
use crate::layers::{Extent, as_worn};
use crate::ops::garments::fully_draped;
use crate::scene::Scene;

/// Draped, and with its layers in order if it keeps them so.
pub(crate) fn as_seen(scene: &Scene, report: impl FnMut(&str) -> Result<()>) -> Result<Imported<Scene>> {
    let mut draped = fully_draped(scene, report)?;
    if scene.is_resolved {
        draped.value = as_worn(&draped.value, Extent::All);
    }
    Ok(draped)
}
