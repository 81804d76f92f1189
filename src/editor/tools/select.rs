//! The tool that selects, pulls the cloth, and moves prints, trims, pins and props.

use super::{Pointer, Target, Tool, ToolSpec, WorksOn, print_move, trim_move};
use crate::cloth::Pull;
use crate::editor::{Editor, details, simulation, trims};
use crate::geometry::ray::Ray;
use crate::pattern::spots;
use crate::render::view::Subject;
use crate::scene::{Arrangement, Edit, GarmentId};
use bevy_egui::egui;
use glam::Vec3;

inventory::submit! {
    ToolSpec {
        name: "Select and pull",
        icon: egui_phosphor::regular::CURSOR,
        key: Some(egui::Key::Q),
        order: 10,
        works_on: WorksOn::Anything,
        properties: None,
        new: || Box::<SelectTool>::default(),
    }
}

/// The hint of a tool that needs a garment, while there is none.
pub(super) const NO_GARMENT: &str = "Click a garment in the library, drop a pattern file here, or draw a panel (H).";

#[derive(Default)]
pub(in crate::editor) struct SelectTool {
    drag: Option<Drag>,
}

#[derive(Clone, Copy)]
enum Drag {
    InWorld(Grip),
    Print(print_move::Grip),
    Trim(trim_move::Grip),
}

impl Tool for SelectTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        match event {
            Pointer::Click(Target { point: Some(_), .. }) => {}
            Pointer::Click(target) => select(editor, target),
            Pointer::Grab(target, ray) => {
                let print = print_move::grab(editor, target).map(Drag::Print);
                let on_cloth = print.or_else(|| trim_move::grab(editor, target).map(Drag::Trim));
                self.drag = on_cloth.or_else(|| grab(editor, target, ray?).map(Drag::InWorld));
            }
            Pointer::Drag(target, ray) => match (&mut self.drag, ray) {
                (Some(Drag::Print(grip)), _) => print_move::drag(editor, *grip, target),
                (Some(Drag::Trim(grip)), _) => *grip = trim_move::drag(editor, *grip, target).unwrap_or(*grip),
                (Some(Drag::InWorld(grip)), Some(ray)) => drag(editor, *grip, ray),
                _ => {}
            },
            Pointer::Release => self.drag = None,
        }
    }

    fn hint(&self, editor: &Editor) -> &'static str {
        let scene = editor.scene();
        let loose = || scene.worn().filter(|garment| garment.drape.is_none());
        let is_body = editor.selection.subject == Subject::Body;
        let arrangement = editor.selection.trim(scene).map(|(.., trim)| &trim.arrangement);
        if self.is_dragging() {
            "Let go to drop it. Esc cancels."
        } else if is_body && editor.body_edits.is_posing {
            "Drag a joint to move the limb, or click it to type its angles."
        } else if scene.garments.is_empty() {
            NO_GARMENT
        } else if loose().flat_map(|garment| &garment.pattern.panels).any(spots::is_parked) {
            "Arrange the panels on the figure (A), and sew them (N)."
        } else if loose().next().is_some() && !editor.simulation.is_running() {
            "Press Simulate, or Space, to sew and drape the loose panels."
        } else if is_body && scene.body.as_ref().is_some_and(|body| body.standing.is_none()) {
            "Drag the knob on a tape to change that measurement."
        } else if matches!(
            (editor.selection.subject, arrangement),
            (Subject::Print(..), _) | (_, Some(Arrangement::Once(_)))
        ) {
            "Drag it to move it. Its corners size it and its knob turns it."
        } else if matches!(editor.selection.subject, Subject::Detail(..)) {
            "Drag its knobs to size or move it. M mirrors it, and Delete removes it."
        } else if arrangement.is_some_and(|all| !all.points().is_empty()) {
            "Drag it, or one of its points, to move it."
        } else {
            "Drag the cloth to pull it. W+click pins. Right-drag orbits, middle-drag pans, the wheel zooms."
        }
    }

    fn cancel(&mut self) -> bool {
        self.drag = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }
}

fn select(editor: &mut Editor, target: Target) {
    // A second click goes through a trim that fills its panel.
    let fills =
        editor.selection.trim(editor.history.scene()).is_some_and(|(.., trim)| trim.arrangement.panels().is_some());
    let trim = target.hit.and_then(|hit| trims::trim_under(editor, hit.cloth?));
    let trim = trim.filter(|&trim| !fills || trim != editor.selection.subject);
    // A second click goes through a detail, to the panel.
    let detail = target
        .hit
        .and_then(|hit| details::detail_under(editor, hit.cloth?))
        .filter(|&own| own != editor.selection.subject);
    editor.selection.subject = trim.or(detail).or(target.hit.map(|hit| hit.subject)).unwrap_or_default();
}

/// What is being dragged. It moves in the plane that faced the pointer when it was taken.
#[derive(Clone, Copy)]
struct Grip {
    grabbed: Grabbed,
    /// Its position at the start of the drag, in world space.
    origin: Vec3,
    /// The point of the drag plane that was under the pointer at the start.
    taken_at: Vec3,
    normal: Vec3,
}

#[derive(Clone, Copy)]
enum Grabbed {
    Cloth(GarmentId, u32),
    Pin(GarmentId, usize),
    Prop(usize),
}

fn grab(editor: &mut Editor, target: Target, ray: Ray) -> Option<Grip> {
    let (grabbed, origin, depth) = if let Some((id, index)) = target.pin {
        let position = editor.scene().garment(id)?.pins.get(index)?.position;
        (Grabbed::Pin(id, index), position, position)
    } else if let Some(cloth) = target.hit?.cloth {
        let position = *editor.shown.garment(cloth.garment)?.drape.as_ref()?.positions.get(cloth.vertex as usize)?;
        simulation::start(editor);
        (Grabbed::Cloth(cloth.garment, cloth.vertex), position, position)
    } else if let Subject::Prop(index) = target.hit?.subject {
        editor.selection.subject = Subject::Prop(index);
        (Grabbed::Prop(index), editor.scene().props.get(index)?.centre, target.hit?.position)
    } else {
        return None;
    };
    Some(Grip { grabbed, origin, taken_at: ray.on_plane(depth, ray.direction), normal: ray.direction })
}

fn drag(editor: &mut Editor, grip: Grip, ray: Ray) {
    let to = grip.origin + ray.on_plane(grip.taken_at, grip.normal) - grip.taken_at;
    match grip.grabbed {
        Grabbed::Cloth(garment, vertex) => editor.simulation.pull = Some(Pull { garment, vertex, target: to }),
        Grabbed::Pin(id, index) => {
            let mut pins = editor.scene().garment(id).map(|garment| garment.pins.clone()).unwrap_or_default();
            if let Some(pin) = pins.get_mut(index) {
                pin.position = to;
            }
            editor.edit(Edit::SetPins(id, pins));
        }
        Grabbed::Prop(index) => {
            let mut props = editor.scene().props.clone();
            if let Some(prop) = props.get_mut(index) {
                prop.centre = to;
            }
            editor.edit(Edit::SetProps(props));
        }
    }
}
