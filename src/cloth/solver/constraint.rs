//! Constraints, which act on the cloth once per force step. Each kind is applied by Rust code on the CPU, and from a
//! [`Record`] by `shaders/cloth_constraints.wgsl` on the GPU.
#![cfg_attr(not(feature = "app"), allow(dead_code, reason = "only the GPU back end reads records"))]

use super::corrections::{BAUMGARTE_FACTOR, Corrections};
use glam::Vec3;

#[derive(Clone, Copy)]
pub(in crate::cloth) enum Kind {
    Contact,
    Target,
    Thread,
    Elastic,
    Fastening,
    Load,
}

/// A constraint as the GPU reads it. The meaning of `parameters`, `vector` and `memory` depends on the kind.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(in crate::cloth) struct Record {
    pub vertices: [u32; 6],
    pub weights: [f32; 6],
    pub parameters: [f32; 4],
    pub vector: Vec3,
    pub kind: u32,
    /// State that the constraint carries from one force step to the next.
    pub memory: Vec3,
    /// The number of entries of `vertices` and `weights` that are in use.
    pub count: u32,
}

impl Record {
    pub fn new(kind: Kind, terms: impl IntoIterator<Item = (u32, f32)>) -> Self {
        let mut record = Self { kind: kind as u32, ..Self::default() };
        for (k, (vertex, weight)) in terms.into_iter().enumerate() {
            record.vertices[k] = vertex;
            record.weights[k] = weight;
            record.count += 1;
        }
        record
    }
}

pub(in crate::cloth) trait Constraint: Send {
    fn apply(&mut self, corrections: &mut Corrections);
    fn record(&self) -> Record;
    /// Takes its state back from its record, as the GPU left that after a collision step.
    fn remember(&mut self, _: &Record) {}
}

/// The number of zones that the cloth's vertices are divided into, so that contacts can be applied on several threads.
pub(in crate::cloth) const ZONES: usize = 8;

/// The order in which the CPU applies constraints in a force step. It does not depend on the number of threads.
#[derive(Default)]
pub(in crate::cloth) struct Schedule<'a> {
    /// These come first.
    pub in_turn: Vec<&'a mut dyn Constraints>,
    /// The constraints of one zone share no vertex with those of another.
    pub zones: [Vec<&'a mut dyn Constraints>; ZONES],
}

/// A list of constraints of one kind, so that dynamic dispatch happens once per list.
pub(in crate::cloth) trait Constraints: Send {
    fn is_empty(&self) -> bool {
        false
    }
    fn apply(&mut self, corrections: &mut Corrections);
    fn schedule<'a>(&'a mut self, schedule: &mut Schedule<'a>);
    fn record(&self, records: &mut Vec<Record>);
    fn remember(&mut self, records: &mut dyn Iterator<Item = &Record>);
}

impl<T: Constraint> Constraints for Vec<T> {
    fn is_empty(&self) -> bool {
        self.as_slice().is_empty()
    }

    fn apply(&mut self, corrections: &mut Corrections) {
        self.iter_mut().for_each(|own| own.apply(corrections));
    }

    fn schedule<'a>(&'a mut self, schedule: &mut Schedule<'a>) {
        if !Vec::is_empty(self) {
            schedule.in_turn.push(self);
        }
    }

    fn record(&self, records: &mut Vec<Record>) {
        records.extend(self.iter().map(T::record));
    }

    fn remember(&mut self, records: &mut dyn Iterator<Item = &Record>) {
        self.iter_mut().zip(records).for_each(|(own, record)| own.remember(record));
    }
}

/// Draws a vertex towards a point at a limited speed, and so with a limited force.
#[derive(Clone, Copy)]
pub(in crate::cloth) struct TargetConstraint {
    pub vertex: u32,
    pub target: Vec3,
    /// 1 on the axes on which it acts, and 0 on the others.
    pub axes: Vec3,
    /// Greatest speed towards the target, in m/s.
    pub speed: f32,
    /// The constraint is inactive while the vertex is above this height, in metres.
    pub ceiling: f32,
}

impl Constraint for TargetConstraint {
    fn apply(&mut self, corrections: &mut Corrections) {
        let (position, inverse_mass) = (corrections.position(self.vertex), corrections.inverse_mass(self.vertex));
        let wanted = (BAUMGARTE_FACTOR * (self.target - position) * self.axes)
            .clamp_length_max(self.speed * corrections.force_step);
        if inverse_mass > 0.0 && position.y < self.ceiling {
            corrections.push(self.vertex, (wanted - corrections.travel(self.vertex) * self.axes) / inverse_mass);
        }
    }

    fn record(&self) -> Record {
        let (parameters, record) =
            ([self.speed, self.ceiling, 0.0, 0.0], Record::new(Kind::Target, [(self.vertex, 1.0)]));
        Record { parameters, vector: self.target, memory: self.axes, ..record }
    }
}
