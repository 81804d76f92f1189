//! Finds the sizes or people in rows of cells. They may be side by side, one under another, or one to a row.

use super::cells::{Cell, Row};
use super::names::{self, meaning};
use super::values::is_a_length;
use super::{Column, Entry, MAX_SIZES};
use crate::error::{Result, ensure};
use crate::scene::Figure;
use crate::units::Unit;
use std::collections::HashSet;

const MAX_ROWS: usize = 5000;
/// Headings of columns, and names of rows, that say whose measurements these are.
const WHO: [&str; 9] = ["name", "size", "person", "client", "customer", "model", "who", "label", "sizes"];
/// Words in the headings of columns whose numbers are not measurements.
const NOT_VALUES: [&str; 16] = [
    "tolerance",
    "tol",
    "ease",
    "grade",
    "increment",
    "difference",
    "diff",
    "note",
    "notes",
    "comment",
    "comments",
    "description",
    "code",
    "id",
    "finished",
    "date",
];

fn is_one_of(text: &str, wanted: &[&str]) -> bool {
    matches!(&names::words(text)[..], [word] if wanted.contains(&&**word))
}

pub(super) fn columns(rows: Vec<Row>) -> Result<Vec<Column>> {
    let widest = rows.iter().map(|row| row.cells.iter().rposition(|cell| !cell.text.is_empty())).max().flatten();
    ensure!(
        rows.len() <= MAX_ROWS && widest < Some(MAX_SIZES),
        "it is over the limit of {MAX_ROWS} rows or {MAX_SIZES} columns"
    );
    let rows = one_measurement_to_a_row(rows);
    let known_in = |column: &usize| rows.iter().filter(|row| meaning(row.text(*column)).is_some()).count();
    let names = (0..8).rev().max_by_key(known_in).unwrap_or(0);
    let mut found: Vec<Column> = Vec::new();
    for block in blocks(rows, names) {
        found.extend(block.columns(names));
        ensure!(found.len() <= MAX_SIZES, "it is over the limit of {MAX_SIZES} sizes or people");
    }
    found.retain(|column| {
        column.entries.iter().any(|entry| meaning(&entry.name).is_some_and(|(name, _)| name != "figure"))
    });
    Ok(found)
}

/// Transposes each table whose heading row lists the measurements.
fn one_measurement_to_a_row(rows: Vec<Row>) -> Vec<Row> {
    let lists_measurements = |row: &Row| {
        let named: HashSet<_> = row.texts().filter_map(meaning).map(|(name, _)| name).collect();
        named.len() > 1 && !row.texts().any(is_a_length)
    };
    let (mut turned, mut rows) = (Vec::new(), rows.into_iter().peekable());
    while let Some(heading) = rows.next() {
        if !lists_measurements(&heading) {
            turned.push(heading);
            continue;
        }
        let is_in_table = |row: &Row| row.texts().nth(1).is_some() && !lists_measurements(row);
        let table: Vec<Row> = std::iter::from_fn(|| rows.next_if(is_in_table)).collect();
        let column = |index: usize| {
            let cells =
                [&heading].into_iter().chain(&table).map(|row| row.cells.get(index).cloned().unwrap_or_default());
            Row { cells: cells.collect(), is_split_at_commas: false }
        };
        let others = || (0..heading.cells.len()).filter(|&index| meaning(heading.text(index)).is_none());
        let is_who = |&index: &usize| names::words(heading.text(index)).iter().any(|word| WHO.contains(&&**word));
        let who = others().find(is_who).or(others().next().filter(|&index| index == 0));
        if let Some(mut sizes) = who.map(column) {
            sizes.cells[0].text = "size".to_owned();
            turned.push(sizes);
        }
        turned.extend((0..heading.cells.len()).filter(|&index| Some(index) != who).map(column));
    }
    turned
}

/// Rows in which no measurement comes again after a title or a heading.
#[derive(Default)]
struct Block {
    title: String,
    heading: Row,
    unit: Option<Unit>,
    figure: Option<Figure>,
    rows: Vec<Row>,
}

fn blocks(rows: Vec<Row>, names: usize) -> Vec<Block> {
    // First a section starts at each title or heading that follows measurements.
    let (mut sections, mut unit, mut last_heading) = (vec![Block::default()], None, Vec::<Cell>::new());
    let mut rows = rows.into_iter().peekable();
    while let Some(row) = rows.next() {
        let (name, texts) = (row.text(names), row.texts().collect::<Vec<_>>());
        // A row such as "UK size" is a heading if measurements begin, or begin again, after it. "Shoe size" seldom is.
        let listed = sections.iter().rev().take(1).flat_map(|section| &section.rows);
        let mut listed = listed.filter_map(|row| meaning(row.text(names))).peekable();
        let next = rows.peek().and_then(|next| meaning(next.text(names)));
        let is_who = is_one_of(name, &WHO)
            || names::words(name).last().is_some_and(|word| word == "size")
                && meaning(name).is_none()
                && (listed.peek().is_none() || listed.any(|known| Some(known) == next));
        let is_first = sections.len() == 1 && sections[0].rows.is_empty() && last_heading.is_empty();
        let is_heading =
            is_who || name.is_empty() || is_one_of(name, &["measurement", "measurements", "measure", "pom"]);
        let is_heading = is_heading || is_first && !texts.iter().any(|text| is_a_length(text));
        if is_one_of(name, &["unit", "units"]) && texts.len() == 2 {
            unit = Unit::named(texts[1]).or(unit);
        } else if meaning(name).is_some() || texts.len() > 1 && !is_heading && !is_one_of(name, &["unit", "units"]) {
            if let Some(section) = sections.last_mut() {
                section.rows.push(row);
            }
        } else {
            if sections.last().is_some_and(|section| section.rows.iter().any(|row| meaning(row.text(names)).is_some()))
            {
                sections.push(Block::default());
            }
            let Some(section) = sections.last_mut() else { continue };
            if let [title] = texts[..]
                && (row.text(names) == title || row.text(0) == title)
            {
                unit = names::unit_in(title).or(unit);
                section.figure = figure_in(title).or(section.figure);
                let name = names::size(title);
                section.title = if name.is_empty() { std::mem::take(&mut section.title) } else { name };
            } else {
                // A second heading row that gives units adds to the first, whose merged cells are empty.
                let gives_units = texts.iter().skip(1).all(|text| names::unit_in(text).is_some());
                let above = std::mem::take(&mut section.heading);
                section.heading = row;
                for (index, cell) in
                    section.heading.cells.iter_mut().enumerate().filter(|_| gives_units).skip(names + 1)
                {
                    let over = (names + 1..=index).rev().map(|index| above.text(index)).find(|text| !text.is_empty());
                    cell.text = format!("{} {}", over.unwrap_or_default(), cell.text).trim().to_owned();
                }
                last_heading.clone_from(&section.heading.cells);
            }
        }
        if let Some(section) = sections.last_mut() {
            section.unit = unit;
            if section.heading.cells.is_empty() && !section.rows.is_empty() {
                section.heading.cells.clone_from(&last_heading);
            }
        }
    }
    // A section that repeats no measurement, such as "Lengths" after "Girths", belongs to the one before it.
    let mut blocks: Vec<Block> = Vec::new();
    let meanings = |block: &Block| block.rows.iter().filter_map(|row| meaning(row.text(names))).collect::<HashSet<_>>();
    for section in sections {
        match blocks.last_mut() {
            Some(block) if meanings(block).is_disjoint(&meanings(&section)) => block.rows.extend(section.rows),
            _ => blocks.push(section),
        }
    }
    if let [only] = &mut blocks[..] {
        only.title.clear();
    }
    blocks
}

/// The figure that a title such as "Women's sizes" names. A single letter in a title is a size.
fn figure_in(title: &str) -> Option<Figure> {
    names::words(title).iter().filter(|word| word.len() > 1).find_map(|word| names::figure(word))
}

impl Block {
    fn measurement_rows(&self, names: usize) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| meaning(row.text(names)).is_some_and(|(name, _)| name != "figure"))
    }

    /// Joins `92,5` again where a decimal comma was not quoted. Two whole numbers in every row are two sizes instead.
    fn mend_decimal_commas(&mut self, names: usize) {
        let values = (0..self.heading.cells.len()).find(|&index| is_one_of(self.heading.text(index), &["value"]));
        let (at, headings) = (values.unwrap_or(names + 1), self.heading.cells.len());
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let may_be_split = |row: &Row| {
            let decimals = row.text(at + 1).trim_end_matches(|c: char| c.is_alphabetic() || c == ' ' || c == '"');
            row.is_split_at_commas
                && is_digits(row.text(at))
                && is_digits(decimals)
                && (row.cells.len() > headings || self.heading.text(at + 1).is_empty())
        };
        let looks_like_two_sizes = |row: &Row| {
            let [first, second] = [at, at + 1].map(|index| row.text(index).parse::<f32>().unwrap_or(f32::NAN));
            (0.5..2.0).contains(&(second / first))
        };
        let are_sizes = self.measurement_rows(names).filter(|row| looks_like_two_sizes(row)).count() * 3
            > 2 * self.measurement_rows(names).count();
        let split: Vec<bool> =
            self.rows.iter().map(|row| may_be_split(row) && (!are_sizes || headings == at + 1)).collect();
        for (row, _) in self.rows.iter_mut().zip(split).filter(|&(_, is_split)| is_split) {
            let decimals = row.cells.remove(at + 1).text;
            row.cells[at].text += &format!(".{decimals}");
        }
    }

    fn value_columns(&self, names: usize) -> Vec<usize> {
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let holds_lengths = |&index: &usize| {
            let filled = self.measurement_rows(names).map(|row| row.text(index)).filter(|text| !text.is_empty());
            let (lengths, others): (Vec<_>, Vec<_>) = filled.partition(|text| is_a_length(text));
            let heading = self.heading.text(index);
            let is_other = names::words(heading).iter().any(|word| NOT_VALUES.contains(&&**word))
                || heading.contains(['±', '%'])
                || heading.contains("+/-");
            !lengths.is_empty() && lengths.len() >= others.len() && !is_other
        };
        let headed: Vec<usize> = (0..width).filter(|&index| is_one_of(self.heading.text(index), &["value"])).collect();
        // Numbers to the left of the names are usually those of the rows.
        let choices =
            [headed, (names + 1..width).filter(holds_lengths).collect(), (0..names).filter(holds_lengths).collect()];
        choices.into_iter().find(|columns| !columns.is_empty()).unwrap_or(vec![names + 1])
    }

    fn columns(mut self, names: usize) -> Vec<Column> {
        self.mend_decimal_commas(names);
        let values = self.value_columns(names);
        let who = (0..self.heading.cells.len())
            .find(|&index| index != names && !values.contains(&index) && is_one_of(self.heading.text(index), &WHO));
        let unit_cell = |row: &Row, index: usize| {
            Unit::named(row.text(index)).filter(|_| !values.contains(&index) && Some(index) != who)
        };
        let mut columns: Vec<Column> = Vec::new();
        for &index in &values {
            let (first, heading) = (columns.len(), self.heading.text(index));
            for row in self.rows.iter().filter(|row| !row.text(names).is_empty()) {
                // A figure that is given once is that of every column.
                let is_figure = meaning(row.text(names)).is_some_and(|(name, _)| name == "figure");
                let source = if is_figure && row.text(index).is_empty() { values[0] } else { index };
                let Some(cell) = row.cells.get(source).filter(|cell| !is_blank(&cell.text)) else { continue };
                let beside =
                    unit_cell(row, index + 1).or_else(|| (0..row.cells.len()).find_map(|index| unit_cell(row, index)));
                let unit = beside.or(names::unit_in(row.text(names))).or(names::unit_in(heading));
                let parts =
                    [self.title.clone(), names::size(who.map_or("", |who| row.text(who))), names::size(heading)];
                let name = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
                let own = columns[first..]
                    .iter()
                    .position(|column| column.name == name)
                    .map_or(columns.len(), |own| first + own);
                if own == columns.len() {
                    columns.push(Column { name, entries: Vec::new(), unit: self.unit, figure: self.figure });
                }
                columns[own].entries.push(Entry {
                    line: cell.line,
                    name: row.text(names).to_owned(),
                    value: cell.text.clone(),
                    unit,
                });
            }
        }
        columns
    }
}

fn is_blank(text: &str) -> bool {
    ["", "-", "–", "—", "?", "n/a", "na", "null", "none", "unknown", "0"].contains(&&*text.to_lowercase())
}
