//! What the designer is told.

use crate::cloth::verdict::Finding;
use crate::error::Result;
use bevy::prelude::Resource;
use glam::Vec3;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Notice {
    Done(String),
    Warning(String),
    Failure(String),
}

/// The newest notice. It is shown until it is dismissed or the next edit is made.
#[derive(Resource, Default)]
pub(super) struct Notices {
    pub current: Option<Notice>,
    /// The latest verdict on a drape, which says where each of its warnings can be seen.
    findings: Vec<Finding>,
}

impl Notices {
    /// Returns the value, or else tells the designer of the error.
    pub fn or_tell<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.current = Some(Notice::Failure(error.to_string()))).ok()
    }

    pub fn warn(&mut self, warnings: &[String]) {
        if !warnings.is_empty() {
            self.current = Some(Notice::Warning(warnings.join("\n")));
        }
    }

    pub fn warn_of(&mut self, findings: Vec<Finding>) {
        self.warn(&findings.iter().map(|finding| finding.text.clone()).collect::<Vec<_>>());
        self.findings = findings;
    }

    /// The place in world space that a line of the current warning is about, if it has one.
    pub fn place_of(&self, line: &str) -> Option<Vec3> {
        self.findings.iter().find(|finding| finding.text == line)?.place
    }

    /// Whether the current warning is about this place.
    pub fn is_about(&self, place: Vec3) -> bool {
        let Some(Notice::Warning(text)) = &self.current else { return false };
        text.lines().any(|line| self.place_of(line) == Some(place))
    }

    pub fn done(&mut self, text: String) {
        self.current = Some(Notice::Done(text));
    }

    /// Returns whether there was a notice.
    pub fn clear(&mut self) -> bool {
        self.current.take().is_some()
    }
}
