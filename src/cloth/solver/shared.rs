//! The data that threads pass to each other. The spin barrier orders the stages, so relaxed atomics suffice.

use glam::{IVec3, Vec3};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};

/// The fixed-point unit of position in metres, which gives a range of ±16 m. An `f32` a metre from the origin is 16
/// times coarser, and its rounding alone would pull on stiff cloth harder than gravity does.
pub(super) const QUANTUM: f32 = 1.0 / (1 << 27) as f32;

#[inline(always)]
pub(super) fn quantise(metres: Vec3) -> IVec3 {
    (metres / QUANTUM).as_ivec3()
}

#[derive(Default)]
pub(super) struct Cell([AtomicI32; 3]);

impl Cell {
    #[inline(always)]
    pub fn get(&self) -> IVec3 {
        IVec3::new(self.0[0].load(Relaxed), self.0[1].load(Relaxed), self.0[2].load(Relaxed))
    }

    #[inline(always)]
    pub fn set(&self, value: IVec3) {
        self.0[0].store(value.x, Relaxed);
        self.0[1].store(value.y, Relaxed);
        self.0[2].store(value.z, Relaxed);
    }

    #[inline(always)]
    pub fn get_float(&self) -> Vec3 {
        bytemuck::cast(self.get())
    }

    #[inline(always)]
    pub fn set_float(&self, value: Vec3) {
        self.set(bytemuck::cast(value));
    }
}

/// State that all tiles can read. Every list has one cell for each vertex.
pub(in crate::cloth) struct Shared {
    /// Positions for the halo exchange between tiles, double-buffered: each substep reads one list and writes the
    /// other.
    pub(super) borders: [Vec<Cell>; 2],
    /// Positions and velocities at the end of the last force step.
    pub(super) positions: Vec<Cell>,
    pub(super) velocities: Vec<Cell>,
    /// What constraints have done to each vertex in this force step, and whether that is anything.
    pub(super) pushes: Vec<Push>,
    pub(super) is_pushed: Vec<AtomicBool>,
}

#[derive(Default)]
#[repr(align(32))]
pub(super) struct Push {
    /// The correction in metres that later constraints see.
    pub shift: Cell,
    /// The whole correction times the vertex's inertial mass, in kg·m.
    pub amount: Cell,
    /// In 1/kg: one over the inertial mass, or zero for a pinned vertex.
    pub inverse_mass: f32,
}

impl Shared {
    pub(super) fn new(positions: &[Vec3], inverse_mass: impl Fn(usize) -> f32) -> Self {
        let zeros = || positions.iter().map(|_| Cell::default()).collect::<Vec<_>>();
        let placed = || {
            let cells = zeros();
            cells.iter().zip(positions).for_each(|(cell, &position)| cell.set(quantise(position)));
            cells
        };
        let push = |vertex: usize| Push { inverse_mass: inverse_mass(vertex), ..Push::default() };
        Self {
            borders: [placed(), placed()],
            positions: placed(),
            velocities: zeros(),
            pushes: (0..positions.len()).map(push).collect(),
            is_pushed: positions.iter().map(|_| AtomicBool::new(false)).collect(),
        }
    }

    #[inline(always)]
    pub fn position(&self, vertex: u32) -> Vec3 {
        self.positions[vertex as usize].get().as_vec3() * QUANTUM
    }

    #[inline(always)]
    pub fn velocity(&self, vertex: u32) -> Vec3 {
        self.velocities[vertex as usize].get_float()
    }
}
