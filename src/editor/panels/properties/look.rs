//! A fabric's colours, surface and weave.

use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::widgets::{FIELD_WIDTH, colour_button, icon_button, name_field, number, row, small_length};
use crate::editor::{Editor, theme};
use crate::scene::{Look, Scan, Stripe, Structure, Weave};
use bevy_egui::egui::{self, Rect, Sense, Ui, vec2};
use egui_phosphor::regular as icon;

/// A longer list of stripes, or a larger weave, comes from a file and is shown only in part.
const MAX_STRIPES_SHOWN: usize = 24;
const MAX_YARNS_SHOWN: usize = 32;

pub(super) fn colours(ui: &mut Ui, look: &mut Look) {
    if look.scan.is_some() {
        row(ui, "Colour", |ui| colour_button(ui, &mut look.stripes[0].colour, FIELD_WIDTH));
        return;
    }
    let is_woven = look.structure == Structure::Woven;
    let (has_own_weft, was_plain) = (is_woven && !look.weft_stripes.is_empty(), look.stripes.len() == 1);
    let across = look.yarns_per_cm[usize::from(!is_woven)];
    stripes(ui, if has_own_weft { "Warp" } else { "Colour" }, &mut look.stripes, across);
    if has_own_weft {
        stripes(ui, "Weft", &mut look.weft_stripes, look.yarns_per_cm[1]);
    }
    if !is_woven {
        return;
    }
    // A second colour starts as a stripe. The same run both ways makes it a check.
    let is_new_stripe = was_plain && look.stripes.len() > 1;
    let mut is_same = !has_own_weft && !is_new_stripe;
    row(ui, if was_plain { "Weft the same" } else { "Check: weft the same" }, |ui| ui.checkbox(&mut is_same, ""));
    if is_same == has_own_weft {
        look.weft_stripes = if is_same { Vec::new() } else { vec![Stripe { yarns: 1, ..look.stripes[0] }] };
    }
}

fn stripes(ui: &mut Ui, name: &str, stripes: &mut Vec<Stripe>, yarns_per_cm: f32) {
    let (is_plain, mut added, mut removed) = (stripes.len() == 1, false, None);
    for (index, stripe) in stripes.iter_mut().enumerate().take(MAX_STRIPES_SHOWN) {
        row(ui, if index == 0 { name } else { "" }, |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            match index {
                0 => {
                    added = icon_button(ui, icon::PLUS, &format!("Add a {} stripe", name.to_lowercase()), "", false)
                        .clicked()
                }
                _ => {
                    removed = removed
                        .or(icon_button(ui, icon::MINUS, "Remove the stripe", "", false).clicked().then_some(index))
                }
            }
            if !is_plain {
                let width = format!("Yarns in the stripe: {:.1} mm", 10.0 * stripe.yarns as f32 / yarns_per_cm);
                ui.add(egui::DragValue::new(&mut stripe.yarns).range(1..=Look::MAX_YARNS).speed(0.2).suffix(" yarns"))
                    .on_hover_text(width);
            }
            colour_button(ui, &mut stripe.colour, if is_plain { FIELD_WIDTH - 31.0 } else { 36.0 })
        });
    }
    if stripes.len() > MAX_STRIPES_SHOWN {
        ui.weak(format!("and {} more", stripes.len() - MAX_STRIPES_SHOWN));
    }
    if added {
        let yarns = yarns_per_cm.ceil() as u32;
        let is_pale = stripes[stripes.len() - 1].colour.iter().all(|&level| level > 190);
        stripes[0].yarns = if is_plain { yarns } else { stripes[0].yarns };
        stripes.push(Stripe { colour: if is_pale { [40, 48, 80] } else { [240, 238, 232] }, yarns });
    }
    if let Some(index) = removed {
        stripes.remove(index);
    }
}

pub(super) fn surface(ui: &mut Ui, look: &mut Look) {
    use Structure::{Jersey, Leather, Net, Pile, Rib, Woven};
    row(ui, "Structure", |ui| {
        let name = format!("{:?}", look.structure);
        let choices = |ui: &mut Ui| {
            for choice in [Woven, Jersey, Rib, Leather, Pile, Net] {
                ui.selectable_value(&mut look.structure, choice, format!("{choice:?}"));
            }
        };
        egui::ComboBox::from_id_salt("structure").width(FIELD_WIDTH).selected_text(name).show_ui(ui, choices).response
    });
    let names = match look.structure {
        Woven => ["Ends", "Picks"],
        Jersey | Rib => ["Wales", "Courses"],
        Leather | Pile => ["Grain across", "Grain along"],
        Net => ["Cells across", "Cells along"],
    };
    for (name, count) in names.into_iter().zip(&mut look.yarns_per_cm) {
        number(ui, name, count, Look::YARNS_PER_CM);
    }
    number(ui, "Gloss", &mut look.gloss, Look::SHARE);
    number(ui, "Sheen", &mut look.sheen, Look::SHARE);
    number(ui, "Sheerness", &mut look.sheerness, Look::SHEERNESS);
    number(ui, "Yarn roundness", &mut look.roundness, Look::SHARE);
    number(ui, "Yarn twist", &mut look.twist, Look::SHARE);
    number(ui, "Slub", &mut look.slub, Look::SHARE);
    number(ui, "Wash", &mut look.wash, Look::SHARE);
}

pub(super) fn scan(ui: &mut Ui, look: &mut Look, unit: crate::units::Unit) {
    let Some(scan) = &mut look.scan else { return };
    let mut width = scan.size.x;
    small_length(ui, "One repeat", &mut width, Scan::SIZE, unit);
    scan.size *= width / scan.size.x;
    if ui.button("Show yarns instead").clicked() {
        look.scan = None;
    }
}

pub(super) fn weave(editor: &mut Editor, ui: &mut Ui, look: &mut Look) {
    let before = look.weave.clone();
    let regular = look.weave.counts();
    let mut counts = regular.unwrap_or([1; 3]);
    let mut chosen = false;
    ui.horizontal_wrapped(|ui| {
        for (name, basic) in [("Plain", [1, 1, 1]), ("Twill", [2, 2, 1]), ("Satin", [1, 4, 2])] {
            if ui.button(name).clicked() {
                counts = basic;
                chosen = true;
            }
        }
    });
    for (name, count) in ["Weft over", "Then under", "Step"].into_iter().zip(&mut counts).filter(|_| regular.is_some())
    {
        chosen |= whole_number(ui, name, count, 0..=Weave::LARGEST / 2);
    }
    if chosen {
        look.weave = Weave::regular(counts[0], counts[1], counts[2]);
    }

    grid(ui, look);
    let is_net = look.structure == Structure::Net;
    ui.weak(if is_net {
        "A filled square is thread, and an empty one is a hole."
    } else {
        "A filled square has the warp on top."
    });
    if !is_net && !look.weave.holds_together() {
        ui.colored_label(theme::of(ui).warning, "Some yarns are never bound, so a loom could not weave this.");
    }
    let (mut ends, mut picks) = (look.weave.ends(), look.weave.picks());
    if whole_number(ui, "Ends in the repeat", &mut ends, 1..=Weave::LARGEST)
        | whole_number(ui, "Picks in the repeat", &mut picks, 1..=Weave::LARGEST)
    {
        look.weave = Weave::from_fn(ends, picks, |end, pick| look.weave.is_warp_up(end, pick));
    }
    if chosen || look.weave != before && !is_net {
        look.structure = Structure::Woven;
    }
    ui.weak("Weave a tartan from a sett such as K4 R24 K24 Y4:");
    if let Some(sett) = name_field(ui, "sett", "")
        && let Some(woven) = editor.notices.or_tell(look.as_tartan(&sett, &editor.history.scene().swatches))
    {
        *look = woven;
    }
    if ui.button("Import a WIF draft…").clicked() {
        editor.run(Command::Choose(Purpose::ImportFabric));
    }
}

fn whole_number(ui: &mut Ui, name: &str, value: &mut usize, range: std::ops::RangeInclusive<usize>) -> bool {
    let field =
        egui::DragValue::new(value).range(range).clamp_existing_to_range(false).speed(0.05).update_while_editing(false);
    row(ui, name, |ui| ui.add_sized([FIELD_WIDTH / 2.0, theme::ROW - 2.0], field)).changed()
}

/// Point paper: a filled square has the warp on top. The repeat is outlined, and goes on around it.
fn grid(ui: &mut Ui, look: &mut Look) {
    let (weave, colours) = (&look.weave, theme::of(ui));
    let shown = weave.ends().max(weave.picks()).clamp(8, MAX_YARNS_SHOWN);
    let cell = (ui.available_width().min(220.0) / shown as f32).floor();
    let (rect, response) = ui.allocate_exact_size(egui::Vec2::splat(cell * shown as f32), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Weave grid"));
    let corner =
        |end: usize, pick: usize| rect.left_bottom() + vec2(end.min(shown) as f32, -(pick.min(shown) as f32)) * cell;
    for (end, pick) in (0..shown).flat_map(|end| (0..shown).map(move |pick| (end, pick))) {
        let up = if end < weave.ends() && pick < weave.picks() { colours.text } else { colours.faint_text };
        let square = Rect::from_two_pos(corner(end, pick), corner(end + 1, pick + 1)).shrink(0.5);
        ui.painter().rect_filled(square, 1.0, if weave.is_warp_up(end, pick) { up } else { colours.field });
    }
    let repeat = Rect::from_two_pos(corner(0, 0), corner(weave.ends(), weave.picks()));
    ui.painter().rect_stroke(repeat, 0.0, (1.5, colours.accent), egui::StrokeKind::Middle);
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let clicked = (
            ((pointer.x - rect.left()) / cell) as usize % weave.ends(),
            ((rect.bottom() - pointer.y) / cell) as usize % weave.picks(),
        );
        look.weave = Weave::from_fn(weave.ends(), weave.picks(), |end, pick| {
            weave.is_warp_up(end, pick) != ((end, pick) == clicked)
        });
    }
    response.on_hover_text("Click to swap the yarn on top");
}
