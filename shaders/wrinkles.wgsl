// The per-pixel part of Loviscach, "Wrinkling Coarse Meshes on the GPU".
#define_import_path toile::wrinkles

const PI: f32 = 3.14159265;
const STEPS: f32 = 32.0;

// The wrinkle's profile from a ridge to the next valley: the height in x, and its slope per radian in y.
@group(#{MATERIAL_BIND_GROUP}) @binding(7) var<uniform> section: array<vec4<f32>, 33>;

struct Wrinkle {
    normal: vec3<f32>,
    // The parallax offset in world space, from the mesh to the point of the cloth that the eye really sees.
    shift: vec3<f32>,
    // Ambient occlusion, from 0 for fully occluded to 1 for fully lit.
    occlusion: f32,
}

fn profile(phase: f32) -> vec2<f32> {
    let from_ridge = 2.0 * fract(phase / (2.0 * PI) + 0.5) - 1.0;
    let place = min(abs(from_ridge), 0.9999) * STEPS;
    return mix(section[u32(place)].xy, section[u32(place) + 1u].xy, fract(place)) * vec2(1.0, sign(from_ridge));
}

// `phases` are those of the triangle's three waves here, and `amplitudes` are theirs times the barycentric weights.
// `right` and `down` are the changes in world position from one pixel to the next.
fn wrinkle(phases: vec3<f32>, amplitudes: vec3<f32>, normal: vec3<f32>, eye: vec3<f32>, right: vec3<f32>, down: vec3<f32>) -> Wrinkle {
    let phase_right = dpdx(phases);
    let phase_down = dpdy(phases);
    if all(amplitudes == vec3(0.0)) {
        return Wrinkle(normal, vec3(0.0), 1.0);
    }
    // A pixel's middle may lie outside the triangle. A wave fades as it gets too fine for the pixels.
    let seen = max(amplitudes, vec3(0.0)) * (1.0 - smoothstep(vec3(1.0), vec3(2.6), sqrt(phase_right * phase_right + phase_down * phase_down)));
    let waves = transpose(mat3x2(profile(phases.x), profile(phases.y), profile(phases.z)));
    let height = dot(seen, waves[0]);
    let slopes = seen * waves[1];
    let face = cross(right, down);
    let gradient = (cross(down, face) * dot(slopes, phase_right) + cross(face, right) * dot(slopes, phase_down)) / max(dot(face, face), 1e-30);
    let wave_number = length(cross(down, face) * dot(seen, abs(phase_right)) + cross(face, right) * dot(seen, abs(phase_down))) / max(dot(face, face), 1e-30);
    let depth = 0.5 - 0.5 * height / max(seen.x + seen.y + seen.z, 1e-9);
    // Loviscach's parallax offset, (v / v·n - n) h, is limited at grazing angles, where it would smear.
    let facing = dot(eye, normal);
    let shift = (eye - normal * facing) * height * facing / (facing * facing + 0.35);
    return Wrinkle(normalize(normal - gradient), shift, 1.0 - min(0.55 * wave_number, 0.6) * depth * depth);
}
