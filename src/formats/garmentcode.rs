//! Sewing patterns in the JSON of Korosteleva and Sorkine-Hornung, "GarmentCode: Programming
//! Parametric Sewing Patterns".

use super::Imported;
use crate::disk;
use crate::error::{Error, Result, bail, ensure};
use crate::formats::registry::{Format, Handler};
use crate::geometry::curve::{self, Curve};
use crate::scene::{Edge, EdgeId, EdgeRef, Panel, PanelId, Pattern, Placement, Seam};
use crate::units::{Unit, parse_number};
use glam::{EulerRot, Quat, Vec2, Vec3};
use serde::Deserialize;
use serde_json::Value;
use std::f32::consts::{PI, TAU};
use std::path::Path;

inventory::submit! {
    Format { name: "GarmentCode", extensions: &["json"], handler: Handler::SewnPattern(read) }
}

const MAX_MEGABYTES: u64 = 32;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Properties {
    units_in_meter: Option<f32>,
    curvature_coords: String,
    normalize_panel_translation: bool,
}

#[derive(Deserialize)]
struct FilePanel {
    vertices: Vec<Vec2>,
    edges: Vec<FileEdge>,
    #[serde(default)]
    translation: Vec3,
    /// Degrees about the fixed X, then Y, then Z axis.
    #[serde(default)]
    rotation: Vec3,
}

#[derive(Deserialize)]
struct FileEdge {
    endpoints: [usize; 2],
    #[serde(default)]
    curvature: Value,
}

#[derive(Deserialize)]
struct StitchSide {
    panel: String,
    edge: u32,
}

/// Reads a pattern. If `unit` is given, it overrides the one that the file states.
pub(crate) fn read(path: &Path, unit: Option<Unit>) -> Result<Imported<Pattern>> {
    parse(&disk::read_text(path, MAX_MEGABYTES)?, unit).map_err(|error| error.in_file(path))
}

fn typed<'a, T: Deserialize<'a>>(value: &'a Value) -> Result<T> {
    T::deserialize(value).map_err(Error::new)
}

/// Normalises values that scripts and spreadsheets have altered: `3.0` for an index, `"1,5"` for a number, or padding
/// with spaces.
fn tidy(value: &mut Value) {
    match value {
        Value::String(text) => *value = parse_number(text).map_or_else(|| text.trim().into(), Value::from),
        Value::Array(items) => items.iter_mut().for_each(tidy),
        // A panel's name may look like a number, but must stay a string.
        Value::Object(fields) => fields
            .iter_mut()
            .filter(|(key, field)| *key != "panel" || !field.is_string())
            .for_each(|(_, field)| tidy(field)),
        _ => {}
    }
    if let Some(whole) = value.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < 1e15) {
        *value = Value::from(whole as i64);
    }
}

fn parse(text: &str, unit: Option<Unit>) -> Result<Imported<Pattern>> {
    let mut root: Value = serde_json::from_str(text).map_err(|error| match error.is_eof() {
        true => Error::new(format!("the file is cut short at line {}", error.line())),
        false => Error::new(format!("not a GarmentCode pattern, which is JSON: {error}")),
    })?;
    tidy(&mut root);
    let Some(panels) = root["pattern"]["panels"].as_object() else {
        bail!("not a GarmentCode pattern: it has no \"pattern\" with \"panels\"");
    };
    let properties: Option<Properties> = typed(&root["properties"]).map_err(|error| error.about("properties"))?;
    let properties = properties.unwrap_or_default();
    let mut warnings = Vec::new();
    let scale = match (unit, properties.units_in_meter) {
        (Some(unit), _) => unit.metres(),
        (None, Some(units)) if units > 0.0 => 1.0 / units,
        (None, Some(units)) => bail!("units_in_meter must be above zero, not {units}"),
        (None, None) => {
            warnings.push("the file states no unit, so it was read as centimetres".to_owned());
            Unit::Cm.metres()
        }
    };

    let mut pattern = Pattern::default();
    for (id, (name, value)) in (0..).zip(panels) {
        let panel = typed(value).and_then(|panel| convert(PanelId(id), name, panel, &properties, scale));
        let mut panel = panel.map_err(|error| error.about(format!("panel \"{name}\"")))?;
        warnings.extend(panel.mend_slivers());
        pattern.panels.push(panel);
    }
    let stitches: Option<Vec<Vec<Value>>> =
        typed(&root["pattern"]["stitches"]).map_err(|error| error.about("stitches"))?;
    for (number, stitch) in (1..).zip(stitches.unwrap_or_default()) {
        let seam = seam(&pattern, &stitch).map_err(|error| error.about(format!("seam {number}")))?;
        pattern.seams.push(seam);
    }
    pattern.validate()?;
    Ok(Imported { value: pattern, warnings })
}

fn convert(id: PanelId, name: &str, mut file: FilePanel, properties: &Properties, scale: f32) -> Result<Panel> {
    let mean = match properties.normalize_panel_translation {
        true => file.vertices.iter().sum::<Vec2>() / file.vertices.len() as f32,
        false => Vec2::ZERO,
    };
    file.translation += mean.extend(0.0);
    let mut edges = Vec::new();
    for (index, edge) in file.edges.iter().enumerate() {
        let [Some(&start), Some(&end)] = edge.endpoints.map(|vertex| file.vertices.get(vertex)) else {
            bail!("edge {index} ends at a vertex that does not exist");
        };
        let next = &file.edges[(index + 1) % file.edges.len()];
        ensure!(next.endpoints[0] == edge.endpoints[1], "its outline is open after edge {index}");
        let curve =
            curve(&edge.curvature, start, end, properties).map_err(|error| error.about(format!("edge {index}")))?;
        edges.push(Edge::new(index as u32, (start - mean) * scale, curve));
    }
    let angles = file.rotation.map(f32::to_radians);
    let rotation = Quat::from_euler(EulerRot::ZYX, angles.z, angles.y, angles.x);
    let placement = Placement { translation: file.translation * scale, rotation, curl: 0.0 };
    let mut panel = Panel::new(id, name.to_owned(), placement, edges);
    if panel.area() < 0.0 {
        // A clockwise panel is drawn as seen from the inside. Mirroring it and turning it half round leaves it in the
        // same place, and keeps the direction of every edge and so of every seam.
        for edge in &mut panel.edges {
            edge.start.x = -edge.start.x;
            edge.curve = edge.curve.mirrored();
        }
        panel.placement.rotation = (rotation * Quat::from_rotation_y(PI)).normalize();
    }
    Ok(panel)
}

fn curve(curvature: &Value, start: Vec2, end: Vec2, properties: &Properties) -> Result<Curve> {
    let parameters = &curvature["params"];
    Ok(match (curvature, curvature["type"].as_str().map(str::to_lowercase).as_deref()) {
        (Value::Null, _) => Curve::Line,
        (Value::Array(_), _) if properties.curvature_coords.eq_ignore_ascii_case("absolute") => {
            Curve::Quadratic(curve::relative(start, end, typed(curvature)?))
        }
        (Value::Array(_), _) => Curve::Quadratic(typed(curvature)?),
        (_, Some("quadratic")) => Curve::Quadratic(typed::<[Vec2; 1]>(parameters)?[0]),
        (_, Some("cubic")) => typed(parameters).map(|[first, second]: [Vec2; 2]| Curve::Cubic(first, second))?,
        (_, Some("circle")) => {
            let radius: f32 = typed(&parameters[0])?;
            ensure!(radius > 0.0, "its radius must be above zero");
            let flag = |value: &Value| value.as_bool().map_or_else(|| typed::<f32>(value).map(|n| n != 0.0), Ok);
            let small = 2.0 * (start.distance(end) / 2.0 / radius).min(1.0).asin();
            let sweep = if flag(&parameters[1])? { TAU - small } else { small };
            Curve::Arc(if flag(&parameters[2])? { sweep } else { -sweep })
        }
        _ => bail!("its curvature is not quadratic, cubic or circle"),
    })
}

fn seam(pattern: &Pattern, stitch: &[Value]) -> Result<Seam> {
    let [first, second, flags @ ..] = stitch else {
        bail!("it needs two edges");
    };
    let edge = |value| {
        let side: StitchSide = typed(value)?;
        match pattern.panels.iter().find(|panel| panel.name == side.panel) {
            Some(panel) => Ok(EdgeRef(panel.id, EdgeId(side.edge))),
            None => bail!("it joins panel \"{}\", which does not exist", side.panel),
        }
    };
    ensure!(!flags.iter().any(Value::is_object), "it joins more than two edges");
    let turned = flags.iter().filter_map(Value::as_str).any(|flag| flag.eq_ignore_ascii_case("right_wrong"));
    Ok(Seam { edges: [edge(first)?, edge(second)?], turned })
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    /// A 20 cm square with a half circle on top, and a clockwise square behind it.
    fn sample() -> Value {
        let edges = |top: Value| json!([{"endpoints": [0, 1]}, {"endpoints": [1, 2]}, {"endpoints": [2, 3], "curvature": top}, {"endpoints": [3, 0]}]);
        json!({
            "properties": {"units_in_meter": 100},
            "pattern": {
                "panels": {
                    "front": {
                        "vertices": [[0, 0], [20, 0], [20, 20], [0, 20]],
                        "edges": edges(json!({"type": "circle", "params": [10, 0, 1]})),
                        "translation": [0, 100, 20], "rotation": [90, 90, 0]
                    },
                    "back": {
                        "vertices": [[20, 0], [0, 0], [0, 20], [20, 20]],
                        "edges": edges(json!([0.5, 0.3])),
                        "translation": [0, 100, -20], "rotation": [0, 0, 0]
                    }
                },
                "stitches": [[{"panel": "front", "edge": 1}, {"panel": "back", "edge": 3}]]
            }
        })
    }

    fn refusal(change: impl FnOnce(&mut Value)) -> String {
        let mut file = sample();
        change(&mut file["pattern"]);
        parse(&file.to_string(), None).unwrap_err().to_string()
    }

    #[test]
    fn areas_match_their_closed_forms_in_the_stated_or_chosen_unit() {
        let pattern = parse(&sample().to_string(), None).unwrap().value;
        assert!((pattern.panels[0].area() - (0.04 + PI * 0.01 / 2.0)).abs() < 1e-5);
        // A parabolic segment's area is two thirds of its chord times its height, which is half the control point's.
        assert!((pattern.panels[1].area() - (0.04 + 2.0 / 3.0 * 0.2 * 0.03)).abs() < 1e-5);
        let in_mm = parse(&sample().to_string(), Some(Unit::Mm)).unwrap().value;
        assert!((in_mm.area() * 100.0 / pattern.area() - 1.0).abs() < 1e-4);
    }

    #[test]
    fn panels_turn_about_x_first_and_a_clockwise_one_faces_backwards() {
        let pattern = parse(&sample().to_string(), None).unwrap().value;
        let corner = |panel: &Panel, edge: usize| panel.placement.place(panel.edges[edge].start);
        assert!(corner(&pattern.panels[0], 3).distance(Vec3::new(0.2, 1.0, 0.2)) < 1e-5);
        assert!(corner(&pattern.panels[1], 0).distance(Vec3::new(0.2, 1.0, -0.2)) < 1e-5);
        assert!((pattern.panels[1].placement.rotation * Vec3::Z).distance(Vec3::NEG_Z) < 1e-5);
    }

    #[test]
    fn numbers_saved_as_text_or_with_a_point_read_like_clean_ones() {
        let mut odd = sample();
        odd["properties"]["units_in_meter"] = json!(" 100,0 ");
        odd["pattern"]["stitches"][0][0]["edge"] = json!(1.0);
        odd["pattern"]["panels"]["front"]["edges"][2]["curvature"]["type"] = json!("Circle ");
        assert_eq!(parse(&odd.to_string(), None).unwrap().value, parse(&sample().to_string(), None).unwrap().value);
    }

    #[test]
    fn faults_are_named() {
        let missing = refusal(|pattern| pattern["stitches"][0][1]["edge"] = json!(9));
        assert_eq!(missing, "seam 1 joins edge 9 of panel \"back\", which does not exist");
        assert!(refusal(|pattern| pattern["stitches"][0][1]["panel"] = json!("yoke")).contains("\"yoke\""));
        let crossed = refusal(|pattern| pattern["panels"]["back"]["vertices"][0] = json!([-10, 10]));
        assert!(crossed.starts_with("panel \"back\": its outline crosses itself"), "{crossed}");
        assert!(refusal(|pattern| pattern["panels"]["front"]["edges"] = json!([])).contains("0 edges"));
        assert!(parse(&sample().to_string()[..200], None).unwrap_err().to_string().contains("cut short"));
    }
}
