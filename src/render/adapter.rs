//! Finds out whether anything can be drawn, since Bevy panics if not.

use crate::error::{Error, Result};

pub(crate) fn check() -> Result<()> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    match bevy::tasks::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions::default())) {
        Ok(_) => Ok(()),
        Err(_) => Err(Error::new(
            "no graphics adapter was found; install your graphics card's Vulkan, DirectX 12 or Metal driver (on Debian and Ubuntu, mesa-vulkan-drivers draws without a GPU)",
        )),
    }
}
