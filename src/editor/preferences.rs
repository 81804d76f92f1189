//! What the editor remembers between launches.

use super::panels::{Tab, default_layout};
use crate::disk;
use crate::units::Unit;
use bevy::prelude::Resource;
use egui_dock::DockState;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const MAX_RECENT: usize = 8;

#[derive(Resource, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub dark: bool,
    pub unit: Unit,
    pub recent: Vec<PathBuf>,
    pub hints_seen: usize,
    pub layout: DockState<Tab>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { dark: true, unit: Unit::default(), recent: Vec::new(), hints_seen: 0, layout: default_layout() }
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

    pub fn store(&self) {
        if let (Some(folder), Ok(text)) = (folder(), ron::to_string(self)) {
            let _ = disk::write(&folder.join(Self::FILE), text.as_bytes());
        }
    }

    pub fn remember(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}
