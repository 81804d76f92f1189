//! What the designer is told.

use crate::error::Result;
use bevy::prelude::Resource;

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

    pub fn done(&mut self, text: String) {
        self.current = Some(Notice::Done(text));
    }

    /// Returns whether there was a notice.
    pub fn clear(&mut self) -> bool {
        self.current.take().is_some()
    }
}
