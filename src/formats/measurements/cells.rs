//! Splits text into rows of cells, whether it is CSV with any separator, YAML, JSON or lines that someone typed.

use crate::error::{Result, bail};
use serde_json::Value;

#[derive(Clone, Default)]
pub(super) struct Cell {
    /// Counted from one. It is zero in JSON, whose lines are not known.
    pub line: usize,
    pub text: String,
}

#[derive(Default)]
pub(super) struct Row {
    pub cells: Vec<Cell>,
    /// Whether it was split at commas, one of which may be a decimal mark.
    pub is_split_at_commas: bool,
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &*cell.text).filter(|text| !text.is_empty())
    }
}

/// The rows that are not blank.
pub(super) fn rows(text: &str) -> Result<Vec<Row>> {
    // East Asian keyboards type the full-width forms of ASCII, which lie at a fixed distance from it.
    let narrow = |letter: char| ('！'..='～').contains(&letter).then(|| char::from((u32::from(letter) - 0xfee0) as u8));
    let text = &text.chars().map(|letter| narrow(letter).unwrap_or(letter)).collect::<String>();
    let mut rows = Vec::new();
    match serde_json::from_str(text) {
        Ok(value @ (Value::Object(_) | Value::Array(_))) => add_json("", &value, &mut rows),
        Err(error) if text.trim_start().starts_with('{') => bail!("its JSON is damaged: {error}"),
        _ => rows.extend((1..).zip(text.lines()).map(|(number, line)| split(number, line))),
    }
    rows.retain(|row| row.texts().next().is_some());
    Ok(rows)
}

/// Each member becomes a row, and the name of an object becomes a title above its members.
fn add_json(name: &str, value: &Value, rows: &mut Vec<Row>) {
    let mut add = |texts: &[&str]| {
        let cells = texts.iter().map(|&text| Cell { line: 0, text: text.to_owned() }).collect();
        rows.push(Row { cells, is_split_at_commas: false });
    };
    match value {
        Value::Object(members) => {
            add(&[name]);
            members.iter().for_each(|(name, value)| add_json(name, value, rows));
        }
        Value::Array(items) => items.iter().for_each(|item| add_json("", item, rows)),
        Value::String(value) => add(&[name, value]),
        Value::Number(value) => add(&[name, &value.to_string()]),
        Value::Bool(_) | Value::Null => {}
    }
}

fn split(number: usize, line: &str) -> Row {
    let line = without_comment(line);
    let row = |texts: Vec<String>, is_split_at_commas| Row {
        cells: texts.into_iter().map(|text| Cell { line: number, text }).collect(),
        is_split_at_commas,
    };
    let split_at = |mark| Some(at_marks(line, mark)).filter(|cells| cells.len() > 1);
    let is_keyed = |(name, value): &(&str, &str)| {
        let is_a_time = name.ends_with(|c: char| c.is_ascii_digit()) && value.starts_with(|c: char| c.is_ascii_digit());
        !is_a_time
            && !name.contains([',', ';', '|'])
            && !name.trim().contains('\t')
            && !value.trim_start_matches(' ').starts_with([',', ';'])
    };
    if let Some((name, value)) = line.split_once([':', '=']).filter(is_keyed) {
        let value = value.trim().trim_end_matches([',', ';']);
        let values = ['\t', ';'].into_iter().find(|&mark| value.contains(mark)).unwrap_or('\n');
        let name = name.trim().trim_start_matches(['-', '*', ' ']);
        return row([unquoted(name)].into_iter().chain(at_marks(value, values)).collect(), false);
    }
    if let Some(cells) = ['\t', ';', '|'].into_iter().find_map(split_at) {
        return row(cells, false);
    }
    // In "bust 92,5" the comma comes after the value has begun.
    let value_starts = line.char_indices().find(|&(at, letter)| letter.is_ascii_digit() && line[..at].ends_with(' '));
    let typed = value_starts
        .map(|(at, _)| line.split_at(at))
        .filter(|(name, _)| !name.contains(',') && super::names::meaning(name).is_some());
    match (typed, split_at(',')) {
        (Some((name, value)), _) => row(vec![unquoted(name), unquoted(value.trim_end_matches(','))], false),
        (None, Some(cells)) => row(cells, true),
        (None, None) => row(vec![unquoted(line)], false),
    }
}

/// A comment starts at a `#` that is first on its line or follows a space, unless that `#` heads a column or begins
/// a spreadsheet's error, such as `#DIV/0!`.
fn without_comment(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| {
        let cell = line[at + 1..].split([',', ';', '\t']).next().unwrap_or_default();
        let is_a_cell = cell.is_empty() && at + 1 < line.len() || cell.ends_with(['!', '?']) && !cell.contains(' ');
        (at == 0 || line[..at].ends_with(' ')) && !is_a_cell
    };
    line.match_indices('#').find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// Splits a line of CSV. A quotation mark quotes only at the start of a cell, since elsewhere it means inches.
fn at_marks(line: &str, mark: char) -> Vec<String> {
    let (mut cells, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, letter) in line.char_indices() {
        if letter == '"' && line[start..].trim_start().starts_with('"') {
            is_quoted ^= true;
        } else if letter == mark && !is_quoted {
            cells.push(unquoted(&line[start..at]));
            start = at + 1;
        }
    }
    cells.push(unquoted(&line[start..]));
    cells
}

fn unquoted(cell: &str) -> String {
    let cell = cell.trim();
    let within = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote);
    let text = within('"')
        .map(|text| text.replace("\"\"", "\"").replace("\\\"", "\""))
        .or(within('\'').map(|text| text.replace("''", "'")));
    // A spreadsheet marks a number that is stored as text with an apostrophe before it.
    text.as_deref().unwrap_or(cell).trim().trim_start_matches('\'').to_owned()
}
