//! Compares the placement of trims by the shaders with that on the CPU.

use super::batches::{Upload, Uploads};
use super::pipelines::batch_layout;
use crate::app::Document;
use crate::attachments::plugin::{Drawn, TrimSettings};
use crate::attachments::tests::{at, line};
use crate::matrix_texture::gpu::buffer_of;
use crate::ops::trims::{NOWHERE, following, scattered};
use crate::render::View;
use crate::scene::{Arrangement, Hold, Region, Trim, TrimKind, file};
use bevy::prelude::*;

use bevy::render::render_resource::binding_types::storage_buffer_sized;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};

/// Runs the vertex stage's own function on pairs of an instance and a vertex.
const PROBE: &str = "
#import toile::warp::{instances, place}
struct Pair { position: vec3<f32>, girth: f32, normal: vec3<f32>, instance: f32 }
@group(1) @binding(0) var<storage, read_write> pairs: array<Pair>;
@compute @workgroup_size(1)
fn probe(@builtin(global_invocation_id) id: vec3<u32>) {
    let pair = pairs[id.x];
    let placed = place(instances[u32(pair.instance)], pair.position, pair.normal, pair.girth);
    pairs[id.x] = Pair(placed.position, placed.clipped, pair.normal, 0.0);
}";

fn probe_layout() -> BindGroupLayoutDescriptor {
    BindGroupLayoutDescriptor::new(
        "",
        &BindGroupLayoutEntries::single(ShaderStages::COMPUTE, storage_buffer_sized(false, None)),
    )
}

fn run(world: &World, upload: &Upload, pipeline: CachedComputePipelineId, pairs: &[[Vec4; 2]]) -> Vec<[Vec4; 2]> {
    let (device, cache) = (world.resource::<RenderDevice>(), world.resource::<PipelineCache>());
    let buffer = buffer_of(device, pairs, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    let read = buffer_of(device, pairs, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
    let group = device.create_bind_group(
        None,
        &cache.get_bind_group_layout(&probe_layout()),
        &BindGroupEntries::single(buffer.as_entire_binding()),
    );
    let mut encoder = device.create_command_encoder(&default());
    let mut pass = encoder.begin_compute_pass(&default());
    pass.set_pipeline(cache.get_compute_pipeline(pipeline).unwrap());
    pass.set_bind_group(0, &upload.batch_group, &[]);
    pass.set_bind_group(1, &group, &[]);
    pass.dispatch_workgroups(pairs.len() as u32, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&buffer, 0, &read, 0, None);
    world.resource::<RenderQueue>().submit([encoder.finish()]);
    read.slice(..).map_async(MapMode::Read, Result::unwrap);
    device.poll(PollType::wait_indefinitely()).unwrap();
    bytemuck::pod_collect_to_vec(&read.slice(..).get_mapped_range())
}

#[test]
fn the_gpu_places_every_attachment_within_a_tenth_of_a_millimetre_of_the_cpu_after_the_cloth_has_moved() {
    let mut scene = file::from_text(include_str!("../../../scenes/dress.toile")).unwrap();
    let (garment, pattern) = (&mut scene.garments[0].clone(), &scene.garments[0].pattern);
    let (middle, skirt) = (pattern.panels[0].centre(), &pattern.panels[2]);
    let near = |x: f32, y: f32| at(middle.x + x, middle.y + y);
    let edges = skirt.edges.iter().map(|edge| crate::scene::EdgeRef(skirt.id, edge.id));
    let hem = edges
        .filter(|&edge| pattern.mate(edge).is_none())
        .map(|edge| following(&Trim::new(TrimKind::Fringe, NOWHERE), pattern, edge));
    let all_over = |kind, size| {
        let usual = Trim { size, ..Trim::new(kind, NOWHERE) };
        Trim { arrangement: Arrangement::Scatter(scattered(&usual, Region::Panels(vec![skirt.id]))), ..usual }
    };
    let trims = [
        all_over(TrimKind::Sequin, 0.02),
        all_over(TrimKind::Fur, 0.05),
        all_over(TrimKind::Rib, 0.03),
        Trim { size: 0.2, spin: 30.0, lift: 0.002, ..Trim::new(TrimKind::Patch, Arrangement::Once(near(0.12, -0.12))) },
        Trim { spin: -50.0, ..Trim::new(TrimKind::Button, Arrangement::Once(near(0.0, 0.0))) },
        Trim::new(TrimKind::Zip, line(&[near(-0.1, 0.0), near(0.0, -0.1), near(0.1, 0.0)])),
        Trim { aligned: false, ..Trim::new(TrimKind::Cord, line(&[near(-0.1, 0.0), near(0.1, -0.1)])) },
    ];
    let fringe = hem.map(|route| Trim::new(TrimKind::Fringe, Arrangement::Along { route, count: None }));
    trims.into_iter().chain(fringe).for_each(|trim| garment.add_trim(trim));
    scene.garments[0] = garment.clone();
    let mut renderer = crate::techniques::headless(scene, View::new(UVec2::splat(32))).unwrap();
    renderer.resource::<TrimSettings>().seconds = 1.5;
    renderer.prepare().unwrap();
    let drape = std::sync::Arc::make_mut(garment.drape.as_mut().unwrap());
    drape.positions.iter_mut().for_each(|position| *position = Quat::from_rotation_y(position.y) * *position);
    renderer.resource::<Document>().scene.garments[0] = garment.clone();
    renderer.prepare().unwrap();

    let shader = renderer.resource::<Assets<Shader>>().add(Shader::from_wgsl(PROBE, "probe.wgsl"));
    let world = renderer.render_world();
    let queue = |upload: &Upload| {
        let (layout, shader_defs) = (vec![batch_layout(), probe_layout()], upload.variant.definitions(0));
        world.resource::<PipelineCache>().queue_compute_pipeline(ComputePipelineDescriptor {
            layout,
            shader: shader.clone(),
            shader_defs,
            ..default()
        })
    };
    let pipelines: Vec<_> = world.resource::<Uploads>().all.iter().map(queue).collect();
    renderer.prepare().unwrap();

    let (world, mut random, mut holds) = (renderer.render_world(), fastrand::Rng::with_seed(1), Vec::new());
    let worn = &world.resource::<Drawn>().garments[&garment.id];
    for (upload, pipeline) in world.resource::<Uploads>().all.iter().zip(pipelines) {
        let (batch, vertices) = (&upload.batch, &upload.batch.shape.levels[0].vertices);
        let picks: Vec<_> = (0..2000)
            .map(|_| (random.usize(..batch.instances.len()), &vertices[random.usize(..vertices.len())]))
            .collect();
        let pairs: Vec<_> = picks
            .iter()
            .map(|&(instance, vertex)| [vertex.position.extend(vertex.girth), vertex.normal.extend(instance as f32)])
            .collect();
        for ((instance, vertex), [placed, _]) in picks.into_iter().zip(run(world, upload, pipeline, &pairs)) {
            let (position, clipped) =
                worn.garment_trims.warp(batch, &worn.frames, 1.5).place(&batch.instances[instance], vertex);
            assert!(
                placed.distance(position.extend(clipped)) < 1e-4,
                "{:?}: {placed} and {position}",
                batch.shape.hold
            );
        }
        holds.push(batch.shape.hold);
    }
    assert!(holds.len() > 8 && [Hold::Point, Hold::Area, Hold::Curve].iter().all(|hold| holds.contains(hold)));
}
