//! Corrects the input that bevy_egui hands to egui, so that a slow frame loses none of it.

use bevy::input::keyboard::Key;
use bevy::prelude::*;
use bevy::window::WindowEvent;
use bevy_egui::egui::{self, Event, Modifiers};
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::{EguiClipboard, EguiInput, EguiPreUpdateSet};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (retype, pace).chain().after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass),
    );
}

/// bevy_egui gives every key in a frame the modifiers held at the frame's end, so a quick Ctrl+S arrives as S, and puts
/// keys out of order with clicks. It also reports the modifiers in every frame, which keeps an idle window drawing.
fn retype(
    mut input: Single<&mut EguiInput>,
    mut happened: MessageReader<WindowEvent>,
    mut clipboard: ResMut<EguiClipboard>,
    mut last: Local<Modifiers>,
) {
    let mut held = *last;
    let happened: Vec<&WindowEvent> = happened.read().collect();
    let has_keys = happened.iter().any(|event| matches!(event, WindowEvent::KeyboardInput(_)));
    input.events.retain(|event| match event {
        Event::ModifiersChanged(now) => std::mem::replace(&mut *last, *now) != *now,
        Event::Key { .. } | Event::Text(_) | Event::Copy | Event::Cut => !has_keys,
        _ => true,
    });
    let mut others = std::mem::take(&mut input.events);
    for event in happened {
        if let WindowEvent::MouseButtonInput(_) = event {
            let button = others.iter().position(|event| matches!(event, Event::PointerButton { .. }));
            input.events.extend(others.drain(..button.map_or(0, |index| index + 1)));
        }
        let WindowEvent::KeyboardInput(stroke) = event else { continue };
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
    input.events.extend(others);
}

/// egui handles one click per frame, at the pointer's last position, so further clicks are queued for later frames.
pub(super) fn pace(mut input: Single<&mut EguiInput>, mut waiting: Local<Vec<Event>>) {
    waiting.append(&mut input.events);
    let count = first_gesture(&waiting);
    input.events.extend(waiting.drain(..count));
}

/// How many of the events belong to the first click, double click or run of keys.
fn first_gesture(events: &[Event]) -> usize {
    let (mut has_clicked, mut has_typed) = (false, false);
    let starts_another = |event: &Event| match event {
        Event::PointerButton { pressed, .. } => {
            has_clicked = !pressed;
            *pressed && has_typed
        }
        _ => {
            has_typed |= matches!(event, Event::Key { pressed: true, .. });
            has_clicked
        }
    };
    events.iter().position(starts_another).unwrap_or(events.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clicks_that_fell_in_one_frame_are_taken_in_turn() {
        let (pos, modifiers) = (egui::Pos2::ZERO, Modifiers::NONE);
        let event = |letter: char| match letter {
            'm' => Event::PointerMoved(pos),
            'k' => Event::Key { key: egui::Key::A, physical_key: None, pressed: true, repeat: false, modifiers },
            _ => Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed: letter == 'v', modifiers },
        };
        // Moves, keys, and the button going down and up.
        for (first, rest) in [("mv^", "mv^"), ("mv^v^", "m"), ("v^", "k"), ("kkm", "v^"), ("vmmkm^", ""), ("", "")] {
            let events: Vec<Event> = first.chars().chain(rest.chars()).map(event).collect();
            assert_eq!(first_gesture(&events), first.len(), "{first} {rest}");
        }
    }
}
