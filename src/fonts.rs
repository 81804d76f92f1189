//! Finds a font for any letter: the built-in one if it has the letter, or else one of this computer's.

use resvg::usvg::fontdb::{self, Database};
use skrifa::{FontRef, MetadataProvider, Tag};
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

/// Families that are tried first, because they are plain and cover much. They are those of Linux, Windows and macOS.
const PREFERRED: [&str; 14] = [
    "Noto Sans",
    "Noto Sans CJK SC",
    "DejaVu Sans",
    "Segoe UI",
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "Nirmala UI",
    "Leelawadee UI",
    "Helvetica Neue",
    "PingFang SC",
    "Hiragino Sans GB",
    "Apple SD Gothic Neo",
    "Arial",
];

#[derive(Clone)]
pub(crate) struct Font {
    /// Its PostScript name.
    pub name: String,
    pub file: Arc<dyn AsRef<[u8]> + Send + Sync>,
    /// Its place in a file that is a collection.
    pub index: u32,
}

/// This computer's fonts, and their faces with the plainest first. They are listed only when a letter needs one.
static SYSTEM: LazyLock<(Database, Vec<fontdb::ID>)> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    let mut faces: Vec<_> = fonts.faces().collect();
    faces.sort_by_cached_key(|face| {
        let rank = PREFERRED.iter().position(|name| face.families.iter().any(|family| family.0 == *name));
        let is_styled = face.style != fontdb::Style::Normal || face.stretch != fontdb::Stretch::Normal;
        let name = &face.post_script_name;
        (
            is_styled,
            face.weight.0.abs_diff(400) > 100,
            rank.unwrap_or(usize::MAX),
            !name.contains("Sans"),
            face.weight.0.abs_diff(400),
            name.clone(),
        )
    });
    let order = faces.iter().map(|face| face.id).collect();
    (fonts, order)
});

/// Whether the font draws the letter with an outline that a PDF can embed. Fonts of bitmaps, and CFF2, do not.
fn draws(file: &[u8], index: u32, letter: char) -> bool {
    FontRef::from_index(file, index).is_ok_and(|font| {
        let has_table = |tag: &[u8; 4]| font.table_data(Tag::new(tag)).is_some();
        (has_table(b"glyf") || has_table(b"CFF "))
            && !has_table(b"COLR")
            && !has_table(b"sbix")
            && font.charmap().map(letter).is_some_and(|glyph| glyph.to_u32() != 0)
    })
}

impl Font {
    /// The editor's own font, which has the Latin, Greek and Cyrillic alphabets.
    pub fn built_in() -> Self {
        Self { name: "Ubuntu-Light".to_owned(), file: Arc::new(epaint_default_fonts::UBUNTU_LIGHT), index: 0 }
    }

    /// The plainest of this computer's fonts that has the letter.
    pub fn with(letter: char) -> Option<Self> {
        let (fonts, order) = &*SYSTEM;
        // macOS has a font of last resort, which shows a box for every letter.
        let mut faces =
            order.iter().filter_map(|&id| fonts.face(id)).filter(|face| face.post_script_name != "LastResort");
        faces.find_map(|face| {
            let copy = |file: &[u8], index| {
                draws(file, index, letter).then(|| Self {
                    name: face.post_script_name.clone(),
                    file: Arc::new(file.to_vec()),
                    index,
                })
            };
            fonts.with_face_data(face.id, copy)?
        })
    }

    /// The font of this PostScript name, or else the plainest of this family. Letter case, spaces and hyphens are ignored.
    pub fn named(name: &str) -> Option<Self> {
        let plain = |own: &str| own.to_lowercase().replace(['-', '_', ' '], "");
        let (wanted, built_in) = (plain(name), Self::built_in());
        if wanted == plain(&built_in.name) {
            return Some(built_in);
        }
        let (fonts, order) = &*SYSTEM;
        let faces = || order.iter().filter_map(|&id| fonts.face(id));
        let of_family = || faces().find(|face| face.families.iter().any(|family| plain(&family.0) == wanted));
        let face = faces().find(|face| plain(&face.post_script_name) == wanted).or_else(of_family)?;
        fonts.with_face_data(face.id, |file, index| Self {
            name: face.post_script_name.clone(),
            file: Arc::new(file.to_vec()),
            index,
        })
    }

    /// The PostScript names of the built-in font and of this computer's.
    pub fn names() -> BTreeSet<String> {
        SYSTEM.0.faces().map(|face| face.post_script_name.clone()).chain([Self::built_in().name]).collect()
    }

    pub fn bytes(&self) -> &[u8] {
        (*self.file).as_ref()
    }

    pub fn has(&self, letter: char) -> bool {
        draws(self.bytes(), self.index, letter)
    }
}

/// Whether a character takes no ink, so that it needs no font. These are spaces, controls, joiners, marks of direction
/// and variation selectors.
pub(crate) fn is_invisible(letter: char) -> bool {
    letter.is_whitespace()
        || letter.is_control()
        || matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// A warning that names letters that no font has, or none if there are none.
pub(crate) fn missing_warning(letters: &BTreeSet<char>) -> Option<String> {
    let named: Vec<String> =
        letters.iter().take(8).map(|&letter| format!("{letter} (U+{:04X})", u32::from(letter))).collect();
    let more = if letters.len() > named.len() { " and others" } else { "" };
    (!letters.is_empty()).then(|| {
        format!(
            "no font on this computer has {}{more}, so a box is shown instead; install a font for that script",
            named.join(", ")
        )
    })
}
