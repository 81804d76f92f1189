// The mannequin's eggshell finish. `uv.x` is the vertex's ambient occlusion, from 0 for fully occluded to 1 for fully
// lit. `color`, if there is one, is its value for the pixel mask.

#import bevy_pbr::forward_io::VertexOutput
#import toile::{lighting, pixel_mask}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> colour: vec4<f32>;

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
#ifdef VERTEX_COLORS
    if pixel_mask::is_masked(in.world_position.xyz, in.color.xyz, in.color.w) {
        if !pixel_mask::marks() {
            discard;
        }
        return pixel_mask::MARK;
    }
#endif
    let normal = normalize(in.world_normal);
    let eye = lighting::towards_eye(in.world_position.xyz);
    let occlusion = lighting::with_bounce(in.uv.x);
    let glance = 0.02 + 0.2 * lighting::fresnel(dot(normal, eye));
    var light = (colour.rgb * lighting::environment_light(normal, 2.0) + glance * lighting::environment_light(reflect(-eye, normal), 0.55)) * occlusion;
    for (var index = 0u; index < lighting::lamp_count(); index++) {
        let lamp = lighting::lamp(index, in.world_position.xyz, normal, occlusion);
        let half = normalize(eye + lamp.towards);
        let tilt = vec3(length(cross(half, normal)), 0.0, dot(half, normal));
        let shine = 0.025 * lighting::highlight(tilt, vec2(0.3), dot(half, eye));
        light += (colour.rgb + shine) * lamp.light * saturate(dot(normal, lamp.towards));
    }
    return vec4(lighting::tone_mapped(light), 1.0);
}
