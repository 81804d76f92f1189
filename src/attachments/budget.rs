//! Chooses how each trim is exported, so that the file and the memory that it takes stay within bounds.

use super::shape::Mesh;
use super::{Batch, PlacedTrim, TOLERANCES, shapes};
use crate::error::{Result, ensure};
use crate::pattern::details::stitching::all_trims;
use crate::scene::{GarmentId, Hold, Scene, Trim};
use std::collections::HashSet;
use std::sync::Arc;

/// Above this many triangles, which are about 45 MB of glTF, rigid pieces are written in a way that looks the same but
/// takes less room.
const MAX_IN_FULL: usize = 1_000_000;
/// The coarsest level of detail that looks the same as the true shape.
const LAST_UNNOTICED_LEVEL: usize = 2;
/// Above this many triangles, which are about 250 MB of OBJ, the heaviest trims lose detail that may be missed.
const MAX_WANTED: usize = 4_000_000;
/// No more triangles than this are written, or built from the designer's own models.
const MAX_TRIANGLES: usize = 6_000_000;

/// Whether a rigid piece may be written once, with a transform for each of its copies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Instancing {
    Never,
    IfLarge,
    Always,
}

/// A trim, and the way in which it will be written.
pub(super) struct Entry {
    pub garment: GarmentId,
    pub placed: Arc<PlacedTrim>,
    is_instanced: bool,
    /// The level of detail. For a designer's model it may pass the last of [`TOLERANCES`], and each level beyond doubles
    /// the tolerance.
    level: usize,
    /// The mesh at such a level.
    coarser: Option<Mesh>,
    triangles: usize,
}

/// Every trim of the garments that are worn.
#[derive(Default)]
pub(crate) struct Budget {
    pub(super) entries: Vec<Entry>,
    /// What was instanced or simplified without being asked for.
    pub(super) warnings: Vec<String>,
}

fn is_rigid(batch: &Batch) -> bool {
    batch.shape.hold == Hold::Point && batch.shape.droop == 0.0
}

impl Entry {
    pub fn is_instanced(&self, batch: &Batch) -> bool {
        self.is_instanced && is_rigid(batch)
    }

    pub fn mesh<'a>(&'a self, batch: &'a Batch) -> &'a Mesh {
        self.coarser.as_ref().unwrap_or_else(|| &batch.shape.levels[self.level])
    }

    /// The distance in metres by which the mesh may differ from the true shape.
    fn tolerance(&self) -> f32 {
        let last = TOLERANCES.len() - 1;
        TOLERANCES[self.level.min(last)] * 2.0_f32.powi(self.level.saturating_sub(last) as i32)
    }

    fn count(&mut self) {
        let mut originals = HashSet::new();
        let written = |batch: &Arc<Batch>| {
            let is_written =
                |colour| !self.is_instanced(batch) || originals.insert((Arc::as_ptr(&batch.shape), colour));
            let colours = batch.instances.iter().map(|instance| instance.colour);
            colours.map(is_written).filter(|&is_written| is_written).count() * self.mesh(batch).triangles.len()
        };
        self.triangles = self.placed.batches.iter().map(written).sum();
    }

    fn has_rigid_copies(&self) -> bool {
        self.placed.batches.iter().any(|batch| is_rigid(batch) && batch.instances.len() > 1)
    }

    /// A model is coarsened until its cells are a quarter of its width. After that it would not be recognised.
    fn can_coarsen(&self) -> bool {
        let trim = &self.placed.trim;
        self.level + 1 < TOLERANCES.len() || (trim.model.is_some() && 4.0 * self.tolerance() <= trim.size / 4.0)
    }

    fn coarsen(&mut self) {
        let finer = self.placed.batches.first().filter(|_| self.level + 1 >= TOLERANCES.len());
        let finer = finer.map(|batch| self.mesh(batch).clone());
        self.level += 1;
        self.coarser = finer.map(|mesh| shapes::model::clustered(mesh, 2.0 * self.tolerance()));
    }
}

impl Budget {
    /// It needs no drape, so a scene that is too large is refused before any long work.
    pub fn of(scene: &Scene, instancing: Instancing) -> Result<Self> {
        check_models(scene)?;
        let (mut budget, mut known) = (Self::default(), Vec::new());
        for (garment, trim) in
            scene.worn().flat_map(|garment| all_trims(garment).into_iter().map(move |trim| (garment, trim)))
        {
            let placed = PlacedTrim::new(&trim, &garment.pattern, &garment.maps, &known);
            known.push(placed.clone());
            let is_instanced = instancing == Instancing::Always;
            budget.entries.push(Entry {
                garment: garment.id,
                placed,
                is_instanced,
                level: 0,
                coarser: None,
                triangles: 0,
            });
        }
        budget.entries.iter_mut().for_each(Entry::count);
        if instancing == Instancing::IfLarge {
            let can_instance = |entry: &Entry| !entry.is_instanced && entry.has_rigid_copies();
            budget.reduce(MAX_IN_FULL, can_instance, |entry| entry.is_instanced = true);
        }
        let is_unnoticed =
            |entry: &Entry| entry.level < LAST_UNNOTICED_LEVEL && !entry.is_instanced && entry.has_rigid_copies();
        budget.reduce(MAX_IN_FULL, is_unnoticed, Entry::coarsen);
        budget.reduce(MAX_WANTED, Entry::can_coarsen, Entry::coarsen);
        if let Some(heaviest) = budget.entries.iter().max_by_key(|entry| entry.triangles) {
            let advice = if instancing == Instancing::Never && heaviest.has_rigid_copies() {
                "export a .glb, which holds each piece once, or use fewer pieces"
            } else {
                "use fewer pieces, or hide a garment"
            };
            ensure!(
                budget.triangles() <= MAX_TRIANGLES,
                "at their least detail the trims have {} triangles, {} of them in {}, and the limit is {MAX_TRIANGLES}; {advice}",
                budget.triangles(),
                heaviest.triangles,
                heaviest.placed.trim.name
            );
        }
        for entry in &budget.entries {
            let (name, mm) = (&entry.placed.trim.name, 1000.0 * entry.tolerance());
            if entry.is_instanced && instancing != Instancing::Always {
                budget.warnings.push(format!(
                    "{name} is written as instances, to keep the file small; a viewer needs EXT_mesh_gpu_instancing to show them"
                ));
            }
            if entry.level > 0 {
                budget.warnings.push(format!("{name} is simplified to within {mm:.2} mm, to keep the file manageable"));
            }
        }
        Ok(budget)
    }

    fn triangles(&self) -> usize {
        self.entries.iter().map(|entry| entry.triangles).sum()
    }

    /// Takes one step at a time on the heaviest trim that allows it, until the triangles are within the limit.
    fn reduce(&mut self, limit: usize, allows: impl Fn(&Entry) -> bool, step: impl Fn(&mut Entry)) {
        while self.triangles() > limit {
            let allowed = self.entries.iter_mut().filter(|entry| allows(entry));
            let Some(heaviest) = allowed.max_by_key(|entry| entry.triangles) else { return };
            step(heaviest);
            heaviest.count();
        }
    }
}

/// Each size of each model is built in full before it can be simplified, so those triangles are counted first.
fn check_models(scene: &Scene) -> Result<()> {
    let mut distinct: Vec<&Trim> = Vec::new();
    for trim in scene.worn().flat_map(|garment| &garment.trims).filter(|trim| trim.model.is_some()) {
        if !distinct.iter().any(|known| shapes::are_alike(known, trim)) {
            distinct.push(trim);
        }
    }
    let triangles: usize = distinct.iter().flat_map(|trim| &trim.model).map(|model| model.triangles.len()).sum();
    ensure!(
        triangles <= MAX_TRIANGLES,
        "the trims' models, counted once for each size, have {triangles} triangles, and the limit is {MAX_TRIANGLES}; use fewer sizes, or lighter models"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attachments::bake;
    use crate::attachments::tests::{at, cylinder, line, scene_of};
    use crate::layers::MaskedScene;
    use crate::scene::{Arrangement, Model, ModelVertex, TrimKind};
    use glam::{Vec2, Vec3};

    /// A dome one unit wide, of 2 n² triangles.
    fn dome(n: u32) -> Arc<Model> {
        let vertex = |index: u32| {
            let uv = Vec2::new((index % (n + 1)) as f32, (index / (n + 1)) as f32) / n as f32;
            let position = uv.extend(0.5 - uv.distance_squared(Vec2::splat(0.5)));
            ModelVertex {
                position,
                normal: Vec3::Z,
                uv: Vec2::ZERO,
                colour: [200; 3],
                picture: 0,
                metallic: 0.0,
                roughness: 0.5,
            }
        };
        let corners = (0..n * n).map(|cell| cell + cell / n);
        let triangles = corners.flat_map(|at| [[at, at + 1, at + n + 2], [at, at + n + 2, at + n + 1]]).collect();
        Arc::new(Model { vertices: (0..(n + 1) * (n + 1)).map(vertex).collect(), triangles, pictures: Vec::new() })
    }

    fn row(kind: TrimKind, pieces: u32) -> Trim {
        let Arrangement::Along { route, .. } = line(&[at(-0.2, 0.0), at(0.2, 0.0)]) else { unreachable!() };
        Trim::new(kind, Arrangement::Along { route, count: Some(pieces) })
    }

    fn domes(pieces: u32, size: f32, model: &Arc<Model>) -> Trim {
        Trim { model: Some(model.clone()), size, hold: Hold::Point, ..row(TrimKind::Model, pieces) }
    }

    fn wearing(trims: Vec<Trim>) -> Scene {
        scene_of(cylinder(20.0, trims))
    }

    #[test]
    fn a_few_pieces_are_written_in_full_without_a_word() {
        let budget = Budget::of(&wearing(vec![domes(10, 0.02, &dome(20))]), Instancing::IfLarge).unwrap();
        assert_eq!((budget.triangles(), budget.warnings), (8000, Vec::new()));
    }

    #[test]
    fn many_copies_are_instanced_where_the_format_allows_and_it_is_said() {
        let scene = wearing(vec![domes(1000, 0.02, &dome(100))]);
        let budget = Budget::of(&scene, Instancing::IfLarge).unwrap();
        let baked = bake::trims(&MaskedScene::unresolved(scene), &budget, &Default::default());
        let [original] = &baked.value[..] else { panic!("{} meshes", baked.value.len()) };
        assert_eq!((original.shape.triangles.len(), original.copies.len()), (20_000, 1000));
        assert!(baked.warnings[0].contains("written as instances"), "{:?}", baked.warnings);
    }

    #[test]
    fn a_large_model_is_simplified_past_the_last_level_until_it_fits() {
        let budget = Budget::of(&wearing(vec![domes(1000, 0.2, &dome(100))]), Instancing::Never).unwrap();
        assert!((MAX_WANTED / 5..=MAX_WANTED).contains(&budget.triangles()), "{}", budget.triangles());
        assert!(budget.warnings[0].contains("simplified to within 4.80 mm"), "{:?}", budget.warnings);
    }

    #[test]
    fn what_cannot_be_made_to_fit_is_refused_with_the_way_out() {
        let scene = wearing(vec![row(TrimKind::Button, Trim::MAX_PIECES)]);
        let refusal = Budget::of(&scene, Instancing::Never).err().unwrap().to_string();
        assert!(refusal.contains("in Button") && refusal.contains("export a .glb"), "{refusal}");
        assert!(Budget::of(&scene, Instancing::IfLarge).unwrap().triangles() < 10_000);
    }

    #[test]
    fn too_many_sizes_of_a_heavy_model_are_refused_before_any_is_built() {
        let model = dome(200);
        let sizes = (0..76).map(|size| domes(1, 0.01 + 0.001 * size as f32, &model));
        let refusal = Budget::of(&wearing(sizes.collect()), Instancing::Always).err().unwrap().to_string();
        assert!(refusal.contains("have 6080000 triangles"), "{refusal}");
    }
}
