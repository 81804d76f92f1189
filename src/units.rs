//! The units of length that people read and type.

use serde::{Deserialize, Serialize};

/// The units that a mesh file may use, with their size in metres, in the order in which they are tried.
pub(crate) const MESH_UNITS: [(f32, &str); 5] =
    [(1.0, "metres"), (0.1, "decimetres"), (0.01, "centimetres"), (0.001, "millimetres"), (0.0254, "inches")];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
pub(crate) enum Unit {
    Mm,
    #[default]
    Cm,
    In,
    M,
}

impl Unit {
    pub const ALL: [Self; 4] = [Self::Mm, Self::Cm, Self::In, Self::M];

    pub fn metres(self) -> f32 {
        match self {
            Self::Mm => 0.001,
            Self::Cm => 0.01,
            Self::In => 0.0254,
            Self::M => 1.0,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Mm => "mm",
            Self::Cm => "cm",
            Self::In => "in",
            Self::M => "m",
        }
    }

    /// Formats a length in this unit, to a millimetre or better and with no trailing zeros.
    pub fn number(self, metres: f32) -> String {
        let steps = match self {
            Self::Mm | Self::Cm => 10.0,
            Self::In => 100.0,
            Self::M => 1000.0,
        };
        ((metres / self.metres() * steps).round() / steps + 0.0).to_string()
    }

    /// The unit that a symbol or a word names, in any case.
    pub fn named(word: &str) -> Option<Self> {
        match word.trim().to_lowercase().trim_end_matches('.') {
            "mm" | "millimetre" | "millimetres" | "millimeter" | "millimeters" => Some(Self::Mm),
            "cm" | "cms" | "centimetre" | "centimetres" | "centimeter" | "centimeters" => Some(Self::Cm),
            "in" | "ins" | "inch" | "inches" | "\"" | "″" | "”" | "''" | "’’" => Some(Self::In),
            "m" | "metre" | "metres" | "meter" | "meters" => Some(Self::M),
            _ => None,
        }
    }

    /// Reads `12 mm`, `1,5 cm`, `1 1/2"`, `5' 6"` or `1m68` as metres. A bare number is in this unit.
    pub fn parse_length(self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase();
        let simple = |bare: Self, text: &str| {
            let (number, word) = text.split_at(text.trim_end_matches(|c: char| !c.is_numeric()).len());
            let unit = if matches!(word.trim(), "" | "." | ",") {
                bare
            } else {
                Self::named(word.trim().trim_start_matches('.'))?
            };
            Some(parse_number(number)? * unit.metres())
        };
        let in_two_parts = |(mark, metres, smaller): (&str, f32, Self)| {
            let (larger, rest) = text.split_once(mark)?;
            let rest = rest.trim_start_matches([' ', '.', ',', '-']);
            Some(parse_number(larger)? * metres + if rest.is_empty() { 0.0 } else { simple(smaller, rest)? })
        };
        let feet = ["feet", "foot", "ft", "'", "′", "’"].map(|mark| (mark, 0.3048, Self::In));
        simple(self, &text).or_else(|| feet.into_iter().chain([("m", 1.0, Self::Cm)]).find_map(in_two_parts))
    }
}

/// Works out a sum such as `(84 + 6) / 4`. `read` reads each term, and the numbers that multiply or divide one are plain.
#[cfg(any(feature = "app", test))]
pub(crate) fn evaluate(text: &str, read: &dyn Fn(&str) -> Option<f32>) -> Option<f32> {
    let text = Some(text.trim()).filter(|text| text.len() < 200)?;
    // The last of these signs that is outside all brackets, and that follows a term.
    let split = |signs: &str| {
        let mut depth = 0;
        let (at, sign) = text.char_indices().rev().find(|&(at, sign)| {
            depth += i32::from(sign == ')') - i32::from(sign == '(');
            depth == 0 && signs.contains(sign) && text[..at].trim_end().ends_with(|own| !"+-*/×".contains(own))
        })?;
        Some((&text[..at], sign, &text[at + sign.len_utf8()..]))
    };
    let value = match (read(text), split("+-"), split("*/×")) {
        (Some(value), ..) => value,
        (_, Some((left, sign, right)), _) => {
            evaluate(left, read)? + evaluate(right, read)? * if sign == '+' { 1.0 } else { -1.0 }
        }
        (_, _, Some((left, '/', right))) => evaluate(left, read)? / evaluate(right, &parse_number)?,
        (_, _, Some((left, _, right))) => {
            let product = |term: &str, factor: &str| Some(evaluate(factor, &parse_number)? * evaluate(term, read)?);
            product(left, right).or_else(|| product(right, left))?
        }
        _ => evaluate(text.strip_prefix('(')?.strip_suffix(')')?, read)?,
    };
    Some(value).filter(|value| value.is_finite())
}

/// Reads a number with a decimal point or comma, or a fraction such as `1 1/2`, `1-1/2` or `1½`.
pub(crate) fn parse_number(text: &str) -> Option<f32> {
    const FRACTIONS: [(char, f32); 7] =
        [('⅛', 0.125), ('¼', 0.25), ('⅜', 0.375), ('½', 0.5), ('⅝', 0.625), ('¾', 0.75), ('⅞', 0.875)];
    let decimal = |text: &str| text.trim().replace(',', ".").parse::<f32>().ok();
    let mixed = |whole: &str, fraction: f32| {
        let whole = if whole.trim().is_empty() { 0.0 } else { decimal(whole)? };
        Some(whole + fraction * whole.signum())
    };
    let fraction = || {
        if let Some((whole, part)) =
            FRACTIONS.iter().find_map(|&(sign, part)| Some((text.trim().strip_suffix(sign)?, part)))
        {
            return mixed(whole.trim_end_matches('-'), part);
        }
        let (left, denominator) = text.trim().split_once(['/', '⁄'])?;
        let parts = left.trim().rsplit_once([' ', '\u{a0}', '-']).filter(|(whole, _)| !whole.is_empty());
        let (whole, numerator) = parts.unwrap_or(("", left));
        mixed(whole, decimal(numerator)? / decimal(denominator)?)
    };
    decimal(text).or_else(fraction).filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_length_may_be_a_sum() {
        let metres = |text: &str| evaluate(text, &|term| Unit::Cm.parse_length(term));
        for (text, expected) in [
            ("(84 + 6) / 4", 0.225),
            ("2 * 15mm - 1", 0.02),
            ("-3 + 1 in", -0.0046),
            ("1 1/2 in", 0.0381),
            ("10 - -2", 0.12),
        ] {
            assert!((metres(text).unwrap() - expected).abs() < 1e-6, "{text}");
        }
        assert_eq!(["3 +", "(2", "4 / 0", "2 cm * 3 cm"].map(metres), [None; 4]);
    }

    #[test]
    fn typed_lengths_are_read_in_their_own_unit() {
        let cases = [("12 mm", 0.012), ("1,5 CM", 0.015), ("1/2\"", 0.0127), ("-1 1/2 in", -0.0381), ("7", 0.07)];
        let others = [
            ("5' 6\"", 1.6764),
            ("5 ft 6 in", 1.6764),
            ("6ft", 1.8288),
            ("1m68", 1.68),
            ("36½\"", 0.9271),
            ("-1/2", -0.005),
            ("36-1/2 in", 0.9271),
        ];
        for (text, metres) in cases.into_iter().chain(others) {
            assert!((Unit::Cm.parse_length(text).unwrap() - metres).abs() < 1e-6, "{text}");
        }
        for text in ["", "mm", "3 furlongs", "1/0", "nan"] {
            assert_eq!(Unit::Cm.parse_length(text), None, "{text}");
        }
    }
}
