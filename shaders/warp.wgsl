// Puts a trim's vertex on the cloth: equations 1 to 12 of Knuth, Bender, Goesele and Kuijper, "Deferred Warping". It
// must agree with `attachments/warp.rs` on the CPU. One of POINT, AREA, CURVE and UNWARPED is defined.
#define_import_path toile::warp

// A trim up to this many metres past a hem is still drawn, because a coarse mesh cuts curved hems short.
const HEM_SLACK: f32 = 0.004;
// Metres below a strand's root at which to look for cloth that holds the strand up.
const SUPPORT_DISTANCE: f32 = 0.025;
// The share of the gap to the garment over it that a trim may fill.
const HEADROOM: f32 = 0.3;
// Above this pressure the cloth stands out of a layer that belongs over it, and its trims are not drawn. It is 0.6 over
// `LayerMask::BURIED`.
const BURIED: f32 = 1500.0;

struct Instance {
    first: vec2<f32>,
    second: vec2<f32>,
    third: vec2<f32>,
    fourth: vec2<f32>,
    rise: f32,
    colour: u32,
}

struct Batch {
    // From the flat panel to the chart's texels: a rotation that is also a scale, and a shift.
    to_chart: vec4<f32>,
    // From the chart's texels to the rigidity warp: a scale, which is zero if there is none, and a shift.
    to_warp: vec4<f32>,
    turn: vec2<f32>,
    // The fixed sideways direction of a curve's cross-section, or zero if it turns with the curve.
    fixed_across: vec2<f32>,
    period: f32,
    droop: f32,
    lift: f32,
    hugs: f32,
    reach: f32,
    height: f32,
    is_cloth: f32,
    // 1 if the cloth is opaque and hides the trim from behind, which allows it to be culled.
    is_backed: f32,
}

// The view that is being drawn: the camera's, or a lamp's for its shadow map.
struct Viewer {
    clip_from_world: mat4x4<f32>,
    position: vec3<f32>,
    // The size of a pixel in metres, at a clip w of one.
    pixel: f32,
    // For levels of detail 1 to 4, the smallest pixel size in metres at which each may be used.
    tolerances: vec4<f32>,
    is_camera: f32,
    culls: f32,
}

@group(#{BATCH_GROUP}) @binding(0) var<uniform> batch: Batch;
@group(#{BATCH_GROUP}) @binding(1) var<storage, read> instances: array<Instance>;
@group(#{BATCH_GROUP}) @binding(2) var positions: texture_2d<f32>;
@group(#{BATCH_GROUP}) @binding(3) var normals: texture_2d<f32>;
@group(#{BATCH_GROUP}) @binding(4) var tangents: texture_2d<f32>;
@group(#{BATCH_GROUP}) @binding(5) var linear_sampler: sampler;
@group(#{BATCH_GROUP}) @binding(8) var rigidity_warp: texture_2d<f32>;
@group(#{VIEWER_GROUP}) @binding(0) var<uniform> viewer: Viewer;

struct Frame {
    position: vec3<f32>,
    axes: mat3x3<f32>,
    // Ambient occlusion, where 1 means unoccluded.
    occlusion: f32,
    past_edge: f32,
    past_panel: f32,
    pressure: f32,
}

fn rotated(turn: vec2<f32>, vector: vec2<f32>) -> vec2<f32> {
    return turn * vector.x + vec2(-turn.y, turn.x) * vector.y;
}

// Samples the cloth's frame at a point of the flat panel. 32-bit float textures may not be filterable, so the position
// is interpolated by hand.
fn frame_at(flat: vec2<f32>) -> Frame {
    let size = vec2<f32>(textureDimensions(positions));
    var place = rotated(batch.to_chart.xy, flat) + batch.to_chart.zw;
    // No branch here or in `cull.wgsl` may depend on uniforms alone. For such a branch, Mesa 22's llvmpipe recompiles
    // the shader at each draw and never frees it.
    if batch.to_warp.x * size.x > 0.0 {
        let per_metre = length(batch.to_chart.xy);
        place += per_metre * textureSampleLevel(rigidity_warp, linear_sampler, place * batch.to_warp.xy + batch.to_warp.zw, 0.0).zw;
    }
    place = clamp(place, vec2(0.0), size - 1.0);
    let corner = min(floor(place), size - 2.0);
    let cell = vec2<i32>(corner);
    let t = place - corner;
    let position = mix(
        mix(textureLoad(positions, cell, 0), textureLoad(positions, cell + vec2(1, 0), 0), t.x),
        mix(textureLoad(positions, cell + vec2(0, 1), 0), textureLoad(positions, cell + 1, 0), t.x),
        t.y,
    );
    let normal = textureSampleLevel(normals, linear_sampler, (place + 0.5) / size, 0.0);
    let tangent = textureSampleLevel(tangents, linear_sampler, (place + 0.5) / size, 0.0);
    let z = normalize(normal.xyz + 1e-9);
    let y = normalize(cross(z, tangent.xyz) + 1e-9);
    return Frame(position.xyz, mat3x3(cross(y, z), y, z), normal.w, position.w, tangent.w, 20.0 * (length(tangent.xyz) - 1.0));
}

// The cloth frame for an instance. In the benchmark's baseline (UNWARPED), the instance itself stores the frame.
fn frame_of(instance: Instance, flat: vec2<f32>) -> Frame {
#ifdef UNWARPED
    let x = vec3(instance.second.y, instance.third);
    let z = vec3(instance.fourth, instance.rise);
    return Frame(vec3(instance.first, instance.second.x), mat3x3(x, cross(z, x), z), 1.0, -1.0, -1.0, 0.0);
#else
    return frame_at(flat);
#endif
}

struct Mapped {
    // The point of the panel at which the frame is sampled (f_uv), and the vertex's offset in that frame (f_map). These
    // are equations 4 and 5 for a point, 6 and 7 for an area, and 8 to 10 for a curve.
    flat: vec2<f32>,
    offset: vec3<f32>,
    // Transforms directions from the shape's space into the cloth frame.
    axes: mat3x3<f32>,
    rise: f32,
}

fn map(instance: Instance, local: vec3<f32>) -> Mapped {
    let up = vec3(0.0, 0.0, 1.0);
#ifdef UNWARPED
    return Mapped(vec2(0.0), local, mat3x3(up.zxy, up.xzy, up), 0.0);
#else ifdef CURVE
    let t = local.x / batch.period + 0.5;
    let chord = instance.second - instance.first;
    let square = 3.0 * chord - 2.0 * instance.third - instance.fourth;
    let cube = instance.third + instance.fourth - 2.0 * chord;
    let flat = instance.first + t * (instance.third + t * (square + t * cube));
    let along = normalize(instance.third + t * (2.0 * square + 3.0 * t * cube) + vec2(1e-12, 0.0));
    let across = select(batch.fixed_across, vec2(-along.y, along.x), all(batch.fixed_across == vec2(0.0)));
    let sideways = across * local.y;
    let axes = mat3x3(vec3(along, 0.0), vec3(across, 0.0), up);
    return Mapped(flat + sideways * batch.hugs, vec3(sideways * (1.0 - batch.hugs), local.z), axes, instance.rise);
#else
    let scale = length(instance.second);
    let x = instance.second / scale;
    let y = vec2(-x.y, x.x);
    let spread = rotated(instance.second, local.xy);
#ifdef AREA
    return Mapped(instance.first + spread, up * local.z * scale, mat3x3(vec3(x, 0.0), vec3(y, 0.0), up), instance.rise);
#else
    let slope = instance.third;
    let axes = mat3x3(vec3(x, dot(slope, x)), vec3(y, dot(slope, y)), vec3(-slope, 1.0));
    return Mapped(instance.first, vec3(spread, local.z * scale + dot(slope, spread)), axes, instance.rise);
#endif
#endif
}

struct Placed {
    position: vec3<f32>,
    // Transforms directions from the shape's space into world space.
    axes: mat3x3<f32>,
    // The cloth's normal.
    up: vec3<f32>,
    // Ambient occlusion, where 1 means unoccluded.
    occlusion: f32,
    // The clip distance in metres. Fragments where it is above zero are discarded.
    clipped: f32,
    // The metres above the cloth that the trim may fill, under the garment that is over it.
    room: f32,
}

// Rotates a vector by the shortest rotation that takes the unit vector `start` to `end`.
fn rotated_by_arc(vector: vec3<f32>, start: vec3<f32>, end: vec3<f32>) -> vec3<f32> {
    let sum = start + end;
    return vector - sum * dot(sum, vector) / max(1.0 + dot(start, end), 1e-3) + 2.0 * end * dot(start, vector);
}

fn place(instance: Instance, local: vec3<f32>, normal: vec3<f32>, girth: f32) -> Placed {
    let mapped = map(instance, local);
    let frame = frame_of(instance, mapped.flat);
    let up = frame.axes[2];
    let x = frame.axes * vec3(batch.turn, 0.0);
    let turned = mat3x3(x, cross(up, x), up);
    let foot = frame.position + turned * vec3(mapped.offset.xy, mapped.rise + batch.lift);
    let height = mapped.offset.z;
    var placed = Placed(foot + up * height, turned * mapped.axes, up, frame.occlusion, -1.0, HEADROOM / max(frame.pressure, 1e-6));
#ifdef AREA
    placed.clipped = mix(frame.past_edge, frame.past_panel, batch.is_cloth);
    if frame.pressure > BURIED {
        placed.clipped = max(placed.clipped, 1e-5 * (frame.pressure - BURIED));
    }
#endif
#ifdef STRANDS
    // The strand droops by equations 11 and 12. Unlike in the paper, any cloth below holds it up.
    if girth != 0.0 {
        let sagged = up - vec3(0.0, batch.droop * max(height, 0.0), 0.0);
        let downhill = (vec3(0.0, -SUPPORT_DISTANCE, 0.0) * turned).xy;
        let held = saturate(-frame_of(instance, mapped.flat + downhill).past_edge / 0.004);
        let way = normalize(sagged + up * held * max(0.4 - dot(sagged, up), 0.0) + 1e-9);
        let beside = map(instance, local + normal * girth);
        let out = turned * (vec3(beside.flat - mapped.flat, 0.0) + beside.offset - mapped.offset);
        placed.position = foot + way * height + rotated_by_arc(out, up, way);
        placed.axes = mat3x3(rotated_by_arc(placed.axes[0], up, way), rotated_by_arc(placed.axes[1], up, way), rotated_by_arc(placed.axes[2], up, way));
    }
#endif
    placed.position -= up * max(dot(up, placed.position - frame.position) - placed.room, 0.0);
    return placed;
}
