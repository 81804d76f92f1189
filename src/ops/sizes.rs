//! Gives a garment a run of sizes, and puts one of them on.

use super::bodies::{change_body, made_to_measure};
use crate::error::{Error, Result, ensure};
use crate::formats::{Imported, any, registry::Kind};
use crate::mannequin::{self, Landmarks, PRESETS, Preset};
use crate::pattern::grading::{self, graded};
use crate::scene::{EdgeRef, Edit, Garment, GarmentId, GradeRule, PanelPoint, Production, Scene, Size};
use glam::Vec2;
use rayon::prelude::*;
use std::path::Path;
use std::sync::Arc;

/// The sizes that a preset's name or a file of measurements stands for.
pub(crate) fn of_bodies(source: &str) -> Result<Vec<Size>> {
    if let Some(preset) = Preset::find(source) {
        return Ok(vec![grading::size_of(preset)]);
    }
    let (path, presets) = (Path::new(source), PRESETS.map(|preset| preset.name).join(", "));
    ensure!(
        Kind::Measurements.takes(path),
        "there is no body called \"{source}\"; choose from {presets}, or give a file of measurements"
    );
    let names = any::measurements(path)?.names();
    ensure!(names.len() <= Production::MAX_SIZES, "{source}: it has over {} sizes", Production::MAX_SIZES);
    let size = |name: Option<&String>| {
        let body = made_to_measure(path, name.map(String::as_str), None)?.value;
        Ok(Size { name: name.cloned().unwrap_or(body.name), body: body.measurements, outlines: Default::default() })
    };
    if names.len() > 1 { names.par_iter().map(Some).map(size).collect() } else { Ok(vec![size(None)?]) }
}

/// A garment's production with these sizes. One whose sizes came from its file keeps them, and takes only their bodies.
pub(crate) fn with_sizes(garment: &Garment, mut sizes: Vec<Size>, figure: &Landmarks) -> Result<Production> {
    let old = &*garment.production;
    ensure!(garment.modelled().is_none(), "{} is ready-made, so it has no pattern to grade", garment.name);
    if old.sizes.iter().any(|size| !size.outlines.is_empty()) && !sizes.is_empty() {
        ensure!(
            sizes.len() == old.sizes.len() && sizes.iter().all(|size| size.body.is_some()),
            "{} has {} sizes from its file; give a body for each of them, or clear them first",
            garment.name,
            old.sizes.len()
        );
        sizes = old.sizes.iter().zip(sizes).map(|(own, new)| Size { body: new.body, ..own.clone() }).collect();
        return Ok(Production { sizes, ..old.clone() });
    }
    let worn_size = if sizes.iter().any(|size| size.body.is_some()) {
        grading::nearest(&sizes, figure)
    } else {
        sizes.len().saturating_sub(1) / 2
    };
    let rules = if sizes.is_empty() { Vec::new() } else { old.rules.clone() };
    Ok(Production { sizes, worn_size, rules, ..old.clone() })
}

/// The garment with the usual run of bodies for its figure, if it has no sizes of its own.
pub(crate) fn with_a_run(garment: &Garment, figure: &Landmarks) -> Result<Garment> {
    if !garment.production.sizes.is_empty() {
        return Ok(garment.clone());
    }
    Ok(Garment { production: Arc::new(with_sizes(garment, grading::usual_sizes(figure), figure)?), ..garment.clone() })
}

pub(crate) fn find(garment: &Garment, name: &str) -> Result<usize> {
    let sizes = &garment.production.sizes;
    sizes.iter().position(|size| size.name.eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
        let names: Vec<&str> = sizes.iter().map(|size| &*size.name).collect();
        let known = if names.is_empty() {
            "it has no run of sizes".to_owned()
        } else {
            format!("its sizes are {}", names.join(", "))
        };
        Error::new(format!("{} has no size \"{name}\"; {known}", garment.name))
    })
}

/// The name of the size that a garment is in. It is empty if the garment has one size.
pub(crate) fn name_of(garment: &Garment) -> &str {
    garment.production.sizes.get(garment.production.worn_size).map_or("", |size| &size.name)
}

/// The body that a garment in one of its sizes is meant for.
pub(crate) fn figure_of(garment: &Garment, present: &Landmarks) -> Landmarks {
    garment
        .production
        .sizes
        .get(garment.production.worn_size)
        .and_then(|size| size.body.as_ref())
        .map_or(*present, Landmarks::of)
}

/// The garment in each of its sizes, or as it is if it has one. The warnings name the seams that a grade breaks.
pub(crate) fn run(garment: &Garment, figure: &Landmarks) -> Result<Imported<Vec<Garment>>> {
    if garment.production.sizes.is_empty() {
        return Ok(Imported::clean(vec![garment.clone()]));
    }
    let all: Vec<Garment> = (0..garment.production.sizes.len())
        .into_par_iter()
        .map(|size| graded(garment, size, figure))
        .collect::<Result<_>>()?;
    let mut warnings: Vec<String> = all.iter().flat_map(|own| grading::broken_seams(garment, own)).collect();
    warnings.extend(grading::unsewn(garment));
    if all.len() > 1 && all.iter().all(|own| own.pattern.panels == garment.pattern.panels) {
        warnings.push(format!(
            "the sizes of {} are all alike; give them bodies, or give its points grade rules",
            garment.name
        ));
    }
    Ok(Imported { value: all, warnings })
}

/// The edit that puts a garment on in another size, on that size's body if it has one.
pub(crate) fn worn_in(scene: &Scene, id: GarmentId, size: usize) -> Result<Edit> {
    let (garment, figure) =
        (scene.garment(id).ok_or_else(|| Error::new("that garment is gone"))?, Landmarks::of_body(scene.body.as_ref()));
    let (mut new, wanted) = (graded(garment, size, &figure)?, &garment.production.sizes[size]);
    let Some(measurements) = wanted.body.filter(|own| scene.body.is_some() && *own != figure.measurements) else {
        return Ok(Edit::Redraft(Box::new(new)));
    };
    let body = match PRESETS.iter().find(|preset| preset.measurements == measurements) {
        Some(preset) => preset.body()?,
        None => mannequin::generate(&format!("Size {}", wanted.name), measurements)?,
    };
    // It is in its new size already, so the change of body only moves its panels, and a block needs not even that.
    let (mut staged, is_drafted) = (scene.clone(), new.block.is_some());
    new.keeps_size = false;
    staged.apply(Edit::Redraft(Box::new(if is_drafted {
        Garment { drape: None, ..garment.clone() }
    } else {
        new.clone()
    })))?;
    let mut edit = change_body(&staged, Some(body))?;
    if let Edit::SetBody { garments, .. } = &mut edit {
        garments.iter_mut().filter(|own| own.id == id && is_drafted).for_each(|own| *own = new.clone());
    }
    Ok(edit)
}

/// A garment's production with a grade rule at the corner that is nearest to a place. With no step, that rule is removed.
pub(crate) fn with_rule(garment: &Garment, at: PanelPoint, step: Option<Vec2>) -> Result<Production> {
    ensure!(garment.production.sizes.len() > 1, "{} needs a run of sizes before it can have grade rules", garment.name);
    let edges = garment.pattern.panel(at.panel).into_iter().flat_map(|panel| &panel.edges);
    let nearest = edges.min_by(|a, b| a.start.distance(at.flat).total_cmp(&b.start.distance(at.flat)));
    let point = EdgeRef(at.panel, nearest.ok_or_else(|| Error::new("that panel is no longer in the pattern"))?.id);
    let mut production = Production::clone(&garment.production);
    production.rules.retain(|rule| rule.point != point);
    production.rules.extend(step.map(|step| GradeRule { point, step }));
    Ok(production)
}
