//! What the pattern tools draw over the 3D view: threads between loose panels, the figure's spots, and a panel's knobs.

use super::viewport::Projection;
use crate::editor::tools::arrange::{self, ArrangeTool};
use crate::editor::tools::sew::SewTool;
use crate::editor::{Editor, seams, theme};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::drafting::Stretch;
use crate::pattern::spots::{Area, Spot};
use crate::scene::{GarmentId, PanelPoint, Placement};
use bevy_egui::egui::{self, Painter, Ui};
use glam::{Quat, Vec2, Vec3};

pub(super) fn show(editor: &mut Editor, ui: &Ui, painter: &Painter, projection: Projection) {
    let Some(id) = editor.selection.garment().or(editor.tools.over.map(|over| over.garment)) else { return };
    let (colours, sewing) = (theme::of(ui), editor.tools.get::<SewTool>());
    let is_loose =
        editor.scene().garment(id).is_some_and(|garment| garment.drape.is_none()) && !editor.simulation.is_running();
    for (join, is_twisted) in editor.panels.pattern.table.joins.get(&id).into_iter().flatten().filter(|_| is_loose) {
        let number =
            editor.scene().garment(id).map_or(0, |garment| editor.panels.pattern.table.colour_of(garment, join));
        let colour = if *is_twisted { colours.failure } else { theme::seam(number, colours).gamma_multiply(0.75) };
        let count = (join.sides[0].length / 0.07).ceil() as u8 + 1;
        for share in (0..count).map(|step| (f32::from(step) + 0.5) / f32::from(count)) {
            let [own, other] = join.sides;
            let ends = [(own, share), (other, if join.turned { share } else { 1.0 - share })]
                .map(|(side, share)| seen(editor, projection, id, side, share));
            if let [Some(from), Some(to)] = ends {
                painter.line_segment([from, to], (1.0, colour));
            }
        }
    }
    let hovered = editor
        .tools
        .over
        .filter(|over| over.garment == id)
        .and_then(|over| seams::side_at(editor, over))
        .map(|side| (side.0, colours.text));
    let chosen = sewing.sides.iter().flatten().chain(&sewing.dragged).map(|&stretch| (stretch, colours.accent));
    for (stretch, colour) in hovered.into_iter().chain(chosen).filter(|_| editor.tools.is_active::<SewTool>()) {
        painter.line(
            (0..=16).filter_map(|step| seen(editor, projection, id, stretch, step as f32 / 16.0)).collect(),
            (3.5, colour),
        );
    }
    if editor.tools.is_active::<ArrangeTool>() && editor.selection.panel(editor.history.scene()).is_some() {
        spots(editor, ui, painter, projection);
        if is_loose {
            knobs(editor, ui, painter, projection);
        }
    }
}

fn seen(editor: &Editor, projection: Projection, id: GarmentId, stretch: Stretch, share: f32) -> Option<egui::Pos2> {
    let flat = editor.panels.pattern.table.piece(id, stretch.panel)?.rim.at(stretch.from + share * stretch.length);
    let drape = editor.shown.garment(id)?.drape.as_ref()?;
    let (vertices, weights) = drape.mesh.locate(PanelPoint { panel: stretch.panel, flat })?;
    projection.on_screen(drape.blend(vertices, weights))
}

fn spots(editor: &mut Editor, ui: &Ui, painter: &Painter, projection: Projection) {
    let (figure, is_behind) = (Landmarks::of_body(editor.scene().body.as_ref()), projection.orbit.eye().z < 0.0);
    for (index, spot) in Spot::all()
        .into_iter()
        .enumerate()
        .filter(|(_, spot)| spot.is_back == is_behind || matches!(spot.area, Area::Arm | Area::Wrist | Area::Ankle))
    {
        let Some(at) = projection.on_screen(spot.place(&figure)) else { continue };
        let response = super::handles::knob(ui, painter, at, ("spot", index));
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, spot.name()));
        painter.circle(
            at,
            if response.hovered() { 5.5 } else { 4.0 },
            theme::of(ui).accent,
            (1.0, egui::Color32::WHITE),
        );
        if response.hovered() {
            super::handles::label(ui, painter, at, super::library::capitalised(&spot.name()));
        }
        if response.clicked() {
            arrange::wrap_panel(editor, spot);
        }
    }
}

/// Shows the selected panel's rotation knobs. The one above it tilts it, and the one beside it turns it.
fn knobs(editor: &mut Editor, ui: &Ui, painter: &Painter, projection: Projection) -> Option<()> {
    let (placement, (min, max)) =
        (arrange::placement(editor)?, polygon::bounds(&editor.selection.panel(editor.history.scene())?.1.outline()));
    let reach = (max - min) / 2.0 + 0.04;
    for (name, way, axis) in [("Tilt", Vec2::Y, placement.rotation * Vec3::Z), ("Turn", Vec2::X, Vec3::Y)] {
        let [from, at] = [reach - 0.04, reach].map(|reach| projection.on_screen(placement.place(way * reach)));
        let (at, middle) = (at?, projection.on_screen(placement.translation)?);
        let response = super::handles::knob(ui, painter, at, name);
        painter.line_segment([from?, at], (1.0, egui::Color32::WHITE));
        painter.circle(at, 4.0, egui::Color32::WHITE, (1.0, egui::Color32::from_black_alpha(150)));
        if response.hovered() {
            super::handles::label(ui, painter, at, name.to_owned());
        }
        let (drag, arm) = (response.drag_delta(), at - middle);
        if drag != egui::Vec2::ZERO {
            let facing = axis.dot(projection.orbit.eye() - placement.translation).signum();
            let radians = if way == Vec2::X {
                0.01 * drag.x
            } else {
                facing * arm.rot90().dot(drag) / arm.length_sq().max(100.0)
            };
            arrange::set_placement(
                editor,
                Placement {
                    rotation: (Quat::from_axis_angle(axis, radians) * placement.rotation).normalize(),
                    ..placement
                },
            );
        }
    }
    Some(())
}
