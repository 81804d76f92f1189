//! The style options that each block offers, and those that rule each other out.

use super::{Block, Shape, skirt, top, trousers};
use crate::error::{Error, Result, bail};
use crate::mannequin::Landmarks;
use crate::scene::Choice::{self, *};
use crate::scene::{Feature, Figure, Style};

/// Some of the choices for a feature.
type Among<'a> = (Feature, &'a [Choice]);

const ANY_SLEEVE: Among = (Feature::Sleeves, &[SetIn, Raglan, Puff]);
const ANY_COLLAR: Among = (Feature::Collar, &[Rib, Shirt, Stand, Notched]);
const ANY_HOOD: Among = (Feature::Hood, &[Up, Down]);
const LOW_NECK: Among = (Feature::Neck, &[Scoop, V, Square, Straps, Strapless]);

#[rustfmt::skip]
const CONFLICTS: &[([Among; 2], &str)] = &[
    ([ANY_HOOD, ANY_COLLAR], "both are sewn to the neckline"),
    ([ANY_HOOD, LOW_NECK], "a hood needs a crew neck"),
    ([(Feature::Collar, &[Shirt, Stand, Notched]), LOW_NECK], "that collar needs a crew neck"),
    ([(Feature::Collar, &[Rib]), (Feature::Neck, &[Square])], "a neckband cannot turn those corners"),
    ([(Feature::Collar, &[Shirt, Stand]), (Feature::Closure, &[Without, SideZip, BackZip])], "that collar needs a front that opens"),
    ([(Feature::Collar, &[Notched]), (Feature::Closure, &[Zip])], "lapels need a front that overlaps"),
    ([(Feature::Collar, &[Notched]), (Feature::Sleeves, &[Raglan])], "a raglan seam would cross the lapel's neckline"),
    ([(Feature::Closure, &[Placket]), LOW_NECK], "a placket needs a crew neck"),
    ([(Feature::Closure, &[Placket]), ANY_HOOD], "the hood would close over the placket"),
    ([(Feature::Neck, &[Straps, Strapless]), ANY_SLEEVE], "there is no shoulder to hang a sleeve from"),
    ([(Feature::Cuff, &[Rib, Buttons]), (Feature::Sleeves, &[Without])], "a cuff needs a sleeve"),
    ([(Feature::Pockets, &[Five]), (Feature::Closure, &[Elastic])], "those pockets cannot be gathered"),
];

impl Block {
    /// The choices that the block offers for a feature, with the usual one first. It is empty if the block lacks it.
    #[rustfmt::skip]
    pub fn choices(&self, feature: Feature) -> &'static [Choice] {
        use Feature::{Closure, Collar, Cuff, Hood, Lining, Neck, Pockets, Sleeves, Train};
        use Shape::{Dress, Gown, Legs, Skirt, Top};
        use top::Kind as T;
        match (feature, self.shape) {
            (Neck, Top(T::TShirt | T::Sweater | T::Shirt | T::Hoodie)) => &[Crew, Scoop, V, Square],
            (Neck, Top(_)) => &[Crew],
            (Neck, Dress) => &[Scoop, Crew, V, Square, Straps, Strapless],
            (Neck, Gown) => &[Strapless, Straps, Scoop, V, Square],
            (Collar, Top(T::TShirt | T::Sweater)) => &[Rib, Without],
            (Collar, Top(T::Hoodie)) => &[Without, Rib],
            (Collar, Top(T::Shirt | T::Polo | T::Trucker)) => &[Shirt, Without, Stand],
            (Collar, Top(T::Jacket | T::Coat)) => &[Notched, Stand, Shirt, Without],
            (Hood, Top(T::Hoodie)) => &[Down, Without, Up],
            (Hood, Top(T::TShirt | T::Sweater | T::Coat)) => &[Without, Down, Up],
            (Sleeves, Top(T::Jacket | T::Coat | T::Trucker)) => &[SetIn, Raglan, Without],
            (Sleeves, Top(_)) => &[SetIn, Raglan, Puff, Without],
            (Sleeves, Dress | Gown) => &[Without, SetIn, Puff],
            (Cuff, Top(T::Shirt | T::Trucker)) => &[Buttons, Without],
            (Cuff, Top(T::Polo | T::Sweater | T::Hoodie)) => &[Rib, Without],
            (Cuff, Top(T::TShirt)) => &[Without, Rib],
            (Closure, Top(T::TShirt | T::Sweater | T::Hoodie)) => &[Without, Placket, Buttons, Zip],
            (Closure, Top(T::Polo)) => &[Placket, Buttons, Zip],
            (Closure, Top(_)) => &[Buttons, Zip],
            (Closure, Legs(trousers::Kind::Leggings)) => &[Elastic],
            (Closure, Legs(_)) => &[Fly, Elastic],
            (Closure, Skirt(skirt::Kind::Pleated)) => &[SideZip],
            (Closure, Skirt(_) | Dress) => &[SideZip, BackZip],
            (Closure, Gown) => &[BackZip, SideZip],
            (Pockets, Top(T::TShirt | T::Polo | T::Sweater)) => &[Without, Patch],
            (Pockets, Top(T::Shirt)) => &[Patch, Flap, Without],
            (Pockets, Top(T::Hoodie)) => &[Kangaroo, Without],
            (Pockets, Top(T::Trucker)) => &[Flap, Patch, Without],
            (Pockets, Top(T::Jacket | T::Coat)) => &[Flap, Patch, Welt, Without],
            (Pockets, Legs(trousers::Kind::Tailored)) => &[Slant, Five, Without],
            (Pockets, Legs(trousers::Kind::Jeans)) => &[Five, Slant, Without],
            (Pockets, Skirt(skirt::Kind::ALine | skirt::Kind::Circle) | Dress) => &[Without, Patch],
            (Lining, Top(T::Jacket | T::Coat)) => &[Full, Without],
            (Lining, Top(T::Trucker) | Skirt(skirt::Kind::Pencil | skirt::Kind::ALine) | Dress | Gown) => &[Without, Full],
            (Train, Gown) => &[Without, Sweep, Chapel],
            _ => &[],
        }
    }

    /// The style with the usual choice in place of any that the block does not offer, and with no conflict.
    pub(super) fn within_offer(&self, style: Style) -> Style {
        let offered = |style: Style, feature: Feature| match self.choices(feature) {
            choices if choices.contains(&style.get(feature)) => style,
            choices => style.with(feature, choices.first().copied().unwrap_or_default()),
        };
        Some(Feature::ALL.into_iter().fold(style, offered))
            .filter(|&own| conflict(own).is_none())
            .unwrap_or(self.first_style())
    }

    fn first_style(&self) -> Style {
        let first =
            |style: Style, feature| style.with(feature, self.choices(feature).first().copied().unwrap_or_default());
        Feature::ALL.into_iter().fold(Style::default(), first)
    }

    /// A small child's trousers are pulled on, and only a woman's gown is strapless.
    pub(super) fn usual_style(&self, figure: &Landmarks) -> Style {
        let (style, m) = (self.first_style(), &figure.measurements);
        match self.shape {
            Shape::Legs(trousers::Kind::Tailored) if m.figure == Figure::Child && m.height < 1.2 => {
                Style { closure: Elastic, ..style }
            }
            Shape::Gown if m.figure != Figure::Woman => Style { neck: Straps, ..style },
            _ => style,
        }
    }

    /// The choice that a typed word stands for.
    pub fn choice(&self, feature: Feature, word: &str) -> Result<Choice> {
        let (choices, name) = (self.choices(feature), feature.name());
        let words: Vec<&str> = choices.iter().map(|choice| choice.name()).collect();
        let found = choices.iter().find(|choice| crate::scene::TrimKind::is_same_name(choice.name(), word));
        found.copied().ok_or_else(|| match choices {
            [] => Error::new(format!("the {} block has no choice of {name}", self.name)),
            _ => Error::new(format!(
                "the {} block has no {name} \"{word}\"; choose from {}",
                self.name,
                words.join(", ")
            )),
        })
    }

    /// The style with the wanted choices. Other features give way where they conflict with those, and wanted choices that
    /// conflict with each other are refused.
    pub fn restyled(&self, style: Style, wanted: &[(Feature, Choice)]) -> Result<Style> {
        let asked =
            wanted.iter().fold(self.within_offer(style), |style, &(feature, choice)| style.with(feature, choice));
        let free = Feature::ALL.into_iter().filter(|feature| wanted.iter().all(|own| own.0 != *feature));
        // Each candidate comes with the number of features that it changes.
        let mut candidates = vec![(0, asked)];
        for feature in free.filter(|&feature| self.choices(feature).len() > 1) {
            let others = self.choices(feature).iter().filter(|&&choice| choice != asked.get(feature));
            let changed = |&choice: &Choice| candidates.iter().map(move |own| (own.0 + 1, own.1.with(feature, choice)));
            let more: Vec<_> = others.flat_map(changed).filter(|own| own.0 <= 3).collect();
            candidates.extend(more);
        }
        if let Some((_, style)) = candidates.into_iter().filter(|own| conflict(own.1).is_none()).min_by_key(|own| own.0)
        {
            return Ok(style);
        }
        let is_wanted =
            |own: &Among| wanted.iter().any(|(feature, choice)| *feature == own.0 && own.1.contains(choice));
        let direct = CONFLICTS.iter().find(|own| own.0.iter().all(is_wanted));
        let Some((pair, reason)) = direct.or(conflict(asked)) else { return Ok(asked) };
        let [first, second] = pair.map(|(feature, _)| format!("{} \"{}\"", feature.name(), asked.get(feature).name()));
        bail!("{first} and {second} do not go together, since {reason}")
    }
}

fn conflict(style: Style) -> Option<&'static ([Among<'static>; 2], &'static str)> {
    CONFLICTS.iter().find(|(pair, _)| pair.iter().all(|(feature, choices)| choices.contains(&style.get(*feature))))
}
