// Constraints, which act on the cloth once per force step. Each function mirrors the Rust `Constraint` that fills in
// its record. A single workgroup takes the colours in turn, so that each constraint sees the corrections of earlier
// colours.

const CONSTRAINT_WORKGROUP_SIZE = 256u;

struct Record {
    vertices: array<u32, 6>,
    weights: array<f32, 6>,
    parameters: vec4<f32>,
    vector: vec3<f32>,
    kind: u32,
    memory: vec3<f32>,
    count: u32,
}

// The weighted sums over a record's vertices.
struct Blend {
    offset: vec3<f32>,
    travel: vec3<f32>,
    inverse_mass: f32,
}

@group(0) @binding(7) var<storage, read_write> records: array<Record>;

fn unit(vector: vec3<f32>) -> vec3<f32> {
    return vector / max(length(vector), 1e-15);
}

fn travel_of(vertex: u32) -> vec3<f32> {
    return now[vertex].velocity * uniforms.force_step + particles[vertex].shift;
}

fn push(vertex: u32, amount: vec3<f32>) {
    particles[vertex].shift += amount * particles[vertex].inverse_mass;
}

fn blend(index: u32) -> Blend {
    var sum = Blend();
    for (var k = 0u; k < records[index].count; k++) {
        let vertex = records[index].vertices[k];
        let weight = records[index].weights[k];
        sum.offset += weight * position_of(vertex);
        sum.travel += weight * travel_of(vertex);
        sum.inverse_mass += weight * weight * particles[vertex].inverse_mass;
    }
    return sum;
}

// Each function below returns the change to make to the weighted sum of its record's positions.

fn contact(index: u32, sum: Blend, parameters: vec4<f32>) -> vec3<f32> {
    let normal = records[index].vector;
    let overlap = parameters.x - dot(sum.offset, normal);
    let preload = parameters.w;
    let parting = max(preload + min(overlap, parameters.z * overlap) - dot(sum.travel, normal), 0.0);
    records[index].parameters.w = preload + PRELOAD_GAIN * (parting - preload) - PRELOAD_LOSS * preload;
    if parting <= 0.0 {
        records[index].memory = sum.offset;
        return vec3(0.0);
    }
    let strayed = sum.offset - records[index].memory;
    let moved = sum.travel + BAUMGARTE_FACTOR * strayed;
    let slip = moved - normal * dot(moved, normal);
    let friction_limit = parameters.y * parting;
    if length(slip) > friction_limit {
        records[index].memory = sum.offset - at_most(strayed, friction_limit / BAUMGARTE_FACTOR);
    }
    for (var k = 0u; k < 4u; k++) {
        let vertex = records[index].vertices[k];
        particles[vertex].preload += normal * (preload * records[index].weights[k] * particles[vertex].inverse_mass / sum.inverse_mass);
    }
    return normal * (parting - preload) - at_most(slip, friction_limit);
}

fn target_constraint(index: u32, sum: Blend, parameters: vec4<f32>) -> vec3<f32> {
    let axes = records[index].memory;
    let wanted = at_most(BAUMGARTE_FACTOR * (records[index].vector - sum.offset) * axes, parameters.x * uniforms.force_step);
    return (wanted - sum.travel * axes) * f32(sum.offset.y < parameters.y);
}

fn seam_thread(index: u32, sum: Blend, parameters: vec4<f32>) -> vec3<f32> {
    let stride = parameters.x * uniforms.force_step;
    if length(sum.offset) < parameters.y {
        return at_most(-BAUMGARTE_FACTOR * sum.offset, stride) - sum.travel;
    }
    // The two ends may move in different directions, so this applies the corrections itself and returns zero.
    let a = records[index].vertices[0];
    let b = records[index].vertices[1];
    let is_led = records[index].memory.y > 0.0;
    let way_a = unit(select(position_of(b), records[index].vector, is_led) - position_of(a));
    let way_b = unit(select(position_of(a), records[index].vector, is_led) - position_of(b));
    let lag = 1.0 - (dot(way_a, travel_of(a)) + dot(way_b, travel_of(b))) / stride;
    let boost = clamp(records[index].memory.x + (lag - 0.5) * parameters.z * uniforms.force_step, 0.0, parameters.w);
    records[index].memory.x = boost;
    let tension = max(lag + boost, 0.0) * stride / sum.inverse_mass;
    push(a, way_a * tension);
    push(b, way_b * tension);
    return vec3(0.0);
}

fn elastic(sum: Blend, parameters: vec4<f32>) -> vec3<f32> {
    let way = unit(sum.offset + sum.travel);
    let strain = length(sum.offset + sum.travel) / parameters.x - 1.0;
    return -way * parameters.y * clamp(strain / parameters.z, 0.0, 1.0 + abs(strain)) * uniforms.force_step * uniforms.force_step * sum.inverse_mass;
}

fn fastening(index: u32, sum: Blend, parameters: vec4<f32>) -> vec3<f32> {
    let a = position_of(records[index].vertices[3]);
    let normal = unit(cross(position_of(records[index].vertices[4]) - a, position_of(records[index].vertices[5]) - a));
    return at_most(BAUMGARTE_FACTOR * (normal * parameters.x - sum.offset), parameters.y * uniforms.force_step) - sum.travel;
}

fn load(index: u32, sum: Blend) -> vec3<f32> {
    records[index].memory += records[index].vector * uniforms.force_step;
    return records[index].memory * uniforms.force_step * uniforms.force_step * sum.inverse_mass;
}

fn apply(index: u32) {
    let sum = blend(index);
    let parameters = records[index].parameters;
    if sum.inverse_mass == 0.0 {
        return;
    }
    var change = vec3(0.0);
    switch records[index].kind {
        case CONTACT: { change = contact(index, sum, parameters); }
        case TARGET: { change = target_constraint(index, sum, parameters); }
        case THREAD: { change = seam_thread(index, sum, parameters); }
        case ELASTIC: { change = elastic(sum, parameters); }
        case FASTENING: { change = fastening(index, sum, parameters); }
        case LOAD, default: { change = load(index, sum); }
    }
    for (var k = 0u; k < records[index].count && any(change != vec3(0.0)); k++) {
        push(records[index].vertices[k], change * (records[index].weights[k] / sum.inverse_mass));
    }
}

@compute @workgroup_size(CONSTRAINT_WORKGROUP_SIZE)
fn constrain(@builtin(local_invocation_index) invocation: u32) {
    let count = uniforms.colour_ends[COLOURS / 4u - 1u].w;
    var start = 0u;
    for (var colour = 0u; start < count; colour++) {
        let end = uniforms.colour_ends[colour / 4u][colour % 4u];
        let stride = select(CONSTRAINT_WORKGROUP_SIZE, 1u, colour == COLOURS - 1u);
        for (var index = start + invocation; index < end && invocation < stride; index += stride) {
            apply(index);
        }
        storageBarrier();
        start = end;
    }
}
