//! The real window under Xvfb, at 1280 x 720, worked by xdotool.

use crate::program::Folder;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Software drawing takes every core, and two editors at once would each miss clicks.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The scene is `s.toile` in its folder.
pub struct Desktop {
    display: String,
    _server: Running,
    pub folder: Folder,
    _turn: MutexGuard<'static, ()>,
}

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(600), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

impl Desktop {
    pub fn new() -> Self {
        let (turn, folder) = (ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner), Folder::new());
        folder.run("new s.toile");
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -screen 0 1280x720x24 -nolisten tcp -noreset -fbdir".split(' ')).arg(folder.path(""));
        let mut server = Running(server.stdout(Stdio::piped()).spawn().expect("Xvfb is installed"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _server: server, folder, _turn: turn }
    }

    fn run<'a>(&self, arguments: impl IntoIterator<Item = &'a str>) -> String {
        let output = Command::new("xdotool").args(arguments).env("DISPLAY", &self.display).output();
        String::from_utf8_lossy(&output.expect("xdotool is installed").stdout).trim().to_owned()
    }

    pub fn xdotool(&self, arguments: &str) {
        self.run(arguments.split(' '));
    }

    /// Each step is a key's name, or `X,Y` for a click.
    pub fn act(&self, steps: &str) {
        for step in steps.split(' ') {
            match step.split_once(',') {
                Some((x, y)) => self.xdotool(&format!("mousemove {x} {y} sleep 0.7 click 1 sleep 0.7")),
                None => self.xdotool(&format!("key {step} sleep 1")),
            }
        }
    }

    /// Takes the first thing that the search finds.
    pub fn ask_for(&self, words: &str) {
        self.act("ctrl+k");
        self.run(["type", words]);
        self.act("Return");
    }

    fn wait_for_title(&self, title: &str) {
        let is_so = || self.run(["search", "--name", "Toile", "getwindowname"]) == format!("{title} - Toile");
        wait_until(&format!("the title is \"{title}\""), is_so);
    }

    pub fn open(&self) -> Running {
        let mut command = self.folder.command();
        command.arg("s.toile").env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        // With no session bus, files are chosen inside the window.
        command.env_remove("DBUS_SESSION_BUS_ADDRESS").env("XDG_RUNTIME_DIR", self.folder.path(""));
        let editor = Running(command.env("NODEVICE_SELECT", "1").spawn().unwrap());
        self.wait_for_title("s");
        self.xdotool("search --name Toile windowfocus --sync");
        wait_until("the figure is drawn", || {
            self.pixels_in_the_view(|[red, _, blue]| red > blue.saturating_add(12)) > 2000
        });
        editor
    }

    /// Waits for an edit, and returns the saved file.
    pub fn save(&self) -> Vec<u8> {
        self.wait_for_title("s (edited)");
        self.xdotool("key ctrl+s");
        self.wait_for_title("s");
        self.folder.read("s.toile")
    }

    /// As last saved.
    pub fn scene(&self) -> Value {
        self.folder.run("inspect s.toile")
    }

    pub fn save_until(&self, what: &str, holds: impl Fn(&Value) -> bool) {
        wait_until(what, || {
            self.act("ctrl+s");
            holds(&self.scene())
        });
    }

    /// Of the 3D view, in the default layout.
    pub fn pixels_in_the_view(&self, counts: impl Fn([u8; 3]) -> bool) -> usize {
        // An XWD file ends with its pixels.
        let screen = self.folder.read("Xvfb_screen0");
        let rows = screen[screen.len() - 1280 * 720 * 4..].as_chunks::<4>().0.chunks(1280);
        let view = rows.take(600).skip(140).flat_map(|row| &row[380..620]);
        view.filter(|&&[blue, green, red, _]| counts([red, green, blue])).count()
    }
}
