//! The brush, and the settings of the wrinkles and rigidity that it paints.

use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::tools::BRUSH;
use crate::editor::tools::paint::{Mode, PaintTool};
use crate::editor::widgets::{choice, heading, icon_button, number, small_length, tick};
use crate::editor::{Editor, theme};
use crate::scene::{Edit, Garment, MapKind, Profile, Range, Rigidity, Wrinkling};
use crate::wrinkles::Section;
use bevy_egui::egui::{self, Ui, vec2};
use egui_phosphor::regular as icon;

const SHARE: Range = Range::new("", 0.0, 1.0, "");

pub(in crate::editor) fn brush(editor: &mut Editor, ui: &mut Ui) {
    let (unit, mut command) = (editor.preferences.unit, None);
    let painter = editor.tools.get_mut::<PaintTool>();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (kind, name, about) in [
            (MapKind::Wrinkles, "Wrinkles", "Wrinkles that run the way that you stroke"),
            (MapKind::Rigidity, "Rigidity", "Where prints and weave keep their shape as the cloth stretches"),
            (MapKind::Mask, "Anchor", "Where prints and weave may not slide to make room for a rigid part"),
            (MapKind::WrinkleWidth, "Wrinkle size", "Where wrinkles are wider, or finer"),
            (MapKind::Thinning, "Fewer trims", "Where scattered trims have fewer pieces"),
            (MapKind::Shrinking, "Smaller trims", "Where the pieces of scattered trims are smaller"),
        ] {
            ui.selectable_value(&mut painter.kind, kind, name).on_hover_text(about);
        }
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (mode, symbol, name) in [
            (Mode::Paint, icon::PAINT_BRUSH, "Paint"),
            (Mode::Erase, icon::ERASER, "Erase"),
            (Mode::Smooth, icon::DROP, "Smooth"),
            (Mode::Fill, icon::PAINT_BUCKET, "Fill a panel"),
        ] {
            painter.mode =
                if icon_button(ui, symbol, name, "", painter.mode == mode).clicked() { mode } else { painter.mode };
        }
        ui.separator();
        painter.is_symmetric ^=
            icon_button(ui, icon::FLIP_HORIZONTAL, "Paint both sides", "", painter.is_symmetric).clicked();
        painter.shows_map ^= icon_button(ui, icon::EYE, "Show the map", "", painter.shows_map).clicked();
    });
    small_length(ui, "Brush", &mut editor.tools.brush_width, BRUSH, unit);
    let painter = editor.tools.get_mut::<PaintTool>();
    number(ui, "Amount", &mut painter.strength, SHARE);
    number(ui, "Softness", &mut painter.softness, SHARE);
    let kind = painter.kind;
    if kind == MapKind::WrinkleWidth {
        tick(ui, "Finer, not wider", &mut painter.makes_finer);
    }
    let Some((garment, panel)) =
        editor.selection.panel_or_front(editor.scene()).map(|(garment, panel)| (garment.clone(), panel.id))
    else {
        return;
    };
    heading(ui, &garment.name);
    match kind {
        MapKind::Wrinkles | MapKind::WrinkleWidth => wrinkles(editor, ui, &garment),
        MapKind::Rigidity | MapKind::Mask => rigidity(editor, ui, &garment),
        MapKind::Thinning | MapKind::Shrinking => _ = ui.weak("It acts on pieces that are scattered, or on a drawing."),
    }
    heading(ui, &format!("Map of {}", garment.pattern.panel(panel).map_or("", |panel| &panel.name)));
    ui.horizontal(|ui| {
        for (name, purpose) in [("Import…", Purpose::ImportMap), ("Export…", Purpose::ExportMap)] {
            command = ui.button(name).clicked().then_some(Command::Choose(purpose)).or(command);
        }
        if ui.add_enabled(garment.maps.contains_key(&(kind, panel)), egui::Button::new("Clear")).clicked() {
            editor.edit(Edit::SetMaps(
                garment.id,
                garment.maps.clone().into_iter().filter(|&(key, _)| key != (kind, panel)).collect(),
            ));
        }
    });
    if let Some(command) = command {
        editor.run(command);
    }
}

fn rigidity(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let mut rigidity = garment.rigidity;
    tick(ui, "Keep prints in shape", &mut rigidity.keeps_shape);
    tick(ui, "Stiffen the cloth", &mut rigidity.stiffens);
    number(ui, "Keep orientation", &mut rigidity.orientation, Rigidity::ORIENTATION);
    tick(ui, "More where crowded", &mut rigidity.follows_density);
    if rigidity != garment.rigidity {
        editor.edit(Edit::SetRigidity(garment.id, rigidity));
    }
}

pub(super) fn wrinkles(editor: &mut Editor, ui: &mut Ui, garment: &Garment) {
    let mut wrinkling = garment.wrinkling;
    number(ui, "Strength", &mut wrinkling.strength, Wrinkling::STRENGTH);
    let mut width = wrinkling.width_in(&garment.fabric);
    if small_length(ui, "Wrinkle width", &mut width, Wrinkling::WIDTH, editor.preferences.unit).changed() {
        wrinkling.width = Some(width);
    }
    if wrinkling.width.is_some() && ui.button("Width from the fabric").clicked() {
        wrinkling.width = None;
    }
    let drawn = if let Profile::Drawn(_) = wrinkling.profile {
        wrinkling.profile
    } else {
        Profile::Drawn([1.0, 0.9, 0.5, -0.3, -0.8, -1.0, -1.0])
    };
    let profiles = [(Profile::Sine, "Soft"), (Profile::Crease, "Creased"), (drawn, "Drawn")];
    choice(ui, "Profile", &mut wrinkling.profile, &profiles.map(|(profile, name)| (profile, name.to_owned())), "");
    curve(ui, &mut wrinkling.profile);
    if wrinkling != garment.wrinkling {
        editor.edit(Edit::SetWrinkling(garment.id, wrinkling));
    }
}

/// Plots a wrinkle's profile from a ridge to a valley. A drawn profile has points to drag up and down.
fn curve(ui: &mut Ui, profile: &mut Profile) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 56.0), egui::Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Profile curve"));
    let (colours, inner) = (theme::of(ui), rect.shrink(7.0));
    let place = |t: f32, height: f32| inner.left_center() + vec2(t * inner.width(), -height * inner.height() / 2.0);
    ui.painter().rect_filled(rect, theme::ROUNDING, colours.field);
    let (section, ridge) =
        (Section::of(*profile), if let Profile::Drawn(heights) = profile { heights[0] } else { 1.0 });
    let line = (0..=32)
        .map(|step| step as f32 / 32.0)
        .map(|t| place(t, section.over_valley(t) - section.over_valley(0.0) + ridge));
    ui.painter_at(rect).line(line.collect(), (1.5, colours.text));
    let Profile::Drawn(heights) = profile else { return };
    if let Some(pointer) = response.interact_pointer_pos() {
        let index = (6.0 * (pointer.x - inner.left()) / inner.width()).round().clamp(0.0, 6.0) as usize;
        heights[index] = ((200.0 * (inner.center().y - pointer.y) / inner.height()).round() / 100.0).clamp(-1.0, 1.0);
    }
    (0..7).for_each(|index| {
        _ = ui.painter().circle_filled(place(index as f32 / 6.0, heights[index]), 3.5, colours.accent)
    });
}
