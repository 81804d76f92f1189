//! Tartans, from the thread counts by which weavers record them.

use super::{Look, Stripe, Structure, Swatch, Weave};
use crate::error::{Error, Result, ensure};

/// The letters that weavers use for colours.
const COLOURS: [(&str, [u8; 3]); 12] = [
    ("K", [22, 22, 24]),
    ("W", [236, 232, 220]),
    ("R", [172, 28, 36]),
    ("G", [24, 88, 52]),
    ("B", [32, 52, 112]),
    ("Y", [226, 184, 48]),
    ("O", [216, 112, 32]),
    ("P", [92, 44, 112]),
    ("N", [128, 128, 128]),
    ("T", [104, 72, 40]),
    ("A", [104, 152, 196]),
    ("M", [176, 48, 112]),
];

/// A letter, a letter after L or D for a lighter or a darker shade, or the name of a swatch.
fn colour(name: &str, swatches: &[Swatch]) -> Option<[u8; 3]> {
    let plain = |letter: &str| COLOURS.iter().find(|own| own.0 == letter).map(|own| own.1);
    let shaded = || match name.split_at_checked(1)? {
        ("L", letter) => plain(letter).map(|own| own.map(|level| level + (255 - level) / 3)),
        ("D", letter) => plain(letter).map(|own| own.map(|level| level / 5 * 3)),
        _ => None,
    };
    let named = swatches.iter().find(|swatch| swatch.name.replace(' ', "").to_uppercase() == name);
    named.map(|swatch| swatch.colour).or_else(|| plain(name)).or_else(shaded)
}

/// The stripes of a sett such as `K4 R24 K24 Y4`. It is mirrored about its first and last stripes, whose counts are
/// their full widths. With `...` at either end, it repeats without mirroring.
fn sett(count: &str, swatches: &[Swatch]) -> Result<Vec<Stripe>> {
    let (text, mut stripes) = (count.to_uppercase().replace('…', "..."), Vec::new());
    let plain = text.replace(|letter: char| letter.is_whitespace() || "/,;.".contains(letter), "");
    let mut rest = plain.as_str();
    while !rest.is_empty() {
        let (name, after) = rest.split_at(rest.find(|letter: char| letter.is_ascii_digit()).unwrap_or(rest.len()));
        let (digits, after) =
            after.split_at(after.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(after.len()));
        let colour = colour(name, swatches).ok_or_else(|| {
            let letters = COLOURS.map(|own| own.0).join(", ");
            Error::new(format!("the sett has no colour \"{name}\"; use {letters}, or the name of a swatch"))
        })?;
        let yarns = digits.parse().ok().filter(|yarns| (1..=Look::MAX_YARNS).contains(yarns));
        let yarns = yarns.ok_or_else(|| Error::new(format!("\"{name}\" needs a count of threads, as in {name}24")))?;
        stripes.push(Stripe { colour, yarns });
        rest = after;
    }
    ensure!(stripes.len() >= 2, "a sett needs two stripes or more, as in K4 R24 K24 Y4");
    let back = stripes[1..stripes.len() - 1].iter().rev().filter(|_| !text.contains("..."));
    Ok(stripes.iter().chain(back).copied().collect())
}

impl Look {
    /// This cloth woven as a tartan: a 2/2 twill with the same sett in the warp and the weft.
    pub fn as_tartan(&self, count: &str, swatches: &[Swatch]) -> Result<Self> {
        let per_cm = if self.structure == Structure::Woven { self.yarns_per_cm[0].min(20.0) } else { 16.0 };
        let woven = Self {
            structure: Structure::Woven,
            weave: Weave::regular(2, 2, 1),
            yarns_per_cm: [per_cm; 2],
            stripes: sett(count, swatches)?,
            weft_stripes: Vec::new(),
            scan: None,
            ..self.clone()
        };
        woven.validate().map(|()| woven)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sett_is_mirrored_about_its_pivots_unless_it_repeats() {
        let counts = |text| sett(text, &[]).unwrap().iter().map(|stripe| stripe.yarns).collect::<Vec<_>>();
        assert_eq!(counts("K/4 r24, K20 Y/6"), [4, 24, 20, 6, 20, 24]);
        assert_eq!(counts("K4R24K20Y6"), counts("K/4 r24, K20 Y/6"));
        assert_eq!(counts("...K4 R24 LB20..."), [4, 24, 20]);
        let moss = [Swatch { name: "Moss green".to_owned(), colour: [1, 2, 3] }];
        assert_eq!(sett("moss green 8 W2", &moss).unwrap()[0].colour, [1, 2, 3]);
        for (text, cause) in [("K4 X2", "no colour \"X\""), ("K4 R", "needs a count"), ("K4", "two stripes")] {
            assert!(sett(text, &[]).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
