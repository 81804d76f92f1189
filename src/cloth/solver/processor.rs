//! Whether cloth runs on the CPU or the GPU. Like the number of threads, that is set for the whole program.

use super::cpu::Cpu;
use super::{Engine, Setting, lock};
use crate::error::{Error, Result};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The fewest vertices for which the GPU is used.
static GPU_FROM: AtomicUsize = AtomicUsize::new(usize::MAX);
static FAILURE: Mutex<Option<Error>> = Mutex::new(None);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Processor {
    Cpu,
    Gpu,
}

pub(crate) fn use_gpu_from(vertices: usize) {
    GPU_FROM.store(vertices, Relaxed);
}

/// Returns a warning if the GPU has failed since the last call.
pub(crate) fn take_warning() -> Option<String> {
    lock(&FAILURE).take().map(|error| format!("the GPU could not simulate the cloth, so the CPU took over: {error}"))
}

impl Processor {
    pub(crate) fn chosen_for(vertices: usize) -> Self {
        if vertices >= GPU_FROM.load(Relaxed) { Self::Gpu } else { Self::Cpu }
    }

    pub(super) fn engine(self, setting: &Setting) -> Result<Box<dyn Engine>> {
        match self {
            Self::Cpu => Ok(Box::new(Cpu::new(setting)?)),
            #[cfg(feature = "app")]
            Self::Gpu => Ok(Box::new(super::gpu::Gpu::new(setting)?)),
            #[cfg(not(feature = "app"))]
            Self::Gpu => Err(Error::new("this build has no GPU solver")),
        }
    }

    /// Switches from a GPU that has failed to the CPU, for the rest of the program. If the CPU failed, returns the
    /// error.
    pub(super) fn fall_back(&mut self, error: Error) -> Result<()> {
        if std::mem::replace(self, Self::Cpu) == Self::Cpu {
            return Err(error);
        }
        use_gpu_from(usize::MAX);
        *lock(&FAILURE) = Some(error);
        Ok(())
    }
}

/// The GPU's name, and whether it is hardware.
pub(crate) fn adapter() -> Result<(String, bool)> {
    #[cfg(feature = "app")]
    return super::gpu::adapter();
    #[cfg(not(feature = "app"))]
    Err(Error::new("this build has no GPU solver"))
}
