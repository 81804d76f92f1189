//! Runs `shaders/rigidity.wgsl`, in the render world.

use super::WarpGrid;
use super::plugin::{TextureWarp, Warps};
use crate::matrix_texture::gpu::{Atlas, WriteAtlas, buffer_of};
use crate::scene::Drape;
use bevy::asset::{load_internal_asset, uuid_handle};
use bevy::core_pipeline::schedule::camera_driver;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::binding_types::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice, RenderGraph};
use bevy::render::texture::GpuImage;
use bevy::render::{RenderApp, RenderStartup};
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

const SHADER: Handle<Shader> = uuid_handle!("5d0c1c6e-7a43-4f0b-9c55-2f1d8b6a7e21");
/// The number of solver iterations on the coarsest level, and on each of the others.
const ROUNDS: [usize; 2] = [28, 5];
/// The four directions of the links between grid points. The links of each are solved in two halves, within which none
/// share a point. These are the eight independent sets of Koniaris et al.
const LINKS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::ONE, IVec2::new(1, -1)];

#[derive(Clone, Copy)]
enum Kernel {
    Start,
    Project,
    Blur,
    Regularise,
    Invert,
    Publish,
}

const ENTRIES: [&str; 6] = ["start", "project", "blur", "regularise", "invert", "publish"];

/// The layout is that of `Task` in the shader, padded to the largest alignment of a dynamic offset.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Task {
    to_chart: [Vec2; 2],
    size: UVec2,
    link: IVec2,
    stride: u32,
    first_point: u32,
    half: u32,
    is_coarsest: u32,
    cell: f32,
    padding: [[f32; 17]; 3],
}

struct Solver {
    grid: Arc<WarpGrid>,
    group: BindGroup,
    /// The dispatches in order: the kernel, the index of its task, and the number of threads along x and y.
    steps: Vec<(Kernel, u32, UVec2)>,
    /// The drape that the warp was last solved for.
    solved: Option<Arc<Drape>>,
}

#[derive(Resource, Default)]
struct Solvers {
    all: Vec<Solver>,
    pipelines: Vec<CachedComputePipelineId>,
    solves: usize,
}

/// How many warps this render world has solved.
pub(crate) fn solves(world: &World) -> usize {
    world.resource::<Solvers>().solves
}

pub(super) fn plugin(app: &mut App) {
    load_internal_asset!(app, SHADER, "../../shaders/rigidity.wgsl", Shader::from_wgsl);
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, |mut commands: Commands| commands.insert_resource(Solvers::default()))
        .add_systems(bevy::render::Render, queue.in_set(bevy::render::RenderSystems::PrepareResources))
        .add_systems(RenderGraph, solve.after(WriteAtlas).before(camera_driver));
}

fn layout() -> BindGroupLayoutDescriptor {
    let entries = (
        storage_buffer_read_only_sized(true, None),
        texture_2d(TextureSampleType::Float { filterable: false }),
        storage_buffer_read_only_sized(false, None),
        storage_buffer_sized(false, None),
        storage_buffer_sized(false, None),
        texture_storage_2d(TextureFormat::Rgba16Float, StorageTextureAccess::WriteOnly),
    );
    BindGroupLayoutDescriptor::new("rigidity", &BindGroupLayoutEntries::sequential(ShaderStages::COMPUTE, entries))
}

fn queue(warps: Res<Warps>, mut solvers: ResMut<Solvers>, cache: Res<PipelineCache>) {
    if solvers.pipelines.is_empty() && !warps.0.is_empty() {
        let descriptor = |entry: &'static str| ComputePipelineDescriptor {
            layout: vec![layout()],
            shader: SHADER,
            entry_point: Some(entry.into()),
            ..default()
        };
        solvers.pipelines = ENTRIES.map(|entry| cache.queue_compute_pipeline(descriptor(entry))).to_vec();
    }
}

impl Solver {
    /// Each solve starts from no warp, so the result depends on the cloth's shape alone.
    fn new(
        grid: &Arc<WarpGrid>,
        positions: &TextureView,
        output: &TextureView,
        device: &RenderDevice,
        cache: &PipelineCache,
    ) -> Self {
        let (mut tasks, mut steps) = (Vec::new(), Vec::new());
        let to_chart = [Vec2::splat(grid.cell), grid.origin - grid.chart.origin].map(|part| part / grid.chart.texel);
        for (index, level) in grid.levels.iter().enumerate().rev() {
            let (first_point, is_coarsest) = (
                grid.levels[..index].iter().map(|level| level.points.len() as u32).sum(),
                index + 1 == grid.levels.len(),
            );
            let task = Task {
                to_chart,
                size: grid.size(),
                stride: 1 << index,
                first_point,
                is_coarsest: is_coarsest.into(),
                cell: grid.cell,
                ..Zeroable::zeroed()
            };
            let first = tasks.len() as u32;
            tasks.extend(LINKS.iter().flat_map(|&link| [0, 1].map(|half| Task { link, half, ..task })));
            let threads = |set: u32| {
                if LINKS[set as usize / 2].x == 1 {
                    level.size / UVec2::new(2, 1)
                } else {
                    level.size / UVec2::new(1, 2)
                }
            };
            let round = (0..8)
                .map(|set| (Kernel::Project, first + set, threads(set)))
                .chain([Kernel::Blur, Kernel::Regularise].map(|kernel| (kernel, first, level.size)));
            steps.push((Kernel::Start, first, level.size));
            (0..ROUNDS[usize::from(!is_coarsest)]).for_each(|_| steps.extend(round.clone()));
        }
        steps.extend([Kernel::Invert, Kernel::Publish].map(|kernel| (kernel, tasks.len() as u32 - 1, grid.size())));
        let tasks = buffer_of(device, &tasks, BufferUsages::STORAGE);
        let levels = buffer_of(
            device,
            &grid.levels.iter().flat_map(|level| &level.points).copied().collect::<Vec<_>>(),
            BufferUsages::STORAGE,
        );
        let [moves, scratch] =
            [(); 2].map(|()| buffer_of(device, &vec![Vec2::ZERO; grid.levels[0].points.len()], BufferUsages::STORAGE));
        let task = BufferBinding { buffer: &tasks, offset: 0, size: BufferSize::new(size_of::<Task>() as u64) };
        let entries = (
            task,
            positions,
            levels.as_entire_binding(),
            moves.as_entire_binding(),
            scratch.as_entire_binding(),
            output,
        );
        let group = device.create_bind_group(
            None,
            &cache.get_bind_group_layout(&layout()),
            &BindGroupEntries::sequential(entries),
        );
        Self { grid: grid.clone(), group, steps, solved: None }
    }
}

fn solve(
    mut context: RenderContext,
    mut solvers: ResMut<Solvers>,
    (warps, atlas): (Res<Warps>, Option<Res<Atlas>>),
    (images, cache): (Res<RenderAssets<GpuImage>>, Res<PipelineCache>),
) {
    let Some(atlas) = atlas else { return };
    let solvers = &mut *solvers;
    solvers.all.retain(|solver| warps.0.values().any(|warp| Arc::ptr_eq(&warp.grid, &solver.grid)));
    let pipelines: Option<Vec<_>> = solvers.pipelines.iter().map(|&id| cache.get_compute_pipeline(id)).collect();
    let Some(pipelines) = pipelines.filter(|all| !all.is_empty() && atlas.is_written()) else { return };
    for TextureWarp { grid, image, drape } in warps.0.values() {
        let (Some([positions, ..]), Some(output)) = (atlas.textures(&grid.chart), images.get(image)) else { continue };
        let index = solvers.all.iter().position(|solver| Arc::ptr_eq(&solver.grid, grid)).unwrap_or_else(|| {
            solvers.all.push(Solver::new(grid, positions, &output.texture_view, context.render_device(), &cache));
            solvers.all.len() - 1
        });
        let solver = &mut solvers.all[index];
        if solver.solved.replace(drape.clone()).is_some_and(|solved| Arc::ptr_eq(&solved, drape)) {
            continue;
        }
        solvers.solves += 1;
        let mut pass = context.command_encoder().begin_compute_pass(&default());
        for &(kernel, task, threads) in &solver.steps {
            pass.set_pipeline(pipelines[kernel as usize]);
            pass.set_bind_group(0, &solver.group, &[task * size_of::<Task>() as u32]);
            pass.dispatch_workgroups(threads.x.div_ceil(8), threads.y.div_ceil(8), 1);
        }
    }
}
