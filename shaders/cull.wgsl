// Culls a batch's instances, and sorts those that remain into one list for each level of detail.

#import toile::warp::{BURIED, HEM_SLACK, batch, frame_of, instances, viewer}

struct Draw {
    index_count: u32,
    instance_count: atomic<u32>,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
}

@group(2) @binding(0) var<storage, read_write> draws: array<Draw, 5>;
@group(2) @binding(1) var<storage, read_write> lists: array<u32>;

@compute @workgroup_size(64)
fn cull(@builtin(global_invocation_id) id: vec3<u32>) {
    let count = arrayLength(&instances);
    if id.x >= count {
        return;
    }
    let instance = instances[id.x];
#ifdef CURVE
    let frame = frame_of(instance, 0.5 * (instance.first + instance.second));
    let scale = 1.0;
    let reach = batch.reach + 0.5 * length(instance.third);
#else
    let frame = frame_of(instance, instance.first);
    let scale = length(instance.second);
    let reach = batch.reach * scale;
#endif
#ifndef AREA
    if frame.past_edge >= HEM_SLACK || frame.pressure > BURIED {
        return;
    }
#endif

    var level = 0u;
    if viewer.culls * f32(count) > 0.0 {
        // The bounding radius has a margin, because the cloth under the trim may be stretched.
        let height = batch.height * scale + abs(batch.lift + instance.rise);
        let radius = 1.5 * reach + height;
        let clip = viewer.clip_from_world * vec4(frame.position, 1.0);
        let rows = transpose(viewer.clip_from_world);
        let margins = radius * (vec2(length(rows[0].xyz), length(rows[1].xyz)) + viewer.is_camera);
        if any(abs(clip.xy) > clip.w + margins) {
            return;
        }
        // A small trim is hidden by its own cloth if that faces away and the trim is well inside the hem.
        let facing = dot(frame.axes[2], normalize(viewer.position - frame.position));
        if facing * viewer.is_camera * batch.is_backed < -0.3 - 30.0 * radius && frame.past_edge < -2.0 * radius {
            return;
        }
        let pixel = viewer.pixel * (clip.w - radius * viewer.is_camera);
        level = u32(dot(step(viewer.tolerances * scale, vec4(pixel)), vec4(1.0)));
    }
    lists[level * count + atomicAdd(&draws[level].instance_count, 1u)] = id.x;
}
