// The wrinkles when no plugin supplies them: the cloth is smooth. `wrinkles.wgsl` replaces it, and explains the fields.
#define_import_path toile::wrinkles

struct Wrinkle {
    normal: vec3<f32>,
    shift: vec3<f32>,
    occlusion: f32,
    crest: f32,
}

fn wrinkle(phases: vec3<f32>, amplitudes: vec3<f32>, flat: vec2<f32>, normal: vec3<f32>, eye: vec3<f32>, steps: mat2x3<f32>) -> Wrinkle {
    return Wrinkle(normal, vec3(0.0), 1.0, 0.0);
}
