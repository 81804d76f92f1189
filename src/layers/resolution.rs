//! Resolves the layers of a whole outfit, and applies the result to a scene.

use super::figure::Figure;
use super::probe::Cover;
use super::sheet::Sheet;
use super::sink::{GAP, Sinking};
use super::{LayerMask, MaskedScene, order, swell};
use crate::geometry::mesh::TriMesh;
use crate::mannequin::Landmarks;
use crate::pattern::{roles, sheets};
use crate::scene::{Body, Drape, Garment, GarmentId, Role, Scene};
use glam::Vec3;
use rayon::prelude::*;
use std::sync::Arc;

/// How much of an inner layer is moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Extent {
    Nothing,
    /// Only the cloth that passes under an outer layer's hem is moved. The per-pixel probe hides the rest.
    Hems,
    All,
}

/// The data for resolving an outfit that does not depend on the order of its layers.
#[derive(Default)]
pub(crate) struct Outfit {
    pub(super) figure: Option<Arc<(Figure, Arc<Sheet>)>>,
    /// Each garment's drape with two sheets: the first as draped, and the second lifted out of the body.
    sheets: Vec<(Arc<Drape>, [Arc<Sheet>; 2])>,
}

/// One garment, or the body.
pub(super) struct Layer {
    pub sheet: Arc<Sheet>,
    /// The protrusions in metres between which this layer goes from sinking to making the outer layer swell, as in
    /// `swell::MODELLED`. It is none for a limp layer, which always sinks.
    pub bulk: Option<[f32; 2]>,
    /// Each triangle's place in the order of the layers, counted from the skin.
    pub ranks: Vec<u8>,
    /// Whether the layer keeps its shape instead of swelling over those under it.
    pub is_fixed: bool,
    pub is_opaque: bool,
    /// How far each vertex has sunk, in metres.
    pub depths: Vec<f32>,
    /// Each vertex's clearance to the cloth over it before it sank, or `f32::MAX` if it is uncovered.
    pub clearances: Vec<f32>,
    pub hidden: Vec<bool>,
}

/// A mesh as it was and as it is resolved.
struct Change<T> {
    source: Arc<T>,
    moved: Arc<T>,
    mask: Arc<LayerMask>,
}

pub(crate) struct Resolution {
    pub extent: Extent,
    pub moved_vertices: usize,
    pub hidden_triangles: usize,
    body: Option<Change<TriMesh>>,
    garments: Vec<(GarmentId, Change<Drape>)>,
}

pub(super) fn draped(scene: &Scene) -> impl Iterator<Item = (&Garment, &Arc<Drape>)> {
    scene.worn().filter_map(|garment| Some((garment, garment.drape.as_ref()?)))
}

/// The role of each triangle of a sewn garment.
fn triangle_roles(garment: &Garment, drape: &Drape, body: &Body) -> Vec<Role> {
    if garment.modelled().is_some() {
        return Vec::new();
    }
    let known = roles::completed(&garment.pattern, &Landmarks::of_body(Some(body)));
    let role = |panel: usize| sheets::layering_role(&known, panel);
    let spans = drape.mesh.panels.iter().zip(0..known.panels.len());
    spans.flat_map(|(span, panel)| std::iter::repeat_n(role(panel), span.triangles.len())).collect()
}

impl Outfit {
    /// Prepares a scene's outfit, reusing whatever is unchanged from `before`.
    pub fn new(scene: &Scene, before: &Self) -> Self {
        let mesh = scene.body.as_ref().map(|body| &body.mesh);
        let is_same_body = before.figure.as_ref().map(|figure| Arc::as_ptr(&figure.0.mesh)) == mesh.map(Arc::as_ptr);
        let fresh = |body: &Body| {
            let figure = match before.figure.as_ref().filter(|known| Arc::ptr_eq(&known.0.rest, &body.rest)) {
                Some(known) => known.0.posed(&body.mesh),
                None if body.pose.is_rest() => Figure::new(body),
                None => Figure::new(body).posed(&body.mesh),
            };
            let sheet = Sheet::with(TriMesh::clone(&body.mesh), figure.guides.clone());
            Arc::new((figure, Arc::new(sheet)))
        };
        let figure = if is_same_body { before.figure.clone() } else { scene.body.as_ref().map(fresh) };
        let sheet = |(garment, drape): (&Garment, &Arc<Drape>)| {
            let known = before.sheets.iter().find(|(known, _)| is_same_body && Arc::ptr_eq(known, drape));
            let shape = || TriMesh { positions: drape.positions.clone(), triangles: drape.mesh.sewn_triangles() };
            known.cloned().unwrap_or_else(|| {
                let roles = scene.body.as_ref().map_or(Vec::new(), |body| triangle_roles(garment, drape, body));
                let sheet = Arc::new(Sheet::of_cloth(
                    shape(),
                    (&drape.mesh.panels, &roles),
                    figure.as_ref().map(|figure| &figure.0),
                ));
                (drape.clone(), [sheet.clone(), swell::over_flesh(&sheet)])
            })
        };
        Self { sheets: draped(scene).map(sheet).collect(), figure }
    }

    /// The garments in the scene's order, and then the body. The scene must be the one that it was prepared for.
    pub(super) fn layers(&self, scene: &Scene, are_lifted: bool) -> Vec<Layer> {
        let worn: Vec<_> =
            draped(scene).zip(&self.sheets).map(|((garment, _), (_, sheet))| (&*sheet[0], garment.wearing)).collect();
        let garments = draped(scene).zip(&self.sheets).zip(order::ranks(&worn));
        let garments = garments.map(|(((garment, _), (_, sheet)), ranks)| {
            Layer::new(&sheet[usize::from(are_lifted)], ranks, Some(garment))
        });
        garments
            .chain(self.figure.iter().map(|figure| Layer::new(&figure.1, vec![0; figure.1.parts.len()], None)))
            .collect()
    }

    /// Sinks each layer under those over it, from the outside in. `limit` is then called with the layer's index and
    /// rank, and may hold its vertices back.
    pub(super) fn sink(&self, layers: &mut [Layer], extent: Extent, limit: impl Fn(usize, u8, &mut Layer)) {
        let mut covers = Vec::new();
        for rank in (0..=layers.iter().flat_map(|layer| layer.ranks.iter().max()).copied().max().unwrap_or(0)).rev() {
            let Some((place, layer)) = layers.iter_mut().enumerate().find(|(_, layer)| layer.ranks.contains(&rank))
            else {
                continue;
            };
            let is_own: Vec<bool> = layer.ranks.iter().map(|&own| own == rank).collect();
            if !covers.is_empty() {
                let (depths, clearances) = (&mut layer.depths[..], &mut layer.clearances[..]);
                let mut sinking = Sinking { sheet: &layer.sheet, is_own: &is_own, covers: &covers, depths, clearances };
                sinking.probe_vertices(extent == Extent::All);
                if extent != Extent::Nothing {
                    sinking.pass_under_hems();
                    sinking.ease(extent == Extent::Hems);
                }
                if extent == Extent::All {
                    sinking.pass_under_hollows().into_iter().for_each(|triangle| layer.hidden[triangle] = true);
                }
            }
            limit(place, rank, layer);
            if rank > 0 {
                covers.push(Cover::new(&layer.sheet, &layer.positions(), &is_own, layer.is_opaque));
            }
        }
    }

    pub fn resolve(&self, scene: &Scene, extent: Extent) -> Resolution {
        let mut layers = self.layers(scene, extent == Extent::All);
        if extent == Extent::All && self.figure.is_some() {
            swell::all(&mut layers);
        }
        self.sink(&mut layers, extent, |_, _, _| {});
        let results: Vec<_> = layers.par_iter().map(|layer| (layer.positions(), Arc::new(layer.mask()))).collect();
        let sources =
            draped(scene).map(|(_, drape)| &drape.positions).chain(scene.body.iter().map(|body| &body.mesh.positions));
        let moved_vertices =
            sources.zip(&results).flat_map(|(from, to)| from.iter().zip(&to.0)).filter(|(from, to)| from != to).count();
        let mut results = results.into_iter();
        let garment = |((garment, source), (positions, mask)): ((&Garment, &Arc<Drape>), (Vec<Vec3>, _))| {
            let moved = if positions == source.positions {
                source.clone()
            } else {
                Arc::new(Drape { mesh: source.mesh.clone(), positions, settled: source.settled })
            };
            (garment.id, Change { source: source.clone(), moved, mask })
        };
        let garments = draped(scene).zip(results.by_ref()).map(garment).collect();
        let body = scene.body.as_ref().zip(results.next()).map(|(body, (positions, mask))| {
            let shown = body.mesh.triangles.iter().zip(&mask.hidden).filter(|(_, is_hidden)| !**is_hidden);
            let moved = TriMesh { positions, triangles: shown.map(|(&triangle, _)| triangle).collect() };
            Change {
                source: body.mesh.clone(),
                moved: if moved == *body.mesh { body.mesh.clone() } else { Arc::new(moved) },
                mask,
            }
        });
        Resolution {
            extent,
            moved_vertices,
            hidden_triangles: layers.iter().flat_map(|layer| &layer.hidden).filter(|&&is_hidden| is_hidden).count(),
            body,
            garments,
        }
    }
}

impl Layer {
    fn new(sheet: &Arc<Sheet>, ranks: Vec<u8>, garment: Option<&Garment>) -> Self {
        let (vertices, hidden) = (sheet.guides.len(), vec![false; ranks.len()]);
        let (bulk, is_opaque) = (
            garment.is_some_and(Garment::is_as_modelled).then_some(swell::MODELLED),
            garment.is_none_or(Garment::is_opaque),
        );
        Self {
            sheet: sheet.clone(),
            ranks,
            bulk,
            is_fixed: garment.is_none(),
            is_opaque,
            depths: vec![0.0; vertices],
            clearances: vec![f32::MAX; vertices],
            hidden,
        }
    }

    pub fn positions(&self) -> Vec<Vec3> {
        let vertices = self.sheet.shape.positions.iter().zip(&self.sheet.guides).zip(&self.depths);
        vertices.map(|((position, guide), depth)| position - guide.normal * depth).collect()
    }

    fn mask(&self) -> LayerMask {
        let vertices = self.sheet.guides.iter().zip(&self.depths);
        let mut probes: Vec<_> =
            vertices.map(|(guide, depth)| (-guide.normal * (guide.reach() - depth).max(0.001)).extend(0.0)).collect();
        for (triangle, &rank) in self.sheet.shape.triangles.iter().zip(&self.ranks) {
            triangle.iter().for_each(|&vertex| probes[vertex as usize].w = probes[vertex as usize].w.max(rank.into()));
        }
        probes
            .iter_mut()
            .zip(&self.sheet.guides)
            .for_each(|(probe, guide)| probe.w += LayerMask::ZONE_STEP * guide.zone.number());
        let room = |(clearance, depth): (&f32, &f32)| {
            if clearance + depth < -GAP / 2.0 { LayerMask::BURIED } else { (clearance + depth).max(GAP) }
        };
        let headroom = self.clearances.iter().zip(&self.depths).map(room).collect();
        LayerMask {
            is_as_modelled: self.bulk == Some(swell::MODELLED),
            ranks: self.ranks.clone(),
            hidden: self.hidden.clone(),
            headroom,
            probes,
        }
    }
}

impl Resolution {
    /// Puts the resolved meshes in place of those that they were made from. Cloth that has moved since then keeps its
    /// probes and, unless the extent is `All`, has the same displacements added to its new positions.
    pub fn apply(&self, scene: Scene) -> MaskedScene {
        let mut masked = MaskedScene::unresolved(scene);
        let MaskedScene { scene, body_mask, garment_masks } = &mut masked;
        let is_stale = |(id, change): &(GarmentId, Change<Drape>)| {
            scene
                .garment(*id)
                .and_then(|garment| garment.drape.as_ref())
                .is_none_or(|drape| !Arc::ptr_eq(drape, &change.source))
        };
        let is_valid = self.extent != Extent::All || !self.garments.iter().any(is_stale);
        let probes_alone = |mask: &Arc<LayerMask>| {
            if is_valid {
                mask.clone()
            } else {
                Arc::new(LayerMask { ranks: mask.ranks.clone(), probes: mask.probes.clone(), ..LayerMask::default() })
            }
        };
        if let Some((body, change)) = scene
            .body
            .as_mut()
            .zip(self.body.as_ref())
            .filter(|(body, change)| body.mesh.triangles == change.source.triangles)
        {
            *body_mask = probes_alone(&change.mask);
            if is_valid && Arc::ptr_eq(&body.mesh, &change.source) {
                body.mesh = change.moved.clone();
            }
        }
        for (id, Change { source, moved, mask }) in &self.garments {
            let Some(garment) = scene.garments.iter_mut().find(|garment| garment.id == *id) else { continue };
            let Some(drape) = garment.drape.as_mut().filter(|drape| Arc::ptr_eq(&drape.mesh, &source.mesh)) else {
                continue;
            };
            if is_valid && Arc::ptr_eq(drape, source) {
                *drape = moved.clone();
            } else if is_valid && !Arc::ptr_eq(source, moved) {
                let moves = moved.positions.iter().zip(&source.positions).map(|(to, from)| to - from);
                Arc::make_mut(drape).positions.iter_mut().zip(moves).for_each(|(position, step)| *position += step);
            }
            garment_masks.insert(*id, probes_alone(mask));
        }
        masked
    }
}

/// The scene with its layers in order, to export.
pub(crate) fn as_worn(scene: &Scene, extent: Extent) -> MaskedScene {
    Outfit::new(scene, &Outfit::default()).resolve(scene, extent).apply(scene.clone())
}
