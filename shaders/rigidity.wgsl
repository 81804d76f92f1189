// Solves the rigidity warp: sections 4 and 5 of Koniaris, Mitchell and Cosker, "Real-time Variable Rigidity Texture
// Mapping". Positions and displacements (`moves`) are in cells of the finest level of the warp grid. Each coarser level
// uses a subset of the same points.

// The smoothing weight in rigid parts: s in equation 4.
const SMOOTHING: f32 = 0.005;
// A link on a coarse level bends with the cloth, so it is measured in up to this many pieces.
const PIECES: u32 = 8u;

struct Task {
    to_chart: vec4<f32>,
    size: vec2<i32>,
    link: vec2<i32>,
    stride: i32,
    first_point: i32,
    half: i32,
    is_coarsest: u32,
    cell: f32,
}

// This is a storage buffer because, with a uniform, Mesa's software adapter would recompile the shader for each value.
@group(0) @binding(0) var<storage, read> task: Task;
@group(0) @binding(1) var positions: texture_2d<f32>;
// For the points of each level in turn: the rigidity, 1 if the point may move or 0 if it is fixed, and the share of a
// link's rotation from its rest direction that each projection undoes.
@group(0) @binding(2) var<storage, read> levels: array<vec4<f32>>;
@group(0) @binding(3) var<storage, read_write> moves: array<vec2<f32>>;
@group(0) @binding(4) var<storage, read_write> scratch: array<vec2<f32>>;
@group(0) @binding(5) var warp: texture_storage_2d<rgba16float, write>;

// The coordinates of the last point of this level.
fn last() -> vec2<i32> {
    return (task.size - 1) / task.stride;
}

fn slot(point: vec2<i32>) -> i32 {
    let fine = clamp(point, vec2(0), last()) * task.stride;
    return fine.y * task.size.x + fine.x;
}

fn paint(point: vec2<i32>) -> vec4<f32> {
    return levels[task.first_point + point.y * (last().x + 1) + point.x];
}

// The stiffness of a link's length constraint. It saturates early, because rigidity acts mainly through the target
// length.
fn stiffness(rigidity: f32) -> f32 {
    return saturate(6.0 * rigidity);
}

fn on_cloth(place: vec2<f32>) -> vec3<f32> {
    let size = vec2<f32>(textureDimensions(positions));
    let texel = clamp(place * task.to_chart.xy + task.to_chart.zw, vec2(0.0), size - 1.001);
    let cell = vec2<i32>(texel);
    let t = fract(texel);
    return mix(
        mix(textureLoad(positions, cell, 0), textureLoad(positions, cell + vec2(1, 0), 0), t.x),
        mix(textureLoad(positions, cell + vec2(0, 1), 0), textureLoad(positions, cell + 1, 0), t.x),
        t.y,
    ).xyz;
}

fn length_on_cloth(start: vec2<f32>, end: vec2<f32>) -> f32 {
    let pieces = min(u32(task.stride), PIECES);
    var total = 0.0;
    var before = on_cloth(start);
    for (var piece = 1u; piece <= pieces; piece++) {
        let next = on_cloth(mix(start, end, f32(piece) / f32(pieces)));
        total += distance(before, next);
        before = next;
    }
    return total / task.cell;
}

// Clamps a displacement so that the point stays between its neighbours and no cell flips.
fn within_neighbours(point: vec2<i32>, wanted: vec2<f32>) -> vec2<f32> {
    let slack = 0.85 * f32(task.stride);
    let low = vec2(moves[slot(point - vec2(1, 0))].x, moves[slot(point - vec2(0, 1))].y) - slack;
    let high = vec2(moves[slot(point + vec2(1, 0))].x, moves[slot(point + vec2(0, 1))].y) + slack;
    return select(0.5 * (low + high), clamp(wanted, low, max(low, high)), low <= high);
}

// Initialises a level by interpolating from the next coarser one. Points that the two share keep their displacements.
@compute @workgroup_size(8, 8)
fn start(@builtin(global_invocation_id) id: vec3<u32>) {
    let point = vec2<i32>(id.xy);
    let odd = point & vec2(1);
    if any(point > last()) || (task.is_coarsest == 0u && all(odd == vec2(0))) {
        return;
    }
    let slant = vec2(odd.x, -odd.y);
    let mean = 0.25 * (moves[slot(point - odd)] + moves[slot(point + odd)] + moves[slot(point - slant)] + moves[slot(point + slant)]);
    moves[slot(point)] = select(mean * paint(point).y, vec2(0.0), task.is_coarsest != 0u);
}

// Projects the length constraints of one set of links, no two of which share a point.
@compute @workgroup_size(8, 8)
fn project(@builtin(global_invocation_id) id: vec3<u32>) {
    let parted = select(vec2(0, 1), vec2(1, 0), task.link.x == 1);
    let a = vec2<i32>(id.xy) * (1 + parted) + parted * task.half;
    let b = a + task.link;
    if any(max(a, b) > last()) || b.y < 0 {
        return;
    }
    // The paper takes the greater rigidity, but the soft end, which is smoothed afterwards, would then drag the rigid
    // one.
    let rigidity = min(paint(a).x, paint(b).x);
    let weight = stiffness(rigidity) * paint(a).y * paint(b).y;
    if weight == 0.0 {
        return;
    }
    let home = vec2<f32>(a * task.stride);
    let rest = vec2<f32>(task.link * task.stride);
    let first = moves[slot(a)];
    let second = moves[slot(b)];
    // Rigidity sets the target length here. In the paper it scales the correction, so with enough iterations any
    // painted value becomes fully rigid.
    var wanted = length(rest);
    if rigidity < 0.999 {
        wanted = mix(length_on_cloth(home, home + rest), wanted, rigidity);
    }
    let link = rest + second - first;
    let sized = link * clamp(wanted / max(length_on_cloth(home + first, home + rest + second), 1e-6), 0.6, 1.6);
    let correction = 0.55 * weight * (mix(sized, normalize(rest) * length(sized), 0.5 * (paint(a).z + paint(b).z)) - link);
    moves[slot(a)] = first - correction;
    moves[slot(b)] = second + correction;
}

// Smooths the displacements by equations 4 and 5.
@compute @workgroup_size(8, 8)
fn blur(@builtin(global_invocation_id) id: vec3<u32>) {
    let point = vec2<i32>(id.xy);
    if any(point > last()) {
        return;
    }
    var mean = vec2(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2(tap % 3, tap / 3) - 1;
        mean += moves[slot(point + offset)] * f32((2 - abs(offset.x)) * (2 - abs(offset.y))) / 16.0;
    }
    let blended = mix(moves[slot(point)], mean, mix(1.0, SMOOTHING, stiffness(paint(point).x)));
    scratch[slot(point)] = within_neighbours(point, blended) * paint(point).y;
}

// Copies the smoothed displacements back, which completes the regularisation of section 4.3.
@compute @workgroup_size(8, 8)
fn regularise(@builtin(global_invocation_id) id: vec3<u32>) {
    let point = vec2<i32>(id.xy);
    if all(point <= last()) {
        moves[slot(point)] = scratch[slot(point)];
    }
}

// Inverts the warp: each cell rasterises its two triangles at their displaced positions, and writes the negated
// displacement.
@compute @workgroup_size(8, 8)
fn invert(@builtin(global_invocation_id) id: vec3<u32>) {
    let cell = vec2<i32>(id.xy);
    if any(cell >= last()) {
        return;
    }
    for (var half = 0; half < 2; half++) {
        let corners = array(cell, cell + vec2(1 - half, half), cell + 1);
        let steps = mat3x2(moves[slot(corners[0])], moves[slot(corners[1])], moves[slot(corners[2])]);
        let a = vec2<f32>(corners[0]) + steps[0];
        let b = vec2<f32>(corners[1]) + steps[1] - a;
        let c = vec2<f32>(corners[2]) + steps[2] - a;
        let low = vec2<i32>(ceil(a + min(min(b, c), vec2(0.0)) - 0.001));
        let high = min(vec2<i32>(floor(a + max(max(b, c), vec2(0.0)) + 0.001)), low + 16);
        for (var y = low.y; y <= high.y; y++) {
            for (var x = low.x; x <= high.x; x++) {
                let p = vec2(f32(x), f32(y)) - a;
                let shares = vec2(p.x * c.y - p.y * c.x, b.x * p.y - b.y * p.x) / (b.x * c.y - b.y * c.x);
                let weights = vec3(1.0 - shares.x - shares.y, shares);
                if all(weights >= vec3(-0.001)) {
                    scratch[slot(vec2(x, y))] = -(steps * weights);
                }
            }
        }
    }
}

// Writes the inverse warp to xy and the forward warp to zw, in metres.
@compute @workgroup_size(8, 8)
fn publish(@builtin(global_invocation_id) id: vec3<u32>) {
    let point = vec2<i32>(id.xy);
    if all(point <= last()) {
        textureStore(warp, point, vec4(scratch[slot(point)], moves[slot(point)]) * task.cell);
    }
}
