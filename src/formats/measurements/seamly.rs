//! The individual measurements of Seamly (`.smis`) and Valentina (`.vit`), which are XML.

use super::{Column, Entry, names};
use crate::error::{Error, Result, ensure};
use crate::units::{Unit, parse_number};
use resvg::usvg::roxmltree::{Document, Node};

/// A formula may name a measurement whose own formula names another, to this depth.
const MAX_DEPTH: u32 = 32;
/// The most terms that one measurement may take to work out, which stops formulas that name each other.
const MAX_TERMS: u32 = 200;
const MAX_MEASUREMENTS: usize = 2000;

pub(super) fn column(text: &str) -> Result<Column> {
    let document = Document::parse(text.trim_start())
        .map_err(|error| Error::new(error).about("not a Seamly or Valentina file, or a damaged one"))?;
    let text_of = |tag: &str| {
        document.descendants().find(|node| node.has_tag_name(tag)).and_then(|node| node.text()).map(str::trim)
    };
    let all: Vec<Node> = document.descendants().filter(|node| node.has_tag_name("m")).collect();
    ensure!(all.len() <= MAX_MEASUREMENTS, "it is over the limit of {MAX_MEASUREMENTS} measurements");
    ensure!(
        !all.iter().any(|node| node.has_attribute("base")),
        "it is a multisize table; export one size from it as individual measurements"
    );
    let unit = text_of("unit").and_then(Unit::named);
    let entry = |node: &Node| {
        let (name, formula) = (node.attribute("name")?, node.attribute("value")?);
        // These programs save a measurement that was not taken as zero.
        let value =
            Formulas { all: &all, terms: 0 }.value(formula, 0).map_or(formula.to_owned(), |value| value.to_string());
        let line = document.text_pos_at(node.range().start).row as usize;
        (value != "0").then(|| Entry { line, name: name.to_owned(), value, unit })
    };
    let figure = text_of("gender").or(text_of("sex")).and_then(names::figure);
    Ok(Column { name: String::new(), entries: all.iter().filter_map(entry).collect(), unit, figure })
}

struct Formulas<'a> {
    all: &'a [Node<'a, 'a>],
    terms: u32,
}

impl Formulas<'_> {
    /// Works out a formula of numbers, names, brackets and the four operations.
    fn value(&mut self, formula: &str, depth: u32) -> Option<f32> {
        self.terms += 1;
        if depth > MAX_DEPTH || self.terms > MAX_TERMS {
            return None;
        }
        let formula = formula.trim();
        let last_outside_brackets = |operators: [char; 2]| {
            let mut open = 0;
            formula.char_indices().rev().find(|&(_, letter)| {
                open += i32::from(letter == ')') - i32::from(letter == '(');
                open == 0 && operators.contains(&letter)
            })
        };
        if let Some((at, operator)) = last_outside_brackets(['+', '-']).or_else(|| last_outside_brackets(['*', '/'])) {
            let (left, right) = (self.value(&formula[..at], depth + 1)?, self.value(&formula[at + 1..], depth + 1)?);
            return Some(match operator {
                '+' => left + right,
                '-' => left - right,
                '*' => left * right,
                _ => left / right,
            });
        }
        let bracketed = formula.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let all = self.all;
        let named = || all.iter().find(|node| node.attribute("name") == Some(formula))?.attribute("value");
        parse_number(formula).or_else(|| self.value(bracketed.or_else(named)?, depth + 1))
    }
}
