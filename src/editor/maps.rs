//! Painted maps as a whole: from and to files, and under a print or a trim.

use super::Editor;
use super::jobs::Kind;
use super::tools::paint::PaintTool;
use crate::formats::map_picture::MapPicture;
use crate::geometry::polygon::{Filled, distance_outside};
use crate::pattern::painting::Canvas;
use crate::render::view::Subject;
use crate::scene::{Arrangement, Edit, Layout, MapKind, PanelPoint};
use crate::{disk, ops};
use glam::Vec2;
use std::path::PathBuf;

/// The margin of cloth around a print or trim, in metres, that is made rigid with it.
const BORDER: f32 = 0.004;

pub(super) fn import_map(editor: &mut Editor, path: PathBuf) {
    let Some((garment, panel)) = editor.selection.panel_or_front(editor.scene()) else { return };
    let (id, panel, kind) = (garment.id, panel.id, editor.tools.get::<PaintTool>().kind);
    editor.jobs.start(
        Kind::Import,
        format!("Reading {}", disk::stem(&path)),
        move |_| MapPicture::read(&path, kind),
        move |editor, picture| {
            let garment = editor.scene().garment(id);
            let laid = garment.and_then(|garment| {
                Some(ops::maps::lay(&picture, kind, garment, garment.pattern.panel(panel)?, None, None))
            });
            if let Some(edit) = laid.and_then(|laid| editor.notices.or_tell(laid)) {
                editor.edit(edit);
            }
        },
    );
}

pub(super) fn export_map(editor: &mut Editor, path: PathBuf) {
    let Some((garment, panel)) = editor.selection.panel_or_front(editor.scene()) else { return };
    let (garment, panel) = (garment.clone(), panel.clone());
    let (kind, name) = (editor.tools.get::<PaintTool>().kind, disk::stem(&path));
    let work = move |_: &_| ops::maps::export(kind, &garment, &panel, &path);
    editor.jobs.start(Kind::Export, format!("Exporting {name}"), work, move |editor, warnings| {
        editor.notices.done(format!("Exported {name}"));
        editor.notices.warn(&warnings);
    });
}

/// The centre, the angle in degrees and the outlines (relative to those two) of the selected print or trim. None unless
/// it is placed once.
pub(super) fn footprint(editor: &Editor) -> Option<(PanelPoint, f32, Vec<Vec<Vec2>>)> {
    let rectangle = |(min, max): (Vec2, Vec2)| vec![vec![min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)]];
    if let Subject::Print(id, index) = editor.selection.subject {
        let print = editor.scene().garment(id)?.prints.get(index).filter(|print| print.layout == Layout::Placed)?;
        return Some((print.at, print.angle_degrees, rectangle((-print.size() / 2.0, print.size() / 2.0))));
    }
    let (garment, index, trim) = editor.selection.trim(editor.history.scene())?;
    let (&Arrangement::Once(at), None) = (&trim.arrangement, &trim.motif) else { return None };
    let scale = trim.scale();
    let own = trim.outline.iter().map(|edge| edge.iter().map(|&point| point * scale).collect()).collect();
    Some((
        at,
        trim.angle_degrees,
        if trim.outline.is_empty() { rectangle(editor.shown.laid(garment.id, index)?.piece_bounds()) } else { own },
    ))
}

pub(super) fn make_rigid(editor: &mut Editor) {
    let (Some((at, degrees, outlines)), Some(garment)) =
        (footprint(editor), editor.selection.garment().and_then(|id| editor.scene().garment(id)))
    else {
        return;
    };
    let (mut canvas, filled, back) =
        (Canvas::new(garment, MapKind::Rigidity), Filled::new(&outlines), Vec2::from_angle(-degrees.to_radians()));
    let radius = outlines.iter().flatten().map(|point| point.length()).fold(0.0, f32::max) + BORDER;
    let is_under =
        |own: Vec2| filled.contains(own) || outlines.iter().any(|outline| distance_outside(outline, own) < BORDER);
    canvas.around(at, radius, |offset, old, _| if is_under(back.rotate(offset)) { Vec2::X } else { old });
    if editor.edit(Edit::SetMaps(garment.id, canvas.maps)) {
        editor.notices.done("The cloth under it is painted rigid".to_owned());
    }
}
