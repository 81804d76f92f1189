//! Drawing trims, in the render world. For each shadow map and for the camera, a compute pass sorts the
//! instances by level of detail and indirect draws follow, so the CPU never touches an instance.

mod batches;
mod passes;
mod pipelines;
#[cfg(test)]
mod tests;

pub(crate) use batches::bytes_for_instances;

use bevy::core_pipeline::core_3d::{main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::schedule::{Core3d, Core3dSystems};
use bevy::pbr::{LATE_SHADOW_PASS, per_view_shadow_pass};
use bevy::prelude::*;
use bevy::render::{Render, RenderApp, RenderStartup, RenderSystems};

pub(super) fn plugin(app: &mut App) {
    pipelines::load_shaders(app);
    let shadows = passes::shadows.after(per_view_shadow_pass::<LATE_SHADOW_PASS>).before(Core3dSystems::MainPass);
    let camera =
        passes::camera.after(main_opaque_pass_3d).before(main_transparent_pass_3d).in_set(Core3dSystems::MainPass);
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, |mut commands: Commands| {
            commands.insert_resource(batches::Uploads::default());
            commands.insert_resource(pipelines::Pipelines::default());
        })
        .add_systems(Render, (batches::upload, pipelines::queue).chain().in_set(RenderSystems::PrepareBindGroups))
        .add_systems(Core3d, (shadows, camera));
}
