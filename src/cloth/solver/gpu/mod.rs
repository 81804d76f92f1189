//! The GPU engine. Compute shaders run a whole collision step: stretch, bending, and the response to solids and to
//! cloth. Collision detection runs on the CPU beforehand.

mod colouring;
pub(crate) mod device;
mod layout;

use super::constraint::{Constraints, Record};
use super::shared::{QUANTUM, quantise};
use super::{Conditions, Correction, Engine, Setting, Timing, Yarns};
use crate::cloth::model::Vertex;
use crate::error::Result;
use device::Device;
use glam::Vec3;
use layout::{Layout, Particle, State, Uniforms};
use rayon::prelude::*;
use wgpu::Buffer;

/// Workgroup size of the shaders that run one invocation for each vertex.
const WORKGROUP_SIZE: usize = 64;

pub(super) struct Gpu {
    device: &'static Device,
    timing: Timing,
    has_springs: bool,
    particles: Vec<Particle>,
    /// For each vertex, its gap from solids, its headroom and the height by which its floor is raised, in metres.
    gaps: Vec<[f32; 3]>,
    /// The corners, the hinges and the hinges' corners.
    lists: [Buffer; 3],
    /// Double-buffered positions and velocities. The first buffer is current between collision steps.
    states: [Buffer; 2],
    /// The contents of the first buffer.
    latest: Vec<State>,
}

pub(super) fn adapter() -> Result<(String, bool)> {
    let info = device::find_adapter()?.get_info();
    Ok((info.name, info.device_type != wgpu::DeviceType::Cpu))
}

impl Gpu {
    pub fn new(setting: &Setting) -> Result<Self> {
        let (device, layout, model) = (Device::shared()?, Layout::new(setting), setting.model);
        let states: Vec<State> =
            model.positions.iter().map(|&at| State { position: quantise(at), ..State::default() }).collect();
        let gaps = |own: &Vertex| {
            let material = &model.materials[own.panel];
            [material.solid_gap, material.headroom, own.floor_lift]
        };
        Ok(Self {
            device,
            timing: setting.timing,
            has_springs: matches!(setting.yarns, Yarns::Springs(_)),
            gaps: model.vertices.iter().map(gaps).collect(),
            lists: [
                device.buffer(&layout.corners)?,
                device.buffer(&layout.hinges)?,
                device.buffer(&layout.hinge_corners)?,
            ],
            states: [device.buffer(&states)?, device.buffer(&states)?],
            latest: states,
            particles: layout.particles,
        })
    }

    /// The particles for this collision step, with the nearest solid and the wind's force filled in.
    fn with_surroundings(&self, conditions: &Conditions, (positions, wind): (&[Vec3], &[Vec3])) -> Vec<Particle> {
        let with_surroundings = |(vertex, own): (usize, &Particle)| {
            let [gap, headroom, floor_lift] = self.gaps[vertex];
            let nearest = conditions.obstacles.probe(positions[vertex], floor_lift);
            let gap = (gap + conditions.obstacles.extra_gap(vertex)).min(nearest.widest_gap(headroom));
            let clearance = nearest.probe.distance - gap;
            let wind = wind.get(vertex).copied().filter(|_| own.inverse_mass > 0.0).unwrap_or_default();
            Particle {
                normal: nearest.probe.normal,
                clearance,
                solid_velocity: nearest.velocity,
                external_force: own.external_force + wind,
                ..*own
            }
        };
        self.particles.par_iter().with_min_len(256).enumerate().map(with_surroundings).collect()
    }

    /// Records the dispatches of one collision step. Returns the index of the state buffer that holds the result.
    fn encode(
        &self,
        commands: &mut wgpu::CommandEncoder,
        groups: &[wgpu::BindGroup; 2],
        is_constrained: bool,
    ) -> usize {
        let (mut pass, mut current) = (commands.begin_compute_pass(&Default::default()), 0);
        let mut run = |pipeline: &wgpu::ComputePipeline, current: usize, workgroups: usize| {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &groups[current], &[]);
            pass.dispatch_workgroups(workgroups as u32, 1, 1);
        };
        let workgroups = self.particles.len().div_ceil(WORKGROUP_SIZE);
        for _ in 0..self.timing.force_steps {
            if is_constrained {
                run(&self.device.constrain, current, 1);
            }
            run(&self.device.begin_force_step, current, workgroups);
            for left in (0..self.timing.substeps).rev() {
                run(if left > 0 { &self.device.substep } else { &self.device.last_substep }, current, workgroups);
                current = 1 - current;
            }
        }
        current
    }
}

impl Engine for Gpu {
    fn collision_step(
        &mut self,
        conditions: &Conditions,
        positions_and_wind: (&[Vec3], &[Vec3]),
        constraints: &mut [&mut dyn Constraints],
    ) -> Result<Option<Vec<Vec3>>> {
        let (device, mut records) = (self.device, Vec::new());
        constraints.iter().for_each(|list| list.record(&mut records));
        let (order, colour_ends) = colouring::colour(&records, self.particles.len());
        let coloured = device.buffer(&order.iter().map(|&index| records[index]).collect::<Vec<_>>())?;
        let uniforms = device.buffer(&[Uniforms {
            force_step: self.timing.force_step,
            substep: self.timing.substep,
            damping: conditions.damping,
            top_speed: conditions.top_speed,
            has_springs: [self.has_springs.into(); 4],
            colour_ends,
        }])?;
        let (particles, [corners, hinges, hinge_corners]) =
            (device.buffer(&self.with_surroundings(conditions, positions_and_wind))?, &self.lists);
        let groups = [0, 1].map(|k| {
            device.bind([
                &uniforms,
                corners,
                hinges,
                hinge_corners,
                &self.states[k],
                &self.states[1 - k],
                &particles,
                &coloured,
            ])
        });
        let mut commands = device.device.create_command_encoder(&Default::default());
        let current = self.encode(&mut commands, &groups, !records.is_empty());
        self.states.swap(0, current);
        let (states, changed): (Vec<State>, Vec<Record>) = device.finish(commands, [&self.states[0], &coloured])?;
        order.iter().zip(changed).for_each(|(&index, record)| records[index] = record);
        let mut records = records.iter();
        constraints.iter_mut().for_each(|list| list.remember(&mut records));
        let is_finite = states.iter().all(|state| state.velocity.is_finite());
        self.latest = states;
        Ok(is_finite.then(|| self.latest.iter().map(|state| state.position.as_vec3() * QUANTUM).collect()))
    }

    fn correct(&mut self, corrections: &[Correction]) -> Result<()> {
        for correction in corrections {
            let state = &mut self.latest[correction.vertex as usize];
            state.position = quantise(correction.position);
            state.velocity += correction.velocity_change;
        }
        self.states[0] = self.device.buffer(&self.latest)?;
        Ok(())
    }
}
