//! The GPU device that cloth runs on. It is separate from the renderer's, so that the two do not share a queue.

use crate::cloth::contact::{PRELOAD_GAIN, PRELOAD_LOSS};
use crate::cloth::material::{JAMMING, MAX_JAM, STIFFENING_STRAINS};
use crate::cloth::solver::constraint::Kind;
use crate::cloth::solver::{BAUMGARTE_FACTOR, bending, lock, membrane, particles, shared};
use crate::error::{Error, Result, ensure};
use bevy::tasks::block_on;
use std::sync::{Arc, LazyLock, Mutex};
use wgpu::{Buffer, BufferUsages};

/// The number of bindings: one uniform buffer, four read-only storage buffers and three writable ones.
const BINDINGS: usize = 8;

pub(super) struct Device {
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    layout: wgpu::BindGroupLayout,
    pub constrain: wgpu::ComputePipeline,
    pub begin_force_step: wgpu::ComputePipeline,
    pub substep: wgpu::ComputePipeline,
    pub last_substep: wgpu::ComputePipeline,
    failure: Arc<Mutex<Option<String>>>,
}

static DEVICE: LazyLock<std::result::Result<Device, String>> =
    LazyLock::new(|| Device::open().map_err(|error| error.to_string()));

pub(super) fn find_adapter() -> Result<wgpu::Adapter> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let options =
        wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..Default::default() };
    block_on(instance.request_adapter(&options)).map_err(|_| Error::new("no graphics adapter was found"))
}

/// The WGSL source: the constants that are shared with the CPU engine, followed by the two shader files.
pub(crate) fn source() -> String {
    let numbers = [
        ("QUANTUM", shared::QUANTUM),
        ("BAUMGARTE_FACTOR", BAUMGARTE_FACTOR),
        ("PRELOAD_GAIN", PRELOAD_GAIN),
        ("PRELOAD_LOSS", PRELOAD_LOSS),
        ("JAMMING", JAMMING),
        ("STIFFENING_START", STIFFENING_STRAINS[0]),
        ("STIFFENING_RANGE", STIFFENING_STRAINS[1] - STIFFENING_STRAINS[0]),
        ("MAX_JAM", MAX_JAM),
        ("SHEAR_VISCOSITY", membrane::SHEAR_VISCOSITY),
        ("CREASE", bending::CREASE),
        ("ESCAPE_SPEED", particles::ESCAPE_SPEED),
        ("ESCAPE_RATE", particles::ESCAPE_RATE),
    ];
    let counts = [
        ("CONTACT", Kind::Contact as usize),
        ("TARGET", Kind::Target as usize),
        ("THREAD", Kind::Thread as usize),
        ("ELASTIC", Kind::Elastic as usize),
        ("FASTENING", Kind::Fastening as usize),
        ("LOAD", Kind::Load as usize),
        ("COLOURS", super::colouring::COLOURS),
        ("WORKGROUP_SIZE", super::WORKGROUP_SIZE),
    ];
    let numbers = numbers.map(|(name, value)| format!("const {name}: f32 = {value:e};\n")).concat();
    let counts = counts.map(|(name, value)| format!("const {name} = {value}u;\n")).concat();
    [
        &numbers,
        &counts,
        include_str!("../../../../shaders/cloth.wgsl"),
        include_str!("../../../../shaders/cloth_constraints.wgsl"),
    ]
    .concat()
}

impl Device {
    pub fn shared() -> Result<&'static Self> {
        DEVICE.as_ref().map_err(Error::new)
    }

    fn open() -> Result<Self> {
        let (device, queue) = block_on(find_adapter()?.request_device(&Default::default())).map_err(Error::new)?;
        let failure = Arc::<Mutex<Option<String>>>::default();
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| _ = lock(&on_error).get_or_insert(error.to_string())));
        device.set_device_lost_callback(move |_, why| _ = lock(&on_loss).get_or_insert(why));
        let entries: [_; BINDINGS] = std::array::from_fn(|binding| {
            let ty = if binding == 0 {
                wgpu::BufferBindingType::Uniform
            } else {
                wgpu::BufferBindingType::Storage { read_only: binding < 5 }
            };
            let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
            wgpu::BindGroupLayoutEntry {
                binding: binding as u32,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty,
                count: None,
            }
        });
        let layout =
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        let whole = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&layout)],
            ..Default::default()
        });
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some("cloth"),
            source: wgpu::ShaderSource::Wgsl(source().into()),
        });
        let [constrain, begin_force_step, substep, last_substep] =
            ["constrain", "begin_force_step", "substep", "last_substep"].map(|name| {
                device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label: Some(name),
                    layout: Some(&whole),
                    module: &module,
                    entry_point: Some(name),
                    compilation_options: Default::default(),
                    cache: None,
                })
            });
        let device = Self { device, queue, layout, constrain, begin_force_step, substep, last_substep, failure };
        device.check().map(|()| device)
    }

    pub fn check(&self) -> Result<()> {
        lock(&self.failure).as_ref().map_or(Ok(()), |why| Err(Error::new(why)))
    }

    /// Uploads items to a new buffer. The buffer has space for at least one item, since it cannot be empty.
    pub fn buffer<T: bytemuck::Pod>(&self, items: &[T]) -> Result<Buffer> {
        let size = size_of_val(items).max(size_of::<T>()) as u64;
        ensure!(size <= self.device.limits().max_storage_buffer_binding_size, "the cloth is too large for its buffers");
        let usage = BufferUsages::STORAGE | BufferUsages::UNIFORM | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        let buffer =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items));
        Ok(buffer)
    }

    pub fn bind(&self, buffers: [&Buffer; BINDINGS]) -> wgpu::BindGroup {
        let entries: [_; BINDINGS] = std::array::from_fn(|k| wgpu::BindGroupEntry {
            binding: k as u32,
            resource: buffers[k].as_entire_binding(),
        });
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.layout,
            entries: &entries,
        })
    }

    /// Runs the commands, and returns what two buffers hold after them.
    pub fn finish<A: bytemuck::Pod, B: bytemuck::Pod>(
        &self,
        mut commands: wgpu::CommandEncoder,
        [first, second]: [&Buffer; 2],
    ) -> Result<(Vec<A>, Vec<B>)> {
        let (size, usage) = (first.size() + second.size(), BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        let copy =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        commands.copy_buffer_to_buffer(first, 0, &copy, 0, None);
        commands.copy_buffer_to_buffer(second, 0, &copy, first.size(), None);
        let (submission_index, (sender, receiver)) =
            (Some(self.queue.submit([commands.finish()])), std::sync::mpsc::channel());
        self.check()?;
        copy.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }).map_err(Error::new)?;
        // Another thread's work may have come between the submission and the mapping.
        let outcome = receiver.try_recv().or_else(|_| {
            self.device
                .poll(wgpu::PollType::wait_indefinitely())
                .map_err(Error::new)
                .and_then(|_| receiver.recv().map_err(Error::new))
        });
        outcome?.map_err(Error::new).and_then(|()| self.check())?;
        let bytes = copy.get_mapped_range(..);
        let (first, second) = bytes.split_at(first.size() as usize);
        Ok((bytemuck::pod_collect_to_vec(first), bytemuck::pod_collect_to_vec(second)))
    }
}
