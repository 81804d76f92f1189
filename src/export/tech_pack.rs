//! The document that goes to the factory: views, finished measurements, materials and pattern pieces.

use super::patterns;
use super::{bill, finished};
use crate::disk;
use crate::error::Result;
use crate::formats::pdf::{self, Page, Paper, tiles};
use crate::scene::Scene;
use glam::{Vec2, vec2};
use image::RgbImage;
use std::path::Path;

/// The page margin. All lengths on a page are in millimetres.
const MARGIN: f32 = 16.0;
/// Height of a table row.
const ROW: f32 = 5.6;
/// Font size in a table.
const TEXT: f32 = 3.0;

/// Pages that are filled from the top down.
struct Pack {
    pages: Vec<Page>,
    size: Vec2,
    title: String,
    /// The height at which the free space on the last page starts.
    top: f32,
}

impl Pack {
    /// Reserves `height` mm, on a new page if necessary. Returns the page and the lower left corner of the space.
    fn take(&mut self, height: f32) -> (&mut Page, Vec2) {
        if self.top - height < MARGIN {
            let mut page = Page::default();
            page.text(vec2(MARGIN, 9.0), 2.6, 0.5, &format!("{}, page {}", self.title, self.pages.len() + 1));
            self.pages.push(page);
            self.top = self.size.y - MARGIN;
        }
        self.top -= height;
        let last = self.pages.len() - 1;
        (&mut self.pages[last], vec2(MARGIN, self.top))
    }

    /// Adds a heading, and keeps it on the same page as the `room` mm that follow it.
    fn heading(&mut self, text: &str, room: f32) {
        let (page, at) = self.take(13.0 + room);
        page.text(at + vec2(0.0, room + 2.5), 4.6, 0.0, text);
        self.top += room;
    }

    /// Adds a table row. Each cell is its text and its share of the width, and text that does not fit is cut short.
    fn row(&mut self, cells: &[(&str, f32)], grey: f32) -> (&mut Page, Vec2) {
        let width = self.size.x - 2.0 * MARGIN;
        let (page, at) = self.take(ROW);
        page.line([at, at + Vec2::X * width], (0.1, None), 0.8);
        cells.iter().fold(at + Vec2::Y * 1.7, |at, &(text, share)| {
            page.text(at, TEXT, grey, &shortened(text, share * width / TEXT));
            at + Vec2::X * share * width
        });
        (page, at)
    }
}

/// Cuts text short to fit a width in ems. A Chinese, Japanese or Korean letter is one em wide, and others about half.
fn shortened(text: &str, ems: f32) -> String {
    let width = |letter: char| if letter >= '\u{2e80}' { 1.0 } else { 0.52 };
    if text.chars().map(width).sum::<f32>() <= ems {
        return text.to_owned();
    }
    let mut left = ems - 1.0;
    let fits = |&letter: &char| {
        left -= width(letter);
        left >= 0.0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

#[cfg(feature = "app")]
fn views(scene: &Scene) -> Result<Vec<RgbImage>> {
    super::picture::front_side_and_back(scene, glam::UVec2::new(640, 1000))
}

#[cfg(not(feature = "app"))]
fn views(_: &Scene) -> Result<Vec<RgbImage>> {
    Err(crate::error::Error::new("this build cannot draw"))
}

/// Writes the tech pack as a PDF, and returns any warnings.
pub(crate) fn export(
    scene: &Scene,
    path: &Path,
    paper: Paper,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Vec<String>> {
    disk::check_writable(path)?;
    let mut draped = crate::ops::garments::fully_draped(scene, &mut report)?;
    draped.warnings.extend(crate::cloth::verdict::stale_warnings(&draped.value));
    let (scene, title) = (&draped.value, disk::stem(path));
    let (mut pack, width) =
        (Pack { pages: Vec::new(), size: paper.size(), title: title.clone(), top: 0.0 }, paper.size().x - 2.0 * MARGIN);
    let (page, at) = pack.take(16.0);
    page.text(at + Vec2::Y * 9.0, 8.0, 0.0, &title);
    let names: Vec<&str> = scene.worn().map(|garment| &*garment.name).collect();
    page.text(
        at + Vec2::Y * 3.0,
        3.4,
        0.35,
        &format!("{}, on {}", names.join(", "), scene.body.as_ref().map_or("no mannequin", |body| &body.name)),
    );

    report("Drawing the views")?;
    match views(scene) {
        Ok(views) => {
            let size = vec2(1.0, 1000.0 / 640.0) * width / views.len() as f32;
            let (page, at) = pack.take(size.y + 2.0);
            views
                .iter()
                .enumerate()
                .try_for_each(|(index, view)| page.picture(view, at + Vec2::X * size.x * index as f32, size))?;
        }
        Err(error) => draped.warnings.push(format!("the views are left out: {error}")),
    }

    pack.heading("Finished measurements", 2.0 * ROW);
    for garment in scene.worn() {
        for (name, metres) in finished::measurements(garment, scene.body.as_ref()) {
            let [cm, inches] = [format!("{:.1} cm", 100.0 * metres), format!("{:.1} in", metres / 0.0254)];
            pack.row(&[(&garment.name, 0.3), (name, 0.4), (&cm, 0.15), (&inches, 0.15)], 0.0);
        }
    }
    pack.heading("Bill of materials", 2.0 * ROW);
    let shares = [0.17, 0.08, 0.19, 0.24, 0.16, 0.1, 0.06];
    pack.row(&bill::HEADINGS.into_iter().zip(shares).collect::<Vec<_>>(), 0.45);
    for row in bill::rows(scene) {
        let mut cells = row.cells();
        cells[4].truncate(if row.colours.len() == 1 { 7 } else { 0 });
        let (page, at) = pack.row(&cells.iter().map(String::as_str).zip(shares).collect::<Vec<_>>(), 0.0);
        let first = at + vec2(0.68 * width + if row.colours.len() == 1 { 15.0 } else { 0.0 }, 1.2);
        row.colours
            .iter()
            .enumerate()
            .for_each(|(index, &colour)| page.swatch(first + Vec2::X * 3.4 * index as f32, Vec2::splat(3.0), colour));
    }

    for garment in scene.worn().filter(|garment| garment.modelled().is_none()) {
        let (pieces, size) = patterns::laid_out(&Scene { garments: vec![garment.clone()], ..Scene::new(None) }, 0.4);
        let reduction = (1000.0 * size / vec2(width, pack.size.y - 3.0 * MARGIN)).max_element().ceil().max(4.0);
        pack.heading(&format!("{}: pattern pieces at 1:{reduction}", garment.name), 1000.0 * size.y / reduction);
        let (page, at) = pack.take(1000.0 * size.y / reduction - 0.01);
        pieces.iter().for_each(|piece| tiles::draw(page, piece, at, 1000.0 / reduction));
    }
    let file = pdf::to_bytes(&pack.pages, paper).map_err(|error| error.in_file(path))?;
    Ok([draped.warnings, file.warnings, disk::export(path, &file.value)?].concat())
}
