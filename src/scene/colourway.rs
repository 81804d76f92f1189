//! Named sets of fabrics and colours for one design.

use super::{Fabric, Garment, GarmentId, Ink, PanelId, Picture, Print, Scene, Trim};
use crate::error::{Error, Result, ensure};
use std::collections::BTreeMap;
use std::sync::Arc;

const MAX_COLOURWAYS: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Colourway {
    pub name: String,
    pub(super) garments: BTreeMap<GarmentId, GarmentColours>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct GarmentColours {
    pub(super) fabric: Fabric,
    pub(super) panel_fabrics: BTreeMap<PanelId, Fabric>,
    pub(super) has_own_colours: bool,
    pub(super) trims: Vec<TrimColours>,
    /// Those of the garment, and then those of its appliqués.
    pub(super) prints: Vec<PrintColours>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct PrintColours {
    pub(super) name: String,
    pub(super) inks: Vec<Ink>,
    pub(super) picture: Arc<Picture>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct TrimColours {
    pub(super) name: String,
    pub(super) colours: Vec<[u8; 3]>,
    pub(super) accent: [u8; 3],
    pub(super) threads: Vec<[u8; 3]>,
    pub(super) fabric: Option<Fabric>,
}

impl Garment {
    /// Its own prints, and then those of its appliqués.
    pub(super) fn all_prints(&self) -> impl Iterator<Item = &Print> {
        self.prints.iter().chain(self.trims.iter().filter_map(|trim| trim.applique.as_ref()?.print.as_ref()))
    }

    pub(super) fn applique_prints_mut(trims: &mut [Arc<Trim>]) -> impl Iterator<Item = &mut Print> {
        let printed = trims.iter_mut().filter(|trim| trim.applique.as_ref().is_some_and(|own| own.print.is_some()));
        printed.filter_map(|trim| Arc::make_mut(trim).applique.as_mut()?.print.as_mut())
    }
}

impl Colourway {
    /// Whether the scene is in this colourway. One from a file of format 1 says nothing of prints.
    #[cfg(feature = "app")]
    pub fn is_worn_in(&self, scene: &Scene) -> bool {
        let mut present = Self::of(scene, &self.name);
        for (id, colours) in &mut present.garments {
            colours.prints.retain(|_| self.garments.get(id).is_some_and(|kept| !kept.prints.is_empty()));
        }
        present == *self
    }

    /// Records the scene's current fabrics and colours.
    pub fn of(scene: &Scene, name: &str) -> Self {
        let colours = |trim: &Arc<Trim>| {
            let threads = trim.embroidery.iter().flat_map(|own| &own.threads).map(|thread| thread.colour).collect();
            let fabric = trim.applique.as_ref().map(|applique| applique.fabric.clone());
            TrimColours { name: trim.name.clone(), colours: trim.colours.clone(), accent: trim.accent, threads, fabric }
        };
        let inked = |print: &Print| PrintColours {
            name: print.name.clone(),
            inks: print.inks.clone(),
            picture: print.picture.clone(),
        };
        let garments = scene.garments.iter().map(|own| {
            let (fabric, panel_fabrics, trims) =
                (own.fabric.clone(), own.panel_fabrics.clone(), own.trims.iter().map(colours).collect());
            let prints = own.all_prints().map(inked).collect();
            (own.id, GarmentColours { fabric, panel_fabrics, has_own_colours: own.has_own_colours, trims, prints })
        });
        Self { name: name.trim().to_owned(), garments: garments.collect() }
    }
}

impl Scene {
    pub(super) fn find_colourway(&self, name: &str) -> Result<usize> {
        let found = self.colourways.iter().position(|known| known.name.to_lowercase() == name.trim().to_lowercase());
        let names: Vec<&str> = self.colourways.iter().map(|known| &*known.name).collect();
        found.ok_or_else(|| {
            Error::new(format!("there is no colourway called \"{name}\"; the scene has: {}", names.join(", ")))
        })
    }

    /// Saves the current fabrics and colours, replacing any colourway of the same name.
    pub(super) fn keep_colourway(&mut self, name: &str) {
        let new = Colourway::of(self, name);
        match self.find_colourway(name) {
            Ok(known) => self.colourways[known] = new,
            Err(_) => self.colourways.push(new),
        }
    }

    /// Applies a colourway. Garments and trims that were added after it was saved are unchanged, and so are the drapes.
    pub(super) fn wear_colourway(&mut self, name: &str) -> Result<()> {
        let mut kept = self.colourways[self.find_colourway(name)?].garments.clone();
        for (garment, mut colours) in
            self.garments.iter_mut().filter_map(|own| kept.remove(&own.id).map(|colours| (own, colours)))
        {
            colours.panel_fabrics.retain(|&panel, _| garment.pattern.has_piece(panel));
            garment.fabric = colours.fabric;
            garment.panel_fabrics = colours.panel_fabrics;
            garment.has_own_colours = colours.has_own_colours;
            for print in garment.prints.iter_mut().chain(Garment::applique_prints_mut(&mut garment.trims)) {
                if let Some(index) = colours.prints.iter().position(|own| own.name == print.name) {
                    let own = colours.prints.remove(index);
                    print.inks = own.inks;
                    print.picture = own.picture;
                }
            }
            for trim in &mut garment.trims {
                let Some(own) =
                    colours.trims.iter().position(|own| own.name == trim.name).map(|index| colours.trims.remove(index))
                else {
                    continue;
                };
                let trim = Arc::make_mut(trim);
                trim.colours = own.colours;
                trim.accent = own.accent;
                if let Some((applique, fabric)) = trim.applique.as_mut().zip(own.fabric) {
                    applique.fabric = fabric;
                }
                trim.embroidery
                    .iter_mut()
                    .flat_map(|design| &mut design.threads)
                    .zip(own.threads)
                    .for_each(|(thread, colour)| thread.colour = colour);
            }
        }
        Ok(())
    }

    /// Removes a garment from every colourway, because its id may be reused for another garment.
    pub(super) fn forget_in_colourways(&mut self, id: GarmentId) {
        self.colourways.iter_mut().for_each(|colourway| drop(colourway.garments.remove(&id)));
    }

    pub(super) fn validate_colourways(&self) -> Result<()> {
        ensure!(self.colourways.len() <= MAX_COLOURWAYS, "a scene can hold {MAX_COLOURWAYS} colourways at most");
        ensure!(self.colourways.iter().all(|colourway| !colourway.name.is_empty()), "a colourway needs a name");
        let prints = self.colourways.iter().flat_map(|own| own.garments.values()).flat_map(|own| &own.prints);
        ensure!(prints.into_iter().all(|print| !print.picture.bytes.is_empty()), "a colourway's print is missing");
        Ok(())
    }
}
