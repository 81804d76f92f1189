//! The library's public API.

use crate::error::Error;
use crate::ops::{bodies, garments};
use crate::scene::{self, Edit, Scene};
use crate::{cloth, export};
use std::path::Path;

/// A mannequin with its garments: the contents of a `.toile` file.
#[derive(Clone)]
pub struct Design(Scene);

impl Design {
    /// Starts a scene with no garments. `body` is a preset's name, an OBJ or glTF avatar, a YAML or CSV file of
    /// measurements, or `none`.
    pub fn new(body: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self(Scene::new(bodies::body_from(body.as_ref(), Default::default())?.value)))
    }

    /// Reads a `.toile` file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        scene::file::open(path.as_ref()).map(Self)
    }

    /// Writes a `.toile` file. If that fails, any file already there is untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        scene::file::save(&self.0, path.as_ref())
    }

    /// Adds a garment as the outermost layer. `source` is a block's name, or a GarmentCode, DXF, SVG, OBJ or glTF file.
    pub fn add_garment(&mut self, source: impl AsRef<Path>) -> Result<(), Error> {
        let garment = garments::garment_from(source.as_ref(), None, &self.0)?.value;
        self.0.apply(Edit::AddGarment(garment))
    }

    /// Applies a JSON list of operations, as `toile edit` does, and returns its warnings. If one fails, nothing is changed.
    pub fn edit(&mut self, operations: &str) -> Result<Vec<String>, Error> {
        crate::ops::editing::script::run(&mut self.0, operations).map(|(_, warnings)| warnings)
    }

    /// What the scene holds, as the JSON of `toile inspect`.
    pub fn inspect(&self) -> String {
        crate::ops::inventory::of_scene(&self.0).1.to_string()
    }

    /// What is wrong with the scene as it is: the verdict on its drape, and any trims that are off their panels.
    pub fn warnings(&self) -> Vec<String> {
        let findings = cloth::verdict::Verdict::of(&self.0).findings.into_iter().map(|finding| finding.text);
        findings
            .chain(cloth::verdict::stale_warnings(&self.0))
            .chain(crate::attachments::off_panel_warnings(&self.0))
            .collect()
    }

    /// Sews what is not yet sewn and simulates. Returns whether the cloth came to rest.
    pub fn drape(&mut self) -> Result<bool, Error> {
        cloth::drape(&mut self.0, |_| Ok(())).map(|outcome| outcome.settled)
    }

    /// Turns on layer resolution, so that no inner garment shows through an outer one in later exports.
    pub fn resolve(&mut self) -> Result<(), Error> {
        self.0.apply(Edit::SetResolved(true))
    }

    /// Writes the format that the path's extension names. A garment with no drape is draped first.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        export::export(&self.0, path.as_ref(), Default::default(), |_| Ok(())).map(drop)
    }
}
