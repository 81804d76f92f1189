//! The tool that cuts, slashes and traces panels and moves their darts, in either view.

use super::sketch::{Mark, Sketch};
use super::table::Over;
use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::commands::Command;
use crate::editor::panels::properties;
use crate::editor::{Editor, operations};
use crate::geometry::curve::Polyline;
use crate::geometry::polygon;
use crate::ops::editing::Operation;
use crate::pattern::drafting::cut::crossings;
use crate::scene::{GarmentId, PanelId};
use bevy_egui::egui;
use glam::Vec2;

inventory::submit! {
    ToolSpec {
        name: "Cut, slash and move darts",
        icon: egui_phosphor::regular::SCISSORS,
        key: Some(egui::Key::C),
        order: 45,
        works_on: WorksOn::Pattern,
        properties: Some(properties::cutting::show),
        new: || Box::<CutTool>::default(),
    }
}

/// A place is inside a panel, and not on its edge, if it is more than this many metres in.
const INSIDE: f32 = 0.003;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Mode {
    Cut,
    Spread,
    Lengthen,
    Gather,
    Pleat,
    MoveDart,
    CloseDart,
    Trace,
}

impl Mode {
    pub const ALL: [(Self, &str, &str); 8] = [
        (
            Self::Cut,
            "Cut",
            "Drag across a panel, or click from edge to edge. On the garment in 3D, click along the line and press Enter.",
        ),
        (Self::Spread, "Slash and spread", "Drag from the edge that opens to the edge that it hinges at."),
        (Self::Lengthen, "Lengthen", "Drag across the panels. A negative amount shortens them."),
        (Self::Gather, "Gather", "Drag across the panel, from the edge that is to be gathered."),
        (Self::Pleat, "Pleat", "Drag across the panel, along the pleat."),
        (Self::MoveDart, "Move a dart", "Click a dart, and then the place on an edge that it moves to."),
        (Self::CloseDart, "Close a dart", "Click a dart, and then the place on an edge that opens as flare."),
        (Self::Trace, "Trace", "Click a region between a panel's lines, to make a new piece of it."),
    ];
}

pub(in crate::editor) struct CutTool {
    pub mode: Mode,
    /// The metres that each mode adds.
    pub amounts: [f32; 8],
    /// The share of a dart that moves.
    pub percent: f32,
    pub sews: bool,
    pub is_smooth: bool,
    /// The dart that was clicked.
    dart: Option<Over>,
    is_dragging: bool,
}

impl Default for CutTool {
    fn default() -> Self {
        let amounts = [0.0, 0.08, 0.05, 0.08, 0.03, 0.0, 0.0, 0.0];
        Self { mode: Mode::Cut, amounts, percent: 100.0, sews: true, is_smooth: true, dart: None, is_dragging: false }
    }
}

fn is_inside(outline: &[Vec2], at: Vec2) -> bool {
    polygon::contains(outline, at) && polygon::distance_to_outline(outline, at) > INSIDE
}

/// The line, carried straight on to the outline at each end that is inside it.
fn carried_on(mut line: Vec<Vec2>, outline: &[Vec2]) -> Vec<Vec2> {
    for _ in 0..2 {
        let (end, way) = (line[line.len() - 1], Polyline::new(line.clone()).direction(1.0, 0.005));
        let reach = crossings(&[end, end + 20.0 * way], outline).first().copied();
        line.extend(reach.filter(|_| is_inside(outline, end)).map(|metres| end + metres * way));
        line.reverse();
    }
    line
}

/// The panels that a sketch runs over, each with the line in its own plane. They are all of one garment.
fn lines(editor: &Editor, sketch: &Sketch) -> Vec<(GarmentId, PanelId, Vec<Vec2>)> {
    let mut all: Vec<(GarmentId, PanelId, Vec<Vec2>)> = Vec::new();
    match (sketch.runs(editor.scene()), sketch.line()) {
        (Some((id, runs)), _) => {
            for run in runs {
                match all.iter_mut().find(|own| own.1 == run.panel) {
                    Some(own) => own.2.extend(run.line.points),
                    None => all.push((id, run.panel, run.line.points)),
                }
            }
        }
        (None, line) if line.len() > 1 => all.extend(
            editor
                .panels
                .pieces()
                .map(|(id, panel, _, offset)| (id, panel, line.iter().map(|at| at - offset).collect())),
        ),
        _ => {}
    }
    let on_its_panel = |(id, panel, line): (GarmentId, PanelId, Vec<Vec2>)| {
        let (outline, along) =
            (editor.scene().garment(id)?.pattern.panel(panel)?.outline(), Polyline::new(line.clone()));
        (0..=100_u8)
            .any(|step| is_inside(&outline, along.at(f32::from(step) / 100.0)))
            .then(|| (id, panel, carried_on(line, &outline)))
    };
    let all: Vec<_> = all.into_iter().filter_map(on_its_panel).collect();
    let first = all.first().map(|own| own.0);
    all.into_iter().filter(|own| Some(own.0) == first).collect()
}

impl CutTool {
    fn finish(&mut self, editor: &mut Editor) {
        let sketch = std::mem::take(&mut editor.tools.sketch);
        let (all, by) = (lines(editor, &sketch), self.amounts[self.mode as usize]);
        let step = |(_, panel, points): (GarmentId, PanelId, Vec<Vec2>)| {
            let line = [points[0], points[points.len() - 1]];
            let operation = match self.mode {
                Mode::Spread => Operation::Spread { line, by },
                Mode::Lengthen => Operation::Lengthen { line, by },
                Mode::Gather => Operation::Gather { line, by },
                Mode::Pleat => Operation::Pleat { line, depth: by },
                _ => Operation::Cut { line: points, smooth: false, sew: self.sews },
            };
            (panel, operation)
        };
        match all.first().map(|own| own.0) {
            Some(id) => operations::start(editor, id, all.into_iter().map(step).collect()),
            None => editor.notices.warn(&["The line does not run over a panel.".to_owned()]),
        }
    }

    /// A cut ends by itself once it has crossed cloth and has come to an edge, or has left the cloth.
    fn add(&mut self, editor: &mut Editor, mark: Mark) {
        editor.tools.sketch.is_smooth = self.is_smooth;
        let is_new = editor.tools.sketch.add(mark);
        let is_off = |at: Vec2| editor.panels.pieces().all(|(.., outline, offset)| !is_inside(outline, at - offset));
        let is_across =
            matches!(mark, Mark::OnTable(at) if is_off(at)) && !lines(editor, &editor.tools.sketch).is_empty();
        if editor.tools.sketch.marks.len() > 1 && (!is_new || is_across || self.mode != Mode::Cut) {
            self.finish(editor);
        }
    }

    fn pick(&mut self, editor: &mut Editor, target: Target) {
        let Some(over @ Over { garment, at, .. }) = target.over else { return };
        let operation =
            match (self.mode, self.dart.take().filter(|dart| (dart.garment, dart.at.panel) == (garment, at.panel))) {
                (Mode::Trace, _) => Operation::Trace { at: at.flat },
                (Mode::MoveDart, Some(dart)) => {
                    Operation::PivotDart { dart: dart.at.flat, to: at.flat, percent: self.percent }
                }
                (_, Some(dart)) => Operation::CloseDart { dart: dart.at.flat, to: at.flat },
                (_, None) => {
                    self.dart = Some(over);
                    editor.tools.sketch.marks = Mark::of(editor, target).into_iter().collect();
                    return;
                }
            };
        editor.tools.sketch = Sketch::default();
        operations::start(editor, garment, vec![(at.panel, operation)]);
    }
}

impl Tool for CutTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        let is_drawn = !matches!(self.mode, Mode::MoveDart | Mode::CloseDart | Mode::Trace);
        match event {
            Pointer::Click(target) if !is_drawn => self.pick(editor, target),
            Pointer::Click(target) => Mark::of(editor, target).into_iter().for_each(|mark| self.add(editor, mark)),
            Pointer::Grab(target, _) if is_drawn && editor.tools.sketch.is_empty() => {
                Mark::of(editor, target).into_iter().for_each(|mark| self.add(editor, mark));
                self.is_dragging = !editor.tools.sketch.is_empty();
            }
            Pointer::Drag(target, _) => self.hover(editor, target),
            Pointer::Release if std::mem::take(&mut self.is_dragging) => {
                editor.tools.sketch = editor.tools.sketch.continued();
                self.finish(editor);
            }
            _ => {}
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        Mode::ALL[self.mode as usize].2
    }

    fn cancel(&mut self) -> bool {
        self.is_dragging = false;
        self.dart.take().is_some()
    }

    fn is_dragging(&self) -> bool {
        self.is_dragging
    }

    fn hover(&mut self, editor: &mut Editor, target: Target) {
        editor.tools.sketch.next = Mark::of(editor, target).or(editor.tools.sketch.next);
    }

    fn takes(&self, editor: &Editor, command: Command) -> bool {
        !editor.tools.sketch.is_empty() && matches!(command, Command::Undo | Command::Delete | Command::Finish)
    }

    /// Enter ends the line, and Undo takes its last point back.
    fn run(&mut self, editor: &mut Editor, command: Command) {
        if self.dart.take().is_none() && command == Command::Finish {
            self.finish(editor);
        } else {
            editor.tools.sketch.marks.pop();
        }
    }
}
