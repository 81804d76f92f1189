//! Tools turn what the pointer does, in either view, into edits. Each is one type in one file, which registers itself.

pub(super) mod arrange;
pub(super) mod cut;
pub(super) mod detail;
pub(super) mod direction;
pub(super) mod draw;
pub(super) mod edit_pattern;
pub(super) mod fasten;
pub(super) mod paint;
pub(super) mod pin;
mod print_move;
pub(super) mod reshape;
pub(super) mod select;
pub(super) mod sew;
pub(super) mod sketch;
mod stroke;
pub(super) mod table;
pub(super) mod tape;
pub(super) mod trim;
pub(super) mod trim_move;

use super::Editor;
use super::commands::Command;
use super::picking::{Hit, OnCloth};
use crate::geometry::ray::Ray;
use crate::scene::{Edit, GarmentId, MapKind, Range};
use bevy::prelude::Resource;
use bevy_egui::egui;
use glam::Vec2;
use std::any::{Any, TypeId};
use std::sync::LazyLock;

pub(super) const BRUSH: Range = Range::new("the brush", 4.0, 500.0, "mm");

/// While a method that takes the editor mutably runs, the tool is out of [`Tools`], and must reach its state by `self`.
pub(super) trait Tool: Any + Send + Sync {
    fn point(&mut self, editor: &mut Editor, event: Pointer);

    /// What the mouse does now, for the status bar.
    fn hint(&self, editor: &Editor) -> &'static str;

    /// Cancels any drag and any unfinished work, such as a sketch. Returns whether there was unfinished work.
    fn cancel(&mut self) -> bool;

    fn is_dragging(&self) -> bool;

    /// Called when the designer chooses this tool.
    fn activate(&mut self, _: &mut Editor) {}

    /// Called with what is under the pointer, whether or not a button is down.
    fn hover(&mut self, _: &mut Editor, _: Target) {}

    /// Whether the tool now gives this command a meaning of its own, which is then [`Self::run`]'s to carry out.
    fn takes(&self, _: &Editor, _: Command) -> bool {
        false
    }

    fn run(&mut self, _: &mut Editor, _: Command) {}

    /// Whether the tool consumes this keyboard event, which then does not run a shortcut.
    fn take_typing(&mut self, _: &egui::Event) -> bool {
        false
    }

    /// The edit that the next click would make, to be shown in the views.
    fn preview(&self, _: &Editor) -> Option<Edit> {
        None
    }

    /// The painted map to show over the cloth.
    fn overlay(&self) -> Option<MapKind> {
        None
    }
}

/// How a tool appears in the tool bar, the search and the list of keys.
pub(super) struct ToolSpec {
    pub name: &'static str,
    pub icon: &'static str,
    pub key: Option<egui::Key>,
    /// Its place in the tool bar, from the top.
    pub order: u8,
    pub works_on: WorksOn,
    /// Fills the Properties panel. With none, the panel shows the selection's properties.
    pub properties: Option<fn(&mut Editor, &mut egui::Ui)>,
    pub new: fn() -> Box<dyn Tool>,
}

inventory::collect!(ToolSpec);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum WorksOn {
    /// Whatever is clicked or dragged.
    Anything,
    /// The cloth under the pointer, where the tool shows what it would do.
    Cloth,
    /// The points, edges and panels of the flat pattern.
    Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ToolId(TypeId);

impl ToolId {
    pub fn of<T: Tool>() -> Self {
        Self(TypeId::of::<T>())
    }
}

/// Every tool, in the order of the tool bar.
pub(super) fn all() -> impl Iterator<Item = (ToolId, &'static ToolSpec)> {
    static ALL: LazyLock<Vec<(ToolId, &ToolSpec)>> = LazyLock::new(|| {
        let mut specs: Vec<_> = inventory::iter::<ToolSpec>().collect();
        specs.sort_by_key(|spec| spec.order);
        specs.into_iter().map(|spec| (ToolId(((spec.new)() as Box<dyn Any>).as_ref().type_id()), spec)).collect()
    });
    ALL.iter().copied()
}

/// What is under the pointer.
#[derive(Clone, Copy, Default)]
pub(super) struct Target {
    pub hit: Option<Hit>,
    /// A garment, and the index of the pin in its list.
    pub pin: Option<(GarmentId, usize)>,
    /// The index of a point of the line that is being drawn, or else of the selected trim's line.
    pub point: Option<usize>,
    /// The part of a panel, and the place in the 2D view. Both are for the pattern tools.
    pub over: Option<table::Over>,
    pub table: Option<table::OnTable>,
}

/// What the left button does. In the 3D view a drag has a ray.
#[derive(Clone, Copy)]
pub(super) enum Pointer {
    Click(Target),
    Grab(Target, Option<Ray>),
    Drag(Target, Option<Ray>),
    Release,
}

struct Slot {
    id: ToolId,
    spec: &'static ToolSpec,
    /// None while the tool is being called.
    tool: Option<Box<dyn Tool>>,
}

/// The tools, and the state that they share.
#[derive(Resource)]
pub(super) struct Tools {
    slots: Vec<Slot>,
    current: ToolId,
    /// Whether W is held down, which switches to the pin tool for as long as it is.
    pub is_pinning: bool,
    /// Shift is down.
    pub is_modified: bool,
    /// The width in metres of the brush, for paint and for trims.
    pub brush_width: f32,
    /// The cloth and the part of a panel that are under the pointer in this frame.
    pub hover: Option<OnCloth>,
    pub over: Option<table::Over>,
    /// An outline that was refused, and where it crosses itself, in the 2D view's coordinates.
    pub refused_outline: Option<(Vec<Vec2>, Vec2)>,
    /// Whether an edit of the pattern is made on both sides of the body.
    pub mirrors: bool,
    /// The line that is being drawn to cut along, or to measure.
    pub sketch: sketch::Sketch,
    /// The metres along the selected seam to which its sides have been walked.
    pub walked: Option<f32>,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            slots: all().map(|(id, spec)| Slot { id, spec, tool: Some((spec.new)()) }).collect(),
            current: ToolId::of::<select::SelectTool>(),
            is_pinning: false,
            is_modified: false,
            brush_width: 0.08,
            hover: None,
            over: None,
            refused_outline: None,
            mirrors: true,
            sketch: Default::default(),
            walked: None,
        }
    }
}

impl Tools {
    pub fn begin_frame(&mut self, is_shift_down: bool) {
        self.is_modified = is_shift_down;
        self.hover = None;
        self.over = None;
    }

    pub fn get<T: Tool>(&self) -> &T {
        let tool = self.slots[self.index(ToolId::of::<T>())].tool.as_deref();
        tool.and_then(|tool| (tool as &dyn Any).downcast_ref()).expect("a tool reaches its own state by `self`")
    }

    pub fn get_mut<T: Tool>(&mut self) -> &mut T {
        let index = self.index(ToolId::of::<T>());
        let tool = self.slots[index].tool.as_deref_mut();
        tool.and_then(|tool| (tool as &mut dyn Any).downcast_mut()).expect("a tool reaches its own state by `self`")
    }

    fn index(&self, id: ToolId) -> usize {
        self.slots.iter().position(|slot| slot.id == id).expect("every tool registers itself")
    }

    /// Makes a tool the current one, and cancels every tool's unfinished work. It does not call [`Tool::activate`].
    pub fn select<T: Tool>(&mut self) {
        self.cancel();
        self.current = ToolId::of::<T>();
    }

    /// The tool that is chosen in the tool bar.
    pub fn current(&self) -> &'static ToolSpec {
        self.slots[self.index(self.current)].spec
    }

    pub fn is_current<T: Tool>(&self) -> bool {
        self.current == ToolId::of::<T>()
    }

    /// The tool that gets the pointer: the one that is dragging, or else the pin while W is held, or else the current one.
    pub fn active(&self) -> ToolId {
        let dragging = self.slots.iter().find(|slot| slot.tool.as_ref().is_some_and(|tool| tool.is_dragging()));
        dragging.map_or(if self.is_pinning { ToolId::of::<pin::PinTool>() } else { self.current }, |slot| slot.id)
    }

    pub fn is_active<T: Tool>(&self) -> bool {
        self.active() == ToolId::of::<T>()
    }

    /// What the active tool works on.
    pub fn works_on(&self) -> WorksOn {
        self.slots[self.index(self.active())].spec.works_on
    }

    fn tool(&self, id: ToolId) -> Option<&dyn Tool> {
        self.slots[self.index(id)].tool.as_deref()
    }

    pub fn is_dragging(&self) -> bool {
        self.tool(self.active()).is_some_and(Tool::is_dragging)
    }

    /// Cancels every tool. Returns whether one had unfinished work.
    pub fn cancel(&mut self) -> bool {
        self.refused_outline = None;
        let had_sketch = !std::mem::take(&mut self.sketch).is_empty();
        self.slots
            .iter_mut()
            .flat_map(|slot| &mut slot.tool)
            .fold(had_sketch, |had_work, tool| tool.cancel() | had_work)
    }

    pub fn takes(&self, editor: &Editor, command: Command) -> bool {
        self.tool(self.current).is_some_and(|tool| tool.takes(editor, command))
    }

    pub fn take_typing(&mut self, event: &egui::Event) -> bool {
        let index = self.index(self.current);
        self.slots[index].tool.as_mut().is_some_and(|tool| tool.take_typing(event))
    }

    pub fn hint(&self, editor: &Editor) -> &'static str {
        self.tool(self.active()).map_or("", |tool| tool.hint(editor))
    }

    pub fn preview(&self, editor: &Editor) -> Option<Edit> {
        self.tool(self.active())?.preview(editor)
    }

    pub fn overlay(&self) -> Option<MapKind> {
        self.tool(self.current)?.overlay()
    }
}

/// Takes a tool out of the editor for the length of a call, so that the call can have both.
fn call(editor: &mut Editor, id: ToolId, act: impl FnOnce(&mut dyn Tool, &mut Editor)) {
    let index = editor.tools.index(id);
    if let Some(mut tool) = editor.tools.slots[index].tool.take() {
        act(&mut *tool, editor);
        editor.tools.slots[index].tool = Some(tool);
    }
}

/// As [`call`], for a method that only one tool has.
pub(super) fn with<T: Tool>(editor: &mut Editor, act: impl FnOnce(&mut T, &mut Editor)) {
    call(editor, ToolId::of::<T>(), |tool, editor| {
        if let Some(tool) = (tool as &mut dyn Any).downcast_mut() {
            act(tool, editor);
        }
    });
}

pub(super) fn activate(editor: &mut Editor, id: ToolId) {
    editor.tools.cancel();
    editor.tools.current = id;
    call(editor, id, |tool, editor| tool.activate(editor));
}

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    // The tool that began pulling the cloth may have been swapped for another during the drag.
    if matches!(event, Pointer::Release) {
        editor.simulation.pull = None;
    }
    call(editor, editor.tools.active(), |tool, editor| tool.point(editor, event));
}

pub(super) fn hover(editor: &mut Editor, target: Target) {
    editor.tools.over = target.over.or(editor.tools.over);
    if let Some(cloth) = target.hit.and_then(|hit| hit.cloth).filter(|_| editor.tools.works_on() == WorksOn::Cloth) {
        editor.tools.hover = Some(cloth);
    }
    call(editor, editor.tools.active(), |tool, editor| tool.hover(editor, target));
}

/// Carries out a command that the current tool [takes](Tool::takes).
pub(super) fn run(editor: &mut Editor, command: Command) {
    call(editor, editor.tools.current, |tool, editor| tool.run(editor, command));
}
