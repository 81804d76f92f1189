//! A garment whose plies hang free is draped as one garment for each ply, from the inside out. Each is sewn alone and
//! put in order among the layers, so a lining or a belt cannot come out on the wrong side.

use crate::error::Result;
use crate::mannequin::Landmarks;
use crate::pattern::sheets::{Assembly, layering_role, orders, part};
use crate::pattern::{arrange, roles, triangulate::triangulate};
use crate::scene::{DRAFT_SPACING_MM, Drape, Garment, GarmentId, PanelId, Role};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A garment of the scene, and the sheets that stand for it in the simulation.
pub(super) struct Whole {
    pub garment: Garment,
    pub sheets: Vec<GarmentId>,
    /// How its mesh is made from those of its sheets, with the drape that stands in for panels that are not yet on the
    /// body. It is `None` if one sheet is all of it.
    assembly: Option<(Assembly, Option<Drape>)>,
}

impl Whole {
    /// Returns the garment's sheets too, innermost first. `unused` gives ids for them.
    pub fn split(
        garment: &Garment,
        figure: &Landmarks,
        unused: &mut impl Iterator<Item = GarmentId>,
    ) -> (Self, Vec<Garment>) {
        let mut sheets = vec![garment.clone()];
        if garment.modelled().is_none() {
            let (mut known, orders) = (roles::completed(&garment.pattern, figure), orders(&garment.pattern));
            let layering: Vec<Role> = (0..orders.len()).map(|panel| layering_role(&known, panel)).collect();
            known.panels.iter_mut().zip(layering).for_each(|(panel, role)| panel.role = Some(role));
            let plies = BTreeSet::from_iter(&orders);
            let sheet = |(&ply, id): (&i8, GarmentId)| {
                let is_own =
                    |id: PanelId| known.panels.iter().zip(&orders).any(|(panel, &own)| panel.id == id && own == ply);
                let pattern = part(&known, is_own);
                let own_part = |drape: &Arc<Drape>| Arc::new(Assembly::new(&pattern, &[&drape.mesh]).drape(&[drape]));
                let (id, drape) = if plies.len() == 1 {
                    (garment.id, garment.drape.clone())
                } else {
                    (id, garment.drape.as_ref().map(own_part))
                };
                Garment { id, drape, pattern: Arc::new(pattern), ..garment.clone() }
            };
            sheets = plies.iter().copied().zip(unused).map(sheet).collect();
        }
        (
            Self { garment: garment.clone(), sheets: sheets.iter().map(|sheet| sheet.id).collect(), assembly: None },
            sheets,
        )
    }

    fn drapes<'a>(&self, sheets: &'a [Garment]) -> Vec<&'a Arc<Drape>> {
        self.sheets.iter().filter_map(|&id| sheets.iter().find(|sheet| sheet.id == id)?.drape.as_ref()).collect()
    }

    /// Whether some of its panels are on the body and others are not yet.
    #[cfg(feature = "app")]
    pub fn is_partly_on(&self) -> bool {
        self.assembly.as_ref().is_some_and(|(_, loose)| loose.is_some())
    }

    /// Call this whenever the meshes of its sheets may have changed.
    pub fn assemble(&mut self, sheets: &[Garment]) -> Result<()> {
        let (pattern, drapes) = (&self.garment.pattern, self.drapes(sheets));
        let is_complete = drapes.iter().map(|drape| drape.mesh.panels.len()).sum::<usize>() == pattern.panels.len();
        self.assembly = None;
        if drapes.len() > usize::from(is_complete) {
            let loose =
                || triangulate(pattern, DRAFT_SPACING_MM).or_else(|_| triangulate(pattern, drapes[0].mesh.spacing_mm));
            let loose = (!is_complete).then(loose).transpose()?.map(|mesh| arrange::placed(pattern, &mesh));
            let meshes: Vec<_> =
                drapes.iter().map(|drape| &*drape.mesh).chain(loose.iter().map(|own| &*own.mesh)).collect();
            let mut assembly = Assembly::new(pattern, &meshes);
            // What is derived from a mesh is kept for as long as its address is.
            if let Some(stored) = self.garment.drape.as_ref().filter(|stored| stored.mesh == assembly.mesh) {
                assembly.mesh = stored.mesh.clone();
            }
            self.assembly = Some((assembly, loose));
        }
        Ok(())
    }

    /// The drape of the whole garment, from those of its sheets.
    pub fn drape(&self, sheets: &[Garment]) -> Option<Arc<Drape>> {
        let drapes = self.drapes(sheets);
        let Some((assembly, loose)) = &self.assembly else { return drapes.first().copied().cloned() };
        Some(Arc::new(assembly.drape(&drapes.into_iter().map(|drape| &**drape).chain(loose).collect::<Vec<_>>())))
    }

    /// The sheet that has a vertex of the whole garment's drape, and the vertex's index there.
    pub fn locate(&self, vertex: u32) -> Option<(GarmentId, u32)> {
        let (sheet, vertex) =
            self.assembly.as_ref().map_or(Some((0, vertex)), |own| own.0.sources.get(vertex as usize).copied())?;
        Some((*self.sheets.get(sheet)?, vertex))
    }
}
