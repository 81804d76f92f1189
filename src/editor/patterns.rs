//! Changes to the pattern of a garment, whichever tool or field asks for them.

use super::Editor;
use super::jobs::Kind;
use super::tools::table::Part;
use crate::error::Result;
use crate::formats::picture;
use crate::mannequin::Landmarks;
use crate::pattern::drafting::{self, outline, panels};
use crate::pattern::{redraft::redrafted, spots, suggest::suggest};
use crate::render::view::Subject;
use crate::scene::{Edit, Fabric, Garment, GarmentId, Panel, PanelId, Pattern, Tracing};
use glam::Vec2;
use std::path::PathBuf;
use std::sync::Arc;

impl Editor {
    /// As it is now, with its panels kept where they lie in the 2D view. A ready-made garment has no pattern to change.
    pub(super) fn ready_to_redraft(&mut self, id: GarmentId) -> Option<Garment> {
        self.store_drapes();
        let garment = self.scene().garment(id)?.clone();
        if garment.modelled().is_some() {
            self.warn(&[format!("{} is ready-made, so it has no pattern to change.", garment.name)]);
            return None;
        }
        Some(Garment { table: self.panels.offsets(id), ..garment })
    }

    /// Returns what `change` did, if the result was accepted.
    pub(super) fn redraft<T>(&mut self, id: GarmentId, change: impl FnOnce(&mut Pattern) -> Result<T>) -> Option<T> {
        self.ready_to_redraft(id).and_then(|garment| self.redraft_from(&garment, change))
    }

    /// For a change after which the panels are laid out and sewn afresh.
    pub(super) fn recut<T>(&mut self, id: GarmentId, change: impl FnOnce(&mut Pattern) -> Result<T>) -> Option<T> {
        let garment = Garment { drape: None, table: Default::default(), ..self.ready_to_redraft(id)? };
        self.redraft_from(&garment, change)
    }

    pub(super) fn redraft_from<T>(
        &mut self,
        garment: &Garment,
        change: impl FnOnce(&mut Pattern) -> Result<T>,
    ) -> Option<T> {
        let mut pattern = Pattern::clone(&garment.pattern);
        let done = self.or_tell(change(&mut pattern))?;
        let changed = pattern.panels.iter().filter(|panel| garment.pattern.panel(panel.id) != Some(panel));
        self.tools.drafter.knot = changed.into_iter().find_map(|panel| {
            let (offset, knot) = (garment.table.get(&panel.id)?, panel.knot()?);
            Some((panel.outline().into_iter().map(|point| point + offset).collect(), knot + offset))
        });
        let new = self.or_tell(redrafted(garment, pattern))?;
        let is_loose = new.drape.is_none();
        self.edit(Edit::Redraft(Box::new(new))).then(|| {
            if is_loose {
                self.simulation.abandon();
                self.refresh();
            }
            done
        })
    }

    pub(super) fn selected_panel(&self) -> Option<(&Garment, &Panel)> {
        let Subject::Panel(id, panel) = self.selection else { return None };
        self.scene().garment(id).and_then(|garment| Some((garment, garment.pattern.panel(panel)?)))
    }

    /// It joins the selected garment, or starts one. `points` are on the table.
    pub(super) fn add_panel(&mut self, points: &[Vec2]) {
        let middle = panels::through(points).centre();
        let panel = panels::through(&points.iter().map(|point| point - middle).collect::<Vec<_>>());
        self.tools.drafter.knot = panel.knot().map(|knot| (points.to_vec(), knot + middle));
        let add = |pattern: &mut Pattern| {
            let id = panels::add(pattern, panel);
            spots::park(pattern, &[id]);
            id
        };
        let owner = self
            .selection
            .garment()
            .filter(|&id| self.scene().garment(id).is_some_and(|garment| garment.modelled().is_none()));
        let new = Garment::new("Pattern", Pattern::default(), Fabric::default());
        let mut garment = owner.and_then(|id| self.ready_to_redraft(id)).unwrap_or(new);
        let mut pattern = Pattern::clone(&garment.pattern);
        let id = add(&mut pattern);
        garment.table.insert(id, middle);
        let is_added = match owner {
            Some(_) => self.redraft_from(&garment, |old| Ok(std::mem::replace(old, pattern))).is_some(),
            None => self.edit(Edit::AddGarment(Garment { pattern: Arc::new(pattern), ..garment })),
        };
        if let Some(owner) = owner.or(self.scene().garments.last().map(|garment| garment.id)).filter(|_| is_added) {
            (self.selection, self.tools.drafter.part) = (Subject::Panel(owner, id), Part::Inside);
            self.panels.frame_figure();
        }
    }

    /// The selected point, line or notch, or else the panel.
    pub(super) fn delete_part(&mut self, id: GarmentId, panel: PanelId) {
        let part = std::mem::take(&mut self.tools.drafter.part);
        if part == Part::Inside && self.scene().garment(id).is_some_and(|garment| garment.pattern.panels.len() == 1) {
            self.edit(Edit::RemoveGarment(id));
            return;
        }
        self.redraft(id, |pattern| {
            let markings = pattern.panels.iter_mut().find(|own| own.id == panel).map(|own| &mut own.markings);
            match (part, markings) {
                (Part::Point(index), _) => outline::remove_point(pattern, panel, index)?,
                (Part::Line(index) | Part::LinePoint(index, _), Some(own)) if index < own.lines.len() => {
                    drop(own.lines.remove(index))
                }
                (Part::Notch(index), Some(own)) if index < own.notches.len() => drop(own.notches.remove(index)),
                (Part::Fold(index, _), _) if index < pattern.folds.len() => drop(pattern.folds.remove(index)),
                (Part::Inside, _) => panels::remove(pattern, panel),
                _ => {}
            }
            drafting::follow(pattern, panel);
            Ok(())
        });
    }

    pub(super) fn suggest_sewing(&mut self, id: GarmentId) {
        let figure = Landmarks::of_body(self.scene().body.as_ref());
        let left = self.recut(id, |pattern| {
            let (sewn, unused) = suggest(pattern, &figure)?;
            *pattern = sewn;
            Ok(unused.iter().filter_map(|&id| Some(pattern.panel(id)?.name.clone())).collect::<Vec<_>>())
        });
        if let Some(left) = left.filter(|left| !left.is_empty()) {
            self.warn(&[format!("No place was found for: {}", left.join(", "))]);
        }
        self.panels.frame(Subject::Scene);
    }

    pub(super) fn import_tracing(&mut self, path: PathBuf) {
        let label = format!("Reading {}", crate::disk::stem(&path));
        self.jobs.start(
            Kind::Import,
            label,
            move |_| picture::read(&path),
            |editor, read| {
                let width = read.value.stated_width.filter(|width| (0.2..8.0).contains(width)).unwrap_or(0.8);
                let (centre, picture) = (editor.panels.middle_of_table(), Arc::new(read.value.picture));
                editor.edit(Edit::SetTracing(Some(Tracing { centre, width, picture })));
            },
        );
    }
}
