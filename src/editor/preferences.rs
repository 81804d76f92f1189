//! What the editor remembers between launches.

use super::gpu_solver::GpuSolver;
use super::panels::{Tab, default_layout};
use crate::disk;
use crate::units::Unit;
use bevy::prelude::{Res, ResMut, Resource};
use egui_dock::DockState;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const MAX_RECENT: usize = 8;
/// Preferences that keep changing, as while a panel is dragged, are written no more often than this.
const WRITE_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Resource, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub dark: bool,
    pub unit: Unit,
    pub recent: Vec<PathBuf>,
    pub hints_seen: usize,
    pub layout: DockState<Tab>,
    pub gpu_solver: Option<GpuSolver>,
    /// The window's width and height in points.
    pub window: [u32; 2],
    /// The camera that the designer last chose, and the scene that it was for.
    pub camera: Option<(PathBuf, [f32; 6])>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            dark: true,
            unit: Unit::default(),
            recent: Vec::new(),
            hints_seen: 0,
            layout: default_layout(),
            gpu_solver: None,
            window: [1280, 720],
            camera: None,
        }
    }
}

/// The folder for the editor's own files.
pub(super) fn folder() -> Option<PathBuf> {
    let folder = disk::settings_folder()?;
    std::fs::create_dir_all(&folder).ok().map(|()| folder)
}

impl Preferences {
    const FILE: &str = "preferences.ron";

    /// Loads the preferences. If they cannot be read, the defaults are used without a message.
    pub fn load() -> Self {
        let read = || ron::from_str::<Self>(&disk::read_text(&folder()?.join(Self::FILE), 1).ok()?).ok();
        let mut preferences = read().unwrap_or_default();
        if !Tab::ALL.iter().all(|tab| preferences.layout.find_tab(tab).is_some()) {
            preferences.layout = default_layout();
        }
        preferences
    }

    pub fn remember(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}

/// Writes the preferences soon after they change, and when it is dropped. The system can end the program without
/// asking the window to close, so they are not left until then.
#[derive(Resource)]
pub(super) struct PreferencesFile {
    path: PathBuf,
    /// The preferences as they were in the last frame, and whether they have been written.
    text: String,
    is_written: bool,
    written_at: Option<Instant>,
}

impl PreferencesFile {
    pub fn in_folder(folder: &Path) -> Self {
        Self { path: folder.join(Preferences::FILE), text: String::new(), is_written: true, written_at: None }
    }

    fn follow(&mut self, preferences: &Preferences) {
        if let Some(text) = ron::to_string(preferences).ok().filter(|text| *text != self.text) {
            (self.text, self.is_written) = (text, false);
        }
        if self.written_at.is_none_or(|then| then.elapsed() >= WRITE_INTERVAL) {
            self.write();
        }
    }

    fn write(&mut self) {
        if !std::mem::replace(&mut self.is_written, true) {
            let _ = disk::write(&self.path, self.text.as_bytes());
            self.written_at = Some(Instant::now());
        }
    }
}

impl Drop for PreferencesFile {
    fn drop(&mut self) {
        self.write();
    }
}

pub(super) fn store(preferences: Res<Preferences>, mut file: ResMut<PreferencesFile>) {
    file.follow(&preferences);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_change_is_written_even_if_the_window_is_never_asked_to_close() {
        let folder = tempfile::tempdir().unwrap();
        let stored = || {
            let text = std::fs::read_to_string(folder.path().join(Preferences::FILE)).unwrap();
            ron::from_str::<Preferences>(&text).unwrap().hints_seen
        };
        let mut file = PreferencesFile::in_folder(folder.path());
        file.follow(&Preferences { hints_seen: 1, ..Default::default() });
        assert_eq!(stored(), 1);
        file.follow(&Preferences { hints_seen: 2, ..Default::default() });
        drop(file);
        assert_eq!(stored(), 2);
    }
}
