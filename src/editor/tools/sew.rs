//! The tool that sews edges together, or to a line, in either view.

use super::table::{Over, Part};
use super::{Pointer, Target, Tool, ToolSpec, WorksOn, edit_pattern};
use crate::editor::commands::Command;
use crate::editor::panels::properties;
use crate::editor::{Editor, patterns, seams};
use crate::pattern::drafting::seams::{sew_line_to_line, sew_to_line};
use crate::pattern::drafting::{Rim, Stretch};
use crate::render::view::Subject;
use crate::scene::{GarmentId, PanelId};
use bevy_egui::egui;

inventory::submit! {
    ToolSpec {
        name: "Sew edges together",
        icon: egui_phosphor::regular::ARROWS_IN_LINE_HORIZONTAL,
        key: Some(egui::Key::N),
        order: 60,
        works_on: WorksOn::Pattern,
        properties: Some(properties::sewing::seam),
        new: || Box::<SewTool>::default(),
    }
}

/// A drag that starts or ends within this distance of a corner, in metres, snaps to the corner.
const CORNER_REACH: f32 = 0.012;
/// A drag that covers no more of an edge than this, in metres, chooses nothing.
const SHORTEST_SEAM: f32 = 0.005;

#[derive(Default)]
pub(in crate::editor) struct SewTool {
    /// The two sides of the seam that is being chosen.
    pub sides: [Vec<Stretch>; 2],
    /// Where a drag along an edge began, and the part of the outline that it has covered.
    pub grabbed: Option<Over>,
    pub dragged: Option<Stretch>,
    /// The line that is to be sewn down on another, by its id.
    line: Option<(GarmentId, PanelId, u32)>,
}

impl Tool for SewTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        let is_idle = self.sides[0].is_empty();
        match event {
            Pointer::Click(Target { over: Some(over), .. }) => match (seams::side_at(editor, over), over.part) {
                (Some((stretch, is_sewn)), _) if !(is_sewn && is_idle) => self.choose(editor, over.garment, stretch),
                (_, Part::Line(index)) if !is_idle && editor.selection.garment() == Some(over.garment) => {
                    let stretches = std::mem::take(&mut self.sides).concat();
                    let line = line_id(editor, over, index);
                    patterns::redraft(editor, over.garment, |pattern| {
                        sew_to_line(pattern, &stretches, over.at.panel, line)
                    });
                }
                (_, Part::Line(index)) if is_idle => {
                    let line = line_id(editor, over, index);
                    match self.line.take().filter(|&(id, panel, _)| id == over.garment && panel != over.at.panel) {
                        Some((id, panel, first)) => {
                            patterns::redraft(editor, id, |pattern| {
                                sew_line_to_line(pattern, [panel, over.at.panel], [first, line])
                            });
                        }
                        None => self.line = Some((over.garment, over.at.panel, line)),
                    }
                    edit_pattern::select(editor, Some(over));
                }
                _ if is_idle => edit_pattern::select(editor, Some(over)),
                _ => {}
            },
            Pointer::Grab(Target { over: Some(over @ Over { part: Part::Edge(..), .. }), .. }, _) => {
                self.grabbed = Some(over)
            }
            Pointer::Drag(Target { over: Some(to), .. }, _) => {
                if let Some(from) = self.grabbed.filter(|_| to.part != Part::Inside) {
                    self.dragged = between(editor, from, to).or(self.dragged);
                }
            }
            Pointer::Release => {
                if let (Some(from), Some(stretch)) = (self.grabbed.take(), self.dragged.take()) {
                    self.choose(editor, from.garment, stretch);
                }
            }
            _ => {}
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        if self.line.is_some() {
            "Click the line of another panel to sew it down on. Esc starts again."
        } else if self.sides[0].is_empty() {
            "Click an edge or a line, or drag along an edge. Click a seam to reverse it (R) or unpick it (Delete)."
        } else {
            "Click the edge or line to sew it to. Shift+click to choose several. Esc starts again."
        }
    }

    fn cancel(&mut self) -> bool {
        let before = std::mem::take(self);
        !before.sides[0].is_empty() || before.line.is_some()
    }

    fn is_dragging(&self) -> bool {
        self.grabbed.is_some()
    }

    fn takes(&self, editor: &Editor, command: Command) -> bool {
        command == Command::Delete && !matches!(editor.selection.subject, Subject::Scene | Subject::Body)
    }

    fn run(&mut self, editor: &mut Editor, _: Command) {
        seams::unpick(editor);
        self.cancel();
    }
}

impl SewTool {
    /// The first stretch is one side of the seam. The next is the other, unless Shift says that more is to come.
    fn choose(&mut self, editor: &mut Editor, id: GarmentId, stretch: Stretch) {
        if editor.selection.garment() != Some(id) {
            self.cancel();
        }
        self.line = None;
        let sides = &mut self.sides;
        if let Some(side) = sides.iter_mut().find(|side| side.contains(&stretch)) {
            side.retain(|other| *other != stretch);
            if sides[0].is_empty() {
                sides[1].clear();
            }
            return;
        }
        sides[usize::from(!sides[0].is_empty())].push(stretch);
        if !sides[1].is_empty() && !editor.tools.is_modified {
            let [first, second] = std::mem::take(sides);
            seams::sew(editor, id, &first, &second);
        }
        seams::select_side(editor, id, stretch);
    }
}

fn line_id(editor: &Editor, over: Over, index: usize) -> u32 {
    let panel = editor.scene().garment(over.garment).and_then(|garment| garment.pattern.panel(over.at.panel));
    panel.and_then(|panel| panel.markings.lines.get(index)).map_or(0, |line| line.id)
}

/// The stretch of outline between two places on one panel, taken the shorter way round.
fn between(editor: &Editor, from: Over, to: Over) -> Option<Stretch> {
    let panel = editor
        .scene()
        .garment(from.garment)?
        .pattern
        .panel(from.at.panel)
        .filter(|panel| (from.garment, panel.id) == (to.garment, to.at.panel))?;
    let rim = Rim::of(panel);
    let [start, end] = [from, to].map(|over| {
        let corner =
            panel.edges.iter().position(|edge| !edge.continues && edge.start.distance(over.at.flat) < CORNER_REACH);
        corner.map_or_else(|| rim.nearest(over.at.flat).0, |index| rim.metres(index, 0.0))
    });
    let forwards = (end - start).rem_euclid(rim.length());
    let (from, length) = if 2.0 * forwards < rim.length() { (start, forwards) } else { (end, rim.length() - forwards) };
    (length > SHORTEST_SEAM).then_some(Stretch { panel: panel.id, from, length })
}
