//! The window: bars around docked panels.

mod arranging;
mod bars;
mod cameras;
mod colourways;
mod context_menu;
mod detail_handles;
mod export_settings;
mod fit;
mod handles;
mod import_figure;
mod import_preview;
mod joints;
mod lab;
mod library;
mod measuring;
mod menus;
mod outfit;
mod palette;
mod pattern_cloth;
mod pattern_decoration;
mod pattern_drafting;
mod pattern_layout;
mod pattern_maps;
mod pattern_marks;
mod pattern_prints;
mod pattern_tracing;
mod pattern_trims;
mod pattern_view;
mod photo;
pub(super) mod production;
pub(super) mod properties;
mod sketches;
mod tapes;
mod thumbnails;
pub(super) mod viewport;
mod welcome;

pub(super) use library::capitalised;

use super::{Editor, proposal, theme};
use crate::render::view::{Orbit, Side, Subject};
use crate::scene::{GarmentId, PanelId};
use bevy::prelude::Resource;
use bevy_egui::egui::{self, Ui};
use egui_dock::{DockArea, DockState, NodeIndex};
use glam::Vec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Tab {
    Library,
    Studio,
    Pattern,
    Outfit,
    Properties,
}

impl Tab {
    pub const ALL: [Self; 5] = [Self::Library, Self::Studio, Self::Pattern, Self::Outfit, Self::Properties];
}

#[derive(Resource, Default)]
pub(super) struct Panels {
    pub viewport: viewport::Viewport,
    pattern: pattern_view::PatternView,
    shelf: library::Shelf,
    thumbnails: thumbnails::Thumbnails,
    tapes: tapes::Tapes,
    pub fit: fit::Fit,
    pub lab: lab::Lab,
    pub production: production::ProductionPanel,
    pub measuring: measuring::Measuring,
    palette: palette::Palette,
    pub proposal: Option<proposal::Proposal>,
    /// The view that fills the window, and the layout that is used while it does.
    pub filled: Option<(Tab, DockState<Tab>)>,
    /// The garments that the designer has folded or unfolded in the Outfit list, and whether each is folded.
    folded: std::collections::BTreeMap<GarmentId, bool>,
    pub shows_help: bool,
    pub shows_welcome: bool,
    /// A field had the keyboard at the end of the last frame.
    pub was_typing: bool,
}

impl Panels {
    /// Brings the subject into view, in 3D and in 2D.
    pub fn frame(&mut self, subject: Subject) {
        self.viewport.to_frame = Some(subject);
        self.pattern.to_frame = Some(subject);
    }

    /// The properties stay beside a view that fills the window, since the tools need them.
    pub fn fill(&mut self, tab: Tab) {
        let mut layout = DockState::new(vec![tab]);
        layout.main_surface_mut().split_right(NodeIndex::root(), 0.8, vec![Tab::Properties]);
        self.filled = self.filled.as_ref().is_none_or(|own| own.0 != tab).then_some((tab, layout));
    }

    pub fn show_fabrics(&mut self) {
        self.shelf = library::Shelf::Fabrics;
        self.filled = None;
    }

    /// Each piece in the 2D view, with its outline and where that lies.
    pub fn pieces(&self) -> impl Iterator<Item = (GarmentId, PanelId, &[Vec2], Vec2)> {
        self.pattern.table.pieces.iter().map(|piece| (piece.garment, piece.panel, &piece.outline[..], piece.offset))
    }

    pub fn frame_figure(&mut self) {
        self.viewport.to_frame = Some(Subject::Scene);
    }

    /// Where a garment's panels lie in the 2D view.
    pub fn offsets(&self, id: GarmentId) -> std::collections::BTreeMap<PanelId, Vec2> {
        self.pattern
            .table
            .pieces
            .iter()
            .filter(|piece| piece.garment == id)
            .map(|piece| (piece.panel, piece.offset))
            .collect()
    }

    /// The panels' corners in the 2D view's coordinates, to snap to. Panels with more than 16 edges are left out.
    pub fn corners(&self) -> impl Iterator<Item = Vec2> {
        let few = self.pattern.table.pieces.iter().filter(|piece| piece.rim.lines.len() <= 16);
        few.flat_map(|piece| piece.rim.lines.iter().map(|line| line.points[0] + piece.offset))
    }

    pub fn middle_of_table(&self) -> Vec2 {
        self.pattern.centre
    }

    /// Closes the fabric lab, the measuring dialog and the help. Returns whether one was open.
    pub fn close_dialogs(&mut self) -> bool {
        [&mut self.lab.is_open, &mut self.measuring.is_open, &mut self.shows_help].map(std::mem::take).contains(&true)
    }

    pub fn search(&mut self) {
        self.palette.is_open = true;
        self.shows_welcome = false;
    }

    /// Whether a dialog is open that takes the keyboard, so that shortcuts must not run.
    pub fn is_modal(&self) -> bool {
        self.palette.is_open || self.shows_welcome || self.proposal.is_some()
    }

    pub fn show_trims(&mut self) {
        self.shelf = library::Shelf::Trims;
    }

    pub fn show_details(&mut self) {
        self.shelf = library::Shelf::Details;
    }

    pub fn look_from(&mut self, side: Side) {
        let Orbit { yaw, pitch, .. } = Orbit::from_side(side);
        self.viewport.orbit = Orbit { yaw, pitch, ..self.viewport.orbit };
    }
}

pub(super) fn default_layout() -> DockState<Tab> {
    let mut layout = DockState::new(vec![Tab::Studio]);
    let tree = layout.main_surface_mut();
    let [rest, side] = tree.split_right(NodeIndex::root(), 0.8, vec![Tab::Outfit]);
    tree.split_below(side, 0.29, vec![Tab::Properties]);
    let [views, _] = tree.split_left(rest, 0.215, vec![Tab::Library]);
    tree.split_right(views, 0.6, vec![Tab::Pattern]);
    layout
}

impl egui_dock::TabViewer for Editor<'_> {
    type Tab = Tab;

    fn id(&mut self, tab: &mut Tab) -> egui::Id {
        egui::Id::new(*tab)
    }

    fn title(&mut self, tab: &mut Tab) -> egui::WidgetText {
        match tab {
            Tab::Library => "Library",
            Tab::Studio => "3D",
            Tab::Pattern => "2D pattern",
            Tab::Outfit => "Outfit",
            Tab::Properties => "Properties",
        }
        .into()
    }

    fn ui(&mut self, ui: &mut Ui, tab: &mut Tab) {
        let padded = |editor: &mut Self, ui: &mut Ui, show: fn(&mut Self, &mut Ui)| {
            egui::Frame::new().inner_margin(theme::GAP + 2.0).show(ui, |ui| show(editor, ui));
        };
        match tab {
            Tab::Studio => {
                viewport::show(self, ui);
                welcome::hint(self, ui);
            }
            Tab::Pattern => pattern_view::show(self, ui),
            Tab::Library => padded(self, ui, library::show),
            Tab::Outfit => padded(self, ui, outfit::show),
            Tab::Properties => padded(self, ui, properties::show),
        }
    }

    fn is_closeable(&self, _: &Tab) -> bool {
        false
    }

    fn scroll_bars(&self, tab: &Tab) -> [bool; 2] {
        [false, !matches!(tab, Tab::Studio | Tab::Pattern | Tab::Library)]
    }
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    editor.tools.is_pinning =
        !editor.panels.was_typing && ui.input(|input| input.key_down(egui::Key::W) || input.key_released(egui::Key::W));
    let bar = egui::Frame::new().fill(theme::of(ui).bar).inner_margin(egui::Margin::symmetric(6, 5));
    egui::Panel::top("menus").frame(bar).show_separator_line(false).show(ui, |ui| bars::top(editor, ui));
    egui::Panel::bottom("status").frame(bar).show_separator_line(false).show(ui, |ui| bars::status(editor, ui));
    egui::Panel::left("tools")
        .frame(bar)
        .exact_size(41.0)
        .resizable(false)
        .show_separator_line(false)
        .show(ui, |ui| bars::tools(editor, ui));

    let filled = editor.panels.filled.as_ref().map(|own| own.0);
    let mut layout = editor.panels.filled.as_ref().map_or(&editor.preferences.layout, |own| &own.1).clone();
    DockArea::new(&mut layout)
        .style(theme::dock(ui))
        .show_leaf_close_all_buttons(false)
        .show_leaf_collapse_buttons(false)
        .tab_context_menus(false)
        .show_inside(ui, editor);
    match (&mut editor.panels.filled, filled) {
        (None, None) => editor.preferences.layout = layout,
        (Some((now, own)), Some(before)) if *now == before => *own = layout,
        _ => {}
    }

    bars::notice(editor, ui);
    import_preview::show(editor, ui.ctx());
    export_settings::show(editor, ui.ctx());
    photo::show(editor, ui.ctx());
    lab::show(editor, ui.ctx());
    production::show(editor, ui.ctx());
    measuring::show(editor, ui.ctx());
    menus::help(editor, ui.ctx());
    proposal::show(editor, ui.ctx());
    welcome::show(editor, ui.ctx());
    palette::show(editor, ui.ctx());
    editor.panels.was_typing = ui.ctx().text_edit_focused();
}

/// How much larger the wheel or a pinch has made things in this frame.
fn wheel_zoom(ui: &Ui) -> f32 {
    ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp())
}

/// A drag that began and ended within one slow frame, which egui does not report.
fn whole_drag(ui: &Ui, response: &egui::Response) -> Option<(egui::Pos2, egui::Pos2)> {
    let place = |is_press: bool| {
        ui.input(|input| {
            input.events.iter().enumerate().find_map(|(index, event)| match *event {
                egui::Event::PointerButton { pos, button: egui::PointerButton::Primary, pressed, .. }
                    if pressed == is_press =>
                {
                    Some((index, pos))
                }
                _ => None,
            })
        })
    };
    let ((pressed, from), (released, to)) = (place(true)?, place(false)?);
    let is_here = response.rect.contains(from) && ui.ctx().layer_id_at(from).is_none_or(|layer| layer == ui.layer_id());
    (pressed < released && is_here && from.distance(to) > 8.0 && !response.drag_stopped()).then_some((from, to))
}
