//! The bars along the top, left and bottom, and the notice that floats over the 3D view.

use super::menus;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::jobs::Kind;
use crate::editor::notices::Notice;
use crate::editor::tools::pin::PinTool;
use crate::editor::tools::{self, ToolId};
use crate::editor::widgets::{accent_button, icon_button, length_field};
use crate::editor::{Editor, theme};
use crate::scene::{DRAFT_SPACING_MM, FINAL_SPACING_MM, SPACING};
use crate::units::Unit;
use bevy_egui::egui::{self, Align, Layout, RichText, Ui, vec2};
use egui_phosphor::regular as icon;

pub(super) fn top(editor: &mut Editor, ui: &mut Ui) {
    let style = ui.style().clone();
    egui::MenuBar::new().ui(ui, |ui| {
        menus::show(editor, ui);
        ui.set_style(style);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let (mut metres, limits) =
                (editor.scene().spacing_mm / 1000.0, [SPACING.min, SPACING.max].map(|mm| mm / 1000.0));
            if length_field(ui, "Mesh spacing", &mut metres, limits, Unit::Mm, 60.0).changed() {
                editor.run(Command::Spacing((metres * 1e4).round() / 10.0));
            }
            for (name, spacing, what) in
                [("Final", FINAL_SPACING_MM, "fine folds"), ("Draft", DRAFT_SPACING_MM, "quick fitting")]
            {
                let button = ui.selectable_label(editor.scene().spacing_mm == spacing, name);
                if button.on_hover_text(format!("A mesh of {spacing} mm, for {what}")).clicked() {
                    editor.run(Command::Spacing(spacing));
                }
            }
            ui.add_space(1.5 * theme::GAP);
            let (symbol, name) =
                if editor.simulation.is_running() { (icon::STOP, "Stop") } else { (icon::PLAY, "Simulate") };
            let button = ui.add(accent_button(ui, &format!("{symbol}  {name}")).min_size(vec2(100.0, theme::ROW)));
            if button.on_hover_text(format!("{name} (Space)")).clicked() {
                editor.run(Command::Simulate);
            }
        });
    });
}

pub(super) fn tools(editor: &mut Editor, ui: &mut Ui) {
    ui.add_space(22.0);
    let active = editor.tools.active();
    for (tool, spec) in tools::all() {
        let keys =
            if tool == ToolId::of::<PinTool>() { "hold W".to_owned() } else { Command::Use(tool).keys(ui.ctx()) };
        if icon_button(ui, spec.icon, spec.name, &keys, active == tool).clicked() {
            editor.run(Command::Use(tool));
        }
    }
    if icon_button(ui, icon::NEEDLE, "Embroider an SVG", "E", false).clicked() {
        editor.run(Command::Choose(Purpose::ImportEmbroidery));
    }
    ui.separator();
    for (symbol, name, command) in [
        (icon::CORNERS_OUT, "Frame the selection", Command::Frame),
        (icon::ARROW_U_UP_LEFT, "Undo", Command::Undo),
        (icon::ARROW_U_UP_RIGHT, "Redo", Command::Redo),
    ] {
        let keys = command.keys(ui.ctx());
        if ui.add_enabled_ui(editor.can(command), |ui| icon_button(ui, symbol, name, &keys, false)).inner.clicked() {
            editor.run(command);
        }
    }
}

pub(super) fn status(editor: &mut Editor, ui: &mut Ui) {
    let hint = editor.tools.hint(editor);
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.weak(hint),
        |ui| {
            let unit = &mut editor.preferences.unit;
            egui::ComboBox::from_id_salt("unit").width(56.0).selected_text(unit.symbol()).show_ui(ui, |ui| {
                Unit::ALL.into_iter().for_each(|choice| _ = ui.selectable_value(unit, choice, choice.symbol()));
            });
            ui.add_space(theme::GAP);
            let job = editor.jobs.newest().map(|(kind, label)| (Some(kind), label));
            if job.is_some() {
                ui.ctx().request_repaint_after(std::time::Duration::from_secs(1));
            }
            if let Some((kind, label)) =
                job.or(editor.simulation.activity().map(|activity| (None, activity.to_owned())))
            {
                if kind != Some(Kind::Save) && ui.button("Cancel").clicked() {
                    match kind {
                        Some(kind) => editor.jobs.cancel(|other| other == kind),
                        None => editor.simulation.abandon(),
                    }
                }
                ui.label(format!("{label}…"));
                ui.label(RichText::new(icon::HOURGLASS_MEDIUM).color(theme::of(ui).accent));
            } else if let Some(Notice::Done(text)) = &editor.notices.current {
                ui.label(format!("{} {text}", icon::CHECK));
            }
        },
    );
}

/// Capitalises a line, unless it starts with something like a file name, whose case matters.
fn sentence(line: &str) -> String {
    let is_word = line.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic));
    if is_word { super::library::capitalised(line) } else { line.to_owned() }
}

pub(super) fn notice(editor: &mut Editor, ui: &Ui) {
    let (symbol, colour, text) = match &editor.notices.current {
        Some(Notice::Warning(text)) => (icon::WARNING, theme::of(ui).warning, text),
        Some(Notice::Failure(text)) => (icon::WARNING_OCTAGON, theme::of(ui).failure, text),
        Some(Notice::Done(_)) | None => return,
    };
    let area = egui::Area::new(egui::Id::new("notice")).anchor(egui::Align2::CENTER_BOTTOM, [0.0, -52.0]);
    let mut to_show = None;
    let dismissed = area.order(egui::Order::Foreground).show(ui.ctx(), |ui| {
        let frame = egui::Frame::popup(ui.style()).inner_margin(1.5 * theme::GAP).stroke((1.0, colour));
        let contents = |ui: &mut Ui| {
            ui.label(RichText::new(symbol).size(theme::ICON).color(colour));
            ui.vertical(|ui| {
                ui.set_max_width(560.0);
                for line in text.lines() {
                    ui.horizontal_wrapped(|ui| {
                        ui.label(sentence(line));
                        if let Some(place) = editor.notices.place_of(line)
                            && ui.link("Show").on_hover_text("Turn the 3D view to this place").clicked()
                        {
                            to_show = Some(place);
                        }
                    });
                }
            });
            icon_button(ui, icon::X, "Dismiss", "Esc", false).clicked()
        };
        frame.show(ui, |ui| ui.horizontal(contents).inner).inner
    });
    if let Some(place) = to_show {
        editor.panels.viewport.show_place(place);
    }
    if dismissed.inner {
        editor.notices.current = None;
    }
}
