//! Finding, changing, copying and importing the trims that are sewn on.

use super::Editor;
use super::jobs::Kind;
use super::picking::OnCloth;
use super::tools::trim::{self, TrimTool, Way};
use super::tools::trim_move::moved;
use crate::attachments::PlacedTrim;
use crate::error::Result;
use crate::formats::{Imported, knit_chart, svg::curves};
use crate::geometry::polygon::{self, distance_to_segment};
use crate::ops::fabrics::Place;
use crate::pattern::mirror::mirrored;
use crate::pattern::unfold::unfold;
use crate::render::view::Subject;
use crate::scene::{
    Applique, Arrangement, Edit, Fabric, GarmentId, Hold, Motif, PanelId, PanelPoint, Pattern, Route, Trim, TrimKind,
};
use crate::{disk, ops};
use glam::Vec2;
use std::path::{Path, PathBuf};

/// The distance from a piece of trim, in metres, within which the pointer counts as on it.
const PICK_MARGIN: f32 = 0.004;
/// The greatest width in metres that a drawing starts at.
const USUAL_MOTIF: f32 = 0.25;

fn covers(laid: &PlacedTrim, pattern: &Pattern, at: PanelPoint) -> bool {
    if let (Arrangement::Once(middle), None) = (&laid.trim.arrangement, &laid.trim.motif) {
        let (min, max) = laid.piece_bounds();
        let on_each =
            unfold(pattern, *middle, max.max(-min).length()).into_iter().filter(|&(panel, _)| panel == at.panel);
        let back = Vec2::from_angle(-laid.trim.angle_degrees.to_radians());
        let mut own = on_each.map(|(_, beside)| back.rotate(beside.transform_point2(at.flat) - middle.flat));
        return own.any(|own| own.distance(own.clamp(min, max)) < PICK_MARGIN);
    }
    laid.batches.iter().filter(|batch| batch.panel == at.panel).any(|batch| {
        let (reach, end) = (batch.shape.reach() + PICK_MARGIN, usize::from(batch.shape.hold == Hold::Curve));
        batch
            .instances
            .iter()
            .any(|instance| distance_to_segment(at.flat, instance.points[0], instance.points[end]) < reach)
    })
}

/// The topmost trim at a point of the cloth. A scatter is chosen only if no other trim is there.
pub(super) fn trim_under(editor: &Editor, cloth: OnCloth) -> Option<Subject> {
    let garment = editor.scene().garment(cloth.garment)?;
    let is_here = |&index: &usize| {
        editor.shown.laid(garment.id, index).is_some_and(|laid| covers(laid, &garment.pattern, cloth.at))
    };
    let rank = |&index: &usize| !matches!(garment.trims[index].arrangement, Arrangement::Scatter(_));
    (0..garment.trims.len()).filter(is_here).max_by_key(rank).map(|index| Subject::Trim(garment.id, index))
}

/// Adds a trim and selects it. Returns whether it was accepted.
pub(super) fn sew_on(editor: &mut Editor, id: GarmentId, trim: Trim) -> bool {
    let is_accepted = editor.edit(Edit::AddTrim(id, trim));
    if let Some(garment) = editor.scene().garment(id).filter(|_| is_accepted) {
        editor.selection.subject = Subject::Trim(id, garment.trims.len() - 1);
    }
    is_accepted
}

pub(super) fn change_trim(editor: &mut Editor, id: GarmentId, index: usize, change: impl FnOnce(&mut Trim)) {
    if let Some(mut trim) =
        editor.scene().garment(id).and_then(|garment| garment.trims.get(index)).map(|trim| Trim::clone(trim))
    {
        change(&mut trim);
        editor.edit(Edit::SetTrim(id, index, trim));
    }
}

/// The copy goes beside the original, so that it can be seen.
pub(super) fn duplicate_trim(editor: &mut Editor) {
    let Some((garment, _, trim)) = editor.selection.trim(editor.history.scene()) else { return };
    let (mut copy, gap) = (Trim { closure: None, ..Trim::clone(trim) }, (1.2 * trim.size).clamp(0.02, 0.1));
    match &mut copy.arrangement {
        Arrangement::Along { route: Route::Edges { offset, .. }, .. } => {
            *offset = (*offset + (1.5 * trim.size).min(0.03)).min(Route::OFFSET.max / 1000.0)
        }
        Arrangement::Scatter(scatter) => scatter.seed = scatter.seed.wrapping_add(1),
        arrangement => {
            let from = arrangement.points()[0];
            let mut beside = [Vec2::X, Vec2::NEG_X, Vec2::NEG_Y, Vec2::Y]
                .into_iter()
                .filter_map(|way| moved(&garment.pattern, trim, from, way * gap));
            copy = beside.next().unwrap_or(copy);
        }
    }
    sew_on(editor, garment.id, copy);
}

pub(super) fn mirror_trim(editor: &mut Editor) {
    let Some((garment, _, trim)) = editor.selection.trim(editor.history.scene()) else { return };
    let warning = match mirrored(&garment.pattern, trim) {
        Some(copy) if copy.arrangement.panels().is_some() && copy.arrangement == trim.arrangement => {
            "It is on both sides already."
        }
        Some(copy) => {
            sew_on(editor, garment.id, copy);
            return;
        }
        None => "Its panel has no twin on the other side of the garment.",
    };
    editor.notices.warn(&[warning.to_owned()]);
}

/// Moves the selected trim, which is off its panel, to the middle of that panel, or else of the garment's front.
pub(super) fn bring_trim_back(editor: &mut Editor) {
    let Some((garment, index, trim)) = editor.selection.trim(editor.history.scene()) else { return };
    let first = trim.arrangement.points().first().map(|at| at.panel);
    let panel = Place { garment, panel: first }.main_panel();
    let middle = PanelPoint { panel: panel.id, flat: panel.centre() };
    let mut back = Trim::clone(trim);
    let flats: Vec<Vec2> = trim.arrangement.points().iter().map(|at| at.flat).collect();
    let (min, max) = polygon::bounds(&flats);
    match &mut back.arrangement {
        Arrangement::Once(at) => *at = middle,
        Arrangement::Along { route: Route::Drawn { points, .. }, .. } => {
            points
                .iter_mut()
                .for_each(|at| *at = PanelPoint { flat: at.flat + middle.flat - min.midpoint(max), ..middle });
        }
        _ => back = moved(&garment.pattern, trim, middle, middle.flat - min.midpoint(max)).unwrap_or(back),
    }
    change_trim(editor, garment.id, index, |trim| *trim = back);
}

pub(super) fn import_embroidery(editor: &mut Editor, path: PathBuf) {
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| ops::trims::embroidery_from(&path, None),
        |editor, read| {
            trim::start_placing(editor, read.value.0);
            editor.notices.warn(&read.warnings);
        },
    );
}

pub(super) fn import_trim(editor: &mut Editor, path: PathBuf) {
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| ops::trims::trim_from(&path),
        |editor, trim| {
            trim::start_placing(editor, trim.value);
            editor.notices.warn(&trim.warnings);
        },
    );
}

/// Changes the trim that is about to be sewn on, or else the selected one.
fn change_current(editor: &mut Editor, change: impl FnOnce(&mut Trim)) {
    if editor.tools.is_current::<TrimTool>() {
        let tool = editor.tools.get_mut::<TrimTool>();
        change(&mut tool.sample);
        tool.way = Way::all_for(&tool.sample)[0];
    } else if let Subject::Trim(id, index) = editor.selection.subject {
        change_trim(editor, id, index, change);
    }
}

/// What a file gives the trim that is selected, or about to be sewn on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Motif,
    Outline,
    Chart,
    /// The print of an appliqué.
    Print,
}

type Change = Box<dyn FnOnce(&mut Trim) + Send>;

fn read_part(part: Part, path: &Path) -> Result<Imported<Change>> {
    Ok(match part {
        Part::Motif => curves::read(path)?.map(|motif| -> Change {
            Box::new(move |trim| {
                let (width, spacing) =
                    trim.motif.as_ref().map_or((motif.width.min(USUAL_MOTIF), None), |old| (old.width, old.spacing));
                trim.motif = Some(Motif { width, spacing, ..motif });
            })
        }),
        Part::Outline => {
            ops::trims::outline_from(path)?.map(|read| -> Change { Box::new(move |trim| trim.outline = read.0) })
        }
        Part::Chart => {
            Imported::clean(knit_chart::read(path)?).map(|chart| -> Change { Box::new(move |trim| chart.onto(trim)) })
        }
        Part::Print => {
            let read = ops::fabrics::print_from(path, PanelPoint { panel: PanelId(0), flat: Vec2::ZERO }, None)?;
            read.map(|print| -> Change {
                Box::new(move |trim| trim.applique.as_mut().into_iter().for_each(|own| own.print = Some(print.clone())))
            })
        }
    })
}

pub(super) fn import_part(editor: &mut Editor, part: Part, path: PathBuf) {
    let label = format!("Reading {}", disk::stem(&path));
    editor.jobs.start(
        Kind::Import,
        label,
        move |_| read_part(part, &path),
        |editor, read| {
            editor.notices.warn(&read.warnings);
            change_current(editor, read.value);
        },
    );
}

/// Cuts the patch that is selected, or about to be sewn on, from a fabric. Returns false if there is no such patch.
pub(super) fn cut_patch_from(editor: &mut Editor, fabric: &Fabric) -> bool {
    let selected = editor.selection.trim(editor.history.scene()).map(|own| &**own.2);
    let current =
        if editor.tools.is_current::<TrimTool>() { Some(&editor.tools.get::<TrimTool>().sample) } else { selected };
    let is_patch = current.is_some_and(|trim| trim.kind == TrimKind::Patch);
    if is_patch {
        change_current(editor, |trim| {
            // A patch that is repeated is one plain colour, so that follows the fabric too.
            trim.colours = vec![fabric.look.mean_colour()];
            trim.applique.get_or_insert_with(|| Applique::of(fabric.clone())).fabric = fabric.clone();
        });
    }
    is_patch
}

pub(super) fn start_lettering(editor: &mut Editor) {
    let ground =
        editor.selection.place(editor.history.scene()).map(|place| ops::trims::thread_to_show_on(place.fabric()));
    if let Some(mut sample) = editor.notices.or_tell(ops::trims::lettering_of("Toile", "", 0.02, 0.0, 0.0)) {
        if let Some((embroidery, colour)) = sample.embroidery.as_mut().zip(ground) {
            embroidery.threads[0].colour = colour;
        }
        trim::start_placing(editor, sample);
    }
}
