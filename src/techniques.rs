//! The list of the techniques' plugins. The order in which they run is that of [`crate::app::Step`].

use crate::error::Result;
use crate::render::{View, headless::HeadlessRenderer};
use crate::scene::Scene;
use bevy::app::{PluginGroup, PluginGroupBuilder};

pub(crate) struct Techniques;

impl PluginGroup for Techniques {
    fn build(self) -> PluginGroupBuilder {
        PluginGroupBuilder::start::<Self>()
            .add(crate::cloth::plugin::ClothPlugin)
            .add(crate::layers::plugin::LayersPlugin)
            .add(crate::matrix_texture::plugin::MatrixTexturePlugin)
            .add(crate::wrinkles::plugin::WrinklesPlugin)
            .add(crate::rigidity::plugin::RigidityPlugin)
            .add(crate::fabric::plugin::FabricPlugin)
            .add(crate::attachments::plugin::AttachmentsPlugin)
    }
}

/// A renderer with no window, and with every technique.
pub(crate) fn headless(scene: Scene, view: View) -> Result<HeadlessRenderer> {
    HeadlessRenderer::new(Techniques, scene, view)
}

#[cfg(test)]
mod shader_tests;
#[cfg(test)]
mod tests;
