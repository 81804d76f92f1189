//! The editor and the computer that it runs on: its files, its fonts, its GPU and the end of a login.

use super::Window;
use crate::cloth::Trial;
use crate::editor::commands::Command;
use crate::editor::notices::Notice;
use crate::editor::recovery::Recovery;
use crate::editor::{files, gpu_solver};
use crate::fonts::Font;
use crate::scene::{Scene, file};
use egui_kittest::kittest::Queryable;

#[test]
fn a_damaged_scene_offers_its_backup_and_saving_that_mends_it() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let (path, earlier) = (folder.path().join("coat.toile"), Scene::new(None));
    file::save(&earlier, &path).unwrap();
    file::save(&window.scene(), &path).unwrap();
    std::fs::write(&path, &std::fs::read(&path).unwrap()[..900]).unwrap();
    files::import(&mut window.editor(), path.clone());
    window.settle();
    window.0.run_steps(2);
    window.click("Open the backup");
    window.settle();
    assert!(window.scene() == earlier && files::has_unsaved_work(&window.editor()));
    window.editor().run(Command::Save);
    window.settle();
    assert!(file::open(&path).unwrap() == earlier);
}

#[test]
fn a_size_chart_asks_for_the_size() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("chart.csv");
    std::fs::write(&path, "cm,Small,Large\nheight,165,170\nbust,86,104\nwaist,68,86\nhip,94,112\n").unwrap();
    files::import(&mut window.editor(), path);
    window.settle();
    window.0.run_steps(2);
    window.click("Large");
    window.settle();
    assert!((window.scene().body.unwrap().measurements.unwrap().bust - 1.04).abs() < 1e-4);
}

#[test]
fn a_name_gets_a_font_of_this_computer_or_a_warning() {
    // The first letter is Armenian, which DejaVu Sans has and egui's fonts lack. The second is not assigned.
    let (armenian, unassigned) = ('Ա', '\u{3fffd}');
    let font = Font::with(armenian).expect("a font with Armenian letters is installed");
    let mut scene = Window::new().scene();
    scene.garments[0].name = format!("{armenian}{unassigned}");
    let mut window = Window::on(&file::to_text(&scene).unwrap());
    window.until(|editor| editor.notices.current.is_some());
    let Some(Notice::Warning(warning)) = window.editor().notices.current.clone() else { panic!() };
    assert!(warning.contains("(U+3FFFD), so") && !warning.contains(armenian), "{warning}");
    window.editor().run(Command::SwitchTheme);
    window.0.run_steps(3);
    assert!(window.0.ctx.fonts(|fonts| fonts.definitions().font_data.contains_key(&font.name)));
}

#[test]
fn the_gpu_solver_is_off_until_it_wins_a_trial_and_agrees() {
    let mut window = Window::new();
    assert!(window.editor().preferences.gpu_solver.is_none());
    for (gpu_ms, agrees, is_taken) in [(30.0, true, false), (5.0, false, false), (5.0, true, true)] {
        // The choice holds for the whole program, so this size is one that no other test reaches.
        let trial = Trial { vertices: usize::MAX, cpu_ms: 20.0, gpu_ms, agrees };
        gpu_solver::conclude(&mut window.editor(), &trial, "another adapter".to_owned());
        assert_eq!(window.editor().preferences.gpu_solver.is_some(), is_taken);
    }
    gpu_solver::restore(&mut window.editor());
    assert!(window.editor().preferences.gpu_solver.is_none());

    window.click("T-shirt");
    window.settle();
    window.click("Garment");
    window.0.get_by_label("Use the GPU for cloth").click();
    window.until(|editor| matches!(&editor.notices.current, Some(Notice::Failure(text)) if text.contains("drape")));
}

#[test]
fn unsaved_work_is_kept_when_the_system_ends_the_editor() {
    let (mut window, folder) = (Window::new(), tempfile::tempdir().unwrap());
    let mut editor = window.editor();
    editor.recovery.start(folder.path(), &editor.tasks, &mut editor.notices);
    window.click("T-shirt");
    window.settle();
    *window.editor().recovery = Recovery::default();
    let own = std::fs::read_dir(folder.path()).unwrap().next().unwrap().unwrap().path();
    assert!(file::open(&own.join("unsaved.toile")).unwrap() == window.scene());
}
