//! A garment's run of sizes, its nest, and the grade rules at its corners.

use super::{Canvas, Figures, WIDTH, editing};
use crate::editor::commands::Command;
use crate::editor::exports::ExportKind;
use crate::editor::jobs::Kind;
use crate::editor::widgets::{name_field, small_length, tick};
use crate::editor::{Editor, simulation, theme};
use crate::formats::pdf::tiles::SIZE_COLOURS;
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::ops::sizes;
use crate::pattern::grading;
use crate::scene::{EdgeRef, Edit, Garment, GradeRule, Production, Size};
use bevy_egui::egui::{self, Ui};
use glam::Vec2;

const HEIGHT: f32 = 290.0;

fn set_sizes(editor: &mut Editor, garment: &Garment, all: Vec<Size>) {
    let production = sizes::with_sizes(garment, all, &Landmarks::of_body(editor.scene().body.as_ref()));
    if let Some(production) = editor.notices.or_tell(production) {
        editor.edit(Edit::SetProduction(garment.id, production));
    }
}

fn wear(editor: &mut Editor, garment: &Garment, size: usize) {
    simulation::store_drapes(editor);
    let (scene, id, label) =
        (editor.scene().clone(), garment.id, format!("Putting on size {}", garment.production.sizes[size].name));
    editor.jobs.start(
        Kind::Body,
        label,
        move |_| Ok((sizes::worn_in(&scene, id, size)?, scene)),
        |editor, (edit, before)| {
            if *editor.scene() != before {
                editor.notices.warn(&["The scene was changed meanwhile, so the size was not.".to_owned()]);
            } else if editor.edit(edit) && !editor.simulation.is_running() {
                editor.run(Command::Simulate);
            }
        },
    );
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui, garment: &Garment, figures: Option<&Figures>) {
    let (production, figure) = (&*garment.production, Landmarks::of_body(editor.scene().body.as_ref()));
    if production.sizes.iter().all(|size| size.outlines.is_empty()) {
        ui.horizontal_wrapped(|ui| {
            ui.label("Grade for these bodies");
            let usual = grading::usual_sizes(&figure);
            let mut chosen: Vec<bool> = usual.iter().map(|size| production.sizes.contains(size)).collect();
            if usual
                .iter()
                .zip(&mut chosen)
                .filter_map(|(size, is_on)| ui.checkbox(is_on, &size.name).changed().then_some(()))
                .count()
                > 0
            {
                // The size that it is worn in is always among them.
                chosen[grading::nearest(&usual, &figure)] |= chosen.contains(&true) && production.sizes.is_empty();
                set_sizes(
                    editor,
                    garment,
                    usual.into_iter().zip(chosen).filter(|own| own.1).map(|own| own.0).collect(),
                );
            }
        });
        ui.horizontal(|ui| {
            ui.label("Or name sizes to grade by rules");
            let named: Vec<&str> =
                production.sizes.iter().filter(|size| size.body.is_none()).map(|size| &*size.name).collect();
            if let Some(text) = name_field(ui, "size names", &named.join(", ")) {
                let size = |name: &str| Size { name: name.to_owned(), body: None, outlines: Default::default() };
                set_sizes(editor, garment, text.split([',', ' ']).filter(|name| !name.is_empty()).map(size).collect());
            }
        });
    }
    if production.sizes.is_empty() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        ui.label("Worn in");
        for (index, size) in production.sizes.iter().enumerate() {
            if ui.selectable_label(index == production.worn_size, format!("Size {}", size.name)).clicked() {
                wear(editor, garment, index);
            }
        }
        if ui.button("Picture the run…").clicked() {
            editor.run(Command::Prepare(ExportKind::SizeRun));
        }
    });
    nest(editor, ui, garment, figures.map_or(&[][..], |own| &own.run));
    let (point, unit) = (
        editor.panels.production.point.filter(|&point| garment.pattern.locate(point).is_some()),
        editor.preferences.unit,
    );
    editing(editor, garment, |production| {
        tick(ui, "Prints, patches and embroidery grow with the size", &mut production.scales_decoration);
        let Some(point) = point else {
            ui.weak("Click a corner to give it a grade rule. Rules take the place of grading by body.");
            return;
        };
        let old = production.rules.iter().position(|rule| rule.point == point);
        let mut step = old.map_or(Vec2::ZERO, |index| production.rules[index].step);
        let mut is_changed = small_length(ui, "Right, for each size up", &mut step.x, Production::STEP, unit).changed();
        is_changed |= small_length(ui, "Up, for each size up", &mut step.y, Production::STEP, unit).changed();
        match old {
            Some(index) if ui.button("Remove this rule").clicked() => _ = production.rules.remove(index),
            Some(index) => production.rules[index].step = step,
            None if ui.button("Hold it still").clicked() || is_changed => {
                production.rules.push(GradeRule { point, step })
            }
            None => {}
        }
    });
}

/// Draws each panel in all its sizes.
fn nest(editor: &mut Editor, ui: &mut Ui, garment: &Garment, run: &[Garment]) {
    let panels = &garment.pattern.panels;
    let outlines: Vec<Vec<(usize, Vec<Vec2>)>> = panels
        .iter()
        .map(|panel| {
            let sizes = run.iter().enumerate().filter_map(|(size, own)| Some((size, own.pattern.panel(panel.id)?)));
            // A block's panels are drawn at their height on the body, so its sizes are centred on each other.
            let centred = |(size, own): (usize, &crate::scene::Panel)| {
                let shift = if run[size].block.is_some() { panel.centre() - own.centre() } else { Vec2::ZERO };
                (size, own.outline().into_iter().map(|at| at + shift).collect())
            };
            sizes.map(centred).chain([(usize::MAX, panel.outline())]).collect()
        })
        .collect();
    let bounds: Vec<(Vec2, Vec2)> = outlines
        .iter()
        .map(|own| polygon::bounds(&own.iter().flat_map(|own| own.1.clone()).collect::<Vec<_>>()))
        .collect();
    let extents: Vec<Vec2> = bounds.iter().map(|(min, max)| max - min).collect();
    let corners = polygon::shelved(
        &extents,
        (1.5 * extents.iter().map(|own| own.element_product()).sum::<f32>() * WIDTH / HEIGHT).sqrt(),
        0.03,
    );
    let whole = corners.iter().zip(&extents).map(|(corner, extent)| corner + extent).fold(Vec2::splat(0.01), Vec2::max);
    let (canvas, response) = Canvas::new(ui, "Nest", (Vec2::ZERO, whole), HEIGHT);
    let (colours, mut points) = (theme::of(ui), Vec::new());
    for (index, panel) in panels.iter().enumerate() {
        let shift = corners[index] - bounds[index].0;
        for (size, outline) in &outlines[index] {
            let own = theme::cloth(SIZE_COLOURS[1 + size % (SIZE_COLOURS.len() - 1)]).lerp_to_gamma(colours.text, 0.25);
            let stroke = if *size == usize::MAX { (1.3, colours.text) } else { (1.0, own) };
            canvas.outline(ui, &outline.iter().map(|at| at + shift).collect::<Vec<_>>(), stroke);
        }
        let edges = panel.edges.iter().filter(|edge| !edge.continues && garment.pattern.detail_of(panel.id).is_none());
        points.extend(edges.map(|edge| (EdgeRef(panel.id, edge.id), canvas.place(edge.start + shift))));
    }
    if let Some(pos) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let near = points.iter().filter(|own| own.1.distance(pos) < 12.0);
        editor.panels.production.point =
            near.min_by(|a, b| a.1.distance(pos).total_cmp(&b.1.distance(pos))).map(|own| own.0);
    }
    for (point, pos) in points {
        let (is_chosen, has_rule) = (
            editor.panels.production.point == Some(point),
            garment.production.rules.iter().any(|rule| rule.point == point),
        );
        let colour: egui::Color32 = if is_chosen || has_rule { colours.accent } else { colours.text };
        ui.painter().circle_filled(
            pos,
            if is_chosen {
                4.5
            } else if has_rule {
                3.0
            } else {
                1.5
            },
            colour,
        );
    }
}
