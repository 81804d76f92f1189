// What acts on the cloth once a tick. Each function follows its kind's `Constraint` in Rust, which fills its record.
// One workgroup takes the colours in turn, so that each constraint sees the nudges of the colours before it.

const CREW = 256u;

struct Record {
    vertices: array<u32, 6>,
    weights: array<f32, 6>,
    figures: vec4<f32>,
    vector: vec3<f32>,
    kind: u32,
    memory: vec3<f32>,
    count: u32,
}

// The weighted sums over a record's vertices.
struct Blend {
    offset: vec3<f32>,
    travel: vec3<f32>,
    mobility: f32,
}

@group(0) @binding(7) var<storage, read_write> records: array<Record>;

fn unit(vector: vec3<f32>) -> vec3<f32> {
    return vector / max(length(vector), 1e-15);
}

fn travel_of(vertex: u32) -> vec3<f32> {
    return now[vertex].velocity * sweep.tick + particles[vertex].shift;
}

fn push(vertex: u32, amount: vec3<f32>) {
    particles[vertex].shift += amount * particles[vertex].mobility;
}

fn blend(index: u32) -> Blend {
    var sum = Blend();
    for (var k = 0u; k < records[index].count; k++) {
        let vertex = records[index].vertices[k];
        let weight = records[index].weights[k];
        sum.offset += weight * position_of(vertex);
        sum.travel += weight * travel_of(vertex);
        sum.mobility += weight * weight * particles[vertex].mobility;
    }
    return sum;
}

// Each of these returns by how much the record's offset is to change.

fn contact(index: u32, sum: Blend, figures: vec4<f32>) -> vec3<f32> {
    let normal = records[index].vector;
    let overlap = figures.x - dot(sum.offset, normal);
    let parting = min(overlap, figures.z * min(overlap, figures.w)) - dot(sum.travel, normal);
    if parting <= 0.0 {
        records[index].memory = sum.offset;
        return vec3(0.0);
    }
    let strayed = sum.offset - records[index].memory;
    let moved = sum.travel + RECOVERY * strayed;
    let slip = moved - normal * dot(moved, normal);
    let hold = figures.y * parting;
    if length(slip) > hold {
        records[index].memory = sum.offset - at_most(strayed, hold / RECOVERY);
    }
    return normal * parting - at_most(slip, hold);
}

fn tug(index: u32, sum: Blend, figures: vec4<f32>) -> vec3<f32> {
    let axes = records[index].memory;
    let wanted = at_most(RECOVERY * (records[index].vector - sum.offset) * axes, figures.x * sweep.tick);
    return (wanted - sum.travel * axes) * f32(sum.offset.y < figures.y);
}

fn seam_thread(index: u32, sum: Blend, figures: vec4<f32>) -> vec3<f32> {
    let stride = figures.x * sweep.tick;
    if length(sum.offset) < figures.y {
        return at_most(-RECOVERY * sum.offset, stride) - sum.travel;
    }
    // Its ends may go different ways, so it pushes them itself.
    let a = records[index].vertices[0];
    let b = records[index].vertices[1];
    let is_led = records[index].memory.y > 0.0;
    let way_a = unit(select(position_of(b), records[index].vector, is_led) - position_of(a));
    let way_b = unit(select(position_of(a), records[index].vector, is_led) - position_of(b));
    let lag = 1.0 - (dot(way_a, travel_of(a)) + dot(way_b, travel_of(b))) / stride;
    let resolve = clamp(records[index].memory.x + (lag - 0.5) * figures.z * sweep.tick, 0.0, figures.w);
    records[index].memory.x = resolve;
    let tension = max(lag + resolve, 0.0) * stride / sum.mobility;
    push(a, way_a * tension);
    push(b, way_b * tension);
    return vec3(0.0);
}

fn elastic(sum: Blend, figures: vec4<f32>) -> vec3<f32> {
    let way = unit(sum.offset);
    let strain = (length(sum.offset) + dot(way, sum.travel)) / figures.x - 1.0;
    return -way * figures.y * clamp(strain / figures.z, 0.0, 1.0 + abs(strain)) * sweep.tick * sweep.tick * sum.mobility;
}

fn fastening(index: u32, sum: Blend, figures: vec4<f32>) -> vec3<f32> {
    let a = position_of(records[index].vertices[3]);
    let normal = unit(cross(position_of(records[index].vertices[4]) - a, position_of(records[index].vertices[5]) - a));
    return at_most(RECOVERY * (normal * figures.x - sum.offset), figures.y * sweep.tick) - sum.travel;
}

fn load(index: u32, sum: Blend) -> vec3<f32> {
    records[index].memory += records[index].vector * sweep.tick;
    return records[index].memory * sweep.tick * sweep.tick * sum.mobility;
}

fn apply(index: u32) {
    let sum = blend(index);
    let figures = records[index].figures;
    if sum.mobility == 0.0 {
        return;
    }
    var change = vec3(0.0);
    switch records[index].kind {
        case CONTACT: { change = contact(index, sum, figures); }
        case TUG: { change = tug(index, sum, figures); }
        case THREAD: { change = seam_thread(index, sum, figures); }
        case ELASTIC: { change = elastic(sum, figures); }
        case FASTENING: { change = fastening(index, sum, figures); }
        case LOAD, default: { change = load(index, sum); }
    }
    for (var k = 0u; k < records[index].count && any(change != vec3(0.0)); k++) {
        push(records[index].vertices[k], change * (records[index].weights[k] / sum.mobility));
    }
}

@compute @workgroup_size(CREW)
fn constrain(@builtin(local_invocation_index) member: u32) {
    let count = sweep.colour_ends[COLOURS / 4u - 1u].w;
    var start = 0u;
    for (var colour = 0u; start < count; colour++) {
        let end = sweep.colour_ends[colour / 4u][colour % 4u];
        let crew = select(CREW, 1u, colour == COLOURS - 1u);
        for (var index = start + member; index < end && member < crew; index += crew) {
            apply(index);
        }
        storageBarrier();
        start = end;
    }
}
