//! Applies a JSON list of operations to a scene, all or none.

use super::{Operation, Side, apply};
use crate::error::{Error, Result, ensure};
use crate::mannequin::Landmarks;
use crate::ops::details::{self, Addition};
use crate::ops::fabrics::{self, Place, is_same_name};
use crate::ops::sizes;
use crate::ops::{closures, garments};
use crate::pattern::drafting::panels;
use crate::pattern::redraft::{losses, redrafted};
use crate::pattern::{spots, unfold::settle};
use crate::scene::{EdgeRole, Edit, Fabric, Garment, PanelPoint, Pattern, Scene};
use crate::scene::{OwnMeasure, Production};
use glam::Vec2;
use serde::Deserialize;
use serde_json::Value;
use std::sync::Arc;

const MAX_OPERATIONS: usize = 2000;
/// No place or length in a script is more than this many millimetres.
const FURTHEST_MM: f32 = 20_000.0;

/// The operations that are on a garment, or on more than its pattern.
#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "kebab-case", deny_unknown_fields)]
enum OnGarment {
    Panel { name: String, outline_mm: Vec<Vec2> },
    Fabric { name: String },
    Detail { name: String, at_mm: Option<Vec2>, edge: Option<String>, width_mm: Option<f32>, height_mm: Option<f32> },
    Wear { open: bool },
    Grade { at_mm: Vec2, step_mm: Option<Vec2> },
    Measure { name: String, line_mm: [Vec2; 2], tolerance_mm: Option<f32> },
}

fn metres(mm: Vec2) -> Result<Vec2> {
    ensure!(mm.abs().max_element() <= FURTHEST_MM, "a place or a length is over {FURTHEST_MM} mm");
    Ok(mm / 1000.0)
}

fn point(place: Place, mm: Vec2) -> Result<PanelPoint> {
    Ok(PanelPoint { panel: place.main_panel().id, flat: place.main_panel().centre() + metres(mm)? })
}

/// Adds a panel to the garment of this name, or to a new one.
fn add_panel(scene: &mut Scene, on: &str, name: &str, outline: &[Vec2]) -> Result<()> {
    ensure!(
        (3..=2000).contains(&outline.len()) && !name.trim().is_empty(),
        "a panel needs a name, and from 3 to 2000 corners"
    );
    let corners = outline.iter().map(|&mm| metres(mm)).collect::<Result<Vec<_>>>()?;
    let middle = panels::through(&corners).centre();
    let panel = panels::through(&corners.iter().map(|at| at - middle).collect::<Vec<_>>());
    let owner = scene.garments.iter().find(|garment| is_same_name(&garment.name, on));
    let mut pattern = owner.map_or(Pattern::default(), |garment| Pattern::clone(&garment.pattern));
    ensure!(
        owner.is_none_or(|garment| garment.modelled().is_none()),
        "{on} is ready-made, so it has no pattern to add to"
    );
    ensure!(panels::free_name(&pattern, name) == name, "another panel is called \"{name}\"");
    let id = panels::add(&mut pattern, crate::scene::Panel { name: name.to_owned(), ..panel });
    spots::park(&mut pattern, &[id]);
    scene.apply(match owner {
        Some(garment) => Edit::Redraft(Box::new(redrafted(garment, pattern)?)),
        None => Edit::AddGarment(Garment {
            pattern: Arc::new(pattern),
            ..Garment::new(on, Pattern::default(), Fabric::default())
        }),
    })
}

fn with_detail(
    place: Place,
    name: &str,
    at: Vec2,
    role: Option<String>,
    sizes: [Option<f32>; 2],
    figure: &Landmarks,
) -> Result<Garment> {
    let (garment, panel) = (place.garment, place.main_panel());
    let at = settle(&garment.pattern, PanelPoint { panel: panel.id, flat: panel.centre() + metres(at)? });
    let at = at.ok_or_else(|| Error::new(format!("there is no cloth at that place on \"{}\"", panel.name)))?.0;
    let find = |name: String| {
        EdgeRole::ALL
            .into_iter()
            .find(|role| is_same_name(&role.name(), &name))
            .ok_or_else(|| Error::new(format!("there is no edge role \"{name}\"")))
    };
    match Addition::find(name)? {
        Addition::Closure(fastener) => {
            ensure!(role.is_none() && sizes == [None; 2], "a fastening takes only \"at_mm\"");
            closures::added(garment, fastener, at, figure)
        }
        Addition::Detail(kind) => {
            let mut detail = details::placed(garment, kind, at, role.map(find).transpose()?, figure)?;
            for (axis, mm) in sizes.into_iter().enumerate().filter_map(|(axis, mm)| Some((axis, mm?))) {
                let missing = || Error::new(format!("a {} has no {}", kind.spec().name, ["width", "height"][axis]));
                kind.spec().sizes[axis].ok_or_else(missing)?.0.check(mm)?;
                detail.size[axis] = mm / 1000.0;
            }
            details::added(garment, &detail, figure)
        }
    }
}

/// The operation with its places and lengths in metres, in the planes of their panels.
fn in_metres(mut operation: Operation, place: Place) -> Result<Operation> {
    for at in operation.places_mut() {
        *at = place.main_panel().centre() + metres(*at)?;
    }
    for length in operation.lengths_mut() {
        *length = metres(Vec2::splat(*length))?.x;
    }
    if let Operation::Sew { to, .. } = &mut operation {
        for mate in to {
            let panel = place.garment.pattern.panels.iter().find(|panel| is_same_name(&panel.name, &mate.panel));
            if let (Side::Near(at), Some(panel)) = (&mut mate.edge, panel) {
                *at = panel.centre() + metres(*at)?;
            }
        }
    }
    Ok(operation)
}

/// Returns warnings of what it loses.
fn apply_one(scene: &mut Scene, mut value: Value) -> Result<Vec<String>> {
    let fields = value.as_object_mut().ok_or_else(|| Error::new("it is not an object with \"op\" and \"on\""))?;
    let Some(Value::String(on)) = fields.remove("on") else {
        return Err(Error::new("\"on\" must name a garment or a panel"));
    };
    let mirrors = fields
        .remove("mirror")
        .map_or(Some(false), |own| own.as_bool())
        .ok_or_else(|| Error::new("\"mirror\" must be true or false"))?;
    let figure = Landmarks::of_body(scene.body.as_ref());
    let new = if ["panel", "fabric", "detail", "wear", "grade", "measure"].iter().any(|name| value["op"] == *name) {
        ensure!(!mirrors, "it cannot be mirrored");
        match serde_json::from_value(value).map_err(Error::new)? {
            OnGarment::Panel { name, outline_mm } => {
                return add_panel(scene, &on, &name, &outline_mm).map(|()| Vec::new());
            }
            OnGarment::Fabric { name } => {
                let (places, fabric) = (Place::all_named(scene, &on)?, fabrics::fabric_from(name.as_ref())?);
                let edits: Vec<_> = places.iter().map(|place| place.cut_from(fabric.value.clone())).collect();
                return edits.into_iter().try_for_each(|edit| scene.apply(edit)).map(|()| fabric.warnings);
            }
            OnGarment::Detail { name, at_mm, edge, width_mm, height_mm } => with_detail(
                Place::named(scene, &on)?,
                &name,
                at_mm.unwrap_or_default(),
                edge,
                [width_mm, height_mm],
                &figure,
            )?,
            OnGarment::Grade { at_mm, step_mm } => {
                let place = Place::named(scene, &on)?;
                let production =
                    sizes::with_rule(place.garment, point(place, at_mm)?, step_mm.map(metres).transpose()?)?;
                return scene.apply(Edit::SetProduction(place.garment.id, production)).map(|()| Vec::new());
            }
            OnGarment::Measure { name, line_mm: [from, to], tolerance_mm } => {
                let place = Place::named(scene, &on)?;
                let (points, mut production) =
                    (vec![point(place, from)?, point(place, to)?], Production::clone(&place.garment.production));
                ensure!(
                    from != to && !name.trim().is_empty(),
                    "a point of measure needs a name and two different places"
                );
                production.measures.push(OwnMeasure { name, points, tolerance: tolerance_mm.unwrap_or(6.0) / 1000.0 });
                return scene.apply(Edit::SetProduction(place.garment.id, production)).map(|()| Vec::new());
            }
            OnGarment::Wear { open } => closures::worn_open(Place::named(scene, &on)?.garment, open)?,
        }
    } else {
        let (operation, place) = (serde_json::from_value(value).map_err(Error::new)?, Place::named(scene, &on)?);
        apply(place.garment, place.main_panel().id, in_metres(operation, place)?, mirrors, &figure)?.garment
    };
    let old = Place::named(scene, &on)?.garment;
    // Seams are cut, merged and unpicked on purpose here.
    let lost = losses(old, &new)
        .into_iter()
        .filter(|lost| !lost.starts_with("the seam"))
        .map(|lost| format!("{} loses {lost}", old.name))
        .collect();
    scene.apply(Edit::Redraft(Box::new(new))).map(|()| lost)
}

/// Returns the number of operations and any warnings. If one fails, the error names it and the scene is unchanged.
pub(crate) fn run(scene: &mut Scene, text: &str) -> Result<(usize, Vec<String>)> {
    let list = match serde_json::from_str(text).map_err(|error| Error::new(format!("it is not JSON: {error}")))? {
        Value::Array(list) => list,
        _ => return Err(Error::new("it must be a list of operations, in square brackets")),
    };
    ensure!(list.len() <= MAX_OPERATIONS, "it is over the limit of {MAX_OPERATIONS} operations");
    let (mut edited, mut warnings, count) = (scene.clone(), Vec::new(), list.len());
    for (number, value) in (1..).zip(list) {
        let about = format!("operation {number} ({})", value["op"].as_str().unwrap_or("no \"op\""));
        warnings.extend(apply_one(&mut edited, value).map_err(|error| error.about(about))?);
    }
    if edited != *scene {
        edited.apply(garments::unsettle(&edited))?;
    }
    warnings.extend(crate::attachments::off_panel_warnings(&edited));
    *scene = edited;
    Ok((count, warnings))
}
