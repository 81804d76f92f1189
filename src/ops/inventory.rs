//! Lists what a scene holds, in the names and the coordinates that scripts use.

use crate::attachments::{PlacedTrim, is_off_panel};
use crate::geometry::polygon;
use crate::mannequin::{Landmarks, tapes};
use crate::pattern::drafting::{darts::darts, seams::joins};
use crate::pattern::{allowance::allowance, openings::Opening, roles};
use crate::scene::{Body, EdgeRef, Feature, Garment, MEASURES, Panel, Pattern, REFINEMENTS, Scene, Style};
use glam::Vec2;
use serde_json::{Value, json};

/// Millimetres, to a hundredth.
fn mm(metres: f32) -> f64 {
    (1e5 * f64::from(metres)).round() / 100.0 + 0.0
}

fn panel_list(garment: &Garment, figure: &Landmarks) -> Vec<Value> {
    let pattern = roles::completed(&garment.pattern, figure);
    let describe = |panel: &Panel| {
        let (centre, (min, max)) = (panel.centre(), polygon::bounds(&panel.outline()));
        let place = |at: Vec2| (at - centre).to_array().map(mm);
        let edge = |index: usize| {
            let (own, line) = (EdgeRef(panel.id, panel.edges[index].id), panel.edge_line(index));
            json!({
                "edge": own.1.0,
                "role": pattern.edge_role(own).name(),
                "from_mm": place(line.at(0.0)),
                "middle_mm": place(line.at(0.5)),
                "to_mm": place(line.at(1.0)),
                "length_mm": mm(line.length()),
                "allowance_mm": mm(allowance(&pattern, panel, index)),
                "sewn": pattern.seams.iter().any(|seam| seam.edges.contains(&own)),
            })
        };
        json!({
            "name": panel.name,
            "role": panel.role.map(|role| format!("{role:?}").to_lowercase()),
            "fabric": garment.fabric_of(panel.id).name,
            "ply": panel.ply,
            "area_m2": panel.area(),
            "size_mm": (max - min).to_array().map(mm),
            "edges": (0..panel.edges.len()).map(edge).collect::<Vec<_>>(),
            "dart_tips_mm": darts(&pattern, panel).iter().map(|dart| place(dart.points[1])).collect::<Vec<_>>(),
        })
    };
    pattern.panels.iter().map(describe).collect()
}

fn seam_list(pattern: &Pattern) -> Vec<Value> {
    let describe = |join: crate::pattern::drafting::seams::Join| {
        let edges =
            |side: usize| join.seams.iter().map(|&seam| pattern.seams[seam].edges[side].1.0).collect::<Vec<_>>();
        json!({
            "panels": join.sides.map(|side| pattern.panel(side.panel).map(|panel| &panel.name)),
            "edges": [edges(0), edges(1)],
            "lengths_mm": join.sides.map(|side| mm(side.length)),
        })
    };
    joins(pattern).into_iter().map(describe).collect()
}

pub(crate) fn figure(body: Option<&Body>) -> Option<&'static str> {
    Some(body?.measurements?.figure.name())
}

pub(crate) fn measurements_cm(body: Option<&Body>) -> Value {
    let Some(mut own) = body.and_then(|body| body.measurements) else { return Value::Null };
    let lengths = REFINEMENTS.iter().filter(|one| !one.is_an_angle());
    let refinements: Vec<_> = lengths.filter_map(|one| Some((one.name, one.given(&own)?))).collect();
    let all =
        [("height", own.height)].into_iter().chain(MEASURES.map(|measure| (measure.name, *(measure.field)(&mut own))));
    Value::Object(
        all.chain(refinements)
            .map(|(name, metres)| (name.replace(' ', "_"), json!((1000.0 * f64::from(metres)).round() / 10.0)))
            .collect(),
    )
}

fn options(style: Style) -> Value {
    Value::Object(Feature::ALL.into_iter().map(|own| (own.name().to_owned(), json!(style.get(own).name()))).collect())
}

/// What a scene holds, as text and as JSON.
pub(crate) fn of_scene(scene: &Scene) -> (String, Value) {
    let body = scene.body.as_ref().map(|body| body.name.as_str());
    let mut lines = vec![format!("A scene on {}, at {} mm spacing", body.unwrap_or("no body"), scene.spacing_mm)];
    let mut garments = Vec::new();
    for garment in &scene.garments {
        let (drape, panels) = (garment.drape.as_deref(), garment.pattern.panels.len());
        let state = drape.map_or("not sewn", |drape| if drape.settled { "settled" } else { "draped" });
        lines.push(format!("  {}: {panels} panels in {}, {state}", garment.name, garment.fabric.name));
        let mut trims = Vec::new();
        for trim in &garment.trims {
            let (pieces, is_off_panel) = (PlacedTrim::of(trim, garment).count(), is_off_panel(trim, &garment.pattern));
            lines.push(format!("    {}: {pieces}", trim.name));
            trims.push(json!({ "name": trim.name, "pieces": pieces, "off_panel": is_off_panel }));
        }
        let details: Vec<&str> = garment.pattern.details.iter().map(|detail| detail.name()).collect();
        lines.extend(details.iter().map(|name| format!("    {name}")));
        let fasteners: Vec<_> = Opening::all(garment).into_iter().flat_map(|opening| opening.fasteners).collect();
        let undone = fasteners.iter().filter(|own| own.is_undone).count() as f32;
        garments.push(json!({
            "details": details,
            "options": garment.style.filter(|_| garment.block.is_some()).map(options),
            "open": (!fasteners.is_empty()).then(|| undone / fasteners.len() as f32),
            "trims": trims,
            "name": garment.name,
            "fabric": garment.fabric.name,
            "panels": panels,
            "seams": joins(&garment.pattern).len(),
 "panel_list": garment.modelled().is_none().then(|| panel_list(garment, &Landmarks::of_body(scene.body.as_ref()))),
 "seam_list": garment.modelled().is_none().then(|| seam_list(&garment.pattern)),
            "pins": garment.pins.len(),
            "prints": garment.prints.len(),
            "vertices": drape.map(|drape| drape.positions.len()),
            "settled": drape.is_some_and(|drape| drape.settled),
        }));
    }
    let clips = scene.body.iter().flat_map(|body| &body.rig).flat_map(|rig| &rig.clips);
    let animations: Vec<&str> = clips.map(|clip| &*clip.name).collect();
    lines.extend(animations.iter().map(|name| format!("  animation: {name}")));
    let tapes = scene.body.iter().flat_map(tapes::on).map(|tape| (tape.name.replace(' ', "_"), json!(tape.points)));
    let json = json!({
        "body": body,
        "figure": figure(scene.body.as_ref()),
        "measurements_cm": measurements_cm(scene.body.as_ref()),
        "tapes": tapes.collect::<serde_json::Map<_, _>>(),
        "animations": animations,
        "spacing_mm": scene.spacing_mm,
        "garments": garments,
    });
    (lines.join("\n"), json)
}
