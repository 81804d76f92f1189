//! Fit maps over the 3D view: the choice, the legend, and the value under the pointer.

use crate::cloth::fit::FitMap;
use crate::cloth::plugin::FitValues;
use crate::cloth::verdict::stale_warnings;
use crate::editor::Editor;
use crate::editor::picking::OnCloth;
use crate::editor::theme::{self, GAP, ROUNDING};
use crate::fabric::ramp_colour;
use crate::scene::{Garment, PanelId, Scene};
use bevy_egui::egui::{self, Align2, FontId, Pos2, Rect, Ui, vec2};

const BAR: egui::Vec2 = vec2(12.0, 140.0);

#[derive(Default)]
pub(in crate::editor) struct Fit {
    pub map: Option<FitMap>,
    /// Whether the view marks where an inner layer shows through an outer one.
    pub marks_layers: bool,
}

impl Fit {
    pub fn shown(&self, scene: &Scene) -> Option<FitMap> {
        self.map.filter(|map| map.check(scene).is_ok())
    }
}

pub(super) fn choices(editor: &mut Editor, ui: &mut Ui) {
    let mut view = (editor.panels.fit.map, editor.panels.fit.marks_layers);
    ui.selectable_value(&mut view, (None, false), "Fabric");
    for map in FitMap::ALL {
        if ui.selectable_value(&mut view, (Some(map), false), map.name()).clicked() {
            editor.notices.or_tell(map.check(editor.history.scene()));
        }
    }
    ui.selectable_value(&mut view, (None, true), "Layers")
        .on_hover_text("Marks in pink where an inner layer shows through an outer one");
    editor.panels.fit.map = view.0;
    editor.panels.fit.marks_layers = view.1;
}

/// Paints a flat piece with the map's colours.
pub(super) fn on_piece(
    painter: &egui::Painter,
    garment: &Garment,
    panel: PanelId,
    fit: &FitValues,
    place: impl Fn(glam::Vec2) -> Pos2,
) {
    let Some(drape) = garment.drape.as_ref().filter(|drape| drape.positions.len() == fit.values.len()) else { return };
    let Some(span) = drape.mesh.panels.iter().find(|span| span.id == panel) else { return };
    let mut mesh = egui::Mesh::default();
    for point in span.points.clone() {
        let value = fit.values[drape.mesh.vertex_of[point] as usize];
        mesh.colored_vertex(place(drape.mesh.points[point]), theme::cloth(ramp_colour(fit.map.tightness(value))));
    }
    mesh.indices.extend(
        drape.mesh.triangles[span.triangles.clone()].iter().flatten().map(|point| point - span.points.start as u32),
    );
    painter.add(mesh);
}

pub(super) fn overlay(editor: &mut Editor, ui: &mut Ui, view: Rect, hovered: Option<(Pos2, OnCloth)>) {
    let (shown, colours, painter) = (editor.panels.fit.shown(editor.scene()), theme::of(ui), ui.painter_at(view));
    let mut corner = ui.new_child(egui::UiBuilder::new().max_rect(view.shrink(GAP)));
    let picker = egui::ComboBox::from_id_salt("fit map").width(92.0).selected_text(
        shown.map_or(if editor.panels.fit.marks_layers { "Layers" } else { "Fabric" }.to_owned(), |map| {
            map.name().to_owned()
        }),
    );
    let picker = picker
        .show_ui(&mut corner, |ui| choices(editor, ui))
        .response
        .on_hover_text("Show the fabric, or a map of how it fits");
    let Some(map) = shown else { return };

    if !editor.simulation.is_running() && !stale_warnings(editor.scene()).is_empty() {
        let beside = Rect::from_min_max(picker.rect.right_top() + vec2(GAP, 0.0), view.right_bottom());
        let text = egui::RichText::new("The cloth has not settled. Simulate before judging the fit.");
        let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(beside));
        egui::Frame::popup(ui.style()).show(&mut ui, |ui| ui.label(text.color(colours.warning)));
    }
    let card = Rect::from_min_size(
        picker.rect.left_bottom() + vec2(0.0, GAP / 2.0),
        vec2(picker.rect.width(), BAR.y + 4.0 * GAP),
    );
    let bar = Rect::from_min_size(card.min + vec2(GAP, 2.0 * GAP), BAR);
    painter.rect_filled(card, ROUNDING, colours.panel);
    let mut ramp = egui::Mesh::default();
    for (step, stop) in (0..).zip(map.stops()) {
        let (share, y) = (step as f32 / 4.0, bar.bottom() - bar.height() * step as f32 / 4.0);
        [bar.left(), bar.right()]
            .into_iter()
            .for_each(|x| ramp.colored_vertex(Pos2::new(x, y), theme::cloth(ramp_colour(share))));
        ramp.indices.extend([0, 1, 2, 1, 2, 3].map(|corner| 2 * step + corner).iter().filter(|_| step < 4));
        let font = FontId::proportional(theme::SMALL_TEXT);
        painter.text(
            Pos2::new(bar.right() + GAP, y),
            Align2::LEFT_CENTER,
            format!("{stop} {}", map.unit()),
            font,
            colours.text,
        );
    }
    painter.add(ramp);

    let reading = hovered.and_then(|(pointer, cloth)| {
        let fit = editor.shown.fit.get(&cloth.garment).filter(|fit| fit.map == map)?;
        Some((pointer, *fit.values.get(cloth.vertex as usize)?))
    });
    if let Some((pointer, value)) = reading {
        painter.hline(
            bar.x_range().expand(3.0),
            bar.bottom() - bar.height() * map.tightness(value),
            (2.0, colours.text),
        );
        let text = format!("{value:.*} {}", usize::from(value < 20.0), map.unit());
        let label = painter.layout_no_wrap(text, egui::TextStyle::Body.resolve(ui.style()), colours.text);
        let at = pointer + vec2(2.0 * GAP, -3.0 * GAP);
        painter.rect_filled(Rect::from_min_size(at, label.size()).expand(4.0), ROUNDING, colours.panel);
        painter.galley(at, label, colours.text);
    }
}
