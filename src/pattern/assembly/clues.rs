//! What the words on a piece say that it is. None of them is sure, so each is only a cost on the uses that it does not fit.

use crate::formats::pieces::Piece;
use crate::formats::pieces::label::{Cloth, words};

/// What a piece is used for in its garment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Purpose {
    Front,
    Back,
    Side,
    Yoke,
    Sleeve,
    Cuff,
    Collar,
    Stand,
    Neckband,
    Armband,
    Hood,
    Band,
    Skirt,
    Leg,
    Pocket,
    Facing,
    Lining,
    Interlining,
    /// It is left out.
    None,
}

/// The words for each purpose, in the languages that patterns are most often named in. A name with several takes the first
/// that is listed here, so a "front pocket facing" is no front. A word of five letters or more is also found within a
/// longer one, and with one letter wrong. `None` is for the small parts that are not made.
#[rustfmt::skip]
const WORDS: [(Purpose, &str); 17] = [
    (Purpose::None, "fly loop loops welt bag tab strap belt tie placket plkt flap vent label zip zipper boning underlap buttonstand buttonband gusset template guard tapeta leiste planka pussi nauha halkio планка"),
    (Purpose::Interlining, "interlining interfacing interface fusing fusible canvas einlage entoilage entretela tuki liina дублерин 芯 衬"),
    (Purpose::Lining, "lining futter doublure forro fodera voering vuori подкладка 里布 裏地"),
    (Purpose::Facing, "facing besatz beleg parementure vista paramontura laitavaate подборт обтачка 見返し 挂面"),
    (Purpose::Pocket, "pocket pkt tasche poche bolsillo tasca bolso zak tasku ficka карман 袋 ポケット"),
    (Purpose::Cuff, "cuff cuffs manschette poignet puno polsino punho manchet kalvosin манжета 袖口 カフス"),
    (Purpose::Stand, "stand collarbase steg pied стойка 台衿 台襟 领座"),
    (Purpose::Collar, "collar kragen col cuello colletto gola kraag kaulus krage воротник 衿 襟 领 카라"),
    (Purpose::Neckband, "neck neckband neckline hals encolure escote горловина"),
    (Purpose::Armband, "armhole armbinding armband armloch emmanchure sisa"),
    (Purpose::Hood, "hood kapuze capuche capucha cappuccio capuz huppu капюшон 帽 フード"),
    (Purpose::Band, "waistband waist band binding rib ribbing bund bundchen ceinture cinturilla pretina tailleband vyotaro пояс 腰头 ベルト"),
    (Purpose::Yoke, "yoke passe empiecement canesu carre pala kaarroke кокетка 育克 ヨーク"),
    (Purpose::Sleeve, "sleeve slv armel aermel manche manga manica mouw hiha rekaw рукав 袖 소매"),
    (Purpose::Skirt, "skirt gore rock jupe falda gonna saia rok hame kjol юбка 裙 スカート"),
    (Purpose::Leg, "leg legs trouser pant pants legging hose pantalon broek lahje брюки 裤 パンツ"),
    (Purpose::Side, "side seite seitenteil cote costadillo fianchetto sivu бочок 侧 脇"),
];
const FRONT: &str =
    "front chest frt fnt vorder vorne devant delantero davanti frente voorpand etu fram przod перед полочка 前 앞";
const BACK: &str =
    "back bck rucken ruckenteil hinten dos espalda trasero dietro costas achter taka bak спинка 后 後 뒤";
/// Short stems that start or end a compound word, as they do in Finnish.
const STEMS: [&str; 6] = ["etu", "taka", "sivu", "hiha", "tuki", "hals"];
/// The suffixes that factories put after a style number.
const CODES: [(Purpose, &str); 8] = [
    (Purpose::Front, "f fr fa ft"),
    (Purpose::Back, "b bk ba"),
    (Purpose::Sleeve, "sl ss ls sv"),
    (Purpose::Collar, "co cl"),
    (Purpose::Neckband, "nb"),
    (Purpose::Band, "wb"),
    (Purpose::Cuff, "cu cf"),
    (Purpose::Yoke, "yk yp"),
];
/// The most m² of a pocket or another small part.
const LARGEST_SMALL_PART: f32 = 0.13;
/// A code counts for this share of a word.
const CODE_WEIGHT: f32 = 0.4;
/// The costs of a use that a word names, of one that it contradicts, and of a front that is used as a back.
const AGREES: f32 = -2.0;
const CONTRADICTS: f32 = 8.0;
const WRONG_FACE: f32 = 4.0;
/// The cost of using a piece whose quantity is zero.
const NOT_CUT: f32 = 4.0;
/// The cost of a use other than the one that the designer chose, and the gain from that one.
const FORBIDDEN: f32 = 1000.0;
const CHOSEN: f32 = -15.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Clues {
    pub named: Option<Purpose>,
    /// `Front` or `Back`.
    pub face: Option<Purpose>,
    /// For a ply, the part that its name says it lies on.
    pub host: Option<Purpose>,
    weight: f32,
    pub chosen: Option<Purpose>,
    is_not_cut: bool,
    pub is_rib: bool,
    /// Whether its name says that it is worn above the waist, but not as what.
    pub is_of_a_top: bool,
    pub is_a_gusset: bool,
}

/// Whether two words are the same but for one letter that is wrong, missing, or swapped with the next.
fn is_misspelt(word: &[u8], known: &[u8]) -> bool {
    let same = word.iter().zip(known).take_while(|(a, b)| a == b).count();
    let (a, b) = (&word[same..], &known[same..]);
    let is_swapped = a.len() > 1 && b.len() > 1 && (a[0], a[1], &a[2..]) == (b[1], b[0], &b[2..]);
    same > 0 && (is_swapped || a.get(1..) == b.get(1..) || a.get(1..) == Some(b) || b.get(1..) == Some(a))
}

fn has(words: &[String], list: &str, allows_slips: bool) -> bool {
    let is_it = |word: &str, known: &str| {
        let is_long = known.len() > 4 || !known.is_ascii();
        word == known
            || is_long && word.contains(known)
            || (STEMS.contains(&known) || known == "back") && (word.starts_with(known) || word.ends_with(known))
            || allows_slips && known.len() > 4 && known.is_ascii() && is_misspelt(word.as_bytes(), known.as_bytes())
    };
    list.split(' ').any(|known| words.iter().any(|word| is_it(word, known)))
}

/// The purpose that a text names, and the face.
fn named_in(text: &str) -> (Option<Purpose>, Option<Purpose>) {
    let mut words = words(text);
    words.extend(
        words
            .windows(2)
            .map(|pair| pair.concat())
            .filter(|own| ["collarbase", "armbinding", "buttonstand", "buttonband"].contains(&&**own))
            .collect::<Vec<_>>(),
    );
    let found = |slips: bool| {
        let face = match [FRONT, BACK].map(|list| has(&words, list, slips)) {
            [true, false] => Some(Purpose::Front),
            [false, true] => Some(Purpose::Back),
            _ => None,
        };
        (WORDS.iter().find(|own| has(&words, own.1, slips)).map(|own| own.0), face)
    };
    Some(found(false)).filter(|own| *own != (None, None)).unwrap_or_else(|| found(true))
}

fn coded_in(text: &str) -> Option<Purpose> {
    let code = words(text).into_iter().rfind(|word| word.chars().all(char::is_alphabetic))?;
    CODES.iter().find(|own| own.1.split(' ').any(|known| known == code)).map(|own| own.0)
}

impl Purpose {
    pub fn name(self) -> String {
        if self == Self::None { "left out".to_owned() } else { format!("{self:?}").to_lowercase() }
    }

    pub(super) fn is_a_ply(self) -> bool {
        matches!(self, Self::Facing | Self::Lining | Self::Interlining)
    }

    /// Whether pattern makers use the name of one for the other.
    fn is_like(self, other: Self) -> bool {
        use Purpose::{Armband, Back, Band, Collar, Cuff, Front, Neckband, Side, Stand};
        let groups: [&[Self]; 3] = [&[Collar, Stand, Neckband], &[Band, Neckband, Armband, Cuff], &[Side, Front, Back]];
        groups.iter().any(|group| group.contains(&self) && group.contains(&other))
    }
}

impl Clues {
    pub fn of(piece: &Piece, chosen: Option<Purpose>) -> Self {
        let (label, texts) = (&piece.label, [&piece.label.category, &piece.name]);
        let ([(category, stated), (name, face)], cloth) = (texts.map(|text| named_in(text)), label.cloth());
        let of_cloth = cloth
            .filter(|own| !own.is_outer())
            .map(|own| if own == Cloth::Lining { Purpose::Lining } else { Purpose::Interlining });
        let named = if stated.is_some() { category } else { category.or(name) };
        let all: Vec<String> = texts.iter().flat_map(|text| words(text)).collect();
        let host = WORDS.iter().find(|own| !own.0.is_a_ply() && has(&all, own.1, false)).map(|own| own.0);
        // A large piece that names a small part only has one, as "front with pocket" does.
        let is_small = |own: Purpose| matches!(own, Purpose::None | Purpose::Pocket | Purpose::Cuff);
        let named =
            named.filter(|&own| !is_small(own) || piece.area() < LARGEST_SMALL_PART || stated.or(face).is_none());
        let is_beneath = named == Some(Purpose::Collar) && has(&all, "under undercollar lower unter dessous", false);
        let named =
            named.filter(|&own| own == Purpose::None).or(of_cloth).or(is_beneath.then_some(Purpose::Facing)).or(named);
        let mut clues = Self {
            // The plies of a pocket are among the small parts that are not made.
            named: if host == Some(Purpose::Pocket) && named.is_some_and(Purpose::is_a_ply) {
                Some(Purpose::None)
            } else {
                named
            },
            host: host.filter(|_| named.is_some_and(Purpose::is_a_ply)),
            face: stated.or(face),
            is_of_a_top: has(&all, "top bodice shirt blouse cup bra dress", false) && named.is_none(),
            is_a_gusset: has(&all, "gusset zwickel gousset", false),
            weight: 1.0,
            chosen,
            is_not_cut: label.quantity == Some(0),
            is_rib: cloth == Some(Cloth::Rib) || texts.iter().any(|text| has(&words(text), "rib ribbing", false)),
        };
        if let (None, None, Some(code)) = (clues.named, clues.face, texts.into_iter().find_map(|text| coded_in(text))) {
            *if matches!(code, Purpose::Front | Purpose::Back) { &mut clues.face } else { &mut clues.named } =
                Some(code);
            clues.weight = CODE_WEIGHT;
        }
        clues
    }

    /// What the designer or the file says that the piece is for.
    pub fn purpose(&self) -> Option<Purpose> {
        self.chosen.or(self.named)
    }

    /// Whether the piece's name allows it to lie on a part with this purpose, in this face of the garment.
    pub fn suits(&self, purpose: Purpose, face: Option<Purpose>) -> bool {
        let is_on_the_trunk =
            |own: Purpose| matches!(own, Purpose::Neckband | Purpose::Armband | Purpose::Band) && face.is_some();
        self.host.is_none_or(|own| own == purpose || own.is_like(purpose) || is_on_the_trunk(own))
            && self.face.is_none_or(|own| face == Some(own))
    }

    /// The cost of using the piece for a purpose, in the front or the back of the garment if it is in only one.
    pub fn cost(&self, purpose: Purpose, face: Option<Purpose>) -> f32 {
        use Purpose::{Back, Front, Leg, Side, Skirt};
        if let Some(chosen) = self.chosen {
            let is_of_that_face = Some(chosen) == face && matches!(purpose, Side | Skirt | Leg);
            return if chosen == purpose || is_of_that_face { CHOSEN } else { FORBIDDEN };
        }
        let by_name = match self.named {
            Some(named) if named == purpose => AGREES,
            Some(named) if named.is_like(purpose) => 0.5,
            // An under collar is worn if there is no other, and some makers mean the stand by it.
            Some(Purpose::Facing) if self.host == Some(Purpose::Collar) && purpose.is_like(Purpose::Collar) => 0.5,
            Some(named) if named.is_a_ply() => 2.0 * CONTRADICTS,
            Some(_) => CONTRADICTS,
            // A piece that is only called a front or a back is a main one.
            None if self.face.is_some() && !matches!(purpose, Front | Back | Side | Skirt | Leg) => CONTRADICTS / 2.0,
            None => 0.0,
        };
        let by_face =
            self.face.zip(face).map_or(0.0, |(own, used)| if own == used { AGREES / 2.0 } else { WRONG_FACE });
        self.weight * (by_name + by_face) + if self.is_not_cut { NOT_CUT } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_head_word_of_a_name_gives_its_purpose() {
        use Purpose::{Back, Front, Interlining, Neckband, Pocket, Sleeve, Stand};
        for (name, named, face) in [
            ("frontPocket", Some(Pocket), Some(Front)),
            ("SHORT SLEVE", Some(Sleeve), None),
            ("Neck Rib", Some(Neckband), None),
            ("CollarBase", Some(Stand), None),
            ("Etukappaletuki", Some(Interlining), Some(Front)),
            ("Rückenteil", None, Some(Back)),
            ("TS2041BK", None, Some(Back)),
            ("Pattern_17", None, None),
        ] {
            let clues = Clues::of(&Piece { name: name.to_owned(), ..Piece::default() }, None);
            assert_eq!((clues.named, clues.face), (named, face), "{name}");
        }
    }
}
