//! Painted maps as a whole: from and to files, and under a print or a trim.

use super::jobs::Kind;
use super::{Editor, Notice};
use crate::disk;
use crate::formats::map_picture::MapPicture;
use crate::geometry::polygon::{Filled, distance_outside};
use crate::ops::fabrics::Place;
use crate::ops::maps;
use crate::pattern::painting::Canvas;
use crate::render::view::Subject;
use crate::scene::{Arrangement, Edit, GarmentId, Layout, MapKind, PanelId, PanelPoint};
use glam::Vec2;
use std::path::PathBuf;

/// Metres of cloth around a design that are made rigid with it.
const BORDER: f32 = 0.004;

impl Editor {
    /// The selected panel, or else the garment's front.
    pub(super) fn painted_panel(&self) -> Option<(GarmentId, PanelId)> {
        let panel = if let Subject::Panel(_, panel) = self.selection { Some(panel) } else { None };
        self.selected_place().map(|place| (place.garment.id, Place { panel, ..place }.main_panel().id))
    }

    pub(super) fn import_map(&mut self, path: PathBuf) {
        let (Some((id, panel)), kind) = (self.painted_panel(), self.tools.painter.kind) else { return };
        self.jobs.start(
            Kind::Import,
            format!("Reading {}", disk::stem(&path)),
            move |_| MapPicture::read(&path, kind),
            move |editor, picture| {
                let garment = editor.scene().garment(id);
                let laid = garment.and_then(|garment| {
                    Some(maps::lay(&picture, kind, garment, garment.pattern.panel(panel)?, None, None))
                });
                laid.and_then(|laid| editor.or_tell(laid)).into_iter().for_each(|edit| _ = editor.edit(edit));
            },
        );
    }

    pub(super) fn export_map(&mut self, path: PathBuf) {
        let (Some((id, panel)), kind, name) = (self.painted_panel(), self.tools.painter.kind, disk::stem(&path)) else {
            return;
        };
        let Some((garment, panel)) =
            self.scene().garment(id).and_then(|garment| Some((garment.clone(), garment.pattern.panel(panel)?.clone())))
        else {
            return;
        };
        let work = move |_: &_| maps::export(kind, &garment, &panel, &path);
        self.jobs.start(Kind::Export, format!("Exporting {name}"), work, move |editor, ()| {
            editor.notice = Some(Notice::Done(format!("Exported {name}")))
        });
    }

    /// Of the selected print or trim, if it is placed once: its middle, its angle, and its outlines about them.
    pub(super) fn footprint(&self) -> Option<(PanelPoint, f32, Vec<Vec<Vec2>>)> {
        let rectangle =
            |(min, max): (Vec2, Vec2)| vec![vec![min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)]];
        if let Subject::Print(id, index) = self.selection {
            let print = self.scene().garment(id)?.prints.get(index).filter(|print| print.layout == Layout::Placed)?;
            return Some((print.at, print.angle_degrees, rectangle((-print.size() / 2.0, print.size() / 2.0))));
        }
        let (garment, index, trim) = self.selected_trim()?;
        let Arrangement::Once(at) = trim.arrangement else { return None };
        let scale = Vec2::new(if trim.flipped { -1.0 } else { 1.0 }, 1.0) * trim.size;
        let own = trim.outline.iter().map(|edge| edge.iter().map(|&point| point * scale).collect()).collect();
        Some((
            at,
            trim.angle_degrees,
            if trim.outline.is_empty() { rectangle(self.laid(garment.id, index)?.piece_bounds()) } else { own },
        ))
    }

    pub(super) fn make_rigid(&mut self) {
        let (Some((at, degrees, outlines)), Some(garment)) =
            (self.footprint(), self.selection.garment().and_then(|id| self.scene().garment(id)))
        else {
            return;
        };
        let (mut canvas, filled, back) =
            (Canvas::new(garment, MapKind::Rigidity), Filled::new(&outlines), Vec2::from_angle(-degrees.to_radians()));
        let radius = outlines.iter().flatten().map(|point| point.length()).fold(0.0, f32::max) + BORDER;
        let is_under =
            |own: Vec2| filled.contains(own) || outlines.iter().any(|outline| distance_outside(outline, own) < BORDER);
        canvas.around(at, radius, |offset, old, _| if is_under(back.rotate(offset)) { Vec2::X } else { old });
        if self.edit(Edit::SetMaps(garment.id, canvas.maps)) {
            self.notice = Some(Notice::Done("The cloth under it is painted rigid".to_owned()));
        }
    }
}
