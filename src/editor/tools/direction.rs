//! The tool that draws the direction of satin stitches on an embroidery.

use super::{Pointer, Target, Tool, ToolSpec, WorksOn};
use crate::editor::picking::OnCloth;
use crate::editor::{Editor, trims};
use crate::pattern::unfold::unfold;
use crate::render::view::Subject;
use crate::scene::Arrangement;
use glam::Vec2;

inventory::submit! {
    ToolSpec {
        name: "Draw satin direction",
        icon: egui_phosphor::regular::SCRIBBLE,
        key: None,
        order: 75,
        works_on: WorksOn::Cloth,
        properties: None,
        new: || Box::<DirectionTool>::default(),
    }
}

#[derive(Default)]
pub(in crate::editor) struct DirectionTool {
    /// The line that is being drawn, on the selected embroidery's artwork.
    pub line: Option<[Vec2; 2]>,
}

/// A point of the cloth in the coordinates of the selected embroidery's artwork.
fn on_artwork(editor: &Editor, cloth: OnCloth) -> Option<Vec2> {
    let (garment, _, trim) = editor.selection.trim(editor.history.scene()).filter(|own| own.0.id == cloth.garment)?;
    let (Some(_), &Arrangement::Once(middle)) =
        (trim.embroidery.as_ref().filter(|own| !own.is_digitised()), &trim.arrangement)
    else {
        return None;
    };
    let (_, laid) = unfold(&garment.pattern, middle, f32::INFINITY).into_iter().find(|own| own.0 == cloth.at.panel)?;
    Some(
        Vec2::from_angle(-trim.angle_degrees.to_radians()).rotate(laid.transform_point2(cloth.at.flat) - middle.flat)
            / trim.scale(),
    )
}

impl Tool for DirectionTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        let cloth = |target: Target| target.hit.and_then(|hit| hit.cloth);
        match event {
            Pointer::Click(target) | Pointer::Grab(target, _) => {
                let Some(cloth) = cloth(target) else { return };
                if on_artwork(editor, cloth).is_none() || matches!(event, Pointer::Click(_)) {
                    editor.selection.subject = trims::trim_under(editor, cloth).unwrap_or(editor.selection.subject);
                }
                self.line =
                    on_artwork(editor, cloth).filter(|_| matches!(event, Pointer::Grab(..))).map(|start| [start; 2]);
            }
            Pointer::Drag(target, _) => {
                if let Some((line, end)) =
                    self.line.as_mut().zip(cloth(target).and_then(|cloth| on_artwork(editor, cloth)))
                {
                    line[1] = end;
                }
            }
            Pointer::Release => {
                if let (Some(line), Subject::Trim(id, index)) =
                    (self.line.take().filter(|[from, to]| from != to), editor.selection.subject)
                {
                    trims::change_trim(editor, id, index, |trim| {
                        trim.embroidery.iter_mut().for_each(|own| own.directions.push(line))
                    });
                }
            }
        }
    }

    fn hint(&self, _: &Editor) -> &'static str {
        "Drag across a shape of an embroidery, the way that its satin should lie. Several lines turn it."
    }

    fn cancel(&mut self) -> bool {
        self.line = None;
        false
    }

    fn is_dragging(&self) -> bool {
        self.line.is_some()
    }
}
