//! The numeric settings of a scene, each with two limits.
//!
//! An edit must keep a setting within its [`Range`], which is what the editor offers and may be narrowed at will. A
//! file need only keep it within its stored limit, which is wider and rejects only what the engine cannot compute with.
//! A stored limit may never be narrowed, since a scene that a release saved must always open.

use super::{
    Arrangement, Density, Elastic, Embroidery, Fabric, Fade, Fold, Garment, LineKind, Look, MEASURES, Markings,
    Measurements, Motif, PROP_SIZE, Panel, Pattern, Print, Profile, REFINEMENTS, Rigidity, Route, SPACING, Scatter,
    Scene, Styling, Thread, Topstitch, Tracing, Trim, WIND, Wrinkling,
};
use crate::error::{Error, Result};

/// The stored limit of a mesh's spacing, in mm.
pub(super) const STORED_SPACING: [f32; 2] = [2.0, 200.0];
/// The range of a part of a detail's size that its kind has no use for.
const UNUSED_SIZE: Range = Range::new("an unused size", 0.0, 1000.0, "mm");

/// The values that the designer may choose for a setting.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub name: &'static str,
    pub min: f32,
    pub max: f32,
    pub unit: &'static str,
}

impl Range {
    pub const fn new(name: &'static str, min: f32, max: f32, unit: &'static str) -> Self {
        Self { name, min, max, unit }
    }

    pub fn check(&self, value: f32) -> Result<()> {
        if is_within([self.min, self.max], value) { Ok(()) } else { Err(self.refusal(value)) }
    }

    pub fn check_all(&self, values: impl IntoIterator<Item = f32>) -> Result<()> {
        values.into_iter().try_for_each(|value| self.check(value))
    }

    fn refusal(&self, value: f32) -> Error {
        let Self { name, min, max, unit } = self;
        let rounded: f32 = format!("{value:.4e}").parse().unwrap_or(value);
        Error::new(format!("{name} must be from {min} to {}, not {rounded}", format!("{max} {unit}").trim_end()))
    }
}

/// Checks a range with a small tolerance, so that a value at the limit still passes after a conversion of units.
pub(super) fn is_within([min, max]: [f32; 2], value: f32) -> bool {
    value >= min - 1e-5 * min.abs() && value <= max + 1e-5 * max.abs()
}

/// The part of a garment or scene that a setting belongs to, for messages.
#[derive(Clone, Copy, Default)]
enum Part<'a> {
    #[default]
    Whole,
    Body,
    Panel(&'a str),
    Trim(&'a str),
}

struct Setting<'a> {
    garment: Option<&'a str>,
    part: Part<'a>,
    range: Range,
    stored: [f32; 2],
    value: f32,
}

impl Setting<'_> {
    fn refusal(&self) -> Error {
        let error = self.range.refusal(self.value);
        let error = match self.part {
            Part::Whole => error,
            Part::Body => error.about("the body"),
            Part::Panel(name) => error.about(format!("panel \"{name}\"")),
            Part::Trim(name) => error.about(name),
        };
        match self.garment {
            Some(name) => error.about(name),
            None => error,
        }
    }
}

/// A list of settings, built up from the parts of a scene.
#[derive(Default)]
pub(super) struct Settings<'a> {
    list: Vec<Setting<'a>>,
    /// The garment and part that settings added from now on belong to.
    garment: Option<&'a str>,
    part: Part<'a>,
}

impl<'a> Settings<'a> {
    pub fn check_stored_limits(&self) -> Result<()> {
        let bad = self.list.iter().find(|setting| !is_within(setting.stored, setting.value));
        bad.map_or(Ok(()), |setting| Err(setting.refusal()))
    }

    /// Checks each setting against its [`Range`]. A value that `before` also has is accepted, so that any scene that
    /// opens can be edited.
    pub fn check_ranges(&self, before: &Settings) -> Result<()> {
        let is_kept = |new: &Setting| {
            before.list.iter().any(|old| old.range.name == new.range.name && old.value.to_bits() == new.value.to_bits())
        };
        let is_bad = |setting: &&Setting| setting.range.check(setting.value).is_err() && !is_kept(setting);
        self.list.iter().find(is_bad).map_or(Ok(()), |setting| Err(setting.refusal()))
    }

    /// Checks the ranges of a new part, which has no earlier values to accept.
    pub fn check_new(&self) -> Result<()> {
        self.check_ranges(&Settings::default())
    }

    fn add(&mut self, range: Range, stored: [f32; 2], values: impl IntoIterator<Item = f32>) {
        let Self { garment, part, .. } = *self;
        self.list.extend(values.into_iter().map(|value| Setting { garment, part, range, stored, value }));
    }

    pub fn scene(mut self, scene: &'a Scene) -> Self {
        self.add(SPACING, STORED_SPACING, [scene.spacing_mm]);
        self.add(WIND, [0.0, 60.0], [scene.wind.length()]);
        self.add(Tracing::WIDTH, [1.0, 80_000.0], scene.tracing.iter().map(|tracing| 1000.0 * tracing.width));
        self.add(PROP_SIZE, [0.001, 16.0], scene.props.iter().flat_map(|prop| prop.shape.size().to_array()));
        self.add(Styling::HEEL, [0.0, 200.0], scene.body.iter().map(|body| 1000.0 * body.styling.heel));
        if let Some(measurements) = scene.body.as_ref().and_then(|body| body.measurements) {
            self.part = Part::Body;
            self = self.measurements(measurements);
        }
        scene.garments.iter().fold(self, Self::garment)
    }

    pub fn measurements(mut self, mut measurements: Measurements) -> Self {
        self.add(Measurements::LARGER_HEAD, [0.0, 1.0], [measurements.larger_head]);
        self.add(Measurements::HEIGHT, [40.0, 300.0], [100.0 * measurements.height]);
        for measure in &MEASURES {
            let metres = *(measure.field)(&mut measurements);
            self.add(measure.range(measurements.height), [3.0, 300.0], [100.0 * metres]);
        }
        for refinement in &REFINEMENTS {
            let given = refinement.given(&measurements).map(|value| value * refinement.shown_per_unit());
            self.add(refinement.range(&measurements), [0.0, 300.0], given);
        }
        self
    }

    fn garment(mut self, garment: &'a Garment) -> Self {
        self.garment = Some(&garment.name);
        self.part = Part::Whole;
        self.add(Print::WIDTH, [0.5, 16_000.0], garment.all_prints().map(|print| 1000.0 * print.width));
        self.add(Print::GAP, [0.0, 8000.0], garment.all_prints().flat_map(|print| (1000.0 * print.gap).to_array()));
        self.add(Rigidity::ORIENTATION, [0.0, 1.0], [garment.rigidity.orientation]);
        self.add(Trim::SMOOTHING, [0.0, 200.0], [1000.0 * garment.trim_smoothing]);
        let Wrinkling { width, strength, profile } = garment.wrinkling;
        self.add(Wrinkling::WIDTH, [1.0, 1000.0], width.map(|metres| 1000.0 * metres));
        self.add(Wrinkling::STRENGTH, [0.0, 10.0], [strength]);
        if let Profile::Drawn(heights) = profile {
            self.add(Wrinkling::PROFILE, [-1.0, 1.0], heights);
        }
        self = [&garment.fabric].into_iter().chain(garment.panel_fabrics.values()).fold(self, Self::fabric);
        garment.trims.iter().fold(self.pattern(&garment.pattern), |settings, trim| settings.trim(trim))
    }

    pub fn fabric(mut self, fabric: &Fabric) -> Self {
        self.add(Fabric::WEIGHT, [5.0, 5000.0], [fabric.weight_gsm]);
        self.add(Fabric::THICKNESS, [0.01, 10.0], [fabric.thickness_mm]);
        self.add(Fabric::STRETCH, [1.0, 100_000.0], fabric.stretch);
        self.add(Fabric::BENDING, [0.01, 10_000.0], fabric.bending);
        self.add(Fabric::FRICTION, [0.0, 3.0], [fabric.friction]);
        let look = &fabric.look;
        self.add(Look::YARNS_PER_CM, [0.1, 1000.0], look.yarns_per_cm);
        self.add(Look::SHEERNESS, [0.0, 1.0], [look.sheerness]);
        self.add(Look::SHARE, [0.0, 1.0], [look.gloss, look.sheen, look.roundness, look.twist, look.slub, look.wash]);
        self
    }

    pub fn pattern(mut self, pattern: &'a Pattern) -> Self {
        self.add(Fold::ANGLE, [-170.0, 170.0], pattern.folds.iter().map(|fold| fold.degrees));
        self.add(Elastic::LENGTH, [25.0, 100.0], pattern.elastics.iter().map(|elastic| 100.0 * elastic.share));
        self.add(
            Fold::STRENGTH,
            [0.0, 100.0],
            pattern.folds.iter().flat_map(|fold| fold.strength).map(|own| 100.0 * own),
        );
        for detail in &pattern.details {
            let spec = detail.kind.spec();
            self.part = Part::Trim(spec.name);
            for (size, metres) in spec.sizes.into_iter().zip(detail.size.to_array()) {
                match size {
                    Some((range, _)) => self.add(range, [1.0, 1000.0], [1000.0 * metres]),
                    None => self.add(UNUSED_SIZE, [0.0, 1000.0], [1000.0 * metres]),
                }
            }
            self.add(spec.share.map_or(Elastic::LENGTH, |(range, _)| range), [25.0, 500.0], [100.0 * detail.share]);
            self.add(Topstitch::LENGTH, [0.5, 50.0], detail.topstitch.map(|stitch| 1000.0 * stitch.length));
        }
        for panel in &pattern.panels {
            self.part = Part::Panel(&panel.name);
            self = self.panel(panel);
        }
        self
    }

    pub fn panel(mut self, panel: &Panel) -> Self {
        self.add(Markings::ALLOWANCE, [0.0, 500.0], [1000.0 * panel.markings.allowance()]);
        self.add(SPACING, STORED_SPACING, panel.spacing_mm);
        self.add(Panel::PLY, [-16.0, 16.0], [f32::from(panel.ply)]);
        for line in &panel.markings.lines {
            if let LineKind::Gather(share) = line.kind {
                self.add(Elastic::LENGTH, [25.0, 100.0], [100.0 * share]);
            }
        }
        self
    }

    fn trim(mut self, trim: &'a Trim) -> Self {
        self.part = Part::Trim(&trim.name);
        self.add(trim.size_range(), [0.5, 2000.0], [1000.0 * trim.size]);
        self.add(Trim::LIFT, [-100.0, 500.0], [1000.0 * trim.lift]);
        self.add(Trim::ASPECT, [0.02, 50.0], [trim.aspect]);
        self.add(Motif::WIDTH, [1.0, 4000.0], trim.motif.as_ref().map(|motif| 1000.0 * motif.width));
        self.add(Scatter::SPACING, [0.5, 2000.0], trim.motif.as_ref().and_then(|motif| Some(1000.0 * motif.spacing?)));
        self.add(Fade::DENSITY, [0.0, 1.0], trim.fade.map(|fade| fade.density));
        self.add(Fade::SIZE, [0.01, 10.0], trim.fade.map(|fade| fade.size));
        let hoop = trim.embroidery.as_ref().and_then(|embroidery| embroidery.hoop);
        self.add(Embroidery::HOOP, [1.0, 4000.0], hoop.into_iter().flat_map(|size| (1000.0 * size).to_array()));
        if let Some(applique) = &trim.applique {
            self = self.fabric(&applique.fabric);
        }
        self.add(Trim::RELIEF, [0.01, 20.0], [trim.relief]);
        self.add(Trim::DROOP, [0.0, 1.0], [trim.droop]);
        self.add(Trim::SPIN, [-3600.0, 3600.0], [trim.spin]);
        self.add(Trim::WEIGHT, [0.0, 10_000.0], trim.weight_g);
        let threads = trim.embroidery.iter().flat_map(|embroidery| &embroidery.threads);
        self.add(Thread::SPACING, [0.05, 10.0], threads.map(|thread| 1000.0 * thread.spacing));
        match trim.arrangement {
            Arrangement::Scatter(Scatter { density: Density::Spacing(metres), .. }) => {
                self.add(Scatter::SPACING, [0.5, 2000.0], [1000.0 * metres]);
            }
            Arrangement::Along { route: Route::Edges { offset, .. }, .. } => {
                self.add(Route::OFFSET, [-500.0, 1000.0], [1000.0 * offset]);
            }
            _ => {}
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn whatever_the_editor_offers_can_be_opened_again() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let mut names = BTreeSet::new();
        for path in paths.filter(|path| crate::disk::extension(path) == "toile") {
            let scene = crate::scene::file::open(&path).unwrap();
            for Setting { range, stored: [min, max], .. } in Settings::default().scene(&scene).list {
                assert!(min <= range.min && range.max <= max, "{}", range.name);
                names.insert(range.name);
            }
        }
        assert!(names.len() >= 42, "the fixtures have only {names:?}");
    }
}
