// The pixel mask when no plugin supplies one: every pixel is drawn. `layers.wgsl` replaces it.
#define_import_path toile::pixel_mask

// The colour of a masked pixel that is marked.
const MARK: vec4<f32> = vec4(1.0);

// Whether masked pixels are marked rather than dropped.
fn marks() -> bool {
    return false;
}

fn is_masked(position: vec3<f32>, probe: vec3<f32>, code: f32) -> bool {
    return false;
}
