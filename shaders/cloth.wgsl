// The cloth's force step and substep, with one invocation for each vertex. This mirrors membrane.rs, springs.rs,
// bending.rs and particles.rs in src/cloth/solver. There, gpu/device.rs prepends the shared constants and gpu/layout.rs
// describes the buffers.

const TAU = 6.2831853;

struct Uniforms {
    force_step: f32,
    substep: f32,
    damping: f32,
    top_speed: f32,
    has_springs: vec4<u32>,
    colour_ends: array<vec4<u32>, COLOURS / 4u>,
}

struct State {
    position: vec3<i32>,
    velocity: vec3<f32>,
}

struct Particle {
    steady: vec3<f32>,
    inverse_mass: f32,
    shift: vec3<f32>,
    inertia: f32,
    normal: vec3<f32>,
    clearance: f32,
    solid_velocity: vec3<f32>,
    friction: f32,
    external_force: vec3<f32>,
    preload: vec3<f32>,
    spans: vec4<u32>,
}

struct Corner {
    yarn_weights: vec4<f32>,
    others: vec2<u32>,
    stretch: vec2<f32>,
    compression: vec2<f32>,
    shear: f32,
    viscosity: f32,
    stiffening: f32,
}

struct Hinge {
    vertices: vec4<u32>,
    stiffness: f32,
    crease_stiffness: f32,
    rest_angle: f32,
    per_length: f32,
    least_heights: vec2<f32>,
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;
@group(0) @binding(1) var<storage> corners: array<Corner>;
@group(0) @binding(2) var<storage> hinges: array<Hinge>;
@group(0) @binding(3) var<storage> hinge_corners: array<u32>;
@group(0) @binding(4) var<storage> now: array<State>;
@group(0) @binding(5) var<storage, read_write> next: array<State>;
@group(0) @binding(6) var<storage, read_write> particles: array<Particle>;

fn at_most(vector: vec3<f32>, most: f32) -> vec3<f32> {
    let size = max(length(vector), 1e-15);
    return vector * (min(size, most) / size);
}

fn position_of(vertex: u32) -> vec3<f32> {
    return vec3<f32>(now[vertex].position) * QUANTUM;
}

// The vertex's fixed-point position, extrapolated to the end of the force step.
fn predicted(vertex: u32) -> vec3<i32> {
    return now[vertex].position + vec3<i32>(round(now[vertex].velocity * (uniforms.force_step / QUANTUM)));
}

fn lever(normal: vec3<f32>, moment: f32, least_height: f32) -> vec3<f32> {
    return normal * (moment / max(max(dot(normal, normal), least_height * least_height), 1e-12));
}

// The dihedral bending force on one of a hinge's four vertices.
fn bending(hinge: Hinge, corner: u32) -> vec3<f32> {
    let start = predicted(hinge.vertices.x);
    let edge = vec3<f32>(predicted(hinge.vertices.y) - start) * hinge.per_length;
    let left = vec3<f32>(predicted(hinge.vertices.z) - start) * hinge.per_length;
    let right = vec3<f32>(predicted(hinge.vertices.w) - start) * hinge.per_length;
    let per_length = inverseSqrt(max(dot(edge, edge), 1e-6));
    let axis = edge * per_length;
    let left_normal = cross(axis, left);
    let right_normal = cross(right, axis);
    // The 1e-12 avoids atan2(0, 0), which is undefined, when a face is degenerate.
    var angle = atan2(dot(cross(left_normal, right_normal), axis), dot(left_normal, right_normal) + 1e-12) - hinge.rest_angle;
    angle -= select(0.0, TAU * sign(angle), abs(angle) > TAU - 0.8);
    let creased = max(abs(angle) - CREASE, 0.0) * sign(angle);
    let curled = angle * (1.0 + 0.45 * clamp(angle * angle - 0.1, 0.0, 0.6));
    let moment = hinge.stiffness * curled + hinge.crease_stiffness * creased;
    let feet = clamp(vec2(dot(left, axis), dot(right, axis)) * per_length, vec2(-0.3), vec2(1.3));
    let shares = select(select(feet - 1.0, -feet, corner == 1u), vec2(f32(corner == 2u), f32(corner == 3u)), corner > 1u);
    return shares.x * lever(left_normal, moment, hinge.least_heights.x) + shares.y * lever(right_normal, moment, hinge.least_heights.y);
}

// Stores in `steady` the force that is held for this force step or, for a pinned vertex, its velocity.
@compute @workgroup_size(WORKGROUP_SIZE)
fn begin_force_step(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= arrayLength(&now) {
        return;
    }
    let own = particles[id.x];
    var steady = own.external_force + own.inertia * ((own.shift + own.preload) / (uniforms.force_step * uniforms.force_step) - uniforms.damping * now[id.x].velocity);
    for (var k = own.spans.z; k < own.spans.w; k++) {
        steady += bending(hinges[hinge_corners[k] / 4u], hinge_corners[k] % 4u);
    }
    if own.inverse_mass == 0.0 {
        steady = at_most((own.external_force - position_of(id.x)) / uniforms.force_step, ESCAPE_SPEED);
    }
    particles[id.x].steady = steady;
    particles[id.x].shift = vec3(0.0);
    particles[id.x].preload = vec3(0.0);
}

// The columns are the vector from this vertex to another, and the change in that vector over the last substep.
fn side(own: State, other: u32) -> mat2x3<f32> {
    return mat2x3(vec3<f32>(now[other].position - own.position) * QUANTUM, (now[other].velocity - own.velocity) * uniforms.substep);
}

fn spring(corner: Corner, own: State) -> vec3<f32> {
    let span = side(own, corner.others.x);
    let size = max(length(span[0]), 1e-6);
    return span[0] * (corner.stretch.x * (size - corner.shear) + corner.viscosity * dot(span[0], span[1]) / size) / size;
}

fn membrane(corner: Corner, own: State) -> vec3<f32> {
    let first = side(own, corner.others.x);
    let second = side(own, corner.others.y);
    let weights = corner.yarn_weights;
    let warp = first * weights.x + second * weights.y;
    let weft = first * weights.z + second * weights.w;
    let lengths = max(vec2(length(warp[0]), length(weft[0])), vec2(0.01));
    let gains = vec2(dot(warp[0], warp[1]), dot(weft[0], weft[1])) / lengths;
    let over = max(lengths - 1.0 - STIFFENING_START, vec2(0.0));
    let rising = min(over, vec2(STIFFENING_RANGE));
    let stiffened = lengths - 1.0 + corner.stiffening * rising * (over - rising / 2.0) / STIFFENING_RANGE;
    let stresses = select(corner.compression, corner.stretch, lengths > vec2(1.0)) * stiffened + corner.viscosity * gains;
    let pulls = stresses / max(lengths, vec2(0.3));
    let angle = clamp(dot(warp[0], weft[0]), -1.5, 1.5);
    let viscous = corner.viscosity * SHEAR_VISCOSITY * (dot(warp[0], weft[1]) + dot(warp[1], weft[0]));
    let shear = corner.shear * angle * (1.0 + JAMMING * min(angle * angle, MAX_JAM)) + viscous;
    return (warp[0] * pulls.x + weft[0] * shear) * (weights.x + weights.y) + (weft[0] * pulls.y + warp[0] * shear) * (weights.z + weights.w);
}

// Slides along the nearest solid with Coulomb friction.
fn slide(vertex: u32, free: vec3<f32>) -> vec3<f32> {
    let normal = particles[vertex].normal;
    let solid_velocity = particles[vertex].solid_velocity;
    let clearance = particles[vertex].clearance;
    let rise = dot(normal, free - solid_velocity);
    let impulse = max(min(-clearance / uniforms.substep, clamp(-ESCAPE_RATE * clearance, 0.0, ESCAPE_SPEED)) - rise, 0.0);
    let sliding = free - solid_velocity - normal * rise;
    let slowed = at_most(sliding, impulse * particles[vertex].friction);
    particles[vertex].clearance = clearance + (rise + impulse) * uniforms.substep;
    return free + normal * impulse - slowed;
}

fn advance(vertex: u32, is_last: bool) {
    if vertex >= arrayLength(&now) {
        return;
    }
    let own = now[vertex];
    let inverse_mass = particles[vertex].inverse_mass;
    var velocity = particles[vertex].steady;
    if inverse_mass > 0.0 {
        var force = particles[vertex].steady;
        let span = particles[vertex].spans.xy;
        if uniforms.has_springs.x == 1u {
            for (var k = span.x; k < span.y; k++) {
                force += spring(corners[k], own);
            }
        } else {
            for (var k = span.x; k < span.y; k++) {
                force += membrane(corners[k], own);
            }
        }
        velocity = slide(vertex, own.velocity + force * (inverse_mass * uniforms.substep));
    }
    let position = own.position + vec3<i32>(round(velocity * (uniforms.substep / QUANTUM)));
    next[vertex] = State(position, select(velocity, at_most(velocity, uniforms.top_speed), is_last));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn substep(@builtin(global_invocation_id) id: vec3<u32>) {
    advance(id.x, false);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn last_substep(@builtin(global_invocation_id) id: vec3<u32>) {
    advance(id.x, true);
}
