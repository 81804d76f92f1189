//! Chooses between X11 and Wayland on Linux.

use crate::error::{Result, ensure};

const WAYLAND: [&str; 2] = ["WAYLAND_DISPLAY", "WAYLAND_SOCKET"];

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

pub(super) fn exists() -> bool {
    !cfg!(target_os = "linux") || is_set("DISPLAY") || WAYLAND.into_iter().any(is_set)
}

/// Fails if there is no display. Where there are both, it starts the program again in place with X11 alone, because
/// winit takes Wayland whenever it can and does not yet accept dropped files there.
pub(super) fn choose() -> Result<()> {
    ensure!(exists(), "there is no display to open the editor on; `toile render` takes pictures without one");
    #[cfg(target_os = "linux")]
    if is_set("DISPLAY")
        && WAYLAND.into_iter().any(is_set)
        && let Ok(program) = std::env::current_exe()
    {
        use std::os::unix::process::CommandExt;
        let mut again = std::process::Command::new(program);
        // This returns only if it fails, and then Wayland serves.
        let _ = again.args(std::env::args_os().skip(1)).env_remove(WAYLAND[0]).env_remove(WAYLAND[1]).exec();
    }
    Ok(())
}
