//! The application menu of macOS. Its standard Quit item ends the program at once, so this one asks the window to close.

use crate::app::Tasks;
use bevy::prelude::*;
use bevy::window::WindowCloseRequested;
use muda::accelerator::{Accelerator, Code, Modifiers};
use muda::{Menu, MenuEvent, MenuItem, PredefinedMenuItem, Submenu};
use std::sync::atomic::{AtomicBool, Ordering};

const QUIT: &str = "quit";

static WAS_QUIT_CHOSEN: AtomicBool = AtomicBool::new(false);

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Startup, install).add_systems(PreUpdate, request_close);
}

/// It takes the whole world so that it runs on the main thread, as AppKit requires.
fn install(world: &mut World) -> Result {
    let quit = MenuItem::with_id(QUIT, "Quit Toile", true, Some(Accelerator::new(Modifiers::META, Code::KeyQ)));
    let application = Submenu::with_items(
        "Toile",
        true,
        &[
            &PredefinedMenuItem::services(None),
            &PredefinedMenuItem::separator(),
            &PredefinedMenuItem::hide(Some("Hide Toile")),
            &PredefinedMenuItem::hide_others(None),
            &PredefinedMenuItem::show_all(None),
            &PredefinedMenuItem::separator(),
            &quit,
        ],
    )?;
    let menu = Menu::with_items(&[&application])?;
    menu.init_for_nsapp();
    world.insert_non_send(menu);
    let tasks = world.resource::<Tasks>().clone();
    MenuEvent::set_event_handler(Some(move |event: MenuEvent| {
        WAS_QUIT_CHOSEN.fetch_or(event.id == QUIT, Ordering::Relaxed);
        tasks.wake();
    }));
    Ok(())
}

fn request_close(window: Single<Entity, With<Window>>, mut closes: MessageWriter<WindowCloseRequested>) {
    if WAS_QUIT_CHOSEN.swap(false, Ordering::Relaxed) {
        closes.write(WindowCloseRequested { window: *window });
    }
}
