// Bevy's standard material, with the share of the studio that each vertex can see in `uv_b.x`.

#import bevy_pbr::{
    forward_io::VertexOutput,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::apply_pbr_lighting,
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    var surface = pbr_input_from_standard_material(in, is_front);
    let openness = mix(0.2, 1.0, select(in.uv_b.y, in.uv_b.x, is_front));
    surface.diffuse_occlusion = vec3(openness);
    surface.specular_occlusion = openness;
    // Only the key light casts shadows, so the others are dimmed in hollows too.
    surface.material.base_color *= vec4(vec3(mix(0.6, 1.0, openness)), 1.0);
    let lit = apply_pbr_lighting(surface).rgb;
    let peak = max(lit.r, max(lit.g, lit.b));
    let rounded = select(peak, 1.0 - 0.09 / (peak - 0.4), peak > 0.7);
    return vec4(lit * rounded / max(peak, 1e-5), 1.0);
}
