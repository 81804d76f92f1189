//! The camera, and lights that turn with it so that every side of a garment is lit alike.

use super::view::FIELD_OF_VIEW;
use super::{Film, Shot, environment};
use crate::order::Step;
use bevy::camera::{Exposure, RenderTarget};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::light::cluster::ClusterConfig;
use bevy::light::{CascadeShadowConfig, CascadeShadowConfigBuilder, DirectionalLightShadowMap};
use bevy::prelude::*;
use std::f32::consts::PI;

/// Metres before and behind the point looked at, within which things take shadows.
const SHADOW_DEPTH: f32 = 1.1;

/// Where the light comes from, with the camera on +Z.
#[derive(Component)]
struct Lamp(Vec3);

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(DirectionalLightShadowMap { size: 1024 })
        .insert_resource(GlobalAmbientLight::NONE)
        .add_systems(Startup, set_up)
        .add_systems(Update, aim.run_if(resource_changed::<Shot>).in_set(Step::Picture));
}

fn set_up(mut commands: Commands, film: Res<Film>, mut images: ResMut<Assets<Image>>) {
    let exposure = Exposure::default();
    // Lux at which a white surface facing the lamp comes out white.
    let white = PI / exposure.exposure();
    commands.spawn((
        Camera3d::default(),
        Camera { order: -1, ..default() },
        RenderTarget::Image(film.image.clone().into()),
        // A film curve would change a fabric's colour. The shaders round the highlights off instead.
        Tonemapping::None,
        EnvironmentMapLight { intensity: 0.44 * white / PI, ..environment::light(&mut images) },
        ClusterConfig::Single,
        exposure,
    ));
    let lamps = [
        (Vec3::new(-0.62, 0.62, 0.68), 0.68, Color::srgb(1.0, 0.985, 0.96), true),
        (Vec3::new(0.8, 0.15, 0.55), 0.13, Color::srgb(0.95, 0.97, 1.0), false),
        (Vec3::new(0.6, 0.45, -0.75), 0.34, Color::WHITE, false),
    ];
    for (from, share, color, shadow_maps_enabled) in lamps {
        let light = DirectionalLight { illuminance: share * white, color, shadow_maps_enabled, ..default() };
        commands.spawn((light, Lamp(from)));
    }
}

type Unlit = (With<Camera3d>, Without<Lamp>);

fn aim(
    shot: Res<Shot>,
    camera: Single<(&mut Camera, &mut Transform, &mut Projection, &mut EnvironmentMapLight), Unlit>,
    mut lamps: Query<(&Lamp, &mut Transform, &mut CascadeShadowConfig)>,
) {
    let (orbit, [red, green, blue]) = (shot.orbit, shot.backdrop);
    let (mut camera, mut transform, mut projection, mut room) = camera.into_inner();
    room.rotation = Quat::from_rotation_y(orbit.yaw);
    camera.clear_color = Color::srgb_u8(red, green, blue).into();
    *transform = Transform::from_translation(orbit.eye()).with_rotation(orbit.rotation());
    let (near, aspect_ratio) = (orbit.distance / 50.0, shot.size.x as f32 / shot.size.y as f32);
    let near_clip_plane = Vec4::new(0.0, 0.0, -1.0, -near);
    *projection = PerspectiveProjection { fov: FIELD_OF_VIEW, aspect_ratio, near, near_clip_plane, ..default() }.into();
    for (lamp, mut transform, mut cascades) in &mut lamps {
        *transform = Transform::default().looking_to(Quat::from_rotation_y(orbit.yaw) * -lamp.0, Vec3::Y);
        let (minimum_distance, maximum_distance) =
            ((orbit.distance - SHADOW_DEPTH).max(near), orbit.distance + SHADOW_DEPTH);
        *cascades =
            CascadeShadowConfigBuilder { num_cascades: 1, minimum_distance, maximum_distance, ..default() }.build();
    }
}
