//! A journey through the real window, under Xvfb.

use crate::program::Folder;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Where the library's first garment is, in the default layout at 1280 x 720.
const FIRST_GARMENT: &str = "96 180";

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Desktop {
    display: String,
    _server: Running,
}

impl Desktop {
    fn new() -> Self {
        let arguments = "-displayfd 1 -screen 0 1280x720x24 -nolisten tcp -noreset".split(' ');
        let mut server =
            Running(Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).spawn().expect("Xvfb is installed"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _server: server }
    }

    fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is installed");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    fn wait_for_title(&self, title: &str) {
        let start = Instant::now();
        loop {
            let now = self.xdotool("search --name Toile getwindowname");
            if now == format!("{title} - Toile") {
                return;
            }
            assert!(start.elapsed() < Duration::from_secs(120), "the title stayed \"{now}\", not \"{title}\"");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn open(&self, folder: &Folder, name: &str) -> Running {
        let mut command = folder.command();
        command.arg(format!("{name}.toile")).env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        let editor = Running(command.spawn().unwrap());
        self.wait_for_title(name);
        self.xdotool("search --name Toile windowfocus --sync");
        editor
    }

    /// Returns the saved file.
    fn save(&self, folder: &Folder, name: &str) -> Vec<u8> {
        self.wait_for_title(&format!("{name} (edited)"));
        self.xdotool("key ctrl+s");
        self.wait_for_title(name);
        folder.read(&format!("{name}.toile"))
    }
}

#[test]
fn a_garment_is_added_simulated_undone_redone_saved_and_reopened() {
    let (folder, desktop) = (Folder::new(), Desktop::new());
    folder.run("new s.toile");
    let garment = || folder.run("inspect s.toile")["garments"][0].clone();
    let mut editor = desktop.open(&folder, "s");
    desktop.xdotool(&format!("mousemove {FIRST_GARMENT} sleep 2 click 1"));
    let added = desktop.save(&folder, "s");
    assert!(garment()["name"] == "T-shirt" && garment()["vertices"].is_null());

    desktop.xdotool("key space");
    let sewn = desktop.save(&folder, "s");
    assert!(garment()["settled"] == true);
    desktop.xdotool("key ctrl+z");
    assert!(desktop.save(&folder, "s") == added);
    desktop.xdotool("key ctrl+y");
    assert!(desktop.save(&folder, "s") == sewn);
    desktop.xdotool("key ctrl+q");
    assert!(editor.0.wait().unwrap().success());

    // Opened again, changed and changed back, it saves as the same bytes.
    let _editor = desktop.open(&folder, "s");
    desktop.xdotool(&format!("mousemove {FIRST_GARMENT} sleep 2 click 1"));
    assert!(desktop.save(&folder, "s") != sewn);
    desktop.xdotool("key ctrl+z");
    assert!(desktop.save(&folder, "s") == sewn);
}

#[test]
fn a_killed_editor_offers_its_unsaved_work() {
    let (folder, desktop) = (Folder::new(), Desktop::new());
    folder.run("new s.toile");
    let editor = desktop.open(&folder, "s");
    desktop.xdotool(&format!("mousemove {FIRST_GARMENT} sleep 2 click 1"));
    let editors = || std::fs::read_dir(folder.path("config/toile/recovery")).into_iter().flatten().flatten();
    let start = Instant::now();
    while !editors().any(|own| own.path().join("unsaved.toile").exists()) {
        assert!(start.elapsed() < Duration::from_secs(120), "no copy was kept");
        std::thread::sleep(Duration::from_millis(200));
    }
    drop(editor);
    assert!(folder.run("inspect s.toile")["garments"][0].is_null());

    let _editor = desktop.open(&folder, "s");
    desktop.xdotool("sleep 3 key Tab sleep 1 key Return");
    desktop.save(&folder, "s");
    assert!(folder.run("inspect s.toile")["garments"][0]["name"] == "T-shirt");
}
