//! What is drawn on a panel in the 2D view: its edges, seams, markings, grain and name.

use super::pattern_decoration::PlyOutline;
use super::pattern_layout::{Piece, Table};
use super::pattern_view::Mapping;
use crate::editor::theme::{self, Palette};
use crate::render::view::Subject;
use crate::scene::{Garment, LineKind, PanelPoint};
use bevy_egui::egui::{self, Color32, Painter, Pos2, Rect, Stroke};
use egui_phosphor::regular as icon;
use glam::Vec2;

/// The two sides of a seam share a colour, and have a dot near the ends that meet.
pub(super) fn seams(painter: &Painter, mapping: Mapping, table: &Table, garment: &Garment, colours: &Palette) {
    for (join, is_suspect) in table.joins.get(&garment.id).into_iter().flatten() {
        let number = table.colour_of(garment, join);
        for (k, (side, piece)) in
            join.sides.iter().filter_map(|side| Some((side, table.piece(garment.id, side.panel)?))).enumerate()
        {
            let (colour, place) = (theme::seam(number, colours), |metres: f32| {
                mapping.on_screen(piece, piece.rim.at(side.from + metres))
            });
            painter.line(
                piece.rim.points(*side).into_iter().map(|point| mapping.on_screen(piece, point)).collect(),
                (2.0, colour),
            );
            let near_start = if k == 0 || join.turned { 0.15 } else { 0.85 } * side.length;
            if side.length * mapping.scale > 24.0 {
                painter.circle(place(near_start), 3.2, colour, (1.0, colours.table));
            }
            if *is_suspect {
                painter.circle_filled(place(side.length / 2.0), 9.0, colours.table);
                painter.text(
                    place(side.length / 2.0),
                    egui::Align2::CENTER_CENTER,
                    icon::WARNING,
                    egui::FontId::proportional(14.0),
                    colours.warning,
                );
            }
        }
    }
    for (number, join) in garment.pattern.line_joins.iter().enumerate() {
        for (panel, line) in join.panels.into_iter().zip(join.lines) {
            if let Some((piece, line)) = table.piece(garment.id, panel).zip(garment.pattern.line(panel, line)) {
                let points = line.polyline().points.into_iter().map(|point| mapping.on_screen(piece, point));
                painter.line(points.collect(), (2.0, theme::seam(200 + number, colours)));
            }
        }
    }
    for seam in &garment.pattern.line_seams {
        let colour = theme::seam(100 + seam.line as usize, colours);
        let (over, under) = (
            table.piece(garment.id, seam.edge.0).zip(garment.pattern.locate(seam.edge)),
            table.piece(garment.id, seam.panel),
        );
        if let (Some((piece, (_, index))), Some(host), Some(line)) =
            (over, under, garment.pattern.line(seam.panel, seam.line))
        {
            painter.line(
                piece.rim.lines[index].points.iter().map(|&point| mapping.on_screen(piece, point)).collect(),
                (2.0, colour),
            );
            painter.line(
                line.polyline().points.into_iter().map(|point| mapping.on_screen(host, point)).collect(),
                (2.0, colour),
            );
        }
    }
}

/// A ply on the face is outlined, and one on the inside is dashed.
pub(super) fn plies(painter: &Painter, mapping: Mapping, piece: &Piece, garment: &Garment, all: &[PlyOutline]) {
    let stroke = (1.0, theme::ink_on(garment.fabric_of(piece.panel).look.mean_colour()).gamma_multiply(0.7));
    for ply in all.iter().filter(|ply| ply.host == piece.panel) {
        let points: Vec<Pos2> =
            ply.points.iter().chain(&ply.points[..1]).map(|&at| mapping.on_screen(piece, at)).collect();
        if ply.is_outside {
            painter.line(points, stroke);
        } else {
            painter.extend(egui::Shape::dashed_line(&points, stroke, 4.0, 3.0));
        }
    }
}

pub(super) fn panel(
    painter: &Painter,
    mapping: Mapping,
    piece: &Piece,
    garment: &Garment,
    selection: Subject,
    colours: &Palette,
) {
    let Some(panel) = garment.pattern.panel(piece.panel) else { return };
    let place = |flat: Vec2| mapping.on_screen(piece, flat);
    let is_selected = selection == Subject::Panel(garment.id, panel.id);
    let stroke = if is_selected { Stroke::new(2.0, colours.accent) } else { Stroke::new(1.0, colours.faint_text) };
    painter.line(piece.outline.iter().chain(&piece.outline[..1]).map(|&point| place(point)).collect(), stroke);
    let ink = theme::ink_on(garment.fabric_of(panel.id).look.mean_colour());
    for fold in garment.pattern.folds.iter().filter(|fold| fold.panel == panel.id) {
        let dash = if fold.degrees > 0.0 { 7.0 } else { 2.0 };
        painter.extend(egui::Shape::dashed_line(
            &fold.line().points.into_iter().map(place).collect::<Vec<_>>(),
            (1.0, ink.gamma_multiply(0.6)),
            dash,
            3.0,
        ));
    }
    for elastic in garment.pattern.all_elastics().filter(|elastic| elastic.edge.0 == panel.id) {
        let Some((_, edge)) = garment.pattern.locate(elastic.edge) else { continue };
        let (line, steps) =
            (&piece.rim.lines[edge], (piece.rim.lines[edge].length() * mapping.scale / 3.0).clamp(2.0, 400.0) as u16);
        let zigzag = |step: u16| {
            place(line.at(f32::from(step) / f32::from(steps))) + egui::Vec2::Y * (f32::from(step % 2) * 4.0 - 2.0)
        };
        painter.line((0..=steps).map(zigzag).collect(), (1.0, colours.text));
    }
    for line in &panel.markings.lines {
        let colour = if !line.kind.is_cut_out() { ink.gamma_multiply(0.55) } else { colours.faint_text };
        match line.kind {
            LineKind::Drill => painter.circle_stroke(place(line.points[0]), 2.0, (1.0, colour)),
            _ => painter.line(line.polyline().points.into_iter().map(place).collect(), (1.0, colour)),
        };
    }
    for (at, inwards) in panel.markings.notches.iter().filter_map(|&notch| panel.notch_at(notch)) {
        painter.line_segment([place(at), place(at + inwards * (8.0 / mapping.scale).min(0.012))], (1.5, ink));
    }
    let fastened = garment.pattern.fastenings.iter().flat_map(|fastening| [fastening.over, fastening.under]);
    fastened
        .filter(|at| at.panel == panel.id)
        .for_each(|at| _ = painter.circle_stroke(place(at.flat), 2.0, (1.0, ink)));

    let is_under_label =
        |at: &PanelPoint| at.panel == panel.id && at.flat.distance(piece.label_at) * mapping.scale < 30.0;
    if garment.trims.iter().any(|trim| trim.arrangement.points().iter().any(is_under_label)) {
        return;
    }
    let size = piece.bounds.1 - piece.bounds.0;
    let label = painter.layout_no_wrap(
        format!("{}{}", panel.name, panel.markings.twin.map_or(String::new(), |_| format!(" {}", icon::LINK_SIMPLE))),
        egui::FontId::proportional(theme::SMALL_TEXT),
        colours.text,
    );
    // A label goes on a piece only if it leaves most of the piece in view, and otherwise under a low one.
    let (room, needed) = (size * mapping.scale, Vec2::new(label.size().x, label.size().y));
    let has_label = room.cmpgt(needed * Vec2::new(1.2, 3.0)).all();
    if !has_label && room.x > 0.8 * needed.x && 0.07 * mapping.scale > 0.7 * needed.y {
        let below = place(Vec2::new(piece.bounds.0.x.midpoint(piece.bounds.1.x), piece.bounds.0.y));
        painter.galley(below - egui::vec2(needed.x / 2.0, -1.0), label.clone(), colours.faint_text);
    }
    let inside = |sign: f32| {
        let line = [piece.label_at, piece.label_at + sign * size.length() * panel.grain()];
        crate::pattern::drafting::cut::crossings(&line, &piece.outline).first().copied().unwrap_or(0.0)
    };
    let reach = (0.3 * size.min_element()).min(0.8 * inside(1.0).min(inside(-1.0)));
    grain_arrow(painter, place(piece.label_at), panel.grain(), reach * mapping.scale, has_label, ink);
    if has_label {
        painter.rect_filled(
            Rect::from_center_size(place(piece.label_at), label.size() + egui::vec2(6.0, 1.0)),
            3.0,
            colours.table,
        );
        painter.galley(place(piece.label_at) - label.size() / 2.0, label, colours.text);
    }
}

/// Double-headed, and broken in the middle to leave room for a label.
fn grain_arrow(painter: &Painter, middle: Pos2, grain: Vec2, reach: f32, is_broken: bool, colour: Color32) {
    let gap = if is_broken { 9.0 } else { 0.0 };
    for along in [1.0, -1.0].map(|sign| egui::vec2(grain.x, -grain.y) * sign).into_iter().filter(|_| reach > gap + 6.0)
    {
        let tip = middle + along * reach;
        painter.line_segment([middle + along * gap, tip], (1.0, colour));
        painter.line(
            vec![tip - 5.0 * along + 3.0 * along.rot90(), tip, tip - 5.0 * along - 3.0 * along.rot90()],
            Stroke::new(1.0, colour),
        );
    }
}
