//! Sews flat pieces into a garment unaided, and checks the result on the body.

use super::closures;
use crate::cloth::Draping;
use crate::error::Result;
use crate::formats::Imported;
use crate::formats::pieces::Piece;
use crate::mannequin::Landmarks;
use crate::mannequin::PRESETS;
use crate::pattern::assembly::{Assembled, Fastening, Fate, Kind, Wish, assemble};
use crate::pattern::details::usual_fabric;
use crate::pattern::sheets;
use crate::scene::{Arrangement, Body, DetailKind, Fastener, Garment, Measurements, PanelId, Pattern, Route, Scene};
use std::sync::Arc;

/// The spacing in mm of the mesh on which a garment that is in doubt is tried on.
const TRIAL_SPACING_MM: f32 = 30.0;
/// A garment's girth as a share of the body's: the least and the most that can be worn, and the usual.
const TOP_FIT: [f32; 3] = [0.8, 1.6, 1.1];
/// Leggings are cut far smaller than the body.
const BOTTOM_FIT: [f32; 3] = [0.68, 1.55, 1.04];

/// A garment whose girth is less than this share of the body's is meant for a knit.
const KNIT: f32 = 0.94;

pub(crate) struct Sewn {
    pub garment: Garment,
    pub kind: Kind,
    /// One for each piece.
    pub fates: Vec<Fate>,
    /// See [`Assembled::girth`].
    pub girth: f32,
}

fn garment(blank: &Garment, assembled: &Assembled) -> Result<Garment> {
    let mut garment = Garment { pattern: Arc::new(assembled.pattern.clone()), drape: None, ..blank.clone() };
    let ribs = assembled.ribs.iter().map(|&id| (id, DetailKind::RibBand));
    for (id, kind) in ribs.chain(assembled.pattern.details.iter().map(|detail| (detail.id, detail.kind))) {
        if let Some(fabric) = usual_fabric(kind, blank.fabric.look.mean_colour()) {
            garment.panel_fabrics.entry(id).or_insert(fabric);
        }
    }
    let Some(Fastening { sides, inset, buttons }) = assembled.fastening.clone() else { return Ok(garment) };
    let mut trim =
        closures::along(&garment.pattern, if inset > 0.0 { Fastener::Button } else { Fastener::Zip }, sides, inset);
    if let (Arrangement::Along { route: Route::Edges { span, .. }, count }, Some((&first, &last))) =
        (&mut trim.arrangement, buttons.first().zip(buttons.last()))
    {
        *span = [first.min(0.999), last.max(first + 0.001).min(1.0)];
        *count = Some(buttons.len() as u32);
    }
    Ok(closures::fastened_with(&garment, trim))
}

/// The number of faults that show once the garment's main panels are sewn on the body, on a coarse mesh.
fn faults(garment: &Garment, body: &Body) -> Result<usize> {
    let main =
        sheets::part(&garment.pattern, |id| garment.pattern.panel(id).is_some_and(|panel| panel.growth.is_none()));
    let garment = Garment { pattern: Arc::new(Pattern { details: Vec::new(), ..main }), ..garment.clone() };
    let mut draping = Draping::new(&Scene {
        garments: vec![garment],
        spacing_mm: TRIAL_SPACING_MM,
        ..Scene::new(Some(body.clone()))
    })?;
    while !draping.is_put_on() {
        draping.step()?;
    }
    Ok(draping.verdict().findings.len())
}

impl Sewn {
    /// The garment's girth as a share of a body's, and the shares of [`TOP_FIT`] for its kind.
    fn fit(&self, body: &Measurements) -> (f32, [f32; 3]) {
        match self.kind {
            // A flared skirt may be any width.
            Kind::Skirt => (self.girth / body.hip, [0.8, f32::MAX, BOTTOM_FIT[2]]),
            Kind::Trousers => (self.girth / body.hip, BOTTOM_FIT),
            _ => (self.girth / body.bust, TOP_FIT),
        }
    }

    pub fn is_for_a_knit(&self, body: &Measurements) -> bool {
        self.fit(body).0 < KNIT
    }

    /// How far it would be from fitting a body if its girth were multiplied by `grade`: 0 for the usual fit, and more than 1
    /// if it cannot be worn.
    pub fn misfit(&self, body: &Measurements, grade: f32) -> f32 {
        let (own, [least, most, usual]) = self.fit(body);
        let share = own * grade;
        (share / usual).ln() / (if share < usual { least } else { most } / usual).ln()
    }

    /// Says that the body is the wrong size, if it is, and names a mannequin that is nearer.
    pub fn size_warning(&self, body: &Measurements) -> Option<String> {
        let ((share, [.., usual]), place) =
            (self.fit(body), if matches!(self.kind, Kind::Skirt | Kind::Trousers) { "hips" } else { "chest" });
        let miss =
            |own: &Measurements| (self.fit(own).0 / usual).ln().abs() + 0.05 * f32::from(own.figure != body.figure);
        let better = PRESETS
            .iter()
            .filter(|own| !own.measurements.is_form)
            .min_by(|a, b| miss(&a.measurements).total_cmp(&miss(&b.measurements)))?;
        let (how, own, worn) =
            (if share < usual { "large" } else { "small" }, 100.0 * self.girth, 100.0 * self.girth / share);
        let advice = if self.misfit(&better.measurements, 1.0) < 1.0 {
            format!("try the mannequin {}", better.name)
        } else {
            "check the file's unit".to_owned()
        };
        (self.misfit(body, 1.0) > 1.0).then(|| {
            format!(
                "the body is too {how} for it: it is {own:.0} cm round the {place}, and the body {worn:.0} cm; {advice}"
            )
        })
    }
}

fn account(pieces: &[Piece], wishes: &[Wish], fates: &[Fate]) -> Vec<String> {
    let names = |is_wanted: fn(&Fate) -> bool| {
        let own = (0..pieces.len()).filter(|&index| {
            is_wanted(&fates[index]) && wishes[index].purpose != Some(crate::pattern::assembly::Purpose::None)
        });
        Some(own.map(|index| &*pieces[index].name).collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
    };
    let alternatives = names(|fate| matches!(fate, Fate::Alternative(_))).map(|names| {
        format!("these are alternatives, and are left out; give one its role to wear it instead: {names}")
    });
    let unplaced = names(|fate| *fate == Fate::LeftOut)
        .map(|names| format!("no place was found for these, so they are left out: {names}"));
    alternatives.into_iter().chain(unplaced).collect()
}

/// Gives `blank` the pattern that the pieces make. Where several ways of sewing them are about as likely and the first is
/// in doubt, each is tried on the body. See [`assemble`] for the other arguments and for the error.
pub(crate) fn sewn(
    blank: &Garment,
    pieces: &[Piece],
    wishes: &[Wish],
    ids: &[PanelId],
    body: Option<&Body>,
) -> Result<Imported<Sewn>> {
    let mut all = assemble(pieces, wishes, ids, &Landmarks::of_body(body))?;
    let mut garments = all.iter().map(|own| garment(blank, own)).collect::<Result<Vec<_>>>()?;
    let best = match body.filter(|_| all.len() > 1 && !all[0].pattern.doubts.is_empty()) {
        Some(body) => {
            (0..all.len()).min_by_key(|&index| faults(&garments[index], body).unwrap_or(usize::MAX)).unwrap_or(0)
        }
        None => 0,
    };
    let (Assembled { kind, fates, girth, mut warnings, pattern, .. }, garment) =
        (all.swap_remove(best), garments.swap_remove(best));
    warnings.extend(account(pieces, wishes, &fates));
    warnings.extend(pattern.doubts.iter().map(|doubt| format!("it may be sewn wrongly: {}", doubt.text)));
    Ok(Imported { value: Sewn { garment, kind, fates, girth }, warnings })
}

/// A garment whose own panels are arranged and sewn afresh. Those that find no place are parked beside the figure.
#[cfg(feature = "app")]
pub(crate) fn sewn_again(garment: &Garment, body: Option<&Body>) -> Result<Imported<Garment>> {
    use crate::pattern::{drafting::panels::add_as, pieces::piece, redraft::redrafted, spots};
    let is_drawn = |panel: &&crate::scene::Panel| garment.pattern.detail_of(panel.id).is_none();
    let drawn: Vec<_> = garment.pattern.panels.iter().filter(is_drawn).collect();
    // A twin is cut again from its panel.
    let firsts: Vec<_> = drawn.iter().filter(|panel| panel.markings.twin.is_none_or(|twin| twin > panel.id)).collect();
    let (mut pieces, mut ids): (Vec<Piece>, Vec<PanelId>) = firsts.iter().map(|panel| (piece(panel), panel.id)).unzip();
    pieces.iter_mut().zip(&firsts).for_each(|(own, panel)| own.label.quantity = panel.markings.twin.map(|_| 2));
    ids.extend(drawn.iter().map(|panel| panel.id));
    let blank = Garment { trims: Vec::new(), table: Default::default(), drape: None, ..garment.clone() };
    let Imported { value: sewn, warnings } = sewn(&blank, &pieces, &vec![Wish::default(); pieces.len()], &ids, body)?;
    let mut pattern = Pattern::clone(&sewn.garment.pattern);
    let left = firsts.iter().zip(&sewn.fates).filter(|own| matches!(own.1, Fate::LeftOut | Fate::Alternative(_)));
    let left: Vec<PanelId> = left.flat_map(|(panel, _)| [Some(panel.id), panel.markings.twin]).flatten().collect();
    drawn
        .into_iter()
        .filter(|panel| left.contains(&panel.id))
        .for_each(|panel| _ = add_as(&mut pattern, panel.clone()));
    spots::park(&mut pattern, &left);
    let mut new = redrafted(
        &Garment { trims: garment.trims.iter().filter(|trim| trim.closure.is_none()).cloned().collect(), ..blank },
        pattern,
    )?;
    new.trims.extend(sewn.garment.trims);
    new.panel_fabrics.extend(sewn.garment.panel_fabrics.into_iter().filter(|own| new.pattern.has_piece(own.0)));
    Ok(Imported { value: new, warnings })
}
