//! Preset bodies in standard sizes.

use crate::error::Result;
use crate::scene::Figure::{self, Child, Man, Woman};
use crate::scene::{Body, Measurements};

pub(crate) struct Preset {
    pub name: &'static str,
    pub title: &'static str,
    pub measurements: Measurements,
}

/// `cm` lists the measurements in the order of their fields.
const fn preset(name: &'static str, title: &'static str, figure: Figure, cm: [f32; 12]) -> Preset {
    let measurements = Measurements {
        figure,
        is_form: false,
        larger_head: larger_head(figure, cm[0] / 100.0),
        height: cm[0] / 100.0,
        neck: cm[1] / 100.0,
        shoulder: cm[2] / 100.0,
        bust: cm[3] / 100.0,
        underbust: cm[4] / 100.0,
        waist: cm[5] / 100.0,
        hip: cm[6] / 100.0,
        thigh: cm[7] / 100.0,
        arm: cm[8] / 100.0,
        wrist: cm[9] / 100.0,
        inseam: cm[10] / 100.0,
        back_length: cm[11] / 100.0,
        bicep: None,
        across_back: None,
        shoulder_slope: None,
        rise: None,
    };
    Preset { name, title, measurements }
}

/// The share by which a figure's head is larger than an adult's of the same height. A child of one metre is about five
/// and a half heads tall, and an adult seven and a half.
pub(crate) const fn larger_head(figure: Figure, height: f32) -> f32 {
    if matches!(figure, Child) { (0.52 * (1.68 - height)).max(0.0) } else { 0.0 }
}

const fn form(preset: Preset) -> Preset {
    Preset { measurements: Measurements { is_form: true, ..preset.measurements }, ..preset }
}

/// A figure under this height, in metres, is taken for a child unless it is said not to be.
const SHORTEST_ADULT: f32 = 1.48;

const WOMAN: [f32; 12] = [170., 33., 38., 90., 75., 71., 97., 55., 57., 15.5, 79., 38.];

pub(crate) const PRESETS: [Preset; 20] = [
    preset("woman-xs", "Woman XS", Woman, [163., 30.5, 35.5, 78., 66., 60., 85., 48., 55., 14., 76., 36.5]),
    preset("woman-s", "Woman S", Woman, [166., 31.5, 36.5, 83., 70., 64., 90., 51., 56., 14.5, 77., 37.]),
    preset("woman", "Woman M", Woman, WOMAN),
    preset("woman-l", "Woman L", Woman, [172., 35.5, 39.5, 101., 84., 83., 108., 62., 58., 16.5, 79., 39.]),
    preset("woman-xl", "Woman XL", Woman, [172., 37., 41., 110., 92., 93., 116., 66., 58., 17., 78., 39.]),
    preset("woman-2xl", "Woman 2XL", Woman, [172., 39., 43., 121., 102., 105., 127., 72., 58., 17.5, 77., 39.5]),
    preset("woman-3xl", "Woman 3XL", Woman, [172., 41., 45., 132., 112., 117., 138., 77., 58., 18., 76., 40.]),
    preset("man-s", "Man S", Man, [175., 37., 42., 92., 86., 77., 93., 53., 60., 16.5, 80., 42.]),
    preset("man", "Man M", Man, [180., 39., 44., 100., 93., 85., 100., 57., 62., 17.5, 82., 43.]),
    preset("man-l", "Man L", Man, [184., 42., 46., 110., 103., 97., 108., 62., 63., 18.5, 83., 44.]),
    preset("man-xl", "Man XL", Man, [185., 44., 48., 118., 112., 106., 115., 66., 64., 19., 83., 44.5]),
    preset("man-2xl", "Man 2XL", Man, [186., 46., 50., 127., 121., 117., 123., 70., 64., 19.5, 82., 45.]),
    preset("man-3xl", "Man 3XL", Man, [186., 48., 52., 137., 132., 128., 132., 74., 64., 20., 81., 45.]),
    preset("child-4", "Child 4", Child, [104., 25., 25., 56., 54., 53., 59., 32., 35., 11.8, 44., 23.]),
    preset("child-6", "Child 6", Child, [116., 26., 27., 60., 57., 55., 63., 35., 39., 12.3, 51., 26.]),
    preset("child-8", "Child 8", Child, [128., 27.5, 29.5, 64., 61., 58., 69., 39., 44., 13., 58., 28.5]),
    preset("child-10", "Child 10", Child, [140., 29., 32., 70., 66., 62., 75., 43., 48., 13.6, 64., 31.]),
    preset("child-12", "Child 12", Child, [152., 30.5, 34.5, 76., 71., 66., 82., 47., 52., 14.4, 70., 34.]),
    form(preset("form", "Dress form", Woman, WOMAN)),
    form(preset("form-man", "Tailor's form", Man, [180., 39., 44., 100., 93., 85., 100., 57., 62., 17.5, 82., 43.])),
];

impl Preset {
    pub const USUAL: &'static Self = &PRESETS[2];

    pub fn find(name: &str) -> Option<&'static Self> {
        PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
    }

    pub fn body(&self) -> Result<Body> {
        super::generate(self.title, self.measurements)
    }
}

/// Guesses whose measurements these are. `hint` is a figure that counts for as much as one telling measurement.
pub(crate) fn likeliest_figure(height: Option<f32>, known: &[(usize, f32)], hint: Option<Figure>) -> Figure {
    if height.is_some_and(|height| height < SHORTEST_ADULT) {
        return Child;
    }
    let girth = |name| known.iter().find(|known| crate::scene::MEASURES[known.0].name == name).map(|known| known.1);
    // Each term is zero midway between the presets of women and men, and about one at a typical man's.
    let signs_of_a_man = [
        height.map(|height| (height - 1.73) / 0.065),
        girth("waist").zip(girth("hip")).map(|(waist, hip)| (waist / hip - 0.81) / 0.05),
        girth("bust").zip(girth("hip")).map(|(bust, hip)| (bust - hip + 0.03) / 0.04),
        hint.map(|hint| if hint == Man { 1.0 } else { -1.0 }),
    ];
    if signs_of_a_man.into_iter().flatten().sum::<f32>() > 0.0 { Man } else { Woman }
}

/// The height of the child's preset that is nearest to these measurements.
pub(crate) fn height_of_child(known: &[(usize, f32)]) -> f32 {
    let misfit = |mut own: Measurements| {
        known
            .iter()
            .map(|&(index, metres)| (*(crate::scene::MEASURES[index].field)(&mut own) - metres).abs())
            .sum::<f32>()
    };
    let children = PRESETS.iter().map(|preset| preset.measurements).filter(|own| own.figure == Child);
    children.min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))).unwrap_or(Preset::USUAL.measurements).height
}

/// Completes a partial set of measurements. Each of `known` is an index into `MEASURES` and a value in metres. The rest
/// come from the most similar preset, scaled to `height`. With `figure`, only presets of that kind are considered.
pub(crate) fn completed(figure: Option<Figure>, height: f32, known: &[(usize, f32)]) -> Measurements {
    use crate::scene::MEASURES;
    let fitted = |preset: &Preset| {
        let (mut own, mut misfit) =
            (preset.measurements.scaled_to(height), (height - preset.measurements.height).abs());
        for &(measure, value) in known {
            misfit += 3.0 * (std::mem::replace((MEASURES[measure].field)(&mut own), value) - value).abs();
        }
        (misfit, Measurements { larger_head: larger_head(own.figure, height), ..own })
    };
    let is_suitable = |preset: &&Preset| {
        let own = preset.measurements;
        !own.is_form && figure.map_or((own.figure == Child) == (height < SHORTEST_ADULT), |figure| own.figure == figure)
    };
    let best = PRESETS.iter().filter(is_suitable).map(fitted).min_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(Preset::USUAL.measurements, |(_, measurements)| measurements)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_adult_preset_is_told_by_its_height_and_three_girths() {
        for Preset { name, measurements: own, .. } in
            PRESETS.into_iter().filter(|preset| preset.measurements.figure != Child)
        {
            let known = [(2, own.bust), (4, own.waist), (5, own.hip)];
            assert_eq!(likeliest_figure(Some(own.height), &known, Some(Woman)), own.figure, "{name}");
        }
    }
}
