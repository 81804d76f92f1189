//! Pages that are filled from the top down with headings, text and tables. Lengths are millimetres.

use crate::formats::pdf::Page;
use glam::{Vec2, vec2};

pub(super) const MARGIN: f32 = 14.0;
/// The height of a line of text, and the size of its letters.
const LINE: f32 = 3.7;
const TEXT: f32 = 2.8;
/// The space above and below the text of a table's row.
const PADDING: f32 = 1.6;

pub(super) struct Pages {
    pub pages: Vec<Page>,
    pub size: Vec2,
    /// What each new page says at its foot.
    pub footer: String,
    /// The height at which the free space on the last page starts.
    top: f32,
}

/// A table's cell.
pub(super) enum Cell {
    Text(String),
    /// Swatches, and the first colour in hexadecimal.
    Colours(Vec<[u8; 3]>),
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

/// Breaks text into lines of a width in ems. A Chinese, Japanese or Korean letter is one em wide, and others about half.
fn wrapped(text: &str, ems: f32) -> Vec<String> {
    let width = |text: &str| text.chars().map(|letter| if letter >= '\u{2e80}' { 1.0 } else { 0.52 }).sum::<f32>();
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let mut line = String::new();
        for letter in paragraph.chars() {
            line.push(letter);
            if width(&line) > ems.max(2.0) {
                let rest = line
                    .split_off(line.rfind(' ').filter(|&space| space > 0).unwrap_or(line.len() - letter.len_utf8()));
                lines.push(std::mem::replace(&mut line, rest.trim_start().to_owned()));
            }
        }
        lines.push(line);
    }
    lines
}

impl Pages {
    pub fn new(size: Vec2) -> Self {
        Self { pages: Vec::new(), size, footer: String::new(), top: 0.0 }
    }

    pub fn width(&self) -> f32 {
        self.size.x - 2.0 * MARGIN
    }

    /// The most height that a drawing under a heading can have.
    pub fn tallest(&self) -> f32 {
        self.size.y - 2.0 * MARGIN - 16.0
    }

    pub fn turn(&mut self) {
        self.top = 0.0;
    }

    /// Reserves a height, on a new page if necessary. Returns the page and the lower left corner of the space.
    pub fn take(&mut self, height: f32) -> (&mut Page, Vec2) {
        if self.top - height < MARGIN {
            let mut page = Page::default();
            page.text(vec2(MARGIN, 8.0), 2.6, 0.5, &format!("{}, page {}", self.footer, self.pages.len() + 1));
            self.pages.push(page);
            self.top = self.size.y - MARGIN;
        }
        self.top -= height;
        let last = self.pages.len() - 1;
        (&mut self.pages[last], vec2(MARGIN, self.top))
    }

    /// Adds a heading, and keeps it on the same page as the `room` that follows it.
    pub fn heading(&mut self, text: &str, room: f32) {
        let (page, at) = self.take(12.0 + room + 0.01);
        page.text(at + vec2(0.0, room + 2.5), 4.4, 0.0, text);
        self.top += room + 0.01;
    }

    pub fn paragraph(&mut self, text: &str, grey: f32) {
        for line in wrapped(text, self.width() / TEXT) {
            let (page, at) = self.take(LINE);
            page.text(at + Vec2::Y, TEXT, grey, &line);
        }
    }

    /// `columns` has each heading and its share of the width. The headings are repeated on each page.
    pub fn table(&mut self, title: &str, columns: &[(&str, f32)], rows: Vec<Vec<Cell>>) {
        if rows.is_empty() {
            return;
        }
        self.heading(title, 5.0 * LINE);
        let scale = self.width() / columns.iter().map(|own| own.1).sum::<f32>();
        let widths: Vec<f32> = columns.iter().map(|own| scale * own.1).collect();
        let headings: Vec<Cell> = columns.iter().map(|own| own.0.into()).collect();
        self.row(&headings, &widths, 0.45);
        for row in rows {
            if self.top - 3.0 * LINE - PADDING < MARGIN {
                self.turn();
                self.row(&headings, &widths, 0.45);
            }
            self.row(&row, &widths, 0.0);
        }
    }

    fn row(&mut self, cells: &[Cell], widths: &[f32], grey: f32) {
        let lines = |(cell, width): (&Cell, &f32)| match cell {
            Cell::Text(text) => wrapped(text, (width - 1.0) / TEXT).into_iter().take(20).collect(),
            Cell::Colours(_) => Vec::new(),
        };
        let (texts, whole): (Vec<Vec<String>>, _) = (cells.iter().zip(widths).map(lines).collect(), self.width());
        let height = LINE * texts.iter().map(Vec::len).max().unwrap_or(1).max(1) as f32 + PADDING;
        let (page, mut at) = self.take(height);
        page.line([at, at + Vec2::X * whole], (0.1, None), 0.8);
        at.y += height - LINE;
        for ((cell, lines), width) in cells.iter().zip(texts).zip(widths) {
            lines
                .iter()
                .enumerate()
                .for_each(|(row, line)| page.text(at - Vec2::Y * LINE * row as f32, TEXT, grey, line));
            if let Cell::Colours(colours) = cell
                && let Some([red, green, blue]) = colours.first()
            {
                let shown = colours.iter().take(((width - 13.0) / 3.2).max(1.0) as usize);
                let count = shown
                    .enumerate()
                    .map(|(index, &own)| page.swatch(at + vec2(3.2 * index as f32, -0.5), Vec2::splat(2.8), own))
                    .count();
                page.text(
                    at + Vec2::X * (3.2 * count as f32 + 0.4),
                    TEXT,
                    grey,
                    &format!("#{red:02x}{green:02x}{blue:02x}"),
                );
            }
            at.x += width;
        }
    }
}
