//! Dragging the selected print over the cloth.

use super::Target;
use crate::editor::{Editor, fabrics};
use crate::fabric::prints::impressions;
use crate::render::view::Subject;
use crate::scene::GarmentId;
use glam::Vec2;

#[derive(Clone, Copy)]
pub(in crate::editor) struct Grip {
    garment: GarmentId,
    print: usize,
    /// The point of the picture that stays under the pointer.
    held: Vec2,
}

pub(super) fn grab(editor: &Editor, target: Target) -> Option<Grip> {
    let (Subject::Print(garment, print), cloth) = (editor.selection.subject, target.hit?.cloth?) else { return None };
    let all = impressions(editor.scene().garment(garment).filter(|_| cloth.garment == garment)?);
    let here =
        all.iter().find(|here| (here.print, here.panel) == (print, cloth.at.panel) && here.covers(cloth.at.flat))?;
    Some(Grip { garment, print, held: here.to_picture.transform_point2(cloth.at.flat) })
}

pub(super) fn drag(editor: &mut Editor, grip: Grip, target: Target) {
    let Some(cloth) = target.hit.and_then(|hit| hit.cloth).filter(|cloth| cloth.garment == grip.garment) else {
        return;
    };
    let Some(garment) = editor.scene().garment(grip.garment) else { return };
    let Some(here) =
        impressions(garment).into_iter().find(|here| (here.print, here.panel) == (grip.print, cloth.at.panel))
    else {
        return fabrics::change_prints(editor, grip.garment, |prints| prints[grip.print].at = cloth.at);
    };
    let from_picture = here.to_picture.inverse();
    let slip = cloth.at.flat - from_picture.transform_point2(grip.held);
    let turn = garment
        .pattern
        .panel(cloth.at.panel)
        .map_or(Vec2::X, |panel| Vec2::from_angle(-panel.grain_degrees.to_radians()));
    fabrics::change_prints(editor, grip.garment, |prints| {
        let print = &mut prints[grip.print];
        if here.repeats {
            print.at.flat += turn.rotate(slip);
            return;
        }
        // Move the print to the panel under the pointer, at the angle at which it already lies there.
        if print.at.panel != cloth.at.panel {
            print.angle_degrees = (from_picture.matrix2.x_axis.to_angle().to_degrees() * 10.0).round() / 10.0;
        }
        print.at.panel = cloth.at.panel;
        print.at.flat = from_picture.transform_point2(Vec2::splat(0.5)) + slip;
    });
}
