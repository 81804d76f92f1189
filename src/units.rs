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

    /// Reads `12 mm`, `1,5 cm` or `1 1/2"` as metres. A bare number is in this unit.
    pub fn parse_length(self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase();
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '"' | '″' | '”'));
        let unit = match &text[number.len()..] {
            "" => self,
            "\"" | "″" | "”" | "inch" | "inches" => Self::In,
            symbol => Self::ALL.into_iter().find(|unit| unit.symbol() == symbol)?,
        };
        Some(parse_number(number)? * unit.metres())
    }
}

/// Reads a number with a decimal point or comma, or a fraction such as `1 1/2`.
pub(crate) fn parse_number(text: &str) -> Option<f32> {
    let decimal = |text: &str| text.trim().replace(',', ".").parse::<f32>().ok();
    let value = match text.trim().split_once('/') {
        None => decimal(text)?,
        Some((left, denominator)) => {
            let (whole, numerator) = left.trim().rsplit_once(' ').unwrap_or(("0", left));
            let whole = decimal(whole)?;
            whole + decimal(numerator)? / decimal(denominator)? * whole.signum()
        }
    };
    value.is_finite().then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_lengths_are_read_in_their_own_unit() {
        let cases = [("12 mm", 0.012), ("1,5 CM", 0.015), ("1/2\"", 0.0127), ("-1 1/2 in", -0.0381), ("7", 0.07)];
        for (text, metres) in cases {
            assert!((Unit::Cm.parse_length(text).unwrap() - metres).abs() < 1e-7, "{text}");
        }
        for text in ["", "mm", "3 furlongs", "1/0", "nan"] {
            assert_eq!(Unit::Cm.parse_length(text), None, "{text}");
        }
    }
}
