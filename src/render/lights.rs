//! The camera, and lights that turn with it so that every side of a garment is lit alike.

use super::view::FIELD_OF_VIEW;
use super::{TargetImage, View, environment};
use crate::app::{Redraw, inputs::SceneLighting};
use crate::scene::Lighting;
use bevy::camera::{Exposure, RenderTarget, SubCameraView};
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::light::cluster::ClusterConfig;
use bevy::light::{CascadeShadowConfig, Cascades, DirectionalLightShadowMap, SimulationLightSystems};
use bevy::prelude::*;
use std::f32::consts::PI;

/// Shadows are drawn within this many metres in front of and behind the camera's target.
const SHADOW_DEPTH: f32 = 1.1;

/// A camera nearer than this many metres gets a second shadow map that covers only what it sees, to resolve the shadows
/// of trims.
const CLOSE_UP_DISTANCE: f32 = 1.6;

/// A lamp's index in the lighting set-up. Only the first casts shadows.
#[derive(Component)]
pub(super) struct Lamp(usize);

/// The brightness of the environment, and each lamp's direction, strength and colour. Directions point towards the
/// lamp, with the camera on +Z.
fn set_up_for(lighting: Lighting) -> (f32, [(Vec3, f32, Color); 3]) {
    let (warm, cool) = (Color::srgb(1.0, 0.985, 0.96), Color::srgb(0.95, 0.97, 1.0));
    let (fill, rim) = (Vec3::new(0.8, 0.15, 0.55), Vec3::new(0.6, 0.45, -0.75));
    match lighting {
        Lighting::Studio => {
            (0.44, [(Vec3::new(-0.62, 0.62, 0.68), 0.68, warm), (fill, 0.13, cool), (rim, 0.34, Color::WHITE)])
        }
        Lighting::Soft => (
            0.86,
            [(Vec3::new(-0.25, 0.5, 0.85), 0.2, Color::WHITE), (fill, 0.1, Color::WHITE), (rim, 0.08, Color::WHITE)],
        ),
        Lighting::Dramatic => (
            0.12,
            [
                (Vec3::new(-0.9, 0.35, 0.35), 1.15, Color::srgb(1.0, 0.93, 0.84)),
                (fill, 0.03, cool),
                (rim, 0.75, Color::srgb(0.82, 0.9, 1.0)),
            ],
        ),
    }
}

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(DirectionalLightShadowMap { size: 1024 })
        .insert_resource(GlobalAmbientLight::NONE)
        .add_systems(Startup, set_up)
        .add_systems(
            PostUpdate,
            narrow_close_up_cascade
                .after(SimulationLightSystems::UpdateDirectionalLightCascades)
                .before(SimulationLightSystems::UpdateLightFrusta),
        );
}

fn set_up(mut commands: Commands, target: Res<TargetImage>, mut images: ResMut<Assets<Image>>) {
    commands.spawn((
        Camera3d::default(),
        Camera { order: -1, ..default() },
        RenderTarget::Image(target.image.clone().into()),
        // Bevy's tone mapping would change a fabric's colour, so it is off. The shaders compress only the highlights.
        Tonemapping::None,
        environment::light(&mut images),
        ClusterConfig::Single,
        Exposure::default(),
    ));
    for index in 0..3 {
        commands.spawn((DirectionalLight { shadow_maps_enabled: index == 0, ..default() }, Lamp(index)));
    }
}

type CameraOnly = (With<Camera3d>, Without<Lamp>);

pub(super) fn aim(
    (view, lighting, redraw): (Res<View>, Res<SceneLighting>, Res<Redraw>),
    camera: Single<(&mut Camera, &mut Transform, &mut Projection, &mut EnvironmentMapLight), CameraOnly>,
    mut lamps: Query<(&Lamp, &mut DirectionalLight, &mut Transform, &mut CascadeShadowConfig)>,
) {
    if !view.is_changed() && !lighting.is_changed() {
        return;
    }
    redraw.request();
    let (orbit, [red, green, blue]) = (view.orbit, view.backdrop);
    let (mut camera, mut transform, mut projection, mut environment_light) = camera.into_inner();
    // Lux at which a white surface facing the lamp comes out white.
    let (white, (brightness, beams)) = (PI / Exposure::default().exposure(), set_up_for(lighting.0));
    environment_light.rotation = Quat::from_rotation_y(orbit.yaw);
    environment_light.intensity = brightness * white / PI;
    camera.sub_camera_view =
        view.tile.map(|tile| SubCameraView { full_size: view.size, offset: tile.min.as_vec2(), size: tile.size() });
    camera.clear_color = Color::srgb_u8(red, green, blue).into();
    *transform = Transform::from_translation(orbit.eye()).with_rotation(orbit.rotation());
    let (near, aspect_ratio) = (orbit.distance / 50.0, view.size.x as f32 / view.size.y as f32);
    let near_clip_plane = Vec4::new(0.0, 0.0, -1.0, -near);
    *projection = PerspectiveProjection { fov: FIELD_OF_VIEW, aspect_ratio, near, near_clip_plane, ..default() }.into();
    for (lamp, mut light, mut transform, mut cascades) in &mut lamps {
        let (from, share, colour) = beams[lamp.0];
        light.illuminance = share * white;
        light.color = colour;
        *transform = Transform::default().looking_to(Quat::from_rotation_y(orbit.yaw) * -from, Vec3::Y);
        let (minimum_distance, maximum_distance) =
            ((orbit.distance - SHADOW_DEPTH).max(near), orbit.distance + SHADOW_DEPTH);
        let bounds = [maximum_distance]
            .into_iter()
            .chain((orbit.distance < CLOSE_UP_DISTANCE).then_some(maximum_distance + 0.01));
        *cascades = CascadeShadowConfig { bounds: bounds.collect(), overlap_proportion: 1.0, minimum_distance };
    }
}

/// Narrows the close-up shadow cascade to the view, because Bevy rounds a cascade's width up to whole metres.
fn narrow_close_up_cascade(view: Res<View>, mut lamps: Query<&mut Cascades>) {
    let diagonal = (view.size.as_vec2() / view.size.y as f32).length() * FIELD_OF_VIEW * view.orbit.distance;
    for mut lamp in &mut lamps {
        for close in lamp.cascades.values_mut().filter(|all| all.len() > 1).map(|all| &mut all[0]) {
            let (width, middle) = (1.15 * diagonal, close.clip_from_world.project_point3(view.orbit.target));
            let zoom = 2.0 / close.clip_from_cascade.x_axis.x / width;
            let narrowed = Mat4::from_scale(Vec3::new(zoom, zoom, 1.0)) * Mat4::from_translation(-middle.with_z(0.0));
            close.clip_from_cascade = narrowed * close.clip_from_cascade;
            close.clip_from_world = narrowed * close.clip_from_world;
            close.texel_size /= zoom;
        }
    }
}
