//! The selected mannequin's skeleton. Dragging a joint swings the limb that leads to it.

use super::viewport::Projection;
use crate::editor::{Editor, bodies, theme};
use crate::mannequin::poses::Poser;
use crate::scene::{Body, Joint};
use bevy_egui::egui::{self, Painter, Ui};
use glam::Quat;

/// The joint that turns when this one is dragged.
fn pivot(joint: Joint) -> Option<Joint> {
    match joint {
        Joint::Elbow => Some(Joint::Shoulder),
        Joint::Wrist => Some(Joint::Elbow),
        Joint::Shoulder => Some(Joint::Collarbone),
        Joint::Knee => Some(Joint::Hip),
        Joint::Ankle => Some(Joint::Knee),
        Joint::Neck => Some(Joint::Chest),
        Joint::Chest => Some(Joint::Waist),
        Joint::Pelvis | Joint::Waist | Joint::Collarbone | Joint::Hip => None,
    }
}

pub(super) fn show(editor: &mut Editor, ui: &Ui, painter: &Painter, projection: Projection, body: &Body) {
    let Some(rig) = body.rig.as_deref().filter(|_| !(body.is_playing() && editor.simulation.is_running())) else {
        return;
    };
    let (pose, colours, shade) = (bodies::wanted_pose(editor), theme::of(ui), egui::Color32::from_black_alpha(110));
    let places = rig.joints(&pose);
    let named = || rig.bones.iter().enumerate().filter(|(_, bone)| bone.joint.is_some());
    for (index, bone) in named() {
        let mut ancestors = std::iter::successors(bone.parent, |&parent| rig.bones[parent].parent);
        let parent = ancestors.find(|&parent| rig.bones[parent].joint.is_some());
        if let Some((from, to)) =
            parent.and_then(|parent| projection.on_screen(places[parent]).zip(projection.on_screen(places[index])))
        {
            painter.line_segment([from, to], (3.0, shade));
            painter.line_segment([from, to], (1.5, egui::Color32::WHITE));
        }
    }
    for (index, bone) in named() {
        let Some(at) = projection.on_screen(places[index]) else { continue };
        let response = super::handles::knob(ui, painter, at, ("joint", index));
        let is_lit = response.hovered() || editor.body_edits.bone == Some(index);
        painter.circle(at, 4.5, if is_lit { colours.accent } else { egui::Color32::WHITE }, (1.0, shade));
        if let Some(name) = bone.name().filter(|_| response.hovered() && !response.dragged()) {
            super::handles::label(ui, painter, at, name);
        }
        if response.clicked() {
            editor.body_edits.bone = Some(index);
        }
        let turned = bone.joint.and_then(pivot).and_then(|joint| rig.find(joint, bone.at.x));
        let pointer = response.interact_pointer_pos().filter(|_| response.dragged() || response.drag_stopped());
        if let (Some(turned), Some(pointer), Some(mut figure)) =
            (turned, pointer, pointer.and_then(|_| Poser::new(body)))
        {
            let wanted = projection.ray(pointer).on_plane(places[index], projection.ray(at).direction);
            let [from, to] = [places[index], wanted].map(|end| (end - places[turned]).normalize_or(glam::Vec3::NEG_Y));
            figure.pose = pose.clone();
            figure.turn_bone(turned, Quat::from_rotation_arc(from, to));
            editor.body_edits.bone = Some(turned);
            bodies::bend(editor, turned, figure.pose, response.dragged());
        }
    }
}
