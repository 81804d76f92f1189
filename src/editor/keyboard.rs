//! Mends two faults in the keys that bevy_egui hands to egui.
//!
//! It gives every key in a frame the modifiers held at the frame's end, so on a slow frame a quick
//! Ctrl+S arrives as S. And it reports the modifiers in every frame, which keeps an idle window drawing.

use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::egui::{self, Event, Modifiers};
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::{EguiClipboard, EguiInput, EguiPreUpdateSet};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, retype.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
}

fn retype(
    mut input: Single<&mut EguiInput>,
    mut keys: MessageReader<KeyboardInput>,
    mut clipboard: ResMut<EguiClipboard>,
    mut last: Local<Modifiers>,
) {
    let mut held = *last;
    let has_keys = !keys.is_empty();
    input.events.retain(|event| match event {
        Event::ModifiersChanged(now) => std::mem::replace(&mut *last, *now) != *now,
        Event::Key { .. } | Event::Text(_) | Event::Copy | Event::Cut => !has_keys,
        _ => true,
    });
    for stroke in keys.read() {
        let pressed = stroke.state.is_pressed();
        match stroke.logical_key {
            Key::Shift => held.shift = pressed,
            Key::Alt => held.alt = pressed,
            Key::Control => held.ctrl = pressed,
            Key::Super | Key::Meta => held.mac_cmd = pressed && cfg!(target_os = "macos"),
            _ => {}
        }
        held.command = if cfg!(target_os = "macos") { held.mac_cmd } else { held.ctrl };
        let physical_key = bevy_to_egui_physical_key(&stroke.key_code);
        let key = bevy_to_egui_key(&stroke.logical_key).or(physical_key);
        input.events.extend(key.map(|key| Event::Key { key, physical_key, pressed, repeat: false, modifiers: held }));
        // Windows reports AltGr as Ctrl and Alt together.
        let is_command = held.command && !held.alt;
        input.events.extend(match key {
            _ if !pressed => None,
            Some(egui::Key::C) if is_command => Some(Event::Copy),
            Some(egui::Key::X) if is_command => Some(Event::Cut),
            Some(egui::Key::V) if is_command => clipboard.get_text().map(Event::Paste),
            _ if is_command => None,
            _ => stroke
                .text
                .as_ref()
                .filter(|text| !text.contains(char::is_control))
                .map(|text| Event::Text(text.to_string())),
        });
    }
}
