//! Dragging in the room: it pulls the cloth, or moves a pin or a prop.

use super::Target;
use crate::cloth::Pull;
use crate::editor::Editor;
use crate::geometry::ray::Ray;
use crate::render::view::Subject;
use crate::scene::{Edit, GarmentId};
use glam::Vec3;

/// What is being dragged. It moves in the plane that faced the pointer when it was taken.
#[derive(Clone, Copy)]
pub(in crate::editor) struct Grip {
    thing: Thing,
    /// Where the thing was, and the point of the plane that was under the pointer.
    origin: Vec3,
    taken_at: Vec3,
    normal: Vec3,
}

#[derive(Clone, Copy)]
enum Thing {
    Cloth(GarmentId, u32),
    Pin(GarmentId, usize),
    Prop(usize),
}

pub(super) fn grab(editor: &mut Editor, target: Target, ray: Ray) -> Option<Grip> {
    let (thing, origin, depth) = if let Some((id, index)) = target.pin {
        let position = editor.scene().garment(id)?.pins.get(index)?.position;
        (Thing::Pin(id, index), position, position)
    } else if let Some(cloth) = target.hit?.cloth {
        let position = *editor.shown.garment(cloth.garment)?.drape.as_ref()?.positions.get(cloth.vertex as usize)?;
        editor.start_simulating();
        (Thing::Cloth(cloth.garment, cloth.vertex), position, position)
    } else if let Subject::Prop(index) = target.hit?.subject {
        editor.selection = Subject::Prop(index);
        (Thing::Prop(index), editor.scene().props.get(index)?.centre, target.hit?.position)
    } else {
        return None;
    };
    Some(Grip { thing, origin, taken_at: ray.on_plane(depth, ray.direction), normal: ray.direction })
}

pub(super) fn drag(editor: &mut Editor, grip: Grip, ray: Ray) {
    let to = grip.origin + ray.on_plane(grip.taken_at, grip.normal) - grip.taken_at;
    match grip.thing {
        Thing::Cloth(garment, vertex) => editor.simulation.pull = Some(Pull { garment, vertex, target: to }),
        Thing::Pin(id, index) => {
            let mut pins = editor.scene().garment(id).map(|garment| garment.pins.clone()).unwrap_or_default();
            pins.get_mut(index).into_iter().for_each(|pin| pin.position = to);
            editor.edit(Edit::SetPins(id, pins));
        }
        Thing::Prop(index) => {
            let mut props = editor.scene().props.clone();
            props.get_mut(index).into_iter().for_each(|prop| prop.centre = to);
            editor.edit(Edit::SetProps(props));
        }
    }
}
