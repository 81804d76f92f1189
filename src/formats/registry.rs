//! The one registry of file formats. Each format registers itself, in its own file, with `inventory::submit!`.
//!
//! The command line, the file dialogs and dropped files all find a format here by its extension.

use super::model::Builder;
use super::pdf::Paper;
use super::{Imported, measurements::Chart, picture::SizedPicture, pieces::PatternFile, svg::artwork::Drawing, wif};
use crate::disk;
use crate::error::Result;
use crate::geometry::mesh::TriMesh;
use crate::scene::{Fabric, Pattern, Rig, Scene};
use crate::units::Unit;
use std::path::{Path, PathBuf};

pub(crate) struct Format {
    /// As a file dialog or a message shows it.
    pub name: &'static str,
    /// In lower case, with the usual one first.
    pub extensions: &'static [&'static str],
    pub handler: Handler,
}

inventory::collect!(Format);

/// What a format's files hold, with the function that reads or writes one. A format that can hold several things, as SVG
/// can, is registered once for each.
#[derive(Clone, Copy)]
pub(crate) enum Handler {
    /// A pattern that has its seams and is placed around a figure. The unit overrides the file's.
    SewnPattern(fn(&Path, Option<Unit>) -> Result<Imported<Pattern>>),
    /// Flat pattern pieces, with no seams.
    Pieces(fn(&[u8]) -> Result<Imported<PatternFile>>),
    /// A trim or a ready-made garment.
    Model(fn(&Path, &mut Builder) -> Result<()>),
    Avatar(fn(&Path) -> Result<Imported<Avatar>>),
    Measurements(fn(&Path) -> Result<Chart>),
    Fabric(fn(&Path) -> Result<Imported<Fabric>>),
    Weave(fn(&Path) -> Result<Imported<wif::Draft>>),
    /// A print, or a picture to trace.
    Picture(fn(Vec<u8>) -> Result<Imported<SizedPicture>>),
    /// A drawing to embroider.
    Artwork(fn(&Path) -> Result<Imported<Drawing>>),
    Export(Exporter),
}

/// A body's mesh as its file has it, and its skeleton if it has one.
pub(crate) type Avatar = (TriMesh, Option<Rig>);

#[derive(Clone, Copy)]
pub(crate) struct Exporter {
    pub write: Write,
    /// Its item in the editor's File menu. A format that has a dialog or a submenu of its own there has none.
    #[cfg_attr(not(feature = "app"), expect(dead_code, reason = "only the editor has menus"))]
    pub menu_item: Option<&'static str>,
}

/// Returns the files that were written.
type Write = fn(&Scene, &Path, ExportOptions, Progress) -> Result<Imported<Vec<PathBuf>>>;

/// It is told each activity as that begins, and stops the work by returning an error.
pub(crate) type Progress<'a> = &'a mut dyn FnMut(&str) -> Result<()>;

/// Each format takes notice of the options that apply to it.
#[derive(Clone, Copy, Default)]
pub(crate) struct ExportOptions {
    /// Only the body and the cloth as simulated are written.
    pub is_plain: bool,
    pub omits_body: bool,
    /// Pieces that keep their shape are written once, with all their places.
    pub is_instanced: bool,
    pub paper: Paper,
}

/// The variants of [`Handler`], without their functions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    SewnPattern,
    Pieces,
    Model,
    Avatar,
    Measurements,
    Fabric,
    Weave,
    Picture,
    Artwork,
    Export,
}

impl Handler {
    fn kind(self) -> Kind {
        match self {
            Self::SewnPattern(_) => Kind::SewnPattern,
            Self::Pieces(_) => Kind::Pieces,
            Self::Model(_) => Kind::Model,
            Self::Avatar(_) => Kind::Avatar,
            Self::Measurements(_) => Kind::Measurements,
            Self::Fabric(_) => Kind::Fabric,
            Self::Weave(_) => Kind::Weave,
            Self::Picture(_) => Kind::Picture,
            Self::Artwork(_) => Kind::Artwork,
            Self::Export(_) => Kind::Export,
        }
    }
}

impl Kind {
    /// In the order of their extensions.
    pub fn formats(self) -> Vec<&'static Format> {
        let mut all: Vec<_> = inventory::iter::<Format>().filter(|format| format.handler.kind() == self).collect();
        all.sort_by_key(|format| format.extensions);
        all
    }

    /// `extension` is in lower case.
    pub fn format(self, extension: &str) -> Option<&'static Format> {
        self.formats().into_iter().find(|format| format.extensions.contains(&extension))
    }

    /// The handler of this kind for the file's extension.
    pub fn handler(self, path: &Path) -> Option<Handler> {
        self.format(&disk::extension(path)).map(|format| format.handler)
    }

    pub fn takes(self, path: &Path) -> bool {
        self.handler(path).is_some()
    }

    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.formats().into_iter().flat_map(|format| format.extensions).copied()
    }

    /// Its extensions for a message, as in ".glb, .gltf or .obj".
    pub fn listed(self) -> String {
        let mut all: Vec<String> = self.extensions().map(|extension| format!(".{extension}")).collect();
        let last = all.pop().unwrap_or_default();
        if all.is_empty() { last } else { format!("{} or {last}", all.join(", ")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_extension_has_one_format_of_each_kind_and_is_found_in_any_case() {
        for format in inventory::iter::<Format> {
            for extension in format.extensions {
                assert!(std::ptr::eq(format.handler.kind().format(extension).unwrap(), format), "{extension}");
            }
        }
        assert!(Kind::Model.takes("a.GLB".as_ref()) && !Kind::Model.takes("a.dxf".as_ref()));
        assert_eq!(Kind::Pieces.listed(), ".dxf, .pdf, .svg or .svgz");
    }
}
