// The visual resolve of Lazunin, "Real-time and Efficient Rendering of Deformable Bodies", section 4.4, which casts a
// probe ray from each pixel. `Tree::crossings` does the same traversal on the CPU.
#define_import_path toile::pixel_mask

const MARK: vec4<f32> = vec4(1.0, 0.0, 0.35, 1.0);
const RANKS: u32 = 256u;
// Two zones of the figure whose numbers add up to this never cover each other.
const APART: f32 = 3.0;
const ZONE_STEP: f32 = 0.125;
// The probe starts this many metres outside the surface, so that two layers that coincide do not flicker.
const SLACK: f32 = 0.0004;

// The bounding volume tree. It starts with a row for each rank: its first node to try, the number of nodes, and 1 to
// mark pixels rather than drop them. Two rows for each node follow, and then three for each triangle.
@group(#{MATERIAL_BIND_GROUP}) @binding(20) var<storage, read> rows: array<vec4<f32>>;

fn marks() -> bool {
    return rows[0].z > 0.0;
}

// Whether a layer that belongs further out lies just beneath. `code` is the rank plus `ZONE_STEP` times the zone.
fn is_masked(position: vec3<f32>, probe: vec3<f32>, code: f32) -> bool {
    let rank = u32(round(code));
    let ignored = APART - round((code - round(code)) / ZONE_STEP);
    let start = position - normalize(probe) * select(SLACK, 0.0, marks());
    let per_step = 1.0 / (probe + 1e-12);
    let count = u32(rows[rank].y);
    var node = u32(rows[rank].x);
    // Each iteration tests either a node or a triangle. A single loop keeps neighbouring pixels from diverging much.
    var triangle = 0u;
    var end = 0u;
    while node < count || triangle < end {
        if triangle < end {
            let row = RANKS + 2u * count + 3u * triangle;
            let first = rows[row + 1u].xyz;
            let second = rows[row + 2u].xyz;
            let offset = start - rows[row].xyz;
            let p = cross(probe, second);
            let q = cross(offset, first);
            let found = vec3(dot(offset, p), dot(probe, q), dot(second, q)) / dot(first, p);
            if all(found >= vec3(-1e-4)) && found.x + found.y <= 1.0001 && found.z <= 1.0 && rows[row + 1u].w != ignored {
                return true;
            }
            triangle++;
        } else {
            let low = rows[RANKS + 2u * node];
            let high = rows[RANKS + 2u * node + 1u];
            let near = min((low.xyz - start) * per_step, (high.xyz - start) * per_step);
            let far = max((low.xyz - start) * per_step, (high.xyz - start) * per_step);
            let is_met = max(max(near.x, near.y), max(near.z, 0.0)) <= min(min(far.x, far.y), min(far.z, 1.0));
            triangle = u32(high.w) / 8u;
            end = triangle + select(0u, u32(high.w) % 8u, is_met);
            node = select(u32(low.w), node + 1u, is_met);
        }
    }
    return false;
}
