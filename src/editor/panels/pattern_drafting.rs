//! What the pattern tools draw over the 2D view: points, handles, lengths, and unfinished sketches and seams.

use super::pattern_layout::Piece;
use super::pattern_view::Mapping;
use crate::editor::theme::{self, Palette};
use crate::editor::tools::arrange::ArrangeTool;
use crate::editor::tools::draw::{DrawTool, Drawn};
use crate::editor::tools::edit_pattern::EditPatternTool;
use crate::editor::tools::select::SelectTool;
use crate::editor::tools::sew::SewTool;
use crate::editor::tools::table::{Over, Part, handles};
use crate::editor::tools::{Tool, WorksOn};
use crate::editor::{Editor, seams};
use crate::pattern::drafting::{Stretch, side};
use crate::scene::{EdgeRef, Garment, GarmentId, Panel};
use bevy_egui::egui::{self, Painter, Pos2, Rect, Ui};
use glam::Vec2;

/// Draws a grid line every 10 cm, unless the view is zoomed far out.
pub(super) fn grid(painter: &Painter, mapping: Mapping, colours: &Palette) {
    let rect = painter.clip_rect();
    let [min, max] =
        [rect.left_bottom(), rect.right_top()].map(|corner| (mapping.on_table(corner) * 10.0).floor().as_ivec2());
    let stroke = (1.0, colours.faint_text.gamma_multiply(0.14));
    if mapping.scale > 90.0 {
        (min.x..=max.x)
            .for_each(|x| _ = painter.vline(mapping.place(Vec2::splat(0.1 * x as f32)).x, rect.y_range(), stroke));
        (min.y..=max.y)
            .for_each(|y| _ = painter.hline(rect.x_range(), mapping.place(Vec2::splat(0.1 * y as f32)).y, stroke));
    }
}

struct Overlay<'a> {
    editor: &'a Editor<'a>,
    painter: &'a Painter,
    mapping: Mapping,
    colours: &'a Palette,
}

pub(super) fn show(
    editor: &Editor,
    ui: &Ui,
    painter: &Painter,
    mapping: Mapping,
    response: &egui::Response,
    over: Option<Over>,
) {
    let overlay = Overlay { editor, painter, mapping, colours: theme::of(ui) };
    let tools = &editor.tools;
    let (drawing, sewing) = (tools.get::<DrawTool>(), tools.get::<SewTool>());
    let over = over.filter(|_| {
        !response.dragged() && editor.tools.works_on() != WorksOn::Cloth && !tools.is_active::<ArrangeTool>()
    });
    if let Some(about) = over
        .filter(|_| !tools.is_active::<DrawTool>() || matches!(drawing.drawn, Drawn::Dart | Drawn::Notch))
        .and_then(|over| overlay.hovered(over))
        && (tools.is_active::<SelectTool>() || tools.is_active::<SewTool>())
    {
        response.clone().on_hover_text_at_pointer(about);
    }
    if let Some((garment, panel)) = editor
        .selection
        .panel(editor.history.scene())
        .filter(|_| tools.works_on() == WorksOn::Pattern && !tools.is_active::<ArrangeTool>())
        && let Some(piece) = overlay.piece(garment, panel)
    {
        overlay.selected(garment, panel, piece);
    }
    for (garment, &stretch) in editor
        .selection
        .garment()
        .into_iter()
        .flat_map(|id| sewing.sides.iter().flatten().map(move |stretch| (id, stretch)))
    {
        overlay.stretch(garment, stretch, (4.5, overlay.colours.accent));
    }
    if let (Some(from), Some(stretch)) = (sewing.grabbed, sewing.dragged) {
        overlay.stretch(from.garment, stretch, (4.5, overlay.colours.accent));
    }
    if tools.is_active::<EditPatternTool>() {
        editor.selection.also.iter().for_each(|&(panel, part)| _ = overlay.also_selected(panel, part));
    }
    if tools.is_active::<DrawTool>() {
        overlay.sketch(response.contains_pointer());
    }
    if let Some((outline, crossing)) = tools.refused_outline.as_ref().filter(|_| tools.works_on() == WorksOn::Pattern) {
        painter.add(egui::Shape::closed_line(
            outline.iter().map(|&point| mapping.place(point)).collect(),
            (1.0, overlay.colours.failure),
        ));
        painter.circle_stroke(mapping.place(*crossing), 9.0, (2.0, overlay.colours.failure));
    }
}

impl Overlay<'_> {
    fn piece(&self, garment: &Garment, panel: &Panel) -> Option<&Piece> {
        // The 2D layout lags the scene by a frame, so its piece may have a different number of edges.
        self.editor
            .panels
            .pattern
            .table
            .piece(garment.id, panel.id)
            .filter(|piece| piece.rim.lines.len() == panel.edges.len())
    }

    fn length(&self, metres: f32) -> String {
        let unit = self.editor.preferences.unit;
        format!("{} {}", unit.number(metres), unit.symbol())
    }

    fn tag(&self, at: Pos2, text: String, colour: egui::Color32) {
        let text = self.painter.layout_no_wrap(text, egui::FontId::proportional(theme::SMALL_TEXT), colour);
        self.painter.rect_filled(Rect::from_center_size(at, text.size() + egui::vec2(6.0, 1.0)), 3.0, self.colours.bar);
        self.painter.galley(at - text.size() / 2.0, text, colour);
    }

    fn stretch(&self, garment: GarmentId, stretch: Stretch, stroke: (f32, egui::Color32)) {
        if let Some(piece) = self.editor.panels.pattern.table.piece(garment, stretch.panel) {
            self.painter.line(
                piece.rim.points(stretch).into_iter().map(|point| self.mapping.on_screen(piece, point)).collect(),
                stroke,
            );
        }
    }

    /// Highlights an edge and what it is sewn to, and returns the text of their tooltip.
    fn hovered(&self, over: Over) -> Option<String> {
        let (Part::Edge(index, _), garment) = (over.part, self.editor.scene().garment(over.garment)?) else {
            return None;
        };
        let edge = EdgeRef(over.at.panel, garment.pattern.panel(over.at.panel)?.edges.get(index)?.id);
        let seam = garment.pattern.seams.iter().position(|seam| seam.edges.contains(&edge));
        let join = self
            .editor
            .panels
            .pattern
            .table
            .joins
            .get(&garment.id)?
            .iter()
            .find(|(join, _)| seam.is_some_and(|seam| join.seams.contains(&seam)));
        let sides = join.map_or(vec![seams::side_at(self.editor, over)?.0], |(join, _)| join.sides.to_vec());
        sides.iter().for_each(|&side| self.stretch(garment.id, side, (3.5, self.colours.text)));
        let describe =
            |side: &Stretch| Some(format!("{}: {}", garment.pattern.panel(side.panel)?.name, self.length(side.length)));
        let mut lines: Vec<String> = sides.iter().filter_map(describe).collect();
        if let Some(other) = self.editor.tools.get::<SewTool>().sides[0].first().or(sides.get(1)) {
            let chosen: f32 = self.editor.tools.get::<SewTool>().sides[1].iter().map(|stretch| stretch.length).sum();
            lines.push(format!("Difference: {}", self.length((sides[0].length + chosen - other.length).abs())));
        }
        lines.extend(
            join.filter(|(_, is_twisted)| *is_twisted)
                .map(|_| "It is twisted. Select it with the sewing tool, and press R.".to_owned()),
        );
        Some(lines.join("\n"))
    }

    fn selected(&self, garment: &Garment, panel: &Panel, piece: &Piece) {
        let (place, part, is_editing) = (
            |flat| self.mapping.on_screen(piece, flat),
            self.editor.selection.part,
            self.editor.tools.is_active::<EditPatternTool>(),
        );
        let dot = |flat: Vec2, radius: f32, is_lit: bool| {
            self.painter.circle(
                place(flat),
                radius,
                if is_lit { self.colours.accent } else { self.colours.table },
                (1.2, self.colours.text),
            );
        };
        for (index, edge) in panel.edges.iter().enumerate() {
            let edges = side(panel, index, |_| true);
            let stretch = piece.rim.stretch(panel.id, &edges);
            if matches!(part, Part::Edge(own, _) | Part::Handle(own, _) if own == index) && is_editing {
                self.stretch(garment.id, stretch, (4.0, self.colours.accent));
            }
            if !edge.continues
                && stretch.length * self.mapping.scale > 42.0
                && !self.editor.tools.is_active::<SewTool>()
            {
                let [before, at, after] =
                    [-0.002, 0.0, 0.002].map(|step| place(piece.rim.at(stretch.from + stretch.length / 2.0 + step)));
                let is_hollow = [index, (edges[edges.len() - 1] + 1) % panel.edges.len()]
                    .iter()
                    .any(|&corner| piece.rim.turn(corner) < -2.4);
                if !is_hollow || matches!(part, Part::Edge(own, _) if own == index) {
                    self.tag(
                        at - (after - before).normalized().rot90() * egui::vec2(22.0, 12.0),
                        self.editor.preferences.unit.number(stretch.length),
                        self.colours.text,
                    );
                }
            }
        }
        if let Some((id, join)) = seams::selected_join(self.editor).filter(|_| self.editor.tools.is_active::<SewTool>())
        {
            join.sides.into_iter().for_each(|side| self.stretch(id, side, (3.5, self.colours.text)));
        }
        if !is_editing {
            return;
        }
        for (index, edge) in panel.edges.iter().enumerate() {
            dot(edge.start, if edge.continues { 2.0 } else { 3.5 }, part == Part::Point(index));
        }
        match part {
            Part::Edge(index, _) | Part::Handle(index, _) => {
                for (k, handle) in handles(panel, index).into_iter().flatten().enumerate() {
                    self.painter.line_segment(
                        [place(panel.edges[(index + k) % panel.edges.len()].start), place(handle)],
                        (1.0, self.colours.text),
                    );
                    self.painter.rect(
                        Rect::from_center_size(place(handle), egui::Vec2::splat(7.0)),
                        1.0,
                        self.colours.text,
                        (1.0, self.colours.table),
                        egui::StrokeKind::Middle,
                    );
                }
            }
            Part::Line(index) | Part::LinePoint(index, _) => panel
                .markings
                .lines
                .get(index)
                .into_iter()
                .flat_map(|line| &line.points)
                .take(300)
                .for_each(|&point| dot(point, 3.0, true)),
            Part::Fold(index, _) => garment
                .pattern
                .folds
                .get(index)
                .into_iter()
                .flat_map(|fold| fold.ends)
                .for_each(|end| dot(end, 3.0, true)),
            Part::Notch(index) => {
                if let Some((at, _)) = panel.markings.notches.get(index).and_then(|&notch| panel.notch_at(notch)) {
                    dot(at, 3.0, true);
                }
            }
            Part::Inside | Part::Point(_) => {}
        }
    }

    fn also_selected(&self, id: crate::scene::PanelId, part: Part) -> Option<()> {
        let garment = self.editor.scene().garment(self.editor.selection.garment()?)?;
        let (panel, accent) = (garment.pattern.panel(id)?, self.colours.accent);
        let piece = self.piece(garment, panel)?;
        match part {
            Part::Point(index) => {
                _ = self.painter.circle(
                    self.mapping.on_screen(piece, panel.edges.get(index)?.start),
                    3.5,
                    accent,
                    (1.2, self.colours.text),
                )
            }
            Part::Edge(index, _) if index < panel.edges.len() => {
                self.stretch(garment.id, piece.rim.stretch(id, &side(panel, index, |_| true)), (4.0, accent))
            }
            _ => self.stretch(garment.id, Stretch { panel: id, from: 0.0, length: piece.rim.length() }, (2.5, accent)),
        }
        Some(())
    }

    fn sketch(&self, has_pointer: bool) {
        let drawing = self.editor.tools.get::<DrawTool>();
        let (mut points, next) =
            (drawing.sketch.clone(), drawing.next.filter(|_| has_pointer && drawing.drawn != Drawn::Notch));
        match (&drawing.sketch[..], next) {
            (&[from], Some(to)) if drawing.is_dragging() && matches!(drawing.drawn, Drawn::Panel | Drawn::Hole) => {
                points.extend([to.with_y(from.y), to, from.with_y(to.y), from]);
            }
            _ => points.extend(next),
        }
        self.painter.line(points.iter().map(|&point| self.mapping.place(point)).collect(), (1.5, self.colours.accent));
        points
            .iter()
            .for_each(|&point| _ = self.painter.circle_filled(self.mapping.place(point), 3.0, self.colours.accent));
        for (index, pair) in points.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
            let at = self.mapping.place(pair[0].midpoint(pair[1]));
            match index + 2 == points.len() && !drawing.typed.is_empty() {
                true if drawing.typed.contains(|c: char| c.is_alphabetic() || c == '"') => {
                    self.tag(at, drawing.typed.clone(), self.colours.accent)
                }
                true => self.tag(
                    at,
                    format!("{} {}", drawing.typed, self.editor.preferences.unit.symbol()),
                    self.colours.accent,
                ),
                false => self.tag(at, self.length(pair[0].distance(pair[1])), self.colours.text),
            }
        }
    }
}
