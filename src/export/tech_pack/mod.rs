//! The document that goes to the factory. Each garment has its drawings, measurements, construction and materials.

mod line_drawing;
mod order_of_work;
mod pages;
mod tables;

use super::{marker, measurements, patterns, pieces};
use crate::disk;
use crate::error::{Result, ensure};
use crate::formats::pdf::{self, Paper, tiles};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::pattern::allowance::allowance;
use crate::scene::{Garment, Pattern, Scene};
use glam::{Vec2, vec2};
use image::RgbImage;
use line_drawing::{Frame, View};
use pages::Pages;
use std::path::Path;

/// A garment is drawn from a mesh that is at least this fine, in millimetres.
const SPACING_MM: f32 = 14.0;
/// The height in millimetres of the name on a piece in a marker.
const NAME_HEIGHT: f32 = 2.0;

#[cfg(feature = "app")]
fn views(scene: &Scene) -> Result<Vec<RgbImage>> {
    super::picture::front_side_and_back(scene, glam::UVec2::new(640, 720))
}

#[cfg(not(feature = "app"))]
fn views(_: &Scene) -> Result<Vec<RgbImage>> {
    Err(crate::error::Error::new("this build cannot draw"))
}

/// A scene that has only one garment, done up and draped on the body at rest, and the warnings of that drape.
fn alone(scene: &Scene, garment: &Garment) -> Result<(Scene, Vec<String>)> {
    let mut own =
        Scene { garments: vec![garment.clone()], props: Vec::new(), wind: Default::default(), ..scene.clone() };
    let is_posed = scene.body.as_ref().is_some_and(|body| !body.pose.is_rest());
    if garment.modelled().is_some() && garment.drape.is_some() {
        return Ok((own, Vec::new()));
    }
    if let Some(body) = &mut own.body {
        body.set_pose(Default::default());
        body.set_goal(None);
    }
    own.garments[0] = Garment { is_frozen: false, ..crate::ops::closures::worn_open(garment, false)? };
    if is_posed || scene.worn().count() > 1 || own.garments[0].trims != garment.trims {
        own.garments[0].drape = None;
        own.garments[0].pins.clear();
    }
    own.spacing_mm = own.spacing_mm.min(SPACING_MM);
    let warnings = crate::cloth::drape(&mut own, |_| Ok(()))?.warnings;
    Ok((own, warnings))
}

fn title(pages: &mut Pages, garment: &Garment, scene: &Scene) {
    let production = &*garment.production;
    let (page, at) = pages.take(11.0);
    let name = if production.code.trim().is_empty() {
        garment.name.clone()
    } else {
        format!("{}: {}", production.code.trim(), garment.name)
    };
    page.text(at + Vec2::Y * 3.0, 7.5, 0.0, &name);
    let names: Vec<&str> = production.sizes.iter().map(|size| &*size.name).collect();
    let body = scene.body.as_ref().and_then(|body| Some((&body.name, body.measurements?))).map(|(name, m)| {
        let [height, bust, waist, hip] = [m.height, m.bust, m.waist, m.hip].map(|metres| (100.0 * metres).round());
        format!("Fitted on {name}: height {height}, chest {bust}, waist {waist} and hip {hip} cm.")
    });
    let facts = [
        Some(format!("Date: {}.", production.date.trim())).filter(|_| !production.date.trim().is_empty()),
        Some(format!("Main fabric: {}, {:.0} g/m².", garment.fabric.name, garment.fabric.weight_gsm)),
        Some(format!("Sizes: {}. Sample size: {}.", names.join(", "), sizes::name_of(garment)))
            .filter(|_| !names.is_empty()),
        body,
    ];
    pages.paragraph(&facts.into_iter().flatten().collect::<Vec<_>>().join(" "), 0.25);
    if !production.notes.trim().is_empty() {
        pages.heading("Notes", 4.0);
        pages.paragraph(production.notes.trim(), 0.0);
    }
}

/// The front and the back side by side, with the tapes of `rows` on whichever shows more of each.
fn drawings(pages: &mut Pages, heading: &str, garment: &Garment, views: &[View; 2], rows: &[measurements::Row]) {
    let (size, half) = (views[0].bounds.1 - views[0].bounds.0, pages.width() / 2.0);
    let scale = (vec2(half - 2.0, 0.52 * pages.tallest()) / size).min_element();
    pages.heading(heading, scale * size.y + 6.0);
    let (page, at) = pages.take(scale * size.y + 6.0);
    let frames = [0.0, 1.0].map(|side| Frame(at + vec2(side * half + (half - scale * size.x) / 2.0, 5.0), scale));
    for ((view, frame), name) in views.iter().zip(frames).zip(["Front", "Back"]) {
        view.draw(page, frame, garment);
        page.text(frame.0 + vec2(scale * size.x / 2.0 - 3.5, -4.0), 2.8, 0.4, name);
    }
    let mut taken = Vec::new();
    for row in rows {
        let tapes = views.each_ref().map(|view| view.tape(&row.point));
        let [front, back] = tapes.each_ref().map(|parts| parts.iter().map(|part| part.length()).sum::<f32>());
        let side = usize::from(back > 1.3 * front);
        line_drawing::mark(page, frames[side], &row.point.code, &tapes[side], &mut taken);
    }
}

fn is_net(pattern: &Pattern) -> bool {
    pattern.panels.iter().all(|panel| (0..panel.edges.len()).all(|edge| allowance(pattern, panel, edge) == 0.0))
}

fn pattern_pieces(pages: &mut Pages, garment: &Garment) {
    let nests = patterns::nests(&[vec![garment.clone()]]);
    let area: f32 = nests.iter().map(|nest| nest[0].extent().element_product()).sum();
    let (mut pieces, size) = patterns::laid_out(&nests, (0.8 * area).sqrt());
    (1..).zip(&mut pieces).for_each(|(number, piece)| piece.name = number.to_string());
    let reduction = (1000.0 * size / vec2(pages.width(), pages.tallest())).max_element().ceil().max(4.0);
    pages.heading(
        &format!("Pattern pieces at 1:{reduction}, numbered as in the cutting list"),
        1000.0 * size.y / reduction,
    );
    let (page, at) = pages.take(1000.0 * size.y / reduction);
    pieces.iter().for_each(|piece| tiles::draw(page, piece, at, 1000.0 / reduction));
    pages.paragraph("Cut from the full-size pattern, which is sent as a DXF or a PDF file of its own.", 0.4);
}

fn markers(pages: &mut Pages, garment: &Garment, figure: &Landmarks) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let all = marker::unlaid(&[garment], &garment.production.sizes_to_cut, figure).or_else(|error| {
        warnings.push(format!("{error}, so the markers are for one garment"));
        marker::unlaid(&[garment], &[], figure)
    })?;
    for (index, mut own) in all.value.into_iter().enumerate() {
        // A marker of sizes is laid as the editor lays it, and that of one garment as the bill does.
        let effort = if index == 0 && !own.sizes.is_empty() { marker::THOROUGH } else { marker::QUICK };
        if let Err(error) = own.lay(&garment.production.markers, effort) {
            warnings.push(format!("{}: {error}", garment.name));
            continue;
        }
        let size = vec2(own.length(), own.roll.width);
        let scale = (vec2(pages.width(), 0.4 * pages.tallest()) / size).min_element();
        let way = if own.roll.is_one_way { ", one way" } else { "" };
        let sizes = if own.sizes.is_empty() { String::new() } else { format!(", for {}", own.sizes.join(", ")) };
        pages.heading(
            &format!("Marker in {}: {:.2} m at {:.0} mm{way}{sizes}", own.fabric.name, size.x, 1000.0 * size.y),
            scale * size.y,
        );
        let (page, at) = pages.take(scale * size.y);
        page.frame(at, scale * size, 0.15, 0.5);
        for (piece, (name, _)) in own.pieces.iter().enumerate() {
            let outline = own.outline(piece);
            let (min, max) = polygon::bounds(&outline);
            // A letter is about half as wide as it is high.
            let extent = NAME_HEIGHT * vec2(0.5 * name.chars().count() as f32, 1.0);
            if extent.cmplt(scale * (max - min)).all() {
                page.text(at + scale * min.midpoint(max) - extent / 2.0, NAME_HEIGHT, 0.3, name);
            }
            page.line(
                polygon::sides(&outline).map(|side| side.0).chain([outline[0]]).map(|point| at + scale * point),
                (0.15, None),
                0.0,
            );
        }
    }
    Ok(warnings)
}

fn add_garment(pages: &mut Pages, scene: &Scene, garment: &Garment) -> Result<Vec<String>> {
    let figure = Landmarks::of_body(scene.body.as_ref());
    let ((own, mut warnings), run) = (alone(scene, garment)?, sizes::run(garment, &figure)?);
    let (worn, has_pattern) = (&own.garments[0], garment.modelled().is_none());
    warnings.extend(run.warnings);
    pages.turn();
    pages.footer = pieces::style_of(garment).to_owned();
    title(pages, garment, scene);
    match views(&Scene { body: None, floor: false, ..own.clone() }) {
        Ok(views) => {
            let size = vec2(1.0, 720.0 / 640.0) * pages.width() / views.len() as f32;
            let (page, at) = pages.take(size.y + 4.0);
            (0..)
                .zip(&views)
                .try_for_each(|(index, view)| page.picture(view, at + Vec2::X * size.x * index as f32, size))?;
        }
        Err(error) => warnings.push(format!("the pictures are left out: {error}")),
    }
    let rows = measurements::table(garment, &run.value, &figure);
    if let Some(drape) = &worn.drape {
        let views = [1.0, -1.0].map(|sign| View::new(drape, sign));
        drawings(pages, "Seams and stitching", worn, &views, &[]);
        if !rows.is_empty() {
            drawings(pages, "Points of measure", worn, &views, &rows);
        }
    }
    tables::measurements(pages, &rows, &run.value);
    if has_pattern {
        pages.heading("Order of work", 12.0);
        let steps = order_of_work::steps(garment, &crate::pattern::roles::completed(&garment.pattern, &figure));
        (1..).zip(steps).for_each(|(number, step)| pages.paragraph(&format!("{number}. {step}"), 0.0));
        tables::seams(pages, garment, &figure);
        tables::details(pages, garment);
    }
    tables::placements(pages, garment);
    let only = Scene { garments: vec![garment.clone()], ..scene.clone() };
    tables::colourways(pages, &only);
    tables::bill(pages, &only);
    if has_pattern {
        tables::cutting_list(pages, garment);
        let net = is_net(&garment.pattern)
            .then(|| format!("{} has no seam allowances, so its pieces and markers are net", garment.name));
        for warning in net.into_iter().chain(pieces::missing(garment)) {
            pages.paragraph(&format!("{warning}."), 0.0);
            warnings.push(warning);
        }
        pattern_pieces(pages, garment);
        warnings.extend(markers(pages, garment, &figure)?);
    }
    Ok(warnings)
}

/// Writes the tech pack as a PDF, and returns any warnings.
pub(crate) fn export(
    scene: &Scene,
    path: &Path,
    paper: Paper,
    mut report: impl FnMut(&str) -> Result<()>,
) -> Result<Vec<String>> {
    disk::check_writable(path)?;
    ensure!(matches!(paper, Paper::A4 | Paper::Letter), "{}: a tech pack is on A4 or Letter paper", path.display());
    let (mut pages, mut warnings) = (Pages::new(paper.size()), Vec::new());
    for garment in scene.worn() {
        report(&format!("Describing {}", garment.name))?;
        warnings.extend(add_garment(&mut pages, scene, garment)?);
    }
    if scene.worn().next().is_none() {
        pages.paragraph("No garment is shown.", 0.0);
        warnings.push("no garment is shown, so the tech pack is empty".to_owned());
    }
    let file = pdf::to_bytes(&pages.pages, paper, &[]).map_err(|error| error.in_file(path))?;
    Ok([warnings, file.warnings, disk::export(path, &file.value)?].concat())
}
