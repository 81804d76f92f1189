//! Other programs' files, one format a module.

pub(crate) mod garmentcode;
pub(crate) mod obj;
pub(crate) mod obj_export;

/// What was read, and what the user should know about it.
#[derive(Debug)]
pub(crate) struct Imported<T> {
    pub value: T,
    pub warnings: Vec<String>,
}
