//! The real window under Xvfb, at 1280 x 720, worked by xdotool.

use crate::program::Folder;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Software drawing takes every core, so two editors at once would only slow each other.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// The editor describes its widgets in this file, in the folder of the test.
const STATE_FILE: &str = "widgets.json";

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
        assert!(start.elapsed() < Duration::from_secs(300), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(40));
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

    /// What the editor said of itself after its latest frame. It is null before the first.
    fn state(&self) -> Value {
        std::fs::read(self.folder.path(STATE_FILE)).map_or(Value::Null, |text| serde_json::from_slice(&text).unwrap())
    }

    pub fn wait_for_state(&self, what: &str, holds: impl Fn(&Value) -> bool) {
        wait_until(what, || holds(&self.state()));
    }

    /// Waits until no job is running, the cloth is at rest and the picture is up to date.
    pub fn wait_until_idle(&self) {
        self.wait_for_state("the editor is idle", |state| {
            state["has_job"] == false && state["is_simulating"] == false && state["is_drawn"] == true
        });
    }

    /// Runs xdotool, and waits until the editor has seen keys and buttons go up or down this many times.
    fn send<'a>(&self, strokes: usize, arguments: impl IntoIterator<Item = &'a str>) {
        let expected = self.state()["strokes"].as_u64().unwrap() + strokes as u64;
        self.run(arguments);
        self.wait_for_state("the input is taken", |state| state["strokes"].as_u64() >= Some(expected));
    }

    /// Presses each of the keys, which are separated by spaces, as in `ctrl+k Return`.
    pub fn press(&self, keys: &str) {
        keys.split(' ').for_each(|key| self.send(2, ["key", key]));
    }

    /// Ends the editor with its own command. It reports no frame after that.
    pub fn quit(&self, mut editor: Running) {
        self.run(["key", "ctrl+q"]);
        assert!(editor.0.wait().unwrap().success());
    }

    /// The middle of the widget that a screen reader would call by this name. Of several, it is the one farthest left.
    pub fn find(&self, name: &str) -> [f64; 2] {
        let middles = |state: &Value| {
            let widgets = state["widgets"].as_array().into_iter().flatten().filter(|widget| widget["name"] == name);
            let bounds = widgets.map(|widget| [0, 1, 2, 3].map(|side| widget["bounds"][side].as_f64().unwrap()));
            bounds.map(|[left, top, right, bottom]| [(left + right) / 2.0, (top + bottom) / 2.0]).collect::<Vec<_>>()
        };
        let mut found = None;
        wait_until(&format!("\"{name}\" is shown"), || {
            found = middles(&self.state()).into_iter().min_by(|a, b| a[0].total_cmp(&b[0]));
            found.is_some()
        });
        found.unwrap()
    }

    /// Moves the pointer to so many pixels right of and below the middle of a widget.
    pub fn point_at(&self, widget: &str, offset: [i32; 2]) {
        let middle = self.find(widget);
        let [x, y] = [0, 1].map(|axis| middle[axis].round() + f64::from(offset[axis]));
        self.run(["mousemove", &x.to_string(), &y.to_string()]);
        self.wait_for_state("the pointer is there", |state| state["pointer"] == serde_json::json!([x, y]));
    }

    pub fn click(&self, widget: &str) {
        self.click_in(widget, &[[0, 0]]);
    }

    /// Clicks places in a view, each given in pixels from its middle.
    pub fn click_in(&self, view: &str, offsets: &[[i32; 2]]) {
        for &offset in offsets {
            self.point_at(view, offset);
            self.send(2, ["click", "1"]);
        }
    }

    pub fn drag_in(&self, view: &str, from: [i32; 2], to: [i32; 2]) {
        self.point_at(view, from);
        self.send(1, ["mousedown", "1"]);
        self.point_at(view, to);
        self.send(1, ["mouseup", "1"]);
    }

    /// Takes the first thing that the search finds.
    pub fn ask_for(&self, words: &str) {
        self.press("ctrl+k");
        self.send(2 * words.len(), ["type", &words.to_lowercase()]);
        self.press("Return");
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
        let _ = std::fs::remove_file(self.folder.path(STATE_FILE));
        command.env("TOILE_WIDGETS", self.folder.path(STATE_FILE));
        let editor = Running(command.env("NODEVICE_SELECT", "1").spawn().unwrap());
        self.wait_for_title("s");
        self.run("search --name Toile windowfocus --sync".split(' '));
        self.wait_until_idle();
        wait_until("the figure is drawn", || {
            self.pixels_in_the_view(|[red, _, blue]| red > blue.saturating_add(12)) > 2000
        });
        editor
    }

    /// Waits until the editor is idle with unsaved work, saves that, and returns the file.
    pub fn save(&self) -> Vec<u8> {
        self.wait_until_idle();
        self.wait_for_title("s (edited)");
        self.press("ctrl+s");
        self.wait_for_title("s");
        self.folder.read("s.toile")
    }

    /// What `toile inspect` says of the scene as it was last saved.
    pub fn scene(&self) -> Value {
        self.folder.run("inspect s.toile")
    }

    pub fn saved_scene(&self) -> Value {
        self.save();
        self.scene()
    }

    /// Counts pixels in the middle of the 3D view, by their red, green and blue.
    pub fn pixels_in_the_view(&self, counts: impl Fn([u8; 3]) -> bool) -> usize {
        // An XWD file ends with its pixels.
        let screen = self.folder.read("Xvfb_screen0");
        let rows = screen[screen.len() - 1280 * 720 * 4..].as_chunks::<4>().0.chunks(1280);
        let [x, y] = self.find("3D view").map(|middle| middle as usize);
        let view = rows.skip(y - 230).take(460).flat_map(|row| &row[x - 120..x + 120]);
        view.filter(|&&[blue, green, red, _]| counts([red, green, blue])).count()
    }
}
