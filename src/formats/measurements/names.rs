//! What the names of rows and columns mean.

use crate::scene::Figure;
use crate::units::Unit;
use std::collections::HashMap;
use std::sync::LazyLock;

/// Each of Toile's names with those that files use for it, the best first. Among them are the names of the trade, of
/// ISO 8559, and of FreeSewing, Seamly and GarmentCode, and the commonest in French, German, Spanish and Italian.
const NAMES: [(&str, &str); 23] = [
    ("height", "height, stature, standing height, körpergröße, körperhöhe, estatura, altura, altezza"),
    ("neck", "neck, neck base, mid neck, collar, tour de cou, halsumfang"),
    (
        "shoulder",
        "shoulder width, across shoulder, across shoulders, shoulder to shoulder, shoulder tip to shoulder tip, \
        shoulder tip to shoulder tip b, shoulder tip to shoulder tip f, back shoulder width, across back shoulder, \
        shoulder breadth, cross shoulder, shoulders, shoulder, schulterbreite",
    ),
    (
        "bust",
        "full bust, bust, bust chest, full chest, chest, tour de poitrine, poitrine, brustumfang, oberweite, busto, pecho",
    ),
    ("underbust", "underbust, under bust, low bust, lowbust, under chest, unterbrustumfang"),
    ("waist", "natural waist, waist, waistline, tour de taille, taillenumfang, cintura, vita"),
    (
        "hip",
        "full hip, full hips, seat, hip seat, hips seat, hip, low hip, low hips, lower hip, hips, buttock, tour de hanches, \
        hanches, tour de bassin, hüftumfang, cadera, fianchi",
    ),
    ("thigh", "thigh, upper thigh, max thigh, leg thigh upper, upper leg, leg, tour de cuisse, oberschenkelumfang"),
    (
        "arm",
        "arm length, shoulder to wrist, arm shoulder tip to wrist, arm shoulder tip to wrist bent, outer arm length, arm, armlänge",
    ),
    ("wrist", "wrist, arm wrist, tour de poignet, handgelenkumfang"),
    (
        "inseam",
        "inseam, inside leg, inside leg length, inseam length, inner leg, leg crotch to floor, crotch to floor, crotch height, entrejambe",
    ),
    (
        "back length",
        "back waist length, nape to waist, back neck to waist, neck back to waist b, back neck point to waist, \
        centre back waist length, center back waist length, back length, rückenlänge",
    ),
    ("bicep", "bicep, biceps, upper arm, arm upper, top arm, tour de bras, oberarmumfang"),
    ("across back", "across back, cross back, back width, across back b, carrure dos, rückenbreite"),
    ("shoulder slope", "shoulder slope, shoulder angle, shoulder slope neck side angle, shoulder incl"),
    ("rise", "body rise, crotch depth, rise length side sitting, straight body rise, rise, sitzhöhe"),
    ("figure", "figure, sex, gender"),
    // GarmentCode's own, from which some of Toile's are derived.
    ("head_l", "head l"),
    ("waist_line", "waist_line"),
    ("hips_line", "hips line"),
    ("crotch_hip_diff", "crotch hip diff"),
    ("neck_w", "neck w"),
    ("shoulder_w", "shoulder w"),
];
/// Words that add nothing to a name.
const FILLERS: [&str; 12] = [
    "circumference",
    "circ",
    "girth",
    "measurement",
    "measure",
    "body",
    "total",
    "around",
    "round",
    "size",
    "at",
    "the",
];
/// Words that make another measurement of a name, even in brackets after it.
const QUALIFIERS: [&str; 14] = [
    "high", "low", "upper", "lower", "under", "over", "half", "flat", "front", "back", "width", "depth", "finished",
    "sitting",
];

/// Toile's name for a measurement, and the rank of the name that the file used. A lower rank is a better source.
pub(super) type Meaning = (&'static str, usize);

static MEANINGS: LazyLock<HashMap<String, Meaning>> = LazyLock::new(|| {
    let mut all = HashMap::new();
    for (own, others) in NAMES {
        for (rank, other) in others.split(", ").enumerate() {
            // GarmentCode's `waist_line` is a length, and is told from a waistline by its exact spelling.
            let keys = if other == "waist_line" { [other.to_owned(), other.to_owned()] } else { keys(other) };
            keys.into_iter().for_each(|key| _ = all.entry(key).or_insert((own, rank)));
        }
    }
    all
});

/// The words in lower case. Those of a name such as `upperLeg` are split too.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The words that matter, joined as written and in sorted order, so that "Hip, full" is "full hip".
fn keys(name: &str) -> [String; 2] {
    let mut words = words(name);
    // A chart may number or letter its rows.
    if words.len() > 1
        && (words[0].len() == 1 || words[0].contains(|c: char| c.is_ascii_digit()))
        && !name.contains("1/2")
    {
        words.remove(0);
    }
    words.retain(|word| !FILLERS.contains(&&**word) && Unit::named(word).is_none());
    let written = words.concat();
    let written = FILLERS[..3].iter().fold(&*written, |name, filler| name.trim_end_matches(filler)).to_owned();
    words.sort();
    [written, words.concat()]
}

pub(super) fn meaning(name: &str) -> Option<Meaning> {
    let find = |name: &str| MEANINGS.get(name).or_else(|| keys(name).iter().find_map(|key| MEANINGS.get(key))).copied();
    let without_remark = || {
        let (name, remark) = name.split_once(['(', '['])?;
        let is_qualified = remark.contains(['½'])
            || remark.contains("1/2")
            || words(remark).iter().any(|word| QUALIFIERS.contains(&&**word));
        find(name).filter(|_| !is_qualified)
    };
    find(name).or_else(without_remark)
}

/// The unit that a name, a heading or a title states, as in "Bust (cm)". It is none if it states two.
pub(super) fn unit_in(name: &str) -> Option<Unit> {
    let (words, bare) = (words(name), name.trim().trim_end_matches([')', ']']));
    // "M" alone is a size, and "in" is a unit only as the last word.
    let is_unit = |&(index, word): &(usize, &String)| match &**word {
        "m" => {
            name.contains("(m)")
                || name.contains("[m]")
                || name.ends_with("_m")
                || name.ends_with("in m")
                || name == "m"
        }
        "in" => index + 1 == words.len(),
        _ => true,
    };
    let named = words.iter().enumerate().filter(is_unit).filter_map(|(_, word)| Unit::named(word));
    let mut units = named.chain(bare.ends_with(['"', '″', '”']).then_some(Unit::In));
    units.next().filter(|&first| units.all(|unit| unit == first))
}

/// The name of a size or person, without a unit, the word "size", or a heading that names nobody.
pub(super) fn size(heading: &str) -> String {
    let is_filler = |part: &str| {
        let words = words(part);
        let is_empty = |word: &String| {
            ["size", "value", "body", "measurement", "measurements", "metric", "imperial"].contains(&&**word)
        };
        words.iter().all(|word| is_empty(word) || word != "m" && Unit::named(word).is_some()) || part == "(m)"
    };
    heading
        .split_whitespace()
        .filter(|part| !is_filler(part))
        .collect::<Vec<_>>()
        .join(" ")
        .trim_end_matches([':', ','])
        .to_owned()
}

pub(super) fn figure(word: &str) -> Option<Figure> {
    match &*word.to_lowercase() {
        "woman" | "women" | "womens" | "female" | "f" | "w" | "ladies" | "misses" => Some(Figure::Woman),
        "man" | "men" | "mens" | "male" | "m" => Some(Figure::Man),
        "child" | "children" | "kid" | "kids" | "girl" | "girls" | "boy" | "boys" | "toddler" | "baby" => {
            Some(Figure::Child)
        }
        _ => None,
    }
}
