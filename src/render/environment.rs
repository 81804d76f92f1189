//! The environment map: a studio with pale walls, a darker floor and three soft boxes.
//!
//! Each soft box is a spherical Gaussian, so prefiltering the map for rough surfaces only widens them.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{
    Extent3d, TextureDimension, TextureFormat, TextureViewDescriptor, TextureViewDimension,
};

/// Each soft box's direction with the camera on +Z, its sharpness, and its peak brightness. The walls have about 0.5.
const SOFT_BOXES: [(Vec3, f32, f32); 3] = [
    (Vec3::new(-0.7, 0.35, 0.65), 16.0, 3.6),
    (Vec3::new(0.9, 0.1, 0.4), 24.0, 3.0),
    (Vec3::new(0.0, 1.0, -0.15), 7.0, 1.9),
];
/// The spherical Gaussian that best matches a matte surface's cosine has this sharpness.
const MATTE: f32 = 2.13;

/// The radiance from a direction, blurred by a spherical Gaussian of sharpness `lobe`.
fn radiance(direction: Vec3, lobe: f32) -> f32 {
    let walls = 0.48 + 0.14 * (direction.y * lobe.sqrt().min(4.0)).tanh();
    let soft_box = |&(towards, sharpness, peak): &(Vec3, f32, f32)| {
        let blurred = sharpness * lobe / (sharpness + lobe);
        peak * blurred / sharpness * (blurred * (direction.dot(towards.normalize()) - 1.0)).exp()
    };
    walls + SOFT_BOXES.iter().map(soft_box).sum::<f32>()
}

/// A cube map with one mip level for each sharpness in `lobes`.
fn cube(side: u32, lobes: &[f32]) -> Image {
    let mut bytes = Vec::new();
    for face in 0..6 {
        for (level, &lobe) in lobes.iter().enumerate() {
            let side = side >> level;
            for texel in 0..side * side {
                let [u, v] = [texel % side, texel / side].map(|index| 2.0 * (index as f32 + 0.5) / side as f32 - 1.0);
                let [x, y, z] =
                    [[1., -v, -u], [-1., -v, u], [u, 1., v], [u, -1., -v], [u, -v, 1.], [-u, -v, -1.]][face];
                // Cube maps are left-handed.
                let value = radiance(Vec3::new(x, y, -z).normalize(), lobe);
                bytes.extend(
                    [value, value, value, 1.0]
                        .into_iter()
                        .flat_map(|channel| half::f16::from_f32(channel).to_le_bytes()),
                );
            }
        }
    }
    let size = Extent3d { width: side, height: side, depth_or_array_layers: 6 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba16Float, RenderAssetUsages::RENDER_WORLD);
    image.data = Some(bytes);
    image.texture_descriptor.mip_level_count = lobes.len() as u32;
    image.texture_view_descriptor =
        Some(TextureViewDescriptor { dimension: Some(TextureViewDimension::Cube), ..default() });
    image
}

pub(super) fn light(images: &mut Assets<Image>) -> EnvironmentMapLight {
    // The mip levels go from nearly a mirror to a roughness r of 1. Each has a lobe of sharpness about 1 / 2r⁴.
    let lobes = [0.1_f32, 0.25, 0.5, 0.75, 1.0].map(|roughness| (0.5 / roughness.powi(4)).max(MATTE));
    EnvironmentMapLight {
        diffuse_map: images.add(cube(16, &[MATTE])),
        specular_map: images.add(cube(64, &lobes)),
        ..default()
    }
}
