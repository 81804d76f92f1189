// Writes one chart of the matrix texture from the moving mesh. It must agree with `Chart::frame_at` on the CPU.

struct PointFrame {
    position: vec3<f32>,
    // Ambient occlusion, where 1 means unoccluded.
    occlusion: f32,
    normal: vec3<f32>,
    pressure: f32,
    tangent: vec3<f32>,
}

// Where a texel lies on the mesh. The fields are described at `Root` in `matrix_texture/chart.rs`.
struct Root {
    weights: vec2<f32>,
    beyond: vec2<f32>,
    triangle: u32,
    turn: f32,
    past_edge: f32,
    past_panel: f32,
}

@group(0) @binding(0) var<storage, read> points: array<PointFrame>;
@group(0) @binding(1) var<storage, read> corners: array<u32>;
@group(0) @binding(2) var<storage, read> roots: array<Root>;
@group(0) @binding(3) var positions: texture_storage_2d<rgba32float, write>;
@group(0) @binding(4) var normals: texture_storage_2d<rgba16float, write>;
@group(0) @binding(5) var tangents: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn fill(@builtin(global_invocation_id) texel: vec3<u32>) {
    let size = textureDimensions(positions);
    if any(texel.xy >= size) {
        return;
    }
    let root = roots[texel.y * size.x + texel.x];
    let a = points[corners[3u * root.triangle]];
    let b = points[corners[3u * root.triangle + 1u]];
    let c = points[corners[3u * root.triangle + 2u]];
    let weights = vec3(1.0 - root.weights.x - root.weights.y, root.weights);
    let normal = normalize(mat3x3(a.normal, b.normal, c.normal) * weights + 1e-9);
    let own_y = normalize(cross(normal, mat3x3(a.tangent, b.tangent, c.tangent) * weights) + 1e-9);
    let x = cross(own_y, normal) * cos(root.turn) + own_y * sin(root.turn);
    let position = mat3x3(a.position, b.position, c.position) * weights + x * root.beyond.x + cross(normal, x) * root.beyond.y;
    textureStore(positions, texel.xy, vec4(position, root.past_edge));
    textureStore(normals, texel.xy, vec4(normal, dot(vec3(a.occlusion, b.occlusion, c.occlusion), weights)));
    // No channel is left for the pressure, so it is encoded in the length of the tangent.
    textureStore(tangents, texel.xy, vec4(x * (1.0 + 0.05 * dot(vec3(a.pressure, b.pressure, c.pressure), weights)), root.past_panel));
}
