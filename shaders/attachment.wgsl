// The vertex stage for trims, in both the camera pass and the shadow passes.

#import toile::warp::{batch, instances, place, viewer}

// A depth bias towards the camera, in metres. Between its vertices a trim cuts across the cloth's creases, which would
// otherwise show through it.
const CLEARANCE: f32 = 0.0007;

struct Vertex {
    @location(0) position: vec4<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) fibre: vec3<f32>,
    @location(3) uv: vec2<f32>,
    @location(4) colour: vec4<f32>,
    @location(5) surface: vec4<f32>,
    @location(6) instance: u32,
}

struct Shadowing {
    @builtin(position) clip: vec4<f32>,
#ifdef AREA
    @location(0) clipped: f32,
#endif
}

// This must match `Lit` in `trims.wgsl`.
struct Lit {
    @builtin(position) clip: vec4<f32>,
    @location(0) position: vec4<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) fibre: vec4<f32>,
    @location(3) colour: vec4<f32>,
    @location(4) uv: vec2<f32>,
    @location(5) @interpolate(flat) shading: u32,
}

@vertex
fn shadowing(vertex: Vertex) -> Shadowing {
    let placed = place(instances[vertex.instance], vertex.position.xyz, vertex.normal, vertex.position.w);
    var out: Shadowing;
    out.clip = viewer.clip_from_world * vec4(placed.position, 1.0);
    // Clamp the depth, so that geometry in front of the shadow map's near plane still casts a shadow.
    out.clip.z = min(out.clip.z, 1.0);
#ifdef AREA
    out.clipped = placed.clipped;
#endif
    return out;
}

#ifdef AREA
@fragment
fn clip_shadow(in: Shadowing) {
    if in.clipped > 0.0 {
        discard;
    }
}
#endif

@vertex
fn lit(vertex: Vertex) -> Lit {
    let instance = instances[vertex.instance];
    let placed = place(instance, vertex.position.xyz, vertex.normal, vertex.position.w);
    let to_eye = viewer.position - placed.position;
    let distance = length(to_eye);
    let side = clamp(5.0 * dot(placed.up, to_eye) / distance, -1.0, 1.0);
    // The bias is along the line of sight, so it changes the depth but not the position on screen. Under another garment
    // it is limited, or the trim would show through that.
    let bias = min(CLEARANCE + min(viewer.pixel * distance, 0.001), 0.3 * placed.room);
    let nearer = side * (1.0 - batch.is_cloth) * min(bias, 0.2 * distance);
    let shading = u32(round(255.0 * vertex.colour.a));
    let colour = vertex.colour.rgb * mix(vec3(1.0), unpack4x8unorm(instance.colour).rgb, vertex.surface.w);
    let ambient_occlusion = placed.occlusion * vertex.surface.z * mix(1.0, 0.3, batch.is_cloth * saturate(-side));
    // A hair is too thin to have a useful normal of its own, so fur is lit as a surface.
    let normal = select(placed.axes * vertex.normal, placed.up + 0.6 * placed.axes * vertex.fibre, shading == 4u);
    return Lit(
        viewer.clip_from_world * vec4(placed.position + to_eye * nearer / distance, 1.0),
        vec4(placed.position, placed.clipped),
        vec4(normal, ambient_occlusion),
        vec4(placed.axes * vertex.fibre, vertex.surface.y),
        vec4(colour, vertex.surface.x),
        vertex.uv,
        shading,
    );
}
