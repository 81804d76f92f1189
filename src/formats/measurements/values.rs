//! Turns one size's names and texts into measurements in metres.

use super::names::{self, Meaning, meaning};
use super::{Column, Entry, Listed};
use crate::error::{Error, Result, bail, ensure};
use crate::formats::Imported;
use crate::scene::{Figure, MEASURES, Measurements, REFINEMENTS};
use crate::units::{Unit, parse_number};

/// A value as it was written. If it was a range, such as `84-88`, this is its middle.
#[derive(Clone, Copy)]
enum Amount {
    Metres(f32, Unit),
    Bare(f32),
}

/// The parts of a value that is a range, or the value twice.
fn ends(text: &str) -> [&str; 2] {
    // In "92 cm (36 in)" and "92cm / 36in", the first is taken.
    let text = text.split('(').next().unwrap_or_default();
    let text = text
        .split_once('/')
        .filter(|(first, _)| first.trim_end().ends_with(|c: char| c.is_alphabetic() || c == '"'))
        .map_or(text, |parts| parts.0);
    let is_whole = Unit::Cm.parse_length(text).is_some();
    let range = text.split_once(" to ").or(text.split_once(['-', '–', '—'])).filter(|_| !is_whole);
    range.map_or([text; 2], Into::into)
}

fn amount(text: &str, unit: Option<Unit>) -> Option<Amount> {
    let [low, high] = ends(text);
    // A value has a unit of its own if it reads the same whichever unit is assumed.
    let own = Unit::Cm.parse_length(high).filter(|&metres| Unit::M.parse_length(high) == Some(metres));
    let is_imperial = high.contains(['"', '\'', '″', '”', '′', '’', 'i', 'I', 'f', 'F']);
    let own_unit = own.map(|_| {
        Unit::named(high.trim_start_matches(|c: char| !c.is_alphabetic())).unwrap_or(if is_imperial {
            Unit::In
        } else {
            Unit::Cm
        })
    });
    let middle = |[low, high]: [Option<f32>; 2]| {
        low.zip(high)
            .filter(|(low, high)| (1.0..1.3).contains(&(high / low)) && *low > 0.0)
            .map(|(low, high)| low.midpoint(high))
    };
    match own_unit.or(unit) {
        Some(unit) => middle([low, high].map(|end| unit.parse_length(end))).map(|metres| Amount::Metres(metres, unit)),
        None => middle([low, high].map(parse_number)).map(Amount::Bare),
    }
}

pub(super) fn is_a_length(text: &str) -> bool {
    amount(text, None).is_some()
}

fn fault(entry: &Entry, cause: String) -> Error {
    if entry.line == 0 {
        Error::new(cause).about(&entry.name)
    } else {
        Error::new(cause).about(format!("line {}", entry.line))
    }
}

/// The entries that have a known name, the best source of each measurement first.
struct Known<'a>(Vec<(Meaning, &'a Entry)>);

impl<'a> Known<'a> {
    fn entry(&self, name: &str) -> Option<&'a Entry> {
        self.0.iter().find(|((own, _), _)| *own == name).map(|&(_, entry)| entry)
    }

    /// Each value that is given under the best name of a measurement.
    fn amounts(&self, name: &str) -> Result<Vec<(Amount, &'a Entry)>> {
        let best = self.0.iter().find(|((own, _), _)| *own == name).map(|known| known.0);
        let read = |&(_, entry): &(_, &'a Entry)| {
            let amount = amount(&entry.value, entry.unit)
                .ok_or_else(|| fault(entry, format!("\"{}\" is not a length", entry.value)))?;
            Ok((amount, entry))
        };
        self.0.iter().filter(|known| Some(known.0) == best).map(read).collect()
    }

    fn bare(&self, name: &str) -> Option<f32> {
        if let (Amount::Bare(number), _) = self.amounts(name).ok()?.first()? { Some(*number) } else { None }
    }

    /// The measurement in metres and the unit that it was in. If it is given twice, the two must agree.
    fn length(&self, name: &str, bare_unit: Unit) -> Result<Option<(f32, Unit)>> {
        let resolved = |(amount, entry)| match amount {
            Amount::Metres(metres, unit) => (metres, unit, entry),
            Amount::Bare(number) => (number * bare_unit.metres(), bare_unit, entry),
        };
        let all: Vec<(f32, Unit, &Entry)> = self.amounts(name)?.into_iter().map(resolved).collect();
        let Some(&(metres, unit, first)) = all.iter().min_by_key(|given| given.1 == Unit::In) else { return Ok(None) };
        for &(other, other_unit, entry) in &all {
            if (other - metres).abs() > if other_unit == unit { 0.001 } else { super::ROUNDING } {
                let advice = "give each size or person a column or a title of its own";
                return Err(fault(
                    entry,
                    format!("{name} is given as both {} and {}; {advice}", first.value, entry.value),
                ));
            }
        }
        Ok(Some((metres, unit)))
    }
}

/// The unit of a height that states none. From 50 to 90 it is a baby's in centimetres or an adult's in inches.
fn unit_of_height(height: f32, bust: Option<f32>, figure: Option<Figure>) -> Unit {
    // A baby's chest is about 0.6 of its height or more. A child's that is tall enough to be in inches is far less.
    let is_stout = |share: f32| bust.map(|bust| (share..1.0).contains(&(bust / height)));
    let is_baby = match figure {
        Some(Figure::Child) => height > 70.0 || is_stout(0.62) == Some(true),
        Some(_) => false,
        None => height >= 78.0 && is_stout(0.55).unwrap_or(height > 82.0),
    };
    match height {
        ..2.5 => Unit::M,
        35.0..90.0 if !is_baby => Unit::In,
        400.0.. => Unit::Mm,
        _ => Unit::Cm,
    }
}

/// The unit in which the numbers that state none are nearest to the proportions of a body of this height. The unit that
/// the table states is taken unless it is far off.
fn unit_of_others(known: &Known, height: f32, stated: Option<Unit>) -> Option<Unit> {
    let shares =
        MEASURES.iter().filter_map(|measure| Some(known.bare(measure.name)? / (measure.usual_share() * height)));
    let mut shares: Vec<f32> = shares.collect();
    shares.sort_by(f32::total_cmp);
    let median = *shares.get(shares.len() / 2)?;
    let misfit = |unit: &Unit| (median * unit.metres()).ln().abs();
    stated.filter(|unit| misfit(unit) < 0.75).or(Unit::ALL.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))))
}

pub(super) fn listed(column: &Column) -> Result<Imported<Listed>> {
    let has_word = |wanted: &[&str]| {
        column.entries.iter().any(|entry| names::words(&entry.name).iter().any(|word| wanted.contains(&&**word)))
    };
    let mut known = Known(column.entries.iter().filter_map(|entry| Some((meaning(&entry.name)?, entry))).collect());
    // FreeSewing's `hips` are measured on the hip bones, well above the hip.
    let is_freesewing =
        column.entries.iter().any(|entry| entry.name.starts_with("hpsTo") || entry.name.starts_with("waistTo"));
    known.0.retain(|(_, entry)| !(is_freesewing && entry.name == "hips"));
    // GarmentCode's `back_width` is the back's part of the bust girth.
    let is_garmentcode = known.entry("head_l").is_some();
    known.0.retain(|((name, _), _)| !(is_garmentcode && *name == "across back"));
    known.0.sort_by_key(|&(meaning, _)| meaning);
    let stated_figure = known.entry("figure").map(|entry| {
        names::figure(&entry.value)
            .ok_or_else(|| fault(entry, format!("the figure must be woman, man or child, not \"{}\"", entry.value)))
    });
    let figure = stated_figure.transpose()?.or(column.figure);

    let height_unit = known.bare("height").map(|height| {
        let stated = column.unit.filter(|unit| (0.4..2.5).contains(&(height * unit.metres())));
        stated.unwrap_or(unit_of_height(height, known.bare("bust"), figure))
    });
    let height = known.length("height", height_unit.unwrap_or_default())?;
    let usual_height = if figure == Some(Figure::Child) { 1.3 } else { 1.7 };
    let unit = unit_of_others(&known, height.map_or(usual_height, |height| height.0), column.unit);
    if let (None, None, None, Some(bust @ 54.0..64.0)) = (height, figure, column.unit, known.bare("bust")) {
        bail!("a bust of {bust} may be a child's in cm or an adult's in inches; give the unit or the height");
    }
    let mut warnings = Vec::new();
    let mut say_guess = |what: &str, unit: Option<Unit>| {
        warnings.extend(
            unit.filter(|&unit| unit != column.unit.unwrap_or_default())
                .map(|unit| if unit == Unit::In { "inches" } else { unit.symbol() })
                .map(|unit| format!("going by their size, {what} read in {unit}")),
        );
    };
    if unit.is_none() || unit != height_unit {
        say_guess("the height was", height_unit);
    }
    say_guess("numbers were", unit);

    let unit = unit.or(height_unit).unwrap_or_default();
    let length = |name: &str| known.length(name, unit).map(|length| length.map(|length| length.0));
    let is_in_inches = known
        .length("bust", unit)?
        .or(known.length("waist", unit)?)
        .or(height)
        .is_some_and(|length| length.1 == Unit::In);
    let height = height.map(|height| height.0);
    // GarmentCode measures heights down from the top of the head, and shoulder width inside the shoulder points.
    let waist_y = height.zip(length("head_l")?).zip(length("waist_line")?).map(|((top, head), back)| top - head - back);
    let crotch = length("hips_line")?.zip(length("crotch_hip_diff")?).map(|(hip, crotch)| hip + crotch);
    let derived = |name: &str| match name {
        "neck" => length("neck_w").map(|width| width.map(|width| 2.0 * width)),
        "shoulder" => length("shoulder_w").map(|width| width.map(|width| 1.11 * width)),
        "inseam" => Ok(waist_y.zip(crotch).map(|(waist, rise)| waist - rise)),
        "back length" => Ok(waist_y.zip(height).map(|(waist, height)| Measurements::ADULT_NAPE * height - waist)),
        _ => Ok(None),
    };
    let (mut found, mut missing) = (Vec::new(), Vec::from_iter(height.is_none().then_some("height")));
    for (index, measure) in MEASURES.iter().enumerate() {
        match length(measure.name)?.or(derived(measure.name)?) {
            Some(metres) => found.push((index, metres)),
            None => missing.push(measure.name),
        }
    }
    // These may be left out, so one that cannot be read is only named among the rows that were not used.
    let refinements = REFINEMENTS.map(|own| match own.is_an_angle() {
        true => parse_number(known.entry(own.name)?.value.trim_end_matches(|c: char| "°deg ".contains(c))),
        false => length(own.name).ok()?,
    });
    let is_unread =
        |name: &str| REFINEMENTS.iter().zip(refinements).any(|(own, value)| own.name == name && value.is_none());
    ensure!(
        height.is_some() || !found.is_empty(),
        "it has no measurements; each line needs a name and a value, such as waist,72"
    );
    let is_used = |entry: &Entry| {
        meaning(&entry.name)
            .filter(|own| !is_unread(own.0))
            .is_some_and(|own| known.entry(own.0).is_some_and(|best| meaning(&best.name) == Some(own)))
    };
    // Every GarmentCode body has the same rows, of which Toile needs only some.
    let unused = column
        .entries
        .iter()
        .filter(|entry| !is_garmentcode && !is_used(entry) && entry.value.contains(|c: char| c.is_numeric()));
    let ranges = column
        .entries
        .iter()
        .filter(|entry| is_used(entry) && matches!(ends(&entry.value), [low, high] if low != high));
    for (names, warning) in [
        (unused.map(|entry| &*entry.name).collect::<Vec<_>>(), "these rows were not used"),
        (ranges.map(|entry| &*entry.name).collect(), "these are ranges, and their middles were taken"),
        (missing, "these were not given, and are in proportion"),
    ] {
        warnings.extend((!names.is_empty()).then(|| format!("{warning}: {}", names.join(", "))));
    }
    let wording = match () {
        () if is_garmentcode || is_freesewing || has_word(&["circ"]) => None,
        () if has_word(&["bust", "underbust"]) => Some(Figure::Woman),
        () => has_word(&["chest"]).then_some(Figure::Man),
    };
    Ok(Imported { value: Listed { figure, height, known: found, refinements, wording, is_in_inches }, warnings })
}
