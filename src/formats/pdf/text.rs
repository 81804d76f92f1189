//! Sets text in any script, and embeds the glyphs that it used.

use super::{packed, utf16};
use crate::error::{Error, Result};
use crate::fonts::{self, Font};
use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use subsetter::GlyphRemapper;
use unicode_bidi::BidiInfo;

/// PDF measures glyphs in thousandths of the font's size.
const EM: f32 = 1000.0;

/// A font, with what the document has used of it. A glyph's code is its number in the embedded subset.
struct Used {
    font: Font,
    shaped: harfrust::Font,
    codes: GlyphRemapper,
    /// The text that a reader copies for each code.
    meanings: BTreeMap<u16, String>,
}

/// The fonts of one document. The first is the built-in one.
pub(super) struct Typesetter {
    fonts: Vec<Used>,
    font_of: HashMap<char, usize>,
    pub missing: BTreeSet<char>,
}

impl Used {
    fn new(font: Font) -> Option<Self> {
        let shaped = harfrust::Font::new(font.file.clone(), font.index)?;
        Some(Self { font, shaped, codes: GlyphRemapper::new(), meanings: BTreeMap::new() })
    }

    fn tables(&self) -> Result<FontRef<'_>> {
        FontRef::from_index(self.font.bytes(), self.font.index)
            .map_err(|error| Error::new(error).about(&self.font.name))
    }

    /// The operators that show a run of one direction at the current text position. `height` is the font's size.
    fn show(&mut self, text: &str, direction: Direction, height: f32) -> Result<String> {
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        // Without ligatures, each Latin letter has a glyph of its own, which every reader can search.
        let features = [harfrust::Feature::new(harfrust::Tag::new(b"liga"), 0, ..)];
        harfrust::shape(&ShaperFont::new(&self.shaped), &mut buffer, ShapeOptions::new().features(&features))
            .map_err(|_| Error::new(format!("\"{text}\" could not be set in {}", self.font.name)))?;
        let tables = self.tables()?;
        let scale = EM / f32::from(tables.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
        let glyphs = buffer.glyph_infos().iter().zip(buffer.glyph_positions());
        let glyphs: Vec<_> = glyphs
            .map(|(info, place)| {
                (info.cluster as usize, info.glyph_id as u16, place, width(&tables, info.glyph_id as u16))
            })
            .collect();
        let starts: BTreeSet<usize> = glyphs.iter().map(|glyph| glyph.0).collect();
        let mut operators = String::new();
        for cluster in glyphs.chunk_by(|a, b| a.0 == b.0) {
            let letters = &text[cluster[0].0..starts.range(cluster[0].0 + 1..).next().map_or(text.len(), |&next| next)];
            let (mut shown, mut is_plain) = (String::new(), cluster.len() == 1);
            for (number, &(_, glyph, place, width)) in cluster.iter().enumerate() {
                let code = self.codes.remap(glyph);
                is_plain &= number == 0 && self.meanings.entry(code).or_insert_with(|| letters.to_owned()) == letters;
                let [right, up, advance] =
                    [place.x_offset, place.y_offset, place.x_advance].map(|units| units as f32 * scale);
                shown += &format!(
                    "{:.3} Ts [{:.0} <{code:04x}> {:.0}] TJ\n",
                    up * height / EM,
                    -right + 0.0,
                    width + right - advance
                );
            }
            // Where glyphs and letters are not one to one, the letters are stated beside the glyphs.
            operators += &if is_plain {
                shown
            } else {
                format!("/Span << /ActualText <feff{}> >> BDC\n{shown}EMC\n", utf16(letters))
            };
        }
        Ok(operators)
    }

    /// The font's five objects, numbered from `first`: the font, its descendant, descriptor, program and map to Unicode.
    fn objects(&self, first: usize) -> Result<[Vec<u8>; 5]> {
        let (tables, font) = (self.tables()?, &self.font);
        let program = subsetter::subset(font.bytes(), font.index, &self.codes)
            .map_err(|error| Error::new(format!("the font {} could not be embedded: {error}", font.name)))?;
        // A subset's name starts with six capitals that tell it from other subsets of the font.
        let mut checksum = flate2::Crc::new();
        checksum.update(&program);
        let tag: String = (0..6).map(|place| char::from(b'A' + (checksum.sum() >> (4 * place) & 15) as u8)).collect();
        let name = format!("{tag}+{}", font.name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', ""));
        let widths: String = self.codes.remapped_gids().map(|glyph| format!("{:.0} ", width(&tables, glyph))).collect();
        let metrics = tables.metrics(Size::new(EM), LocationRef::default());
        let (ascent, descent) = (metrics.ascent.round(), metrics.descent.round());
        let bounds =
            metrics.bounds.map_or([0.0, descent, EM, ascent], |own| [own.x_min, own.y_min, own.x_max, own.y_max]);
        let bounds = bounds.map(|side| format!("{side:.0}")).join(" ");
        let (kind, key, subtype) = match program.starts_with(b"OTTO") {
            true => ("/CIDFontType0", "/FontFile3", "/Subtype /OpenType".to_owned()),
            false => ("/CIDFontType2 /CIDToGIDMap /Identity", "/FontFile2", format!("/Length1 {}", program.len())),
        };
        let [descendant, descriptor, file, to_unicode] = [1, 2, 3, 4].map(|offset| first + offset);
        Ok([
            format!("<< /Type /Font /Subtype /Type0 /BaseFont /{name} /Encoding /Identity-H /DescendantFonts [{descendant} 0 R] /ToUnicode {to_unicode} 0 R >>").into(),
            format!("<< /Type /Font /Subtype {kind} /BaseFont /{name} /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> /FontDescriptor {descriptor} 0 R /W [0 [{widths}]] >>").into(),
            format!("<< /Type /FontDescriptor /FontName /{name} /Flags 4 /FontBBox [{bounds}] /ItalicAngle 0 /Ascent {ascent} /Descent {descent} /CapHeight {:.0} /StemV 80 {key} {file} 0 R >>", metrics.cap_height.unwrap_or(ascent)).into(),
            packed(&subtype, &program),
            packed("", self.to_unicode().as_bytes()),
        ])
    }

    /// The CMap by which a reader turns codes back into text: ISO 32000-1, section 9.10.3.
    fn to_unicode(&self) -> String {
        let pairs: Vec<String> =
            self.meanings.iter().map(|(code, letters)| format!("<{code:04x}> <{}>\n", utf16(letters))).collect();
        let blocks: String = pairs
            .chunks(100)
            .map(|block| format!("{} beginbfchar\n{}endbfchar\n", block.len(), block.concat()))
            .collect();
        format!(
            "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n\
            /CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n/CMapName /Adobe-Identity-UCS def\n\
            /CMapType 2 def\n1 begincodespacerange\n<0000> <ffff>\nendcodespacerange\n{blocks}\
            endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
        )
    }
}

/// A glyph's advance, rounded as the font's list of widths has it.
fn width(font: &FontRef, glyph: u16) -> f32 {
    font.glyph_metrics(Size::new(EM), LocationRef::default()).advance_width(GlyphId::from(glyph)).unwrap_or(0.0).round()
}

impl Typesetter {
    pub fn new() -> Self {
        Self { fonts: Vec::from_iter(Used::new(Font::built_in())), font_of: HashMap::new(), missing: BTreeSet::new() }
    }

    fn font_for(&mut self, letter: char) -> usize {
        *self.font_of.entry(letter).or_insert_with(|| {
            self.fonts.iter().position(|used| used.font.has(letter)).unwrap_or_else(|| {
                let found = Font::with(letter).and_then(Used::new);
                self.missing.extend(found.is_none().then_some(letter));
                let index = if found.is_some() { self.fonts.len() } else { 0 };
                self.fonts.extend(found);
                index
            })
        })
    }

    /// The operators, for within a text object, that show one line from left to right.
    pub fn line(&mut self, text: &str, height: f32) -> Result<String> {
        let text = text.replace(|letter: char| letter.is_control() || letter == '\u{2029}', " ");
        let (order, mut operators) = (BidiInfo::new(&text, None), String::new());
        let Some(paragraph) = order.paragraphs.first() else { return Ok(operators) };
        let (levels, runs) = order.visual_runs(paragraph, paragraph.range.clone());
        for run in runs {
            let (is_reversed, mut parts) = (levels[run.start].is_rtl(), Vec::<(usize, String)>::new());
            for letter in text[run].chars() {
                // Spaces and accents stay in the font of the letter before them.
                let is_attached = |font: &usize| {
                    fonts::is_invisible(letter)
                        || !letter.is_alphanumeric() && !letter.is_ascii() && self.fonts[*font].font.has(letter)
                };
                let last = parts.last().map(|part| part.0).or(fonts::is_invisible(letter).then_some(0));
                let font = last.filter(is_attached).unwrap_or_else(|| self.font_for(letter));
                match parts.last_mut().filter(|part| part.0 == font) {
                    Some((_, letters)) => letters.push(letter),
                    None => parts.push((font, letter.to_string())),
                }
            }
            if is_reversed {
                parts.reverse();
            }
            for (font, letters) in parts {
                let direction = if is_reversed { Direction::RightToLeft } else { Direction::LeftToRight };
                operators +=
                    &format!("/F{font} {height:.2} Tf\n{}", self.fonts[font].show(&letters, direction, height)?);
            }
        }
        Ok(operators)
    }

    /// Appends the fonts to the document's objects, and returns the dictionary that names them.
    pub fn embed(&self, objects: &mut Vec<Vec<u8>>) -> Result<String> {
        let mut names = String::new();
        for (index, font) in self.fonts.iter().enumerate() {
            names += &format!("/F{index} {} 0 R ", objects.len() + 1);
            objects.extend(font.objects(objects.len() + 1)?);
        }
        Ok(format!("<< {names}>>"))
    }
}
