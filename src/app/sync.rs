//! Turns the document into entities. This is the one place that finds out what differs between two scenes.

use super::Redraw;
use super::drapes::{ByAddress, StoredBody, StoredDrape};
use super::inputs::*;
use crate::pattern::{details::stitching::all_trims, fading::maps_for_trims, laminate::Laminate};
use crate::scene::{Garment, GarmentId, MapKind, Scene};
use bevy::prelude::*;
use std::collections::BTreeMap;

/// The scene to derive everything from. The editor or the headless renderer writes it.
#[derive(Resource, PartialEq)]
pub(crate) struct Document {
    pub scene: Scene,
    /// The scene with the edit that a tool is about to make. It is drawn, but not simulated.
    pub preview: Option<Scene>,
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        Self { scene, preview: None }
    }

    pub(super) fn shown(&self) -> &Scene {
        self.preview.as_ref().unwrap_or(&self.scene)
    }
}

impl Default for Document {
    fn default() -> Self {
        Self::new(Scene { floor: false, ..Scene::new(None) })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Floor,
    Body,
    Prop(usize),
    Garment(GarmentId),
}

/// The entities of the scene, with the garments from the skin outwards. It changes when one is added, removed or moved.
#[derive(Resource, Default, PartialEq)]
pub(crate) struct Lineup(Vec<(Key, Entity)>);

pub(super) fn sync(
    mut commands: Commands,
    document: Res<Document>,
    mut lineup: ResMut<Lineup>,
    mut lighting: ResMut<SceneLighting>,
    panels: Query<&PanelEntities>,
    redraw: Res<Redraw>,
) {
    let scene = document.shown();
    let mut unclaimed: BTreeMap<Key, Entity> = lineup.0.iter().copied().collect();
    let mut claimed = Vec::new();
    let mut claim = |commands: &mut Commands, key: Key| {
        let entity = unclaimed.remove(&key).unwrap_or_else(|| commands.spawn_empty().id());
        claimed.push((key, entity));
        entity
    };

    if scene.floor {
        let entity = claim(&mut commands, Key::Floor);
        commands.entity(entity).insert_if_neq(Floor);
    }
    if let Some(body) = &scene.body {
        let entity = claim(&mut commands, Key::Body);
        commands.entity(entity).insert_if_neq(StoredBody::new(body));
    }
    for (index, &prop) in scene.props.iter().enumerate() {
        let entity = claim(&mut commands, Key::Prop(index));
        commands.entity(entity).insert_if_neq(PropShape(prop));
    }
    for garment in scene.worn() {
        let entity = claim(&mut commands, Key::Garment(garment.id));
        let mut own_panels = panels.get(entity).cloned().unwrap_or_default();
        let laminate = Laminate::of(garment);
        resize(&mut commands, &mut own_panels, laminate.pattern.panels.len());
        sync_garment(commands.entity(entity).insert_if_neq(own_panels), garment, laminate);
    }
    for entity in unclaimed.into_values() {
        resize(&mut commands, &mut panels.get(entity).cloned().unwrap_or_default(), 0);
        commands.entity(entity).despawn();
    }

    if lineup.set_if_neq(Lineup(claimed)) {
        redraw.request();
    }
    lighting.set_if_neq(SceneLighting(scene.lighting));
}

fn resize(commands: &mut Commands, PanelEntities(panels): &mut PanelEntities, count: usize) {
    for entity in panels.drain(count.min(panels.len())..) {
        commands.entity(entity).despawn();
    }
    panels.resize_with(count, || commands.spawn(PanelKey).id());
}

fn sync_garment(entity: &mut EntityCommands, garment: &Garment, laminate: Laminate) {
    // Every field is named, so that a new one stops the build until it is given a component or is ignored here.
    let Garment {
        id,
        pattern,
        drape,
        fabric,
        wearing,
        has_own_colours,
        rigidity,
        trim_smoothing,
        wrinkling,
        maps,
        // These are read through the laminate and `all_trims`.
        panel_fabrics: _,
        trims: _,
        prints: _,
        repeats: _,
        // Only the editor and the solver read these, from the scene itself.
        name: _,
        block: _,
        alterations: _,
        style: _,
        production: _,
        keeps_size: _,
        visible: _,
        is_frozen: _,
        pins: _,
        table: _,
    } = garment;
    let mut warp_maps = maps.clone();
    warp_maps.retain(|&(kind, _), _| garment.is_warped() && matches!(kind, MapKind::Rigidity | MapKind::Mask));
    entity
        .insert_if_neq(GarmentKey(*id))
        .insert_if_neq(GarmentPattern(pattern.clone()))
        .insert_if_neq(StoredDrape(drape.clone().map(ByAddress)))
        .insert_if_neq(Fabrics { main: fabric.clone(), by_panel: laminate.fabrics(garment) })
        .insert_if_neq(Prints(laminate.prints(garment)))
        .insert_if_neq(RepeatShifts(laminate.shifts(garment)))
        .insert_if_neq(Plies(laminate))
        .insert_if_neq(Opacity { is_opaque: garment.is_opaque(), casts_shade: !fabric.look.lets_light_through() })
        .insert_if_neq(WornAs(*wearing))
        .insert_if_neq(OwnColours(*has_own_colours))
        .insert_if_neq(TrimMaps(maps_for_trims(maps)))
        .insert_if_neq(Trims(all_trims(garment)))
        .insert_if_neq(TrimSmoothing(*trim_smoothing))
        .insert_if_neq(WrinkleSettings(*wrinkling))
        .insert_if_neq(PaintedMaps(maps.clone()))
        .insert_if_neq(WarpMaps(warp_maps, *rigidity))
        .insert_if_neq(IsWarped(garment.is_warped()));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::CorePlugin;
    use crate::scene::{Edit, file};

    #[test]
    fn an_edit_writes_only_the_components_that_it_touches() {
        let mut scene = file::from_text(file::SAMPLES[1].1).unwrap();
        let mut app = App::new();
        app.add_plugins(CorePlugin).insert_resource(Document::new(scene.clone())).update();
        let mut written_by = |edit: Edit| {
            scene.apply(edit).unwrap();
            let before = app.world_mut().increment_change_tick();
            app.insert_resource(Document::new(scene.clone())).update();
            let world = app.world_mut();
            let mut written = Vec::new();
            for &(_, entity) in &world.resource::<Lineup>().0 {
                for &id in world.entity(entity).archetype().components() {
                    let ticks = world.entity(entity).get_change_ticks_by_id(id).unwrap();
                    if ticks.is_changed(before, world.read_change_tick()) {
                        written.extend(world.components().get_info(id).unwrap().type_id());
                    }
                }
            }
            (written, world.query::<&PanelKey>().iter(world).count())
        };

        let [skirt, top] = [1, 2].map(GarmentId);
        let (written, all_panels) = written_by(Edit::RenameGarment(top, "Tee".to_owned()));
        assert_eq!(written, []);
        assert_eq!(written_by(Edit::SetTrimSmoothing(top, 0.01)).0, [std::any::TypeId::of::<TrimSmoothing>()]);
        let (written, remaining_panels) = written_by(Edit::ShowGarment(skirt, false));
        assert!(written.is_empty() && (1..all_panels).contains(&remaining_panels));
    }
}
