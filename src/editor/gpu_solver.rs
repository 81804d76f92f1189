//! The preference to simulate cloth on the GPU. It is off until the GPU has beaten the CPU on the designer's own scene.

use super::jobs::Kind;
use super::{Editor, simulation};
use crate::cloth::{Trial, processor};
use serde::{Deserialize, Serialize};

/// What a trial that the GPU won has shown.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct GpuSolver {
    /// The adapter's name. The trial says nothing about any other.
    adapter: String,
    /// The fewest vertices for which the GPU is used. Its fixed cost for each step outweighs its speed on small cloth.
    from_vertices: usize,
}

/// Takes up the stored preference, if the adapter is still the one that was timed.
pub(super) fn restore(editor: &mut Editor) {
    let Some(stored) = editor.preferences.gpu_solver.clone() else { return };
    match processor::adapter() {
        Ok((name, _)) if name == stored.adapter => processor::use_gpu_from(stored.from_vertices),
        _ => editor.preferences.gpu_solver = None,
    }
}

pub(super) fn toggle(editor: &mut Editor) {
    if editor.preferences.gpu_solver.take().is_some() {
        processor::use_gpu_from(usize::MAX);
        return editor.notices.done("Cloth is simulated on the CPU".to_owned());
    }
    // A run would take cores from the trial.
    simulation::stop(editor);
    let scene = editor.scene().clone();
    let work = move |_: &_| Ok((Trial::of(&scene)?, processor::adapter()?.0));
    editor.jobs.start(Kind::Trial, "Timing the GPU".to_owned(), work, |editor, (trial, adapter)| {
        conclude(editor, &trial, adapter);
    });
}

pub(super) fn conclude(editor: &mut Editor, trial: &Trial, adapter: String) {
    let times = format!(
        "A frame of this scene takes {:.1} ms on {adapter} and {:.1} ms on the CPU",
        trial.gpu_ms, trial.cpu_ms
    );
    if !trial.agrees {
        editor
            .notices
            .warn(&[format!("{adapter} does not move the cloth as the CPU does, so cloth stays on the CPU.")]);
    } else if trial.gpu_ms >= trial.cpu_ms {
        editor.notices.warn(&[format!("{times}, so cloth stays on the CPU.")]);
    } else {
        let from_vertices = trial.vertices / 2;
        processor::use_gpu_from(from_vertices);
        editor.notices.done(format!("{times}, so the GPU now simulates cloth from half this size upwards"));
        editor.preferences.gpu_solver = Some(GpuSolver { adapter, from_vertices });
    }
}
