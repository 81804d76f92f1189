//! The one selection, which the outfit list, the 3D view and the 2D view all show.

use super::tools::table::Part;
use crate::ops::fabrics::Place;
use crate::render::view::Subject;
use crate::scene::{Detail, Garment, GarmentId, Panel, PanelId, Scene, Trim};
use bevy::prelude::Resource;
use std::sync::Arc;

#[derive(Resource, Default)]
pub(super) struct Selection {
    pub subject: Subject,
    /// The part of the selected panel that the pattern tools work on.
    pub part: Part,
    /// The other points, edges or panels of the same garment that are selected with it.
    pub also: Vec<(PanelId, Part)>,
}

impl Selection {
    /// The garment that is selected, or that the selected panel, print, trim or detail belongs to.
    pub fn garment(&self) -> Option<GarmentId> {
        self.subject.garment()
    }

    /// Selects one part of the selected panel, and nothing else.
    pub fn select_part(&mut self, part: Part) {
        self.part = part;
        self.also.clear();
    }

    /// The selected part, followed by those that are selected with it.
    pub fn parts(&self) -> Vec<(PanelId, Part)> {
        self.panel_id()
            .into_iter()
            .flat_map(|id| [(id, self.part)].into_iter().chain(self.also.iter().copied()))
            .collect()
    }

    pub fn panel_id(&self) -> Option<PanelId> {
        if let Subject::Panel(_, panel) = self.subject { Some(panel) } else { None }
    }

    pub fn panel<'a>(&self, scene: &'a Scene) -> Option<(&'a Garment, &'a Panel)> {
        let garment = scene.garment(self.garment()?)?;
        Some((garment, garment.pattern.panel(self.panel_id()?)?))
    }

    /// The selected trim, with its garment and its index in that garment's list.
    pub fn trim<'a>(&self, scene: &'a Scene) -> Option<(&'a Garment, usize, &'a Arc<Trim>)> {
        let Subject::Trim(id, index) = self.subject else { return None };
        let garment = scene.garment(id)?;
        Some((garment, index, garment.trims.get(index)?))
    }

    pub fn detail<'a>(&self, scene: &'a Scene) -> Option<(&'a Garment, &'a Detail)> {
        let Subject::Detail(id, detail) = self.subject else { return None };
        let garment = scene.garment(id)?;
        Some((garment, garment.pattern.detail_of(detail)?))
    }

    /// What a fabric is for: the selected detail if it has pieces, or the selected panel if it has a fabric of its own, or else the selected or outermost garment.
    pub fn place<'a>(&self, scene: &'a Scene) -> Option<Place<'a>> {
        let garment = self.garment().and_then(|id| scene.garment(id)).or(scene.worn().last())?;
        let detail = self.detail(scene).filter(|(_, detail)| detail.kind.has_pieces()).map(|(_, detail)| detail.id);
        Some(Place {
            garment,
            panel: detail.or(self.panel_id().filter(|panel| garment.panel_fabrics.contains_key(panel))),
        })
    }

    /// The selected panel, or else the front of the selected or outermost garment.
    pub fn panel_or_front<'a>(&self, scene: &'a Scene) -> Option<(&'a Garment, &'a Panel)> {
        let place = Place { panel: self.panel_id(), ..self.place(scene)? };
        Some((place.garment, place.main_panel()))
    }

    /// Selects the scene as a whole if the subject is no longer in it.
    pub fn drop_if_gone(&mut self, scene: &Scene) {
        let exists = match self.subject {
            Subject::Scene | Subject::Body => true,
            Subject::Prop(index) => index < scene.props.len(),
            Subject::Print(id, index) => scene.garment(id).is_some_and(|garment| index < garment.prints.len()),
            Subject::Trim(..) => self.trim(scene).is_some(),
            Subject::Detail(..) => self.detail(scene).is_some(),
            Subject::Garment(id) => scene.garment(id).is_some(),
            Subject::Panel(..) => self.panel(scene).is_some(),
        };
        if !exists {
            self.subject = Subject::Scene;
        }
    }
}
