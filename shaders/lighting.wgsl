// Studio lighting from Bevy's directional lights, shadow maps and environment map. Light is returned with the camera's
// exposure applied, so 1 is white.
#define_import_path toile::lighting

#import bevy_pbr::{
    mesh_view_bindings as scene,
    mesh_view_types::DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT,
    shadow_sampling::sample_shadow_map_hardware,
    shadows::world_to_directional_light_local,
}
#import bevy_render::maths::{PI, orthonormalize}

// The largest radius of a shadow's soft edge, in metres. It imitates a large lamp.
const PENUMBRA: f32 = 0.012;
// A layer casts a contact shadow this many metres past its edge, if it is within about this many of the surface.
const CONTACT_RADIUS: f32 = 0.007;
const CONTACT_DEPTH: f32 = 0.05;
#ifdef FEW_SHADOW_TAPS
const SHADOW_TAPS: i32 = 6;
#else
const SHADOW_TAPS: i32 = 16;
#endif

struct Lamp {
    towards: vec3<f32>,
    // The light that a white matte surface facing the lamp reflects.
    light: vec3<f32>,
}

fn lamp_count() -> u32 {
    return scene::lights.n_directional_lights;
}

// One lamp's direction and light at a point. A lamp that casts no shadow is dimmed by the ambient occlusion instead,
// where 1 means unoccluded.
fn lamp(index: u32, position: vec3<f32>, normal: vec3<f32>, ambient_occlusion: f32) -> Lamp {
    let source = &scene::lights.directional_lights[index];
    var reaching = ambient_occlusion;
    if ((*source).flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) != 0u && dot(normal, (*source).direction_to_light) > -0.1 {
        reaching = unshadowed(index, position, normal) * mix(0.6, 1.0, ambient_occlusion);
    }
    return Lamp((*source).direction_to_light, (*source).color.rgb * (reaching * scene::view.exposure / PI));
}

// The lit share of a point, by percentage-closer filtering. The taps lie on a shallow cone over the surface, so that a
// concave surface does not shadow itself.
fn unshadowed(index: u32, position: vec3<f32>, normal: vec3<f32>) -> f32 {
    let source = &scene::lights.directional_lights[index];
    // The last cascade is the widest. In a close-up, the first covers only the middle of the picture.
    let middle = (*source).cascades[0].clip_from_world * vec4(position, 1.0);
    let map = select((*source).num_cascades - 1u, 0u, all(abs(middle.xy) < vec2(0.96)));
    let cascade = &(*source).cascades[map];
    let texel = (*cascade).texel_size;
    let penumbra = min(PENUMBRA, 0.0002 + 6.0 * texel);
    let centre = position + normal * (1.2 * texel) + (*source).direction_to_light * min(0.002, 0.0001 + texel);
    let place = world_to_directional_light_local(index, map, vec4(centre, 1.0));
    if place.w == 0.0 {
        return 1.0;
    }
    let to_map = mat3x3((*cascade).clip_from_world[0].xyz, (*cascade).clip_from_world[1].xyz, (*cascade).clip_from_world[2].xyz);
    let frame = to_map * orthonormalize(normal);
    var lit = 0.0;
    for (var tap = 0; tap < SHADOW_TAPS; tap++) {
        // Vogel's spiral covers a disc evenly.
        let radius = penumbra * sqrt((f32(tap) + 0.5) / f32(SHADOW_TAPS));
        let angle = 2.399963 * f32(tap);
        let there = place.xyz + frame * (radius * vec3(cos(angle), sin(angle), 0.25)) * vec3(0.5, -0.5, 1.0);
        lit += sample_shadow_map_hardware(there.xy, there.z, i32((*source).depth_texture_base_index + map));
    }
    return lit / f32(SHADOW_TAPS);
}

// A factor on all the light at a point, which darkens it where another layer lies close over it, as under a hem or a
// lapel. That is finer than the ambient occlusion of the vertices can show. A tap of the key light's shadow map counts if
// it is in shadow, and is lit again a little nearer to the lamp.
fn contact_shadow(position: vec3<f32>, normal: vec3<f32>) -> f32 {
    let source = &scene::lights.directional_lights[0];
    let facing = smoothstep(0.05, 0.35, dot(normal, (*source).direction_to_light));
    if facing == 0.0 || ((*source).flags & DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT) == 0u {
        return 1.0;
    }
    let map = (*source).num_cascades - 1u;
    let cascade = &(*source).cascades[map];
    let place = world_to_directional_light_local(0u, map, vec4(position + normal * (0.9 * (*cascade).texel_size), 1.0));
    let to_map = mat3x3((*cascade).clip_from_world[0].xyz, (*cascade).clip_from_world[1].xyz, (*cascade).clip_from_world[2].xyz);
    let frame = to_map * orthonormalize(normal);
    let nearer = (to_map * (*source).direction_to_light).z;
    let layer = i32((*source).depth_texture_base_index + map);
    var covered = 0.0;
    for (var tap = 0; tap < SHADOW_TAPS / 2; tap++) {
        let share = (f32(tap) + 0.5) / f32(SHADOW_TAPS / 2);
        let angle = 2.399963 * f32(tap);
        let there = place.xyz + frame * (CONTACT_RADIUS * sqrt(share) * vec3(cos(angle), sin(angle), 0.1)) * vec3(0.5, -0.5, 1.0);
        let beyond = there.z + nearer * CONTACT_DEPTH * (1.3 - share);
        covered += sample_shadow_map_hardware(there.xy, beyond, layer) - sample_shadow_map_hardware(there.xy, there.z, layer);
    }
    return 1.0 - 0.55 * place.w * facing * covered / f32(SHADOW_TAPS / 2);
}

// The environment light from a direction, prefiltered for this roughness. A roughness above 1 selects the diffuse map.
fn environment_light(direction: vec3<f32>, roughness: f32) -> vec3<f32> {
    var light = vec3(0.0);
#ifdef ENVIRONMENT_MAP
    let turn = scene::light_probes.view_rotation;
    let turned = (direction + 2.0 * cross(turn.xyz, cross(turn.xyz, direction) + turn.w * direction)) * vec3(1.0, 1.0, -1.0);
    let level = roughness * f32(scene::light_probes.smallest_specular_mip_level_for_view);
#ifdef MULTIPLE_LIGHT_PROBES_IN_ARRAY
    let cube = scene::light_probes.view_cubemap_index;
    if roughness > 1.0 {
        light = textureSampleLevel(scene::diffuse_environment_maps[cube], scene::environment_map_sampler, turned, 0.0).rgb;
    } else {
        light = textureSampleLevel(scene::specular_environment_maps[cube], scene::environment_map_sampler, turned, level).rgb;
    }
#else
    if roughness > 1.0 {
        light = textureSampleLevel(scene::diffuse_environment_map, scene::environment_map_sampler, turned, 0.0).rgb;
    } else {
        light = textureSampleLevel(scene::specular_environment_map, scene::environment_map_sampler, turned, level).rgb;
    }
#endif
#endif
    return light * (scene::light_probes.intensity_for_view * scene::view.exposure);
}

// The environment's reflection, with a pattern added. The environment is so even that a mirror would otherwise look
// like paint.
fn mirrored(direction: vec3<f32>, roughness: f32) -> vec3<f32> {
    let waves = sin(vec3(5.0, 6.5, 5.5) * direction + 2.5 * direction.yzx + vec3(0.6, 0.9, 2.0));
    let pattern = 0.7 + 1.9 * smoothstep(-1.3, 1.7, waves.x + waves.y + waves.z);
    return min(environment_light(direction, roughness), vec3(0.62)) * mix(pattern, 1.1, smoothstep(0.3, 0.6, roughness));
}

fn towards_eye(position: vec3<f32>) -> vec3<f32> {
    return normalize(scene::view.world_position - position);
}

// Raises ambient occlusion (1 means unoccluded) to allow for bounced light, so that no hollow is black.
fn with_bounce(ambient_occlusion: f32) -> f32 {
    return mix(0.22, 1.0, ambient_occlusion);
}

// The specular term times π, for a highlight whose width is `alpha` along x and y, with the normal along z. It is the
// anisotropic distribution of Burley, "Physically-Based Shading at Disney", with Kelemen and Szirmay-Kalos's
// visibility.
fn highlight(half: vec3<f32>, alpha: vec2<f32>, light_dot_half: f32) -> f32 {
    let stretched = vec3(half.xy / alpha, half.z);
    let spread = dot(stretched, stretched);
    return 0.25 / (alpha.x * alpha.y * spread * spread * max(light_dot_half * light_dot_half, 0.25));
}

// The angular factor of Schlick's Fresnel approximation.
fn fresnel(cosine: f32) -> f32 {
    return pow(1.0 - saturate(cosine), 5.0);
}

// Tone mapping that compresses highlights and leaves darker values unchanged, so that a fabric keeps its colour.
fn tone_mapped(light: vec3<f32>) -> vec3<f32> {
    let peak = max(light.r, max(light.g, light.b));
    if peak <= 0.7 {
        return light;
    }
    let rounded = 1.0 - 0.09 / (peak - 0.4);
    return mix(light * rounded / peak, vec3(rounded), 1.0 - 1.0 / (1.0 + 0.25 * (peak - rounded)));
}
