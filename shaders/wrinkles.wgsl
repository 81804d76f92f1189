// The per-pixel part of Loviscach, "Wrinkling Coarse Meshes on the GPU".
#define_import_path toile::wrinkles

const PI: f32 = 3.14159265;
const STEPS: f32 = 32.0;

// These and the sharing of the slack among the folds must agree with `wrinkles/folds.rs`, which explains them.
const FOLDS: f32 = 6.0;
const COUNTS: vec4<f32> = vec4(1.0, 2.0, 2.0, 1.0);

// The wrinkle's profile from a ridge to the next valley: the height in x, and its slope per radian in y. Each z is the
// width of a wrinkle in metres.
@group(#{MATERIAL_BIND_GROUP}) @binding(7) var<uniform> section: array<vec4<f32>, 33>;

struct Wrinkle {
    normal: vec3<f32>,
    // The parallax offset in world space, from the mesh to the point of the cloth that the eye really sees.
    shift: vec3<f32>,
    // Ambient occlusion, from 0 for fully occluded to 1 for fully lit.
    occlusion: f32,
    // How much a wash would rub this part of a fold. It must agree with `Cloth::wrinkle` in `fabric/shading/mod.rs`.
    crest: f32,
}

// The height over the valley and the slope, at `from_ridge` half widths from the ridge.
fn profile(from_ridge: f32) -> vec2<f32> {
    let place = min(abs(from_ridge), 0.9999) * STEPS;
    let own = mix(section[u32(place)].xy, section[u32(place) + 1u].xy, fract(place));
    return vec2(own.x - section[32].x, own.y * sign(from_ridge));
}

// `phases` are those of the triangle's three waves here, and `amplitudes` are theirs times the barycentric weights.
// `steps` are the changes in world position from one pixel to the next, to the right and down.
fn wrinkle(phases: vec3<f32>, amplitudes: vec3<f32>, flat: vec2<f32>, normal: vec3<f32>, eye: vec3<f32>, steps: mat2x3<f32>) -> Wrinkle {
    let phase_right = dpdx(phases);
    let phase_down = dpdy(phases);
    // A pixel's middle may lie outside the triangle.
    let weights = max(amplitudes, vec3(0.0));
    let total = weights.x + weights.y + weights.z;
    if total < 1e-7 {
        return Wrinkle(normal, vec3(0.0), 1.0, 0.0);
    }
    let sum = vec2(dot(weights, cos(phases)), dot(weights, sin(phases)));
    let phase = atan2(sum.y, sum.x + 1e-12);
    let per_pixel = FOLDS * vec2(dot(weights, phase_right), dot(weights, phase_down)) / total;
    // The mesh may have the wrinkles in it, so the steps are flattened onto the smooth cloth.
    let right = steps[0] - normal * dot(steps[0], normal);
    let down = steps[1] - normal * dot(steps[1], normal);
    let face = cross(right, down);
    let vector = (cross(down, face) * per_pixel.x + cross(face, right) * per_pixel.y) / max(dot(face, face), 1e-30);

    let place = flat / section[0].z;
    let slow = sin(place.x * vec4(0.19, -0.27, 0.11, 0.3) + place.y * vec4(0.23, 0.13, -0.31, 0.07) + vec4(0.0, 2.1, 4.4, 1.2));
    let quick = place.x * vec4(-0.31, 0.17, 0.37, -0.21) + place.y * vec4(0.21, 0.35, 0.16, -0.33) + vec4(0.7, 3.9, 2.3, 5.5);
    let level = 0.5 + 0.5 * sin(quick + 1.3 * slow);
    var shares = level * level * level + 0.002;
    shares *= FOLDS / dot(shares, COUNTS);
    let places = vec4(0.0, 1.0, 2.0, 3.0) + vec4(0.0, 0.24 * slow.w, 0.24 * slow.x, 0.0);
    let slope = min(length(sum) * length(vector), 8.0);
    let excess = (sqrt(1.0 + 0.68 * slope * slope) - 1.0) / 1.36;
    let widths = 0.6 + 0.5 * sqrt(shares);
    // A fold fades as it gets too fine for the pixels.
    let seen = 1.0 - smoothstep(vec4(1.0), vec4(2.6), length(per_pixel) / widths);
    let heights = length(sum) * seen * sqrt(shares * (widths + 0.68 * excess * shares) / (1.0 + 0.68 * excess));
    let from_ridges = 2.0 * (abs(phase) / PI * FOLDS / 2.0 - places) / widths;
    let folds = transpose(mat4x2(profile(from_ridges.x), profile(from_ridges.y), profile(from_ridges.z), profile(from_ridges.w)));
    let gradient = vector * sign(phase) * dot(heights / widths, folds[1]);
    // The foot of a fold is shaded, and the more so the steeper the fold is.
    let from_feet = (abs(from_ridges) - 0.9) / 0.35;
    let shade = length(vector) * dot(heights / widths, exp(-from_feet * from_feet));
    // Loviscach's parallax offset, (v / v·n - n) h, is limited at grazing angles, where it would smear.
    let facing = dot(eye, normal);
    let shift = (eye - normal * facing) * dot(heights, folds[0]) * facing / (facing * facing + 0.35);
    return Wrinkle(normalize(normal - gradient), shift, 1.0 - min(0.25 * shade, 0.5), 0.6 * smoothstep(0.001, 0.008, dot(heights, folds[0])));
}
