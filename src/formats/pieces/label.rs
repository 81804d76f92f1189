//! What is written on a pattern piece besides its name, and how many of it that says to cut from which cloth.

/// A larger number beside "cut" or "x" is a length or a size, not a count.
const MOST_CUT: u32 = 16;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    /// The piece's role, in the pattern maker's own words.
    pub category: String,
    /// The annotation, and any other text on the piece.
    pub notes: Vec<String>,
    /// The name or the number of the cloth.
    pub material: String,
    /// The number to cut, as a DXF's `Quantity:` gives it. Zero marks an alternative that is not cut.
    pub quantity: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cloth {
    Shell,
    Rib,
    Lining,
    Interlining,
}

/// One instruction, such as "cut 2 from lining".
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cut {
    pub count: Option<u32>,
    pub cloth: Cloth,
}

/// The words and numbers of a text, in lower case and without Latin accents. A capital after a small letter starts a word.
pub(crate) fn words(text: &str) -> Vec<String> {
    const ACCENTED: [(&str, char); 7] =
        [("àáâãäå", 'a'), ("ç", 'c'), ("èéêë", 'e'), ("ìíîï", 'i'), ("ñ", 'n'), ("òóôõöø", 'o'), ("ùúûü", 'u')];
    let plain = |letter: char| ACCENTED.iter().find(|own| own.0.contains(letter)).map_or(letter, |own| own.1);
    let (mut all, mut before) = (Vec::<String>::new(), ' ');
    for letter in text.replace('×', " x ").chars() {
        let is_new = !before.is_alphanumeric()
            || before.is_numeric() != letter.is_numeric()
            || before.is_lowercase() && before.is_ascii() && letter.is_uppercase();
        if letter.is_alphanumeric() {
            all.extend(is_new.then(String::new));
            all.last_mut().into_iter().for_each(|word| word.extend(letter.to_lowercase().map(plain)));
        }
        before = letter;
    }
    all
}

impl Cloth {
    fn named(word: &str) -> Option<Self> {
        // An annotation such as 2XRIB has no space after its X.
        Some(match word.strip_prefix('x').unwrap_or(word) {
            "fabric" | "self" | "shell" | "main" | "stoff" | "oberstoff" | "tissu" | "tela" | "tessuto" => Self::Shell,
            "rib" | "ribbing" | "bundchenstoff" | "boordstof" => Self::Rib,
            "lining" | "futter" | "doublure" | "forro" | "fodera" | "voering" => Self::Lining,
            "interlining" | "interfacing" | "fusing" | "fusible" | "fuse" | "canvas" | "einlage" | "entoilage"
            | "entretela" => Self::Interlining,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        ["shell", "rib", "lining", "interlining"][self as usize]
    }

    /// Whether pieces of this cloth make up the garment itself, and are not plies inside it.
    pub fn is_outer(self) -> bool {
        matches!(self, Self::Shell | Self::Rib)
    }
}

/// The count that the word at `index` gives, if it is the number in "cut 2", "cut 1 pair", "2 x" or "x 2".
fn count_at(words: &[String], index: usize) -> Option<u32> {
    let count = words[index].parse().ok().filter(|&count| count <= MOST_CUT)?;
    let word = |offset: isize| index.checked_add_signed(offset).and_then(|at| words.get(at)).map_or("", String::as_str);
    let is_a_length = |word: &str| ["cm", "mm", "in", "inch"].contains(&word) || word.parse::<u32>().is_ok();
    let is_count = ["cut", "couper", "cortar", "tagliare", "knip"].contains(&word(-1))
        || word(1) == "x" && !is_a_length(word(2))
        || word(1).starts_with('x') && Cloth::named(word(1)).is_some()
        || word(-1) == "x" && !is_a_length(word(-2)) && !is_a_length(word(1));
    is_count.then_some(if word(1).starts_with("pair") { 2 * count } else { count })
}

fn cuts_in(note: &str) -> Vec<Cut> {
    let words = words(note);
    let counts: Vec<(usize, u32)> = (0..words.len()).filter_map(|at| Some((at, count_at(&words, at)?))).collect();
    let cloth_in = |words: &[String]| words.iter().find_map(|word| Cloth::named(word));
    if counts.is_empty() {
        // A sentence that mentions a cloth is an instruction of another sort.
        return cloth_in(&words)
            .filter(|_| words.len() <= 2)
            .map(|cloth| Cut { count: None, cloth })
            .into_iter()
            .collect();
    }
    let cut = |(number, &(at, count)): (usize, &(usize, u32))| {
        let end = counts.get(number + 1).map_or(words.len(), |next| next.0);
        let cloth = cloth_in(&words[at..end]).or_else(|| cloth_in(&words[..at]).filter(|_| counts.len() == 1));
        Cut { count: Some(count), cloth: cloth.unwrap_or(Cloth::Shell) }
    };
    counts.iter().enumerate().map(cut).collect()
}

impl Label {
    pub fn cuts(&self) -> Vec<Cut> {
        let mut cuts: Vec<Cut> = self.notes.iter().flat_map(|note| cuts_in(note)).collect();
        if cuts.iter().any(|cut| cut.count.is_some()) {
            cuts.retain(|cut| cut.count.is_some());
        }
        match cuts_in(&self.material).first() {
            Some(named) if cuts.len() <= 1 => vec![Cut { count: cuts.first().and_then(|cut| cut.count), ..*named }],
            _ => cuts,
        }
    }

    /// The cloth that the piece is chiefly cut from, if that is stated.
    pub fn cloth(&self) -> Option<Cloth> {
        self.cuts().into_iter().map(|cut| cut.cloth).min_by_key(|&cloth| cloth as u8)
    }

    /// The number that is cut from that cloth, if it is stated and is not zero.
    pub fn count(&self) -> Option<u32> {
        let cloth = self.cloth();
        let noted: u32 = self.cuts().iter().filter(|cut| Some(cut.cloth) == cloth).filter_map(|cut| cut.count).sum();
        Some(noted.max(self.quantity.unwrap_or(0)).min(MOST_CUT)).filter(|&count| count > 0)
    }

    pub fn is_on_fold(&self) -> bool {
        let says_so = |note: &String| {
            let words = words(note);
            words.iter().any(|word| ["bruch", "stoffbruch", "pli", "doblez", "stofvouw", "сгиб"].contains(&&**word))
                || words.iter().any(|word| word == "fold") && words.iter().any(|word| word == "on")
        };
        self.notes.iter().any(says_so)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_is_read_however_it_is_written() {
        for (note, count, cloth) in [
            ("2XRIB", Some(2), Some(Cloth::Rib)),
            ("1 X Interlining", Some(1), Some(Cloth::Interlining)),
            ("Lining, Cut 4", Some(4), Some(Cloth::Lining)),
            ("Cut 2 mirrored from lining. Cut 1 pair from main fabric", Some(2), Some(Cloth::Shell)),
            ("Stoff x2", Some(2), Some(Cloth::Shell)),
            ("10 cm x 5 cm", None, None),
            ("Test square 4 x 4", None, None),
            ("Sew the lining here", None, None),
        ] {
            let label = Label { notes: vec![note.to_owned()], ..Label::default() };
            assert_eq!((label.count(), label.cloth()), (count, cloth), "{note}");
        }
        assert_eq!(words("frontLeft_2Ärmel"), ["front", "left", "2", "armel"]);
    }
}
