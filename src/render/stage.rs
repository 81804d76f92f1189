//! Keeps entities for each thing in the shot, and hands what the [`Cast`] made to the techniques.

use super::cast::{Cast, Role, Take};
use super::material::Matte;
use super::shading::{self, Shaded, Shading, Surface};
use super::{Film, Shot};
use crate::attachments::plugin::Trimmings;
use crate::cloth::fit::FitMap;
use crate::layers::plugin::Layers;
use crate::order::{Step, Waker};
use crate::rigidity::plugin::Stiffening;
use crate::wrinkles::plugin::Wrinkles;
use bevy::light::NotShadowCaster;
use bevy::platform::cell::SyncCell;
use bevy::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, mpsc};

pub(crate) use super::shading::FitValues;

const BODY_COLOUR: Color = Color::srgb_u8(214, 205, 194);
const PEDESTAL_COLOUR: Color = Color::srgb_u8(74, 66, 60);
const PROP_COLOUR: Color = Color::srgb_u8(178, 178, 180);

#[derive(Resource, Default)]
pub(crate) struct Stage {
    pub fit: Option<(FitMap, Arc<FitValues>)>,
    cast: Cast,
    /// While another thread has the cast and the wrinkles, they come back by this.
    lent: Option<SyncCell<mpsc::Receiver<(Cast, Wrinkles, Take)>>>,
    /// The cast has yet to see the newest shot.
    is_behind: bool,
    /// Those that are not shown yet, oldest first.
    takes: Vec<Take>,
    parts: BTreeMap<Role, Vec<(Entity, Handle<Mesh>)>>,
    surfaces: BTreeMap<Role, Arc<Surface>>,
    needs_shading: bool,
    shading: Option<Arc<Shading>>,
    /// The cast has yet to see its result.
    is_shading_new: bool,
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Stage>().add_systems(Update, (follow, show, shade).chain().in_set(Step::Derive));
}

impl Stage {
    pub(super) fn is_waiting_for_shading(&self) -> bool {
        self.shading.as_ref().is_some_and(|shading| shading.result.get().is_none())
    }

    fn take_shaded(&mut self) -> Option<Arc<Shaded>> {
        let shaded = self.shading.as_ref().filter(|_| self.is_shading_new)?.result.get()?;
        self.is_shading_new = false;
        self.fit.clone_from(&shaded.fit);
        Some(shaded.clone())
    }
}

fn follow(shot: Res<Shot>, mut stage: ResMut<Stage>, mut wrinkles: ResMut<Wrinkles>, waker: Res<Waker>) {
    let stage = &mut *stage;
    stage.is_behind |= shot.is_changed();
    if let Some(lent) = stage.lent.as_mut().map(SyncCell::get) {
        match if shot.may_lag { lent.try_recv() } else { lent.recv().map_err(Into::into) } {
            Ok((cast, own, take)) => {
                (stage.cast, *wrinkles) = (cast, own);
                stage.takes.push(take);
            }
            Err(mpsc::TryRecvError::Empty) => return,
            // A new cast makes everything again.
            Err(mpsc::TryRecvError::Disconnected) => stage.is_behind = true,
        }
        stage.lent = None;
    }
    let shaded = stage.take_shaded();
    if !std::mem::take(&mut stage.is_behind) && shaded.is_none() {
        return;
    }
    if !shot.may_lag {
        return stage.takes.push(stage.cast.follow(&shot, shaded.as_deref(), &mut wrinkles));
    }
    let (mut cast, mut wrinkles) = (std::mem::take(&mut stage.cast), std::mem::take(&mut *wrinkles));
    let (shot, waker, (sender, receiver)) = (shot.clone(), waker.clone(), mpsc::channel());
    stage.lent = Some(SyncCell::new(receiver));
    std::thread::spawn(move || {
        let take = cast.follow(&shot, shaded.as_deref(), &mut wrinkles);
        // It fails only when the window has closed.
        let _ = sender.send((cast, wrinkles, take));
        waker.wake();
    });
}

fn show(
    mut commands: Commands,
    (shot, mut stage, mut film): (Res<Shot>, ResMut<Stage>, ResMut<Film>),
    mut meshes: ResMut<Assets<Mesh>>,
    (mut mattes, mut standards): (ResMut<Assets<Matte>>, ResMut<Assets<StandardMaterial>>),
    (mut trimmings, mut stiffening, mut layers): (ResMut<Trimmings>, ResMut<Stiffening>, ResMut<Layers>),
) {
    let stage = &mut *stage;
    trimmings.seconds = shot.seconds;
    for take in stage.takes.drain(..) {
        stiffening.scene.clone_from(&take.trimmed);
        (trimmings.scene, trimmings.frames, layers.new_trees) = (take.trimmed, take.frames, take.trees);
        let matte = |colour: Color| Matte { colour: colour.into(), trees: layers.trees.clone() };
        for (_, gone) in stage.parts.extract_if(.., |role, _| !take.surfaces.contains_key(role)) {
            gone.iter().for_each(|&(entity, _)| commands.entity(entity).despawn());
        }
        for (role, made) in take.meshes {
            let parts = stage.parts.entry(role).or_default();
            parts.drain(made.len().min(parts.len())..).for_each(|(entity, _)| commands.entity(entity).despawn());
            while parts.len() < made.len() {
                let handle = meshes.reserve_handle();
                let mut entity = commands.spawn(Mesh3d(handle.clone()));
                let shadow = StandardMaterial { unlit: true, alpha_mode: AlphaMode::Blend, ..default() };
                match role {
                    Role::Floor => _ = entity.insert((MeshMaterial3d(standards.add(shadow)), NotShadowCaster)),
                    Role::Body => _ = entity.insert(MeshMaterial3d(mattes.add(matte(BODY_COLOUR)))),
                    Role::Pedestal => _ = entity.insert(MeshMaterial3d(mattes.add(matte(PEDESTAL_COLOUR)))),
                    Role::Prop(_) => _ = entity.insert(MeshMaterial3d(mattes.add(matte(PROP_COLOUR)))),
                    Role::Garment(_) => {}
                }
                parts.push((entity.id(), handle));
                film.redraw_new_things();
            }
            for ((_, handle), mesh) in parts.iter().zip(made) {
                // It fails only for a handle that has been dropped, and the stage holds these.
                let _ = meshes.insert(handle, mesh);
            }
        }
        for (role, cuts) in take.cuts {
            for (&(entity, _), cut) in stage.parts.get(&role).into_iter().flatten().zip(cuts) {
                commands.entity(entity).insert(cut);
            }
        }
        stage.needs_shading |= take.surfaces.values().map(Arc::as_ptr).ne(stage.surfaces.values().map(Arc::as_ptr));
        stage.surfaces = take.surfaces;
        film.redraw();
    }
}

fn shade(shot: Res<Shot>, mut stage: ResMut<Stage>, waker: Res<Waker>) {
    let has_rested = stage.shading.as_ref().is_none_or(|shading| shading.rested.get().is_some());
    if stage.needs_shading && !stage.is_shading_new && has_rested {
        stage.shading = Some(shading::start(stage.surfaces.clone(), shot.scene.clone(), shot.map, waker.clone()));
        (stage.is_shading_new, stage.needs_shading) = (true, false);
    }
}
