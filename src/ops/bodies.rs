//! Makes bodies from names and files, and refits an outfit from one body to another.

use crate::disk;
use crate::error::{Error, Result, ensure};
use crate::formats::{Imported, any, registry::Kind};
use crate::geometry::rbf::SpaceMap;
use crate::mannequin::{self, Landmarks, PRESETS, Preset, Reading, heels, poses, reshape};
use crate::pattern::blocks::Block;
use crate::pattern::{arrange::placed_bounds, roles};
use crate::scene::{
    Alterations, Body, Choice, Drape, Edit, Feature, Figure, Garment, GarmentMesh, Goal, MEASURES, Measurements,
    Modelled, REFINEMENTS, Role, Scene, Styling,
};
use glam::Vec3;
use rayon::prelude::*;
use std::path::Path;
use std::sync::Arc;

/// Makes a body from a preset's name, a mesh file or a file of measurements. The name `none` gives no body.
pub(crate) fn body_from(source: &Path, reading: Reading) -> Result<Imported<Option<Body>>> {
    let name = source.to_string_lossy();
    if name.eq_ignore_ascii_case("none") {
        return Ok(Imported::clean(None));
    }
    if let Some(preset) = Preset::find(&name) {
        return Ok(Imported::clean(Some(preset.body()?)));
    }
    let presets = PRESETS.map(|preset| preset.name).join(", ");
    ensure!(
        disk::names_a_file(source),
        "there is no body called \"{name}\"; choose from {presets}, none, or give a file"
    );
    let body = if Kind::Measurements.takes(source) {
        made_to_measure(source, None, None)
    } else {
        mannequin::import(source, reading)
    };
    body.map(|body| body.map(Some))
}

/// Generates a mannequin from a file of measurements. `like` supplies the kind of figure and the height if the file
/// lacks them. `size` names one of the file's sizes or people.
pub(crate) fn made_to_measure(path: &Path, size: Option<&str>, like: Option<Measurements>) -> Result<Imported<Body>> {
    let Imported { value: listed, mut warnings } = any::measurements(path)?.choose(size)?;
    let figure = listed.figure.or(like.map(|like| like.figure)).unwrap_or_else(|| {
        let guess = mannequin::likeliest_figure(listed.height, &listed.known, listed.wording);
        let name = guess.name();
        warnings.push(format!("the figure was taken to be a {name}; a row such as figure,{name} says which it is"));
        guess
    });
    let usual_height = || {
        if figure == Figure::Child {
            mannequin::height_of_child(&listed.known)
        } else {
            Preset::USUAL.measurements.height
        }
    };
    let height = listed.height.or(like.map(|like| like.height)).unwrap_or_else(usual_height);
    let mut make = || {
        Measurements::HEIGHT.check(100.0 * height)?;
        listed.known.iter().try_for_each(|&(index, metres)| MEASURES[index].range(height).check(100.0 * metres))?;
        let mut whole = mannequin::completed(Some(figure), height, &listed.known).clamped();
        listed.known.iter().for_each(|&(index, metres)| *(MEASURES[index].field)(&mut whole) = metres);
        warnings.extend(refine(&mut whole, listed.refinements, &listed.known));
        let name = format!("{} {}", disk::stem(path), size.unwrap_or_default());
        mannequin::generate(name.trim_end(), Measurements { is_form: like.is_some_and(|like| like.is_form), ..whole })
    };
    Ok(Imported { value: make().map_err(|error| error.in_file(path))?, warnings })
}

/// Adds the refinements that suit the other measurements, and returns a warning for each that does not. `known` is as
/// [`mannequin::completed`] has it.
fn refine(whole: &mut Measurements, given: [Option<f32>; 4], known: &[(usize, f32)]) -> Vec<String> {
    let mut warnings = Vec::new();
    for (refinement, value) in REFINEMENTS.iter().zip(given).filter_map(|(own, value)| Some((own, value?))) {
        match refinement.range(whole).check(value * refinement.shown_per_unit()) {
            Ok(()) => *(refinement.field)(whole) = Some(value),
            Err(error) => warnings.push(format!("a measurement was left out, since on this figure {error}")),
        }
    }
    // The inseam, the rise and the back length add up to the height of the nape, so one that was not given gives way.
    let is_known = |name: &str| known.iter().any(|&(index, _)| MEASURES[index].name == name);
    let shortfall = |own: &Measurements| own.rise.map_or(0.0, |rise| own.nape() - own.inseam - rise - own.back_length);
    let mut mended = *whole;
    *(if is_known("inseam") { &mut mended.back_length } else { &mut mended.inseam }) += shortfall(whole);
    if !(is_known("inseam") && is_known("back length")) && mended.validate().is_ok() {
        *whole = mended;
    }
    if shortfall(whole).abs() > 0.005 {
        let made = 100.0 * (whole.nape() - whole.waist_level());
        warnings.push(format!("the height, inseam and rise leave {made:.1} cm for the back length, so it has that"));
    }
    warnings
}

/// The edit that shows the body in another way. A dressed figure steps onto new heels in the next simulation.
pub(crate) fn restyle(scene: &Scene, styling: Styling) -> Result<Edit> {
    let body = scene.body.as_ref().ok_or_else(|| Error::new("there is no mannequin to style"))?;
    let is_shod_alike = (styling.heel, styling.shoes) == (body.styling.heel, body.styling.shoes);
    ensure!(is_shod_alike || body.is_a_full_mannequin(), "{} cannot wear shoes; a generated mannequin can", body.name);
    if styling.heel == body.styling.heel {
        return Ok(Edit::SetStyling(styling));
    }
    Styling::HEEL.check(1000.0 * styling.heel)?;
    let is_bare = scene.garments.iter().all(|garment| garment.drape.is_none());
    let body = Body { styling, ..heels::on_heels(body, styling.heel, is_bare) };
    Ok(Edit::SetBody { body: Some(body), garments: Vec::new() })
}

/// Returns the edit that replaces the body. The new body takes the old one's pose and styling, and the garments are refitted to it.
pub(crate) fn change_body(scene: &Scene, mut body: Option<Body>) -> Result<Edit> {
    let figures = [&scene.body, &body].map(|body| Landmarks::of_body(body.as_ref()));
    let mut maps = None;
    if let (Some(old), Some(new)) = (&scene.body, &mut body) {
        let styling = Styling { is_sculpted: new.styling.is_sculpted, heel: new.styling.heel, ..old.styling };
        *new = heels::on_heels(&Body { styling, ..new.clone() }, old.styling.heel, true);
        if !old.pose.is_rest() || scene.garments.iter().any(|garment| garment.drape.is_some()) {
            let standing = new.pose.clone();
            if let Some(pose) = poses::like(new, old) {
                new.set_pose(pose);
            }
            // If the old body was at rest, the new one is posed only to match the drapes, and then returns to its own
            // rest pose.
            new.set_goal(old.pose.is_rest().then_some(Goal::Pose(standing)));
        }
        maps = (!scene.garments.is_empty()).then(|| reshape::between(old, new));
    }
    let refit = |garment: &Garment| {
        let mut refitted = match Block::of(garment).filter(|_| !garment.keeps_size) {
            Some(block) => block.refitted(garment, figures.each_ref()).map_err(|error| error.about(&garment.name))?,
            None => garment.clone(),
        };
        match &maps {
            Some(maps) if garment.pins.is_empty() || garment.block.is_some() => carry(&mut refitted, maps, &figures),
            None if body.is_some() => refitted.drape = refitted.first_drape(),
            _ => {}
        }
        Ok(refitted)
    };
    Ok(Edit::SetBody { garments: scene.garments.par_iter().map(refit).collect::<Result<_>>()?, body })
}

/// Moves a garment's drape and pins from one body to the other, and also the placements of panels that were not
/// redrafted.
fn carry(garment: &mut Garment, [at_rest, as_posed]: &[SpaceMap; 2], [from, to]: &[Landmarks; 2]) {
    let mapped =
        |map: &SpaceMap, positions: &[Vec3]| positions.par_iter().map(|&point| map.apply(point)).collect::<Vec<_>>();
    garment.pins.iter_mut().for_each(|pin| pin.position = as_posed.apply(pin.position));
    let was_as_modelled = garment.is_as_modelled();
    if let Some(drape) = garment.drape.take() {
        let (mut mesh, mut positions) = (drape.mesh.clone(), mapped(as_posed, &drape.positions));
        if let Some(modelled) = drape.mesh.modelled.as_ref().filter(|_| !garment.keeps_size) {
            let regraded = Modelled { positions: mapped(at_rest, &modelled.positions), ..(**modelled).clone() };
            positions = if was_as_modelled { regraded.positions.clone() } else { positions };
            mesh = Arc::new(GarmentMesh { modelled: Some(Arc::new(regraded)), ..(*mesh).clone() });
        }
        garment.drape = Some(Arc::new(Drape { mesh, positions, settled: false }));
    }
    if garment.keeps_size || garment.block.is_none() {
        let known = roles::completed(&garment.pattern, from);
        let panels = &mut Arc::make_mut(&mut garment.pattern).panels;
        let top = panels.iter().map(|panel| placed_bounds(panel).max.y).fold(0.0, f32::max);
        let rise = if top > from.underbust_y { to.nape_y - from.nape_y } else { to.waist_y - from.waist_y };
        for (panel, known) in panels.iter_mut().zip(&known.panels) {
            let centre = placed_bounds(panel).centre();
            let is_sleeve = known.role.is_some_and(Role::is_on_an_arm);
            let out = f32::from(is_sleeve) * (to.shoulder_joint.x - from.shoulder_joint.x) * centre.x.signum();
            let is_beside = centre.z.abs() < 0.5 * from.half_depth;
            let forward = f32::from(!is_beside) * (to.half_depth - from.half_depth) * centre.z.signum();
            panel.placement.translation += Vec3::new(out, rise, forward);
        }
    }
}

/// Drafts the garment's block again with these alterations and options. The result has no drape, so it must be sewn again.
pub(crate) fn altered(
    scene: &Scene,
    garment: &Garment,
    alterations: Alterations,
    options: &[(Feature, Choice)],
) -> Result<Garment> {
    let block = Block::of(garment).ok_or_else(|| Error::new("only a block's length, ease and shape can be altered"))?;
    ensure!(options.is_empty() || garment.style.is_some(), "a basic block has no style options");
    let style = garment.style.map(|style| block.restyled(style, options)).transpose()?;
    block.altered(garment, alterations, style, &Landmarks::of_body(scene.body.as_ref()))
}

/// A sentence for each option that had to change to go with those that were asked for.
pub(crate) fn given_way(old: &Garment, new: &Garment, asked: &[(Feature, Choice)]) -> Vec<String> {
    let [before, after] = [old, new].map(|garment| garment.style.unwrap_or_default());
    let has_changed =
        |&feature: &Feature| before.get(feature) != after.get(feature) && asked.iter().all(|own| own.0 != feature);
    let sentence = |feature: Feature| {
        format!("To go with that, its {} option is now \"{}\".", feature.name(), after.get(feature).name())
    };
    Feature::ALL.into_iter().filter(has_changed).map(sentence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;
    use crate::scene::{Fabric, PanelId, PanelPoint, Pin, Placement};
    use glam::Vec2;

    #[test]
    fn a_saved_block_with_a_panel_that_is_no_longer_drafted_can_be_altered() {
        let mut skirt = Block::find("skirt").unwrap().basic(&Landmarks::of_body(None)).unwrap();
        let (kept, gone) = (skirt.pattern.panels[0].id, PanelId(999));
        let mut pocket = swatch(Vec2::splat(0.1), Placement::default()).panels.remove(0);
        pocket.id = gone;
        Arc::make_mut(&mut skirt.pattern).panels.push(pocket);
        let pin = |panel: PanelId| Pin { at: PanelPoint { panel, flat: Vec2::ZERO }, position: Vec3::Y };
        skirt.pins = vec![pin(kept), pin(gone)];
        skirt.panel_fabrics.insert(gone, Fabric::default());
        let mut scene = Scene::new(None);
        scene.apply(Edit::AddGarment(skirt)).unwrap();

        let longer = altered(&scene, &scene.garments[0], Alterations([0.05, 0.0, 0.0, 0.0, 0.0]), &[]).unwrap();
        scene.apply(Edit::Redraft(Box::new(longer))).unwrap();
        assert_eq!(scene.garments[0].pins, vec![pin(kept)]);
        assert!(scene.garments[0].panel_fabrics.is_empty());
    }
}
