//! The window in which a garment is made ready for a factory: its measurements, sizes, markers and costs.

mod costing;
mod marker;
mod measurements;
mod sizes;

use crate::editor::jobs::Kind;
use crate::editor::widgets::dialog;
use crate::editor::{Editor, theme};
use crate::error::Result;
use crate::export::{self, bill};
use crate::mannequin::Landmarks;
use crate::ops;
use crate::scene::{EdgeRef, Edit, Garment, Production, Scene};
use bevy_egui::egui::{self, Pos2, Rect, Ui};
use glam::Vec2;
use std::sync::Arc;

const WIDTH: f32 = 680.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::editor) enum Page {
    #[default]
    Measurements,
    Sizes,
    Marker,
    Costing,
}

/// What is worked out from a garment in the background.
struct Figures {
    run: Vec<Garment>,
    rows: Vec<export::measurements::Row>,
    bill: Vec<bill::Row>,
    warnings: Vec<String>,
}

#[derive(Default)]
pub(in crate::editor) struct ProductionPanel {
    /// It is `None` while the window is closed.
    pub page: Option<Page>,
    /// The garment, without its drape, that the figures were last asked for.
    asked: Option<Garment>,
    figures: Option<Result<Arc<Figures>>>,
    /// The corner whose grade rule is shown.
    point: Option<EdgeRef>,
    marker: marker::State,
}

fn work_out(scene: &Scene) -> Result<Arc<Figures>> {
    let (garment, figure) = (&scene.garments[0], Landmarks::of_body(scene.body.as_ref()));
    let run = ops::sizes::run(garment, &figure)?;
    let rows = export::measurements::table(garment, &run.value, &figure);
    Ok(Arc::new(Figures { run: run.value, rows, bill: bill::rows(scene), warnings: run.warnings }))
}

/// Stores the production details, if `change` has changed them.
fn editing(editor: &mut Editor, garment: &Garment, change: impl FnOnce(&mut Production)) {
    let mut production = Production::clone(&garment.production);
    change(&mut production);
    if production != *garment.production {
        editor.edit(Edit::SetProduction(garment.id, production));
    }
}

/// A drawing area that shows a rectangle of the pattern whole, with y up.
struct Canvas {
    rect: Rect,
    min: Vec2,
    /// Points on the screen for each metre.
    scale: f32,
}

impl Canvas {
    fn new(ui: &mut Ui, name: &str, (min, max): (Vec2, Vec2), height: f32) -> (Self, egui::Response) {
        let (rect, response) = ui.allocate_exact_size(egui::vec2(WIDTH, height), egui::Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, name));
        let rect = rect.shrink(6.0);
        (Self { rect, min, scale: (Vec2::new(rect.width(), rect.height()) / (max - min)).min_element() }, response)
    }

    fn place(&self, at: Vec2) -> Pos2 {
        self.rect.left_bottom() + self.scale * egui::vec2(at.x - self.min.x, self.min.y - at.y)
    }

    fn point(&self, pos: Pos2) -> Vec2 {
        self.min + Vec2::new(pos.x - self.rect.left(), self.rect.bottom() - pos.y) / self.scale
    }

    fn outline(&self, ui: &Ui, outline: &[Vec2], stroke: (f32, egui::Color32)) {
        crate::geometry::polygon::sides(outline)
            .for_each(|(from, to)| _ = ui.painter().line_segment([self.place(from), self.place(to)], stroke));
    }
}

pub(super) fn show(editor: &mut Editor, context: &egui::Context) {
    let Some(mut page) = editor.panels.production.page else { return };
    let scene = editor.scene().clone();
    let Some(garment) = editor.selection.garment().and_then(|id| scene.garment(id)).or(scene.garments.last()) else {
        return;
    };
    let bare = Garment { drape: None, visible: true, ..garment.clone() };
    let panel = &mut editor.panels.production;
    if panel.asked.as_ref() != Some(&bare) {
        panel.figures.take_if(|_| panel.asked.as_ref().is_some_and(|asked| asked.id != bare.id));
        panel.asked = Some(bare);
        let alone = Scene { garments: vec![Garment { visible: true, ..garment.clone() }], ..scene.clone() };
        let keep = |editor: &mut Editor, figures| editor.panels.production.figures = Some(figures);
        editor.jobs.start(Kind::Production, format!("Measuring {}", garment.name), move |_| Ok(work_out(&alone)), keep);
    }
    let mut is_open = true;
    dialog(context, "Production", &mut is_open).show(context, |ui| {
        ui.set_width(WIDTH);
        ui.horizontal(|ui| {
            let pages = [
                (Page::Measurements, "Measurements"),
                (Page::Sizes, "Sizes"),
                (Page::Marker, "Marker"),
                (Page::Costing, "Costs and notes"),
            ];
            pages.into_iter().for_each(|(own, name)| _ = ui.selectable_value(&mut page, own, name));
            ui.weak(&garment.name);
        });
        let figures = match editor.panels.production.figures.clone() {
            Some(Err(error)) => {
                ui.colored_label(theme::of(ui).warning, super::capitalised(&error.to_string()));
                None
            }
            other => other.and_then(Result::ok),
        };
        for warning in figures.iter().flat_map(|own| &own.warnings).take(3) {
            ui.colored_label(theme::of(ui).warning, super::capitalised(warning));
        }
        egui::ScrollArea::vertical().max_height(500.0).min_scrolled_height(500.0).auto_shrink(false).show(ui, |ui| {
            match page {
                Page::Costing => costing::show(editor, ui, garment, figures.as_deref()),
                _ if garment.modelled().is_some() => {
                    _ = ui.weak("A ready-made garment has no pattern to measure, grade or lay out.")
                }
                Page::Measurements => measurements::show(editor, ui, garment, figures.as_deref()),
                Page::Sizes => sizes::show(editor, ui, garment, figures.as_deref()),
                Page::Marker => marker::show(editor, ui, garment),
            }
        });
    });
    editor.panels.production.page = is_open.then_some(page);
}
