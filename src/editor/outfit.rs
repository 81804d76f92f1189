//! Adding and removing garments and props.

use super::Editor;
use super::jobs::Kind;
use crate::formats::model::{self, Use};
use crate::geometry::solid::Solid;
use crate::mannequin::{self, Reading};
use crate::ops::{bodies, garments};
use crate::render::view::Subject;
use crate::scene::{Alterations, Edit, Garment, Prop};
use glam::Vec3;
use std::path::PathBuf;

impl Editor {
    /// `source` is a block's name or a pattern or mesh file.
    pub(super) fn add_garment(&mut self, source: PathBuf) {
        let (scene, label) = (self.scene().clone(), format!("Adding {}", crate::disk::stem(&source)));
        let work = move |_: &_| garments::garment_from(&source, None, &scene);
        self.jobs.start(Kind::Import, label, work, |editor, garment| {
            if editor.edit_layers(Edit::AddGarment(garment.value)) {
                editor.selection =
                    editor.scene().garments.last().map_or(Subject::Scene, |added| Subject::Garment(added.id));
                editor.warn(&garment.warnings);
            }
        });
    }

    pub(super) fn alter(&mut self, garment: &Garment, alterations: Alterations) {
        let altered = bodies::altered(self.scene(), garment, alterations);
        self.or_tell(altered).into_iter().for_each(|altered| _ = self.edit(Edit::Redraft(Box::new(altered))));
    }

    /// A dropped mesh does not say what it is for.
    pub(super) fn import_mesh(&mut self, path: PathBuf) {
        let (label, file) = (format!("Reading {}", crate::disk::stem(&path)), path.clone());
        self.jobs.start(
            Kind::Import,
            label,
            move |_| match model::guess_use(&file)? {
                Use::Trim if mannequin::import(&file, Reading::default()).is_ok() => Ok(Use::Body),
                guess => Ok(guess),
            },
            |editor, guess| match guess {
                Use::Body => editor.choose_body(path),
                Use::Garment => editor.add_garment(path),
                Use::Trim => editor.import_trim(path),
            },
        );
    }

    /// On the floor, beside the body and the other props.
    pub(super) fn add_prop(&mut self, shape: Solid) {
        let (scene, half) = (self.scene(), shape.size() / 2.0);
        let body_side = scene.body.as_ref().map(|_| 0.35);
        let sides = scene.props.iter().map(|prop| prop.centre.x + prop.shape.size().x / 2.0).chain(body_side);
        let x = sides.reduce(f32::max).map_or(0.0, |side| side + 0.05 + half.x);
        let props = [&scene.props[..], &[Prop { shape, centre: Vec3::new(x, half.y, 0.0) }]].concat();
        if self.edit(Edit::SetProps(props)) {
            self.selection = Subject::Prop(self.scene().props.len() - 1);
            self.panels.frame(Subject::Scene);
        }
    }

    pub(super) fn delete_selection(&mut self) {
        let mut props = self.scene().props.clone();
        match std::mem::take(&mut self.selection) {
            Subject::Garment(id) | Subject::Panel(id, _) => drop(self.edit(Edit::RemoveGarment(id))),
            Subject::Print(id, index) => self.change_prints(id, |prints| _ = prints.remove(index)),
            Subject::Trim(id, index) => drop(self.edit(Edit::RemoveTrim(id, index))),
            Subject::Prop(index) => {
                props.remove(index);
                self.edit(Edit::SetProps(props));
            }
            Subject::Scene | Subject::Body => {}
        }
    }

    pub(super) fn duplicate_selection(&mut self) {
        if let Subject::Prop(index) = self.selection {
            self.add_prop(self.scene().props[index].shape);
        } else if let Subject::Trim(..) = self.selection {
            self.duplicate_trim();
        } else if let Subject::Print(id, index) = self.selection {
            self.change_prints(id, |prints| {
                let mut copy = prints[index].clone();
                copy.at.flat += glam::Vec2::new(0.02, -0.02);
                prints.insert(index + 1, copy);
            });
        } else if let Some(garment) = self.selection.garment().and_then(|id| self.scene().garment(id)) {
            self.edit_layers(Edit::AddGarment(Garment {
                drape: garment.first_drape(),
                pins: Vec::new(),
                ..garment.clone()
            }));
        }
    }
}
