// The mannequin, its shoes and the props.

#import bevy_pbr::view_transformations::position_world_to_clip
#import toile::{lighting, pixel_mask}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var pictures: texture_2d_array<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var picture_sampler: sampler;

struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec3<f32>,
    // The ambient occlusion, from 0 for fully occluded to 1 for fully lit.
    @location(2) occlusion: f32,
    // The colour in sRGB, and the number of the picture.
    @location(3) paint: vec4<f32>,
    // The texture coordinates, the metalness and the roughness.
    @location(4) finish: vec4<f32>,
#ifdef VERTEX_COLORS
    // The value for the pixel mask.
    @location(5) probe: vec4<f32>,
#endif
}

struct Pixel {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec4<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) paint: vec4<f32>,
    @location(3) finish: vec4<f32>,
#ifdef VERTEX_COLORS
    @location(4) probe: vec4<f32>,
#endif
}

// The vertices are already in world space.
@vertex
fn vertex(in: Vertex) -> Pixel {
    return Pixel(
        position_world_to_clip(in.position),
        vec4(in.position, in.occlusion),
        in.normal,
        vec4(pow(in.paint.rgb, vec3(2.2)), 255.0 * in.paint.a),
        in.finish,
#ifdef VERTEX_COLORS
        in.probe,
#endif
    );
}

@fragment
fn fragment(in: Pixel) -> @location(0) vec4<f32> {
    let position = in.position.xyz;
    let steps = mat2x2(dpdx(in.finish.xy), dpdy(in.finish.xy));
    var colour = in.paint.rgb;
    if in.paint.a > 0.5 {
        let texel = textureSampleGrad(pictures, picture_sampler, in.finish.xy, i32(round(in.paint.a)) - 1, steps[0], steps[1]);
        if texel.a < 0.5 {
            discard;
        }
        colour *= texel.rgb / texel.a;
    }
#ifdef VERTEX_COLORS
    if pixel_mask::is_masked(position, in.probe.xyz, in.probe.w) {
        if !pixel_mask::marks() {
            discard;
        }
        return pixel_mask::MARK;
    }
#endif
    let normal = normalize(in.normal);
    let eye = lighting::towards_eye(position);
    let occlusion = lighting::with_bounce(in.position.w) * lighting::contact_shadow(position, normal);
    let roughness = in.finish.w;
    let matte = colour * (1.0 - in.finish.z);
    let mirror = mix(vec3(0.05 - 0.05 * roughness), colour, in.finish.z);
    let glance = mirror + 0.8 * (1.0 - roughness) * (1.0 - roughness) * lighting::fresnel(dot(normal, eye));
    var light = (matte * lighting::environment_light(normal, 2.0) + glance * lighting::mirrored(reflect(-eye, normal), roughness)) * occlusion;
    for (var index = 0u; index < lighting::lamp_count(); index++) {
        let lamp = lighting::lamp(index, position, normal, occlusion);
        let half = normalize(eye + lamp.towards);
        let tilt = vec3(length(cross(half, normal)), 0.0, dot(half, normal));
        // A lamp is not a point, so its highlight has a minimum width.
        let shine = mirror * (1.0 - 0.6 * in.finish.z) * lighting::highlight(tilt, vec2(0.06 + roughness * roughness), dot(half, eye));
        light += (matte + shine) * lamp.light * saturate(dot(normal, lamp.towards));
    }
    return vec4(lighting::tone_mapped(light), 1.0);
}
