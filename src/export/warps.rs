//! The rigidity warps of a scene, for exports. They are solved by the renderer, as they are on screen.

use crate::attachments::bake::Warps;
use crate::error::Result;
use crate::formats::Imported;
use crate::scene::{Garment, Scene};

#[cfg(feature = "app")]
fn solved(scene: &Scene) -> Result<Warps> {
    let mut renderer = crate::techniques::headless(scene.clone(), crate::render::View::new(glam::UVec2::splat(16)))?;
    renderer.prepare()?;
    crate::rigidity::readback::warps(renderer.render_world())
}

#[cfg(not(feature = "app"))]
fn solved(_: &Scene) -> Result<Warps> {
    crate::error::bail!("this build cannot draw")
}

/// If they cannot be solved there are none, and a warning says why.
pub(super) fn of(scene: &Scene) -> Imported<Warps> {
    match scene.worn().any(Garment::is_warped).then(|| solved(scene)).transpose() {
        Ok(warps) => Imported::clean(warps.unwrap_or_default()),
        Err(error) => {
            Imported { value: Warps::new(), warnings: vec![format!("the rigidity warp is left out: {error}")] }
        }
    }
}
