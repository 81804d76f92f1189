//! Sets typed text as artwork, straight or on an arc.

use super::palette;
use crate::error::{Error, Result, bail, ensure};
use crate::fonts::{Font, is_invisible};
use crate::geometry::area::{Area, resampled};
use crate::geometry::polygon;
use crate::scene::{Artwork, Embroidery, Lettering, Mark, Trim};
use glam::{Vec2, vec2};
use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use std::sync::Arc;
use unicode_bidi::BidiInfo;

/// The distance from one baseline to the next, in heights of a capital.
const LEADING: f32 = 1.6;
/// The number of straight sides that each curve of a glyph becomes.
const STEPS: u8 = 8;

type Outlines = Vec<Vec<Vec2>>;

#[derive(Default)]
struct Pen(Outlines);

impl Pen {
    /// Adds a Bézier curve from the last point, by de Casteljau's construction.
    fn curve(&mut self, controls: &[Vec2]) {
        let Some(outline) = self.0.last_mut() else { return };
        let all = [&outline[outline.len() - 1..], controls].concat();
        for t in (1..=STEPS).map(|step| f32::from(step) / f32::from(STEPS)) {
            let mut points = all.clone();
            while points.len() > 1 {
                points = points.windows(2).map(|pair| pair[0].lerp(pair[1], t)).collect();
            }
            outline.push(points[0]);
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.push(vec![vec2(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.last_mut().into_iter().for_each(|outline| outline.push(vec2(x, y)));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.curve(&[vec2(control_x, control_y), vec2(x, y)]);
    }

    fn curve_to(&mut self, first_x: f32, first_y: f32, second_x: f32, second_y: f32, x: f32, y: f32) {
        self.curve(&[vec2(first_x, first_y), vec2(second_x, second_y), vec2(x, y)]);
    }

    fn close(&mut self) {}
}

fn outlines_of(tables: &FontRef, glyph: GlyphId) -> Outlines {
    let (mut pen, settings) = (Pen::default(), DrawSettings::unhinted(Size::unscaled(), LocationRef::default()));
    let is_drawn = tables.outline_glyphs().get(glyph).is_some_and(|own| own.draw(settings, &mut pen).is_ok());
    pen.0.into_iter().filter(|outline| is_drawn && outline.len() > 2).collect()
}

/// The outlines of one line of text in heights of a capital, centred on x = 0 with their baseline at y = 0.
fn set_line(font: &Font, text: &str, tracking: f32) -> Option<Outlines> {
    let (tables, shaped) =
        (FontRef::from_index(font.bytes(), font.index).ok()?, harfrust::Font::new(font.file.clone(), font.index)?);
    let capital = tables.charmap().map('H').map(|glyph| polygon::bounds(&outlines_of(&tables, glyph).concat()).1.y);
    let em = f32::from(tables.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
    let capital = capital.filter(|&height| height > 0.0).unwrap_or(0.7 * em);
    let (bidi, mut x, mut outlines) = (BidiInfo::new(text, None), 0.0, Outlines::new());
    for (levels, runs) in bidi.paragraphs.iter().map(|own| bidi.visual_runs(own, own.range.clone())) {
        for run in runs {
            let mut buffer = Buffer::new();
            buffer.set_direction(if levels[run.start].is_rtl() {
                Direction::RightToLeft
            } else {
                Direction::LeftToRight
            });
            buffer.push_str(&text[run]);
            buffer.guess_segment_properties();
            harfrust::shape(&ShaperFont::new(&shaped), &mut buffer, ShapeOptions::new()).ok()?;
            for (info, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
                let origin = vec2(x + place.x_offset as f32, place.y_offset as f32);
                let moved = |outline: Vec<Vec2>| outline.into_iter().map(|point| (point + origin) / capital).collect();
                // Glyph 0 is the box for a missing letter, and only invisible ones can be missing here.
                let own =
                    if info.glyph_id == 0 { Vec::new() } else { outlines_of(&tables, GlyphId::new(info.glyph_id)) };
                outlines.extend(own.into_iter().map(moved));
                x += place.x_advance as f32 + tracking * capital * f32::from(place.x_advance != 0);
            }
        }
    }
    let (min, max) = polygon::bounds(&outlines.concat());
    outlines.iter_mut().flatten().for_each(|point| point.x -= min.x.midpoint(max.x));
    Some(outlines)
}

/// Bends the text round a circle. The line through the middle of the text keeps its length.
fn arched(outlines: &Outlines, radians: f32) -> Result<Outlines> {
    let (min, max) = polygon::bounds(&outlines.concat());
    let (radius, middle) = ((max.x - min.x) / radians, min.y.midpoint(max.y));
    ensure!(radius.abs() > 0.8 * (max.y - min.y), "the text is too short for so tight an arc");
    let bent =
        |point: Vec2| (radius + point.y - middle) * Vec2::from_angle(-point.x / radius).perp() - Vec2::Y * radius;
    Ok(outlines.iter().map(|outline| resampled(outline, 1e-4, 0.1).into_iter().map(bent).collect()).collect())
}

/// The named font or, if the name is empty, the plainest that has the letters. It fails if a letter is missing.
fn font_for(name: &str, text: &str) -> Result<Font> {
    let letters = || text.chars().filter(|&letter| !is_invisible(letter));
    let font = match name {
        "" => {
            let mut offered = letters().filter_map(Font::with);
            offered.find(|font| letters().all(|letter| font.has(letter))).unwrap_or_else(Font::built_in)
        }
        name => Font::named(name).ok_or_else(|| {
            Error::new(format!("this computer has no font \"{name}\"; `toile list` names those that it has"))
        })?,
    };
    if let Some(letter) = letters().find(|&letter| !font.has(letter)) {
        let advice = Font::with(letter)
            .map_or("no font on this computer has it".to_owned(), |own| format!("{} has it", own.name));
        bail!("the font {} has no letter {letter} (U+{:04X}); {advice}", font.name, u32::from(letter));
    }
    Ok(font)
}

/// Gives a trim the artwork of some lettering, with capitals `height` metres high. Its thread and its hoop are kept.
pub(crate) fn set(trim: &mut Trim, lettering: Lettering, height: f32) -> Result<()> {
    let (text, most) = (lettering.text.trim(), Lettering::MAX_LETTERS);
    ensure!(text.chars().count() <= most, "lettering can have {most} letters at most");
    ensure!(!text.chars().all(is_invisible), "there is no text to stitch");
    Lettering::HEIGHT.check(1000.0 * height)?;
    Lettering::ARC.check(lettering.arc_degrees)?;
    Lettering::TRACKING.check(lettering.tracking)?;
    let (font, mut outlines) = (font_for(&lettering.font, text)?, Outlines::new());
    let unreadable = || Error::new(format!("the text could not be set in {}", font.name));
    for (row, line) in text.lines().enumerate() {
        let lowered =
            |outline: Vec<Vec2>| outline.into_iter().map(|point| point - Vec2::Y * LEADING * row as f32).collect();
        outlines.extend(set_line(&font, line, lettering.tracking).ok_or_else(unreadable)?.into_iter().map(lowered));
    }
    if lettering.arc_degrees.abs() > 0.5 {
        outlines = arched(&outlines, lettering.arc_degrees.to_radians())?;
    }
    let area = Area::non_zero(&outlines).mapped(vec2(1.0, -1.0), Vec2::ZERO);
    let marks = (!area.is_empty()).then(|| Mark { colour: [236, 228, 212], area, ..Mark::default() });
    let (artwork, width) = Artwork::centred(Vec::from_iter(marks)).ok_or_else(unreadable)?;
    let (mm, widest) = (1000.0 * width * height, trim.size_range().max);
    ensure!(mm <= widest, "the text would be {mm:.0} mm wide, and the limit is {widest} mm");
    let fresh = palette::merged(&Arc::new(artwork), None);
    let (threads, hoop) =
        trim.embroidery.as_ref().map_or((fresh.threads.clone(), None), |old| (old.threads[..1].to_vec(), old.hoop));
    trim.name = text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(40).collect();
    trim.size = (width * height).max(trim.size_range().min / 1000.0);
    let lettering = Some(Lettering { font: font.name, cap_height: width.recip(), ..lettering });
    trim.embroidery = Some(Embroidery { threads, hoop, lettering, ..fresh });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ops::trims::NOWHERE;
    use crate::scene::TrimKind;

    /// The outlines in metres of text that is 20 mm high, in the built-in font.
    fn written(text: &str, arc_degrees: f32) -> Result<Vec<Vec2>> {
        let (mut trim, font) = (Trim::new(TrimKind::Embroidery, NOWHERE), Font::built_in().name);
        set(&mut trim, Lettering { text: text.to_owned(), font, cap_height: 1.0, arc_degrees, tracking: 0.0 }, 0.02)?;
        Ok(trim.embroidery.as_ref().unwrap().artwork.marks[0].area.mapped(trim.scale(), Vec2::ZERO).outlines().concat())
    }

    #[test]
    fn capitals_have_their_height_and_read_from_left_to_right() {
        let points = written("LT", 0.0).unwrap();
        let (min, max) = polygon::bounds(&points);
        assert!((max.y - min.y - 0.02).abs() < 1e-5);
        // The arm of the T is at the top right, and it has nothing under its end.
        assert!(points.iter().filter(|point| point.x > max.x - 0.001).all(|point| point.y > 0.007));
    }

    #[test]
    fn on_half_a_circle_the_letters_stand_between_two_radii() {
        let (min, max) = polygon::bounds(&written("HHHHHHHHHH", 0.0).unwrap());
        let (radius, points) = ((max.x - min.x) / std::f32::consts::PI, written("HHHHHHHHHH", 180.0).unwrap());
        let centre = Vec2::Y * polygon::bounds(&points).0.y;
        assert!(points.iter().all(|point| (point.distance(centre) - radius).abs() < 0.0101));
    }

    #[test]
    fn a_missing_letter_and_no_text_are_refused_by_name() {
        assert!(written("a布", 0.0).unwrap_err().to_string().contains("has no letter 布 (U+5E03)"));
        assert!(written(" \n", 0.0).unwrap_err().to_string().contains("no text"));
    }
}
