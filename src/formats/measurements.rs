//! A figure's measurements, from a GarmentCode body in YAML or from `name,value` rows in CSV.

use super::Imported;
use crate::disk;
use crate::error::{Error, Result, bail, ensure};
use crate::formats::registry::{Format, Handler};
use crate::scene::{Figure, MEASURES};
use crate::units::{Unit, parse_number};
use std::collections::BTreeMap;
use std::path::Path;

inventory::submit! {
    Format { name: "Measurements", extensions: &["csv", "tsv", "yaml", "yml"], handler: Handler::Measurements(read) }
}

/// Other names that files use, each with the name that Toile uses for it. See [`MEASURES`].
const ALIASES: [(&str, &str); 10] = [
    ("stature", "height"),
    ("chest", "bust"),
    ("hips", "hip"),
    ("seat", "hip"),
    ("legcirc", "thigh"),
    ("armlength", "arm"),
    ("shoulders", "shoulder"),
    ("shoulderwidth", "shoulder"),
    ("insideleg", "inseam"),
    ("napetowaist", "backlength"),
];

#[derive(Debug, PartialEq)]
pub(crate) struct Listed {
    pub figure: Option<Figure>,
    pub height: Option<f32>,
    /// The measurements that were found, each as its index in [`MEASURES`] and its value in metres.
    pub known: Vec<(usize, f32)>,
}

pub(crate) fn read(path: &Path) -> Result<Imported<Listed>> {
    parse(&disk::read_text(path, 1)?).map_err(|error| error.in_file(path))
}

/// Normalises a measurement's name: lower case, without unit or punctuation, and with aliases resolved.
fn plain(name: &str) -> String {
    let name =
        name.split(['(', '[']).next().unwrap_or_default().to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let name = ["circumference", "girth"].iter().fold(&*name, |name, word| name.trim_end_matches(word));
    ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |alias| alias.1).to_owned()
}

/// The line number, name and value of each row.
fn rows(text: &str) -> impl Iterator<Item = (usize, &str, String)> {
    (1..).zip(text.lines()).filter_map(|(number, line)| {
        let line = line.split('#').next()?.trim();
        let (name, rest) = line.split_once([':', ';', ',', '\t', '='])?;
        let is_padding = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '\'');
        // A comma may be a decimal mark or a separator, so the part after a number is its decimals or its unit.
        let parts = rest.trim_matches(is_padding).split(is_padding).filter(|part| !part.is_empty());
        let join = |value: String, part: &str| {
            let is_decimals = !value.is_empty() && [&*value, part].iter().all(|part| !part.contains(['.', '/']));
            let is_decimals = is_decimals && part.starts_with(|c: char| c.is_ascii_digit());
            format!("{value}{}{part}", if is_decimals { "." } else { " " })
        };
        let mut value = parts.fold(String::new(), join).trim().to_owned();
        let stated = name.split_once(['(', '[']).map(|(_, unit)| unit.trim_matches(|c: char| !c.is_alphabetic()));
        value.extend(stated.filter(|_| parse_number(&value).is_some()));
        (!value.is_empty()).then_some((number, name, value))
    })
}

/// If a header row names the columns, rewrites every row as `name;value;unit`. Otherwise the text is unchanged.
fn in_order(text: &str) -> String {
    let cells = |line: &str, mark: char| {
        let mut is_quoted = false;
        let ends_cell = |c: char| {
            is_quoted ^= c == '"';
            c == mark && !is_quoted
        };
        line.split(ends_cell).map(|cell| cell.replace('"', "")).collect::<Vec<_>>()
    };
    let columns = |line: &str, mark: char| {
        let place = |words: &[&str]| cells(line, mark).iter().position(|cell| words.contains(&&*plain(cell)));
        let found = [place(&["name", "measurement"]), place(&["value"]), place(&["unit"])];
        // A file with only a name and a value column, in that order, is left as it is, so that an unquoted decimal
        // comma still works.
        let is_plain = found == [Some(0), Some(1), None] && cells(line, mark).len() == 2;
        (found[0].and(found[1]).is_some() && !is_plain).then_some((mark, found))
    };
    let Some((mark, places)) =
        text.lines().take(20).find_map(|line| [';', '\t', ','].into_iter().find_map(|mark| columns(line, mark)))
    else {
        return text.to_owned();
    };
    let row = |line: &str| {
        places.map(|place| place.and_then(|place| cells(line, mark).get(place).cloned()).unwrap_or_default()).join(";")
            + "\n"
    };
    text.lines().map(row).collect()
}

fn parse(text: &str) -> Result<Imported<Listed>> {
    let text = &in_order(text);
    let all: BTreeMap<String, (usize, String)> =
        rows(text).map(|(line, name, value)| (plain(name), (line, value))).collect();
    let bare_height = all.get("height").and_then(|(_, value)| parse_number(value));
    let unit = match bare_height {
        Some(0.9..2.4) => Unit::M,
        Some(35.0..90.0) => Unit::In,
        Some(900.0..2400.0) => Unit::Mm,
        _ => Unit::Cm,
    };
    let mut warnings: Vec<_> = (unit != Unit::Cm)
        .then(|| format!("going by the height, numbers were read in {}", unit.symbol()))
        .into_iter()
        .collect();
    let length = |name: &str| {
        let read = |(line, value): &(usize, String)| {
            unit.parse_length(value).ok_or_else(|| Error::new(format!("line {line}: \"{value}\" is not a length")))
        };
        all.get(name).map(read).transpose()
    };
    let height = length("height")?;
    // GarmentCode measures heights down from the top of the head, and shoulder width inside the shoulder points.
    let waist_y = height.zip(length("headl")?).zip(length("waistline")?).map(|((top, head), back)| top - head - back);
    let crotch = length("hipsline")?.zip(length("crotchhipdiff")?).map(|(hip, crotch)| hip + crotch);
    let derived = |name: &str| match name {
        "neck" => length("neckw").map(|width| width.map(|width| 2.0 * width)),
        "shoulder" => length("shoulderw").map(|width| width.map(|width| 1.11 * width)),
        "inseam" => Ok(waist_y.zip(crotch).map(|(waist, rise)| waist - rise)),
        "back length" => {
            Ok(waist_y.zip(height).map(|(waist, height)| crate::scene::Measurements::ADULT_NAPE * height - waist))
        }
        _ => Ok(None),
    };
    let (mut known, mut missing) = (Vec::new(), Vec::from_iter(height.is_none().then_some("height")));
    for (index, measure) in MEASURES.iter().enumerate() {
        match length(&plain(measure.name))?.or(derived(measure.name)?) {
            Some(metres) => known.push((index, metres)),
            None => missing.push(measure.name),
        }
    }
    ensure!(
        height.is_some() || !known.is_empty(),
        "it has no measurements; each line needs a name and a value, such as waist,72"
    );
    if !missing.is_empty() {
        warnings.push(format!("these were not given, and are in proportion: {}", missing.join(", ")));
    }
    let figure = match ["figure", "sex", "gender"].iter().find_map(|name| all.get(*name)) {
        None => None,
        Some((line, word)) => Some(match word.to_lowercase().as_str() {
            "woman" | "female" | "f" => Figure::Woman,
            "man" | "male" | "m" => Figure::Man,
            "child" | "girl" | "boy" => Figure::Child,
            _ => bail!("line {line}: the figure must be woman, man or child, not \"{word}\""),
        }),
    };
    Ok(Imported { value: Listed { figure, height, known }, warnings })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_as_spreadsheets_save_them_read_like_clean_ones() {
        let clean = parse("height,170\nbust,92.5\n").unwrap().value;
        assert!((clean.known[0].1 - 0.925).abs() < 1e-6 && MEASURES[clean.known[0].0].name == "bust");
        for text in [
            "Value,Note,Name\n170,in shoes 3 cm,height\n\"92,5\",,bust\n",
            "Name;Value\r\nHEIGHT;170;\r\nChest;92,5;\r\n",
            "\"height\",\"170\"\n\"Bust girth\",\"92,5\"",
            "height\t1700\nbust\t925",
            "Height (m),1.7\nbust,925,mm",
            "body:\n  height: 170 # cm\n  bust: 92.5",
        ] {
            let read = parse(text).unwrap().value;
            assert!((read.height.unwrap() - 1.7).abs() + (read.known[0].1 - 0.925).abs() < 1e-6, "{text}");
        }
        assert!(parse("height,170\nwaist,slim").err().unwrap().to_string().starts_with("line 2"));
    }
}
