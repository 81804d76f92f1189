//! Body measurements, from a table in CSV, a GarmentCode or FreeSewing file, or a Seamly or Valentina file.
//!
//! Each of those is first read as lists of named values, one list for each size or person. `values` then works out what
//! the names and the numbers mean.

mod cells;
mod names;
mod seamly;
mod table;
#[cfg(test)]
mod tests;
mod values;

use super::Imported;
use crate::disk;
use crate::error::{Error, Result, bail, ensure};
use crate::formats::registry::{Format, Handler};
use crate::scene::Figure;
use crate::units::Unit;
use std::path::{Path, PathBuf};

inventory::submit! {
    Format {
        name: "Measurements",
        extensions: &["csv", "tsv", "yaml", "yml", "smis", "vit"],
        handler: Handler::Measurements(read),
    }
}

const MAX_SIZES: usize = 500;
/// Metres by which two columns may differ and still be one body in two units. Each may be rounded to a whole unit.
const ROUNDING: f32 = 0.018;

/// One named value, as the file has it.
#[derive(Clone)]
struct Entry {
    line: usize,
    name: String,
    value: String,
    /// The unit of its row or column.
    unit: Option<Unit>,
}

/// The entries of one size or person.
#[derive(Default)]
struct Column {
    name: String,
    entries: Vec<Entry>,
    /// The unit that a title or a row of its own gives for the whole table.
    unit: Option<Unit>,
    /// The figure that a title names.
    figure: Option<Figure>,
}

/// The measurements of one size or person, in metres.
#[derive(Debug, PartialEq)]
pub(crate) struct Listed {
    pub figure: Option<Figure>,
    pub height: Option<f32>,
    /// The measurements that were found, each as its index in `MEASURES` and its value.
    pub known: Vec<(usize, f32)>,
    /// The value that was given for each of `REFINEMENTS`, if any.
    pub refinements: [Option<f32>; 4],
    /// Woman if a person wrote "bust", and man if they wrote only "chest". Programs use one word for everybody.
    pub wording: Option<Figure>,
    is_in_inches: bool,
}

/// Every size or person in a file, by name. One that is faulty does not spoil the others.
pub(crate) struct Chart {
    path: PathBuf,
    sizes: Vec<(String, Result<Imported<Listed>>)>,
}

pub(crate) fn read(path: &Path) -> Result<Chart> {
    parse(&disk::read_text(path, 1)?, path).map_err(|error| error.in_file(path))
}

fn parse(text: &str, path: &Path) -> Result<Chart> {
    let columns = if text.trim_start().starts_with('<') {
        vec![seamly::column(text)?]
    } else {
        table::columns(cells::rows(text)?)?
    };
    ensure!(!columns.is_empty(), "it has no measurements; each line needs a name and a value, such as waist,72");
    let mut sizes: Vec<(String, Result<Imported<Listed>>)> = Vec::new();
    for column in columns {
        let read = values::listed(&column);
        let is_twin = |(name, other): &&mut (String, Result<Imported<Listed>>)| {
            let is_same_name = *name == column.name || name.is_empty() || column.name.is_empty();
            matches!((&read, other), (Ok(new), Ok(old)) if new.value.agrees_with(&old.value)
                && (is_same_name || new.value.is_in_inches != old.value.is_in_inches))
        };
        match sizes.iter_mut().find(is_twin) {
            Some((_, twin)) if twin.as_ref().is_ok_and(|twin| twin.value.is_in_inches) => *twin = read,
            Some(_) => {}
            None => sizes.push((column.name, read)),
        }
    }
    // A size with no name, or with the name of another, is chosen by its place in the file.
    let names: Vec<String> = sizes.iter().map(|size| size.0.to_lowercase()).collect();
    for (index, (name, _)) in sizes.iter_mut().enumerate().filter(|_| names.len() > 1) {
        if name.is_empty() || names.iter().filter(|other| **other == names[index]).count() > 1 {
            *name = format!("{name} {}", index + 1).trim().to_owned();
        }
    }
    Ok(Chart { path: path.to_owned(), sizes })
}

impl Listed {
    /// Whether both have the same measurements, to within rounding if their units differ.
    fn agrees_with(&self, other: &Self) -> bool {
        let tolerance = if self.is_in_inches == other.is_in_inches { 0.001 } else { ROUNDING };
        let all = |listed: &Self| {
            listed.height.map(|height| (usize::MAX, height)).into_iter().chain(listed.known.clone()).collect()
        };
        let [own, others]: [Vec<_>; 2] = [self, other].map(all);
        own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() <= tolerance)
    }
}

impl Chart {
    pub fn names(&self) -> Vec<String> {
        self.sizes.iter().map(|size| size.0.clone()).collect()
    }

    /// Takes the size or person of that name. A file of only one needs no name.
    pub fn choose(mut self, name: Option<&str>) -> Result<Imported<Listed>> {
        let (path, all) = (self.path.display(), self.names().join(", "));
        let index = match name.map(|name| (name, names::size(name).to_lowercase())) {
            None if self.sizes.len() == 1 => 0,
            None => bail!("{path}: it has several sizes or people ({all}); choose one with --size"),
            Some((name, wanted)) => {
                self.sizes.iter().position(|size| size.0.to_lowercase() == wanted).ok_or_else(|| {
                    let choices =
                        if all.is_empty() { "it has only one".to_owned() } else { format!("choose from {all}") };
                    Error::new(format!("{path}: it has no size or person called \"{name}\"; {choices}"))
                })?
            }
        };
        self.sizes.swap_remove(index).1.map_err(|error| error.in_file(&self.path))
    }
}
