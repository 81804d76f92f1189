//! Reads a file by the handler that its extension has. A file with an unknown extension is tried as the usual format of
//! its kind, since the caller has been told what it holds.

use super::foreign::explain;
use super::registry::{Handler, Kind};
use super::{Imported, garmentcode, measurements, svg::artwork, wif};
use crate::error::Result;
use crate::scene::Pattern;
use crate::units::Unit;
use std::path::Path;

pub(crate) fn sewn_pattern(path: &Path, unit: Option<Unit>) -> Result<Imported<Pattern>> {
    match Kind::SewnPattern.handler(path) {
        Some(Handler::SewnPattern(read)) => read(path, unit),
        _ => garmentcode::read(path, unit),
    }
    .map_err(explain(path))
}

pub(crate) fn measurements(path: &Path) -> Result<measurements::Chart> {
    match Kind::Measurements.handler(path) {
        Some(Handler::Measurements(read)) => read(path),
        _ => measurements::read(path),
    }
    .map_err(explain(path))
}

pub(crate) fn weave(path: &Path) -> Result<Imported<wif::Draft>> {
    match Kind::Weave.handler(path) {
        Some(Handler::Weave(read)) => read(path),
        _ => wif::read(path),
    }
    .map_err(explain(path))
}

pub(crate) fn artwork(path: &Path) -> Result<Imported<artwork::Drawing>> {
    match Kind::Artwork.handler(path) {
        Some(Handler::Artwork(read)) => read(path),
        _ => artwork::read(path),
    }
    .map_err(explain(path))
}
