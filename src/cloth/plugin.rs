use super::live::Simulator;
use crate::order::{Step, Waker};
use bevy::prelude::*;

/// Runs the cloth on its own threads, and fetches its newest frame.
pub(crate) struct ClothPlugin;

#[derive(Resource, Deref, DerefMut)]
pub(crate) struct Cloth(Simulator);

impl Plugin for ClothPlugin {
    fn build(&self, app: &mut App) {
        let start = |mut commands: Commands, waker: Res<Waker>| {
            let waker = waker.clone();
            std::thread::spawn(super::bench::take_the_faster_processor);
            commands.insert_resource(Cloth(Simulator::new(move || waker.wake())));
        };
        app.add_systems(Startup, start)
            .add_systems(Update, (|mut cloth: ResMut<Cloth>| cloth.poll()).in_set(Step::Cloth));
    }
}
