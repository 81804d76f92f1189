//! Gives egui one of this computer's fonts for each letter on screen that its own fonts lack.

use super::notices::{Notice, Notices};
use crate::app::{Task, Tasks};
use crate::fonts::{self, Font};
use bevy::prelude::Resource;
use bevy_egui::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use bevy_egui::egui::{self, FontData, FontFamily, LayerId, Shape};
use skrifa::{FontRef, MetadataProvider};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Resource, Default)]
pub(super) struct FallbackFonts {
    /// The letters that a font has been looked for.
    seen: BTreeSet<char>,
    search: Option<Task<(Vec<Font>, BTreeSet<char>)>>,
    /// The letters that no font has, until the designer has been told of them.
    missing: BTreeSet<char>,
}

impl FallbackFonts {
    /// Call it after everything has been drawn.
    pub fn update(&mut self, context: &egui::Context, tasks: &Tasks, notices: &mut Notices) {
        // A warning that is showing is not replaced, since it may be about the file that brought these letters.
        if !matches!(notices.current, Some(Notice::Warning(_) | Notice::Failure(_))) {
            notices.warn(fonts::missing_warning(&std::mem::take(&mut self.missing)).as_slice());
        }
        match self.search.as_ref().map(Task::poll) {
            Some(None) => {}
            Some(Some(outcome)) => {
                let (found, missing) = tasks.or_report(outcome).unwrap_or_default();
                found.iter().for_each(|font| install(context, font));
                self.missing.extend(missing);
                self.search = None;
                context.request_repaint();
            }
            // The theme's fonts, which have the icons, are in place from the second frame.
            None if context.cumulative_frame_nr() < 2 => {}
            None => {
                let letters: Vec<char> =
                    letters_drawn(context).into_iter().filter(|&letter| self.seen.insert(letter)).collect();
                if !letters.is_empty() {
                    let installed = installed(context);
                    self.search = Some(tasks.spawn("finding a font", move || Ok(find(&letters, &installed))));
                }
            }
        }
    }
}

/// The letters beyond ASCII that this frame has drawn.
fn letters_drawn(context: &egui::Context) -> BTreeSet<char> {
    fn gather(shape: &Shape, letters: &mut BTreeSet<char>) {
        match shape {
            Shape::Text(text) => letters.extend(text.galley.text().chars().filter(|letter| !letter.is_ascii())),
            Shape::Vec(shapes) => shapes.iter().for_each(|shape| gather(shape, letters)),
            _ => {}
        }
    }
    let layers: Vec<_> = context.memory(|memory| memory.layer_ids().chain([LayerId::background()]).collect());
    let mut letters = BTreeSet::new();
    context.graphics(|graphics| {
        let shapes = layers.iter().filter_map(|&layer| graphics.get(layer)).flat_map(|list| list.all_entries());
        shapes.for_each(|clipped| gather(&clipped.shape, &mut letters));
    });
    letters
}

fn installed(context: &egui::Context) -> Vec<Arc<FontData>> {
    context.fonts(|fonts| {
        let definitions = fonts.definitions();
        let names = definitions.families.get(&FontFamily::Proportional).into_iter().flatten();
        names.filter_map(|name| definitions.font_data.get(name).cloned()).collect()
    })
}

/// Returns the fonts to add, and the letters that no font has.
fn find(letters: &[char], installed: &[Arc<FontData>]) -> (Vec<Font>, BTreeSet<char>) {
    let own: Vec<_> = installed.iter().filter_map(|data| FontRef::from_index(&data.font, data.index).ok()).collect();
    let (mut found, mut missing) = (Vec::<Font>::new(), BTreeSet::new());
    for &letter in letters.iter().filter(|&&letter| !fonts::is_invisible(letter)) {
        if own.iter().all(|font| font.charmap().map(letter).is_none()) && !found.iter().any(|font| font.has(letter)) {
            match Font::with(letter) {
                Some(font) => found.push(font),
                None => _ = missing.insert(letter),
            }
        }
    }
    (found, missing)
}

fn install(context: &egui::Context, font: &Font) {
    let data = FontData { index: font.index, ..FontData::from_owned(font.bytes().to_vec()) };
    let families = [FontFamily::Proportional, FontFamily::Monospace]
        .map(|family| InsertFontFamily { family, priority: FontPriority::Lowest });
    context.add_font(FontInsert::new(&font.name, data, families.into()));
}
