//! A panic in background work is told to the designer, and costs none of their work.

use super::*;
use crate::app::{Pacing, Tasks};
use crate::editor::jobs::Kind;
use crate::scene::Edit;

impl Window {
    /// Opens a sample and makes an edit that is not saved.
    fn with_unsaved_work(sample: usize) -> Self {
        let mut window = Self::on(SAMPLES[sample].1);
        let floor = window.scene().floor;
        assert!(window.editor().edit(Edit::SetFloor(!floor)));
        window.editor().simulation.abandon();
        window.settle();
        window
    }

    /// Makes the next run of the activity panic, and checks what the designer is left with after `provoke`.
    fn survives_panic_in(&mut self, activity: &'static str, provoke: impl FnOnce(&mut Self)) {
        let before = self.scene();
        self.editor().notices.clear();
        self.resource::<Tasks>().faults().injected.insert(activity);
        provoke(self);
        self.until(|editor| editor.notices.current.is_some());
        let notice = self.editor().notices.current.clone();
        let (Some(Notice::Failure(text)) | Some(Notice::Warning(text))) = &notice else { panic!("{notice:?}") };
        assert!(text.contains(activity) && text.contains("an injected fault"), "{text}");
        self.settle();
        assert!(self.scene() == before && files::has_unsaved_work(&self.editor()), "{activity}");
    }
}

#[test]
fn a_panic_in_the_simulation_keeps_the_scene_and_the_next_run_works() {
    let mut window = Window::with_unsaved_work(0);
    window.survives_panic_in("simulating the cloth", |window| window.press(Modifiers::NONE, Key::Space));
    let before = window.scene();
    window.press(Modifiers::NONE, Key::Space);
    window.settle();
    assert!(window.scene().garments[0].drape != before.garments[0].drape);
}

#[test]
fn a_panic_in_any_kind_of_job_keeps_the_scene() {
    let (mut window, folder) = (Window::with_unsaved_work(0), tempfile::tempdir().unwrap());
    for kind in [Kind::Open, Kind::Body, Kind::Import, Kind::Export, Kind::Lab] {
        window.survives_panic_in(kind.activity(), |window| {
            let spoil = |editor: &mut Editor, ()| _ = editor.edit(Edit::SetWind(Vec3::X));
            window.editor().jobs.start(kind, String::new(), |_| Ok(()), spoil);
        });
    }
    let path = folder.path().join("work.toile");
    let save_and_quit =
        |window: &mut Window| files::save_as(&mut window.editor(), path.clone(), Some(Destination::Quit));
    window.survives_panic_in(Kind::Save.activity(), save_and_quit);
    assert!(!files::may_close(&window.editor()));
    save_and_quit(&mut window);
    window.settle();
    assert!(file::open(&path).unwrap() == window.scene());
}

#[test]
fn a_panic_in_the_autosave_is_told_and_the_next_copy_is_made() {
    let (mut window, folder) = (Window::with_unsaved_work(0), tempfile::tempdir().unwrap());
    let mut editor = window.editor();
    editor.recovery.start(folder.path(), &editor.tasks, &mut editor.notices);
    window.0.run_steps(1);
    window.survives_panic_in("autosaving", |_| {});
    window.editor().recovery.autosave.clone().unwrap().flush().unwrap();
    let own_folder = std::fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap().path();
    assert!(file::open(&own_folder.join("unsaved.toile")).unwrap() == window.scene());
}

#[test]
fn a_panic_in_derived_data_keeps_the_scene_at_every_pacing() {
    let mut window = Window::with_unsaved_work(0);
    for pacing in [Pacing::Blocking, Pacing::Interactive, Pacing::Simulating] {
        window.0.state_mut().insert_resource(pacing);
        // Showing an empty scene and then the real one has everything derived again.
        let derive_again = |window: &mut Window| {
            let world = window.0.state_mut().world_mut();
            let history = world.remove_resource::<EditHistory>().unwrap();
            world.insert_resource(EditHistory::new(Scene::new(None)));
            world.run_schedule(Derive);
            world.insert_resource(history);
        };
        window.survives_panic_in("wrinkling the cloth", derive_again);
        if pacing == Pacing::Simulating {
            window.survives_panic_in("following the moving cloth", derive_again);
        }
    }
    for pacing in [Pacing::Blocking, Pacing::Interactive] {
        window.0.state_mut().insert_resource(pacing);
        window.editor().run(Command::Fit(None));
        window.0.run_steps(2);
        window.survives_panic_in("measuring the fit", |window| {
            window.editor().run(Command::Fit(Some(crate::cloth::fit::FitMap::ALL[0])))
        });
    }
}
