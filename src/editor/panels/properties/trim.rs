//! A trim's settings, or those of the one that is about to be sewn on.

use crate::attachments::is_off_panel;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::tools::BRUSH;
use crate::editor::tools::trim::{TrimTool, Way};
use crate::editor::trims::Part;
use crate::editor::widgets::{
    self, ANGLE, FIELD_WIDTH, choice, colour_button, count, heading, icon_button, number, row, section, small_length,
    tick,
};
use crate::editor::{Editor, theme, trims};
use crate::pattern::{route, unfold};
use crate::scene::{Arrangement, Density, Edit, Finish, Hold, Pattern, Range, Route, Scatter, Trim, TrimKind};
use crate::units::Unit;
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular as icon;

const SHARE: Range = Range::new("", 0.0, 100.0, "%");

pub(super) fn selected(editor: &mut Editor, ui: &mut Ui) {
    let Some((garment, index, old)) = editor
        .selection
        .trim(editor.history.scene())
        .map(|(garment, index, trim)| (garment.clone(), index, trim.clone()))
    else {
        return;
    };
    let (unit, mut trim) = (editor.preferences.unit, Trim::clone(&old));
    if let Some(name) = widgets::name_field(ui, ("trim", garment.id, index), &trim.name) {
        trim.name = name;
    }
    if is_off_panel(&trim, &garment.pattern) {
        ui.colored_label(theme::of(ui).warning, format!("{} It is off its panel.", icon::WARNING));
        if !trim.arrangement.points().is_empty() && ui.button("Bring it back").clicked() {
            return trims::bring_trim_back(editor);
        }
    }
    let (mut command, mut tally) = (None, None);
    ui.horizontal(|ui| {
        for (symbol, name, keys, does) in [
            (icon::FLIP_HORIZONTAL, "Mirror to the other side", "M", Command::Mirror),
            (icon::COPY, "Duplicate", "Ctrl+D", Command::Duplicate),
            (icon::TRASH, "Delete", "Delete", Command::Delete),
        ] {
            command = icon_button(ui, symbol, name, keys, false).clicked().then_some(does).or(command);
        }
        command = super::make_rigid(editor, ui).or(command);
        if let Some((stitches, metres)) = editor.shown.laid(garment.id, index).and_then(|laid| laid.tally()) {
            command = icon_button(ui, icon::EXPORT, "Export as DST", "", false)
                .clicked()
                .then_some(Command::Choose(Purpose::Export("dst")))
                .or(command);
            tally = Some(format!("{stitches} stitches, {metres:.1} m of thread"));
        } else if let Some(pieces) = editor
            .shown
            .laid(garment.id, index)
            .map(|laid| laid.count())
            .filter(|&pieces| pieces > 1 && trim.hold != Hold::Curve && !trim.kind.replaces_cloth())
        {
            ui.weak(format!("{pieces} pieces"));
        }
    });
    if let Some(tally) = tally {
        ui.weak(tally);
    }
    if let Some(closure) = &mut trim.closure {
        super::detail::closure(ui, closure);
    }
    let wanted = look(ui, &mut trim, unit);
    command = command.or(wanted.map(|part| Command::Choose(Purpose::ImportForTrim(part))));
    arrangement(ui, &mut trim, &garment.pattern, unit);
    if trim.can_fade() {
        super::motif::fade(ui, &mut trim);
    }
    let mut smoothing = garment.trim_smoothing;
    section(ui, "More", false, |ui| {
        more(ui, &mut trim, unit);
        if trim.spin != 0.0 {
            tick(ui, "Play the spin", &mut editor.panels.viewport.plays_spin);
        }
        small_length(ui, "Even out folds", &mut smoothing, Trim::SMOOTHING, unit).on_hover_text(
            "All this garment's trims lean as if the cloth were smoothed over this distance, so tall ones cross less.",
        );
    });
    if trim != *old {
        editor.edit(Edit::SetTrim(garment.id, index, trim));
    } else if smoothing != garment.trim_smoothing {
        editor.edit(Edit::SetTrimSmoothing(garment.id, smoothing));
    }
    if let Some(command) = command {
        editor.run(command);
    }
}

pub(in crate::editor) fn tool(editor: &mut Editor, ui: &mut Ui) {
    let tool = editor.tools.get::<TrimTool>();
    let brushed = tool
        .brushed_trim(editor)
        .filter(|_| tool.way == Way::Brush)
        .zip(editor.selection.trim(editor.history.scene()).map(|(.., trim)| trim.clone()));
    let (unit, tool) = (editor.preferences.unit, editor.tools.get_mut::<TrimTool>());
    if let Some((_, trim)) = &brushed
        && let Arrangement::Scatter(scatter) = &trim.arrangement
    {
        tool.sample = Trim::clone(trim);
        tool.scatter = scatter.clone();
    }
    heading(ui, &tool.sample.name);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (way, symbol, name) in [
            (Way::Place, icon::MAP_PIN, "Place one"),
            (Way::Outline, icon::POLYGON, "Draw its outline"),
            (Way::Row, icon::DOTS_THREE_OUTLINE_VERTICAL, "A row"),
            (Way::Draw, icon::BEZIER_CURVE, "Draw a line"),
            (Way::Edge, icon::PATH, "Follow a seam or hem"),
            (Way::Fill, icon::PAINT_BUCKET, "Fill a panel"),
            (Way::Region, icon::LASSO, "Fill a region"),
            (Way::Brush, icon::PAINT_BRUSH, "Brush on"),
        ] {
            if Way::all_for(&tool.sample).contains(&way)
                && Way::all_for(&tool.sample).len() > 1
                && icon_button(ui, symbol, name, "", tool.way == way).clicked()
            {
                tool.way = way;
                tool.sketch = None;
            }
        }
    });
    match tool.way {
        Way::Row => _ = count(ui, "Count", &mut tool.in_a_row, 1000),
        Way::Brush => _ = small_length(ui, "Brush", &mut editor.tools.brush_width, BRUSH, unit),
        _ => {}
    }
    let tool = editor.tools.get_mut::<TrimTool>();
    let size = tool.sample.size;
    let wanted = look(ui, &mut tool.sample, unit);
    if let Density::Spacing(spacing) = &mut tool.scatter.density {
        *spacing =
            (*spacing * (tool.sample.size / size)).clamp(Scatter::SPACING.min / 1000.0, Scatter::SPACING.max / 1000.0);
    }
    if matches!(tool.way, Way::Fill | Way::Region | Way::Brush) && !tool.sample.kind.replaces_cloth() {
        scatter(ui, &mut tool.scatter, unit);
    }
    if tool.sample.kind == TrimKind::Model {
        hold(ui, &mut tool.sample, true);
    }
    let mut is_tiled = tool.sample.kind == TrimKind::Tile;
    if tool.sample.model.is_some()
        && tool.sample.motif.is_none()
        && row(ui, "In place of the cloth", |ui| ui.checkbox(&mut is_tiled, "")).changed()
    {
        crate::ops::trims::set_tiled(&mut tool.sample, is_tiled);
    }
    section(ui, "More", false, |ui| more(ui, &mut tool.sample, unit));
    if !Way::all_for(&tool.sample).contains(&tool.way) {
        tool.way = Way::all_for(&tool.sample)[0];
    }
    if let Some(((id, index), old)) = brushed {
        let trim = Trim { arrangement: Arrangement::Scatter(tool.scatter.clone()), ..tool.sample.clone() };
        if trim != *old && trim.hold != Hold::Curve {
            editor.edit(Edit::SetTrim(id, index, trim));
        }
    }
    if let Some(part) = wanted {
        editor.run(Command::Choose(Purpose::ImportForTrim(part)));
    }
}

/// Returns the part for which a file is to be chosen, if its button was clicked.
fn look(ui: &mut Ui, trim: &mut Trim, unit: Unit) -> Option<Part> {
    super::embroidery::lettering(ui, trim, unit);
    let (spec, sizes) = (trim.kind.spec(), trim.size_range());
    small_length(ui, spec.measure, &mut trim.size, sizes, unit);
    if let Some(embroidery) = &mut trim.embroidery {
        let unit = if unit == Unit::In { unit } else { Unit::Mm };
        row(ui, "Height", |ui| {
            ui.weak(format!("{} {}", unit.number(embroidery.artwork.height * trim.size * trim.aspect), unit.symbol()))
        });
        number(ui, "Angle", &mut trim.angle_degrees, ANGLE);
        tick(ui, "Flipped", &mut trim.flipped);
        let finishes = [(Finish::Thread, "Rayon"), (Finish::Twill, "Cotton"), (Finish::Metal, "Metallic")];
        choice(ui, "Thread", &mut trim.finish, &finishes.map(|(finish, name)| (finish, name.to_owned())), "");
        super::embroidery::hoop(ui, embroidery, unit);
        super::embroidery::threads(ui, embroidery);
        for warning in crate::embroidery::warnings(trim) {
            ui.colored_label(theme::of(ui).warning, format!("{} {warning}.", icon::WARNING));
        }
        return None;
    }
    if trim.hold != Hold::Curve || !trim.aligned || trim.motif.is_some() {
        number(ui, "Angle", &mut trim.angle_degrees, ANGLE);
    }
    if trim.cut_from().is_none() {
        colours(ui, if trim.model.is_some() { "Tint" } else { "Colour" }, &mut trim.colours);
    }
    if let Some((name, _)) = spec.accent {
        row(ui, name, |ui| colour_button(ui, &mut trim.accent, FIELD_WIDTH));
    }
    if trim.model.is_none() && trim.cut_from().is_none() {
        let finishes =
            <Finish as clap::ValueEnum>::value_variants().iter().map(|&finish| (finish, format!("{finish:?}")));
        choice(ui, "Finish", &mut trim.finish, &finishes.collect::<Vec<_>>(), "");
    }
    if matches!(trim.kind, TrimKind::Fur | TrimKind::Fringe) {
        number(ui, "Droop", &mut trim.droop, Trim::DROOP);
    }
    let wanted = match trim.kind {
        TrimKind::Patch => super::patch::show(ui, trim, unit),
        TrimKind::Stockinette => super::knitting::chart(ui, trim),
        _ => None,
    };
    super::motif::drawing(ui, trim, unit).or(wanted)
}

fn colours(ui: &mut Ui, name: &str, colours: &mut Vec<[u8; 3]>) {
    for index in 0..colours.len() {
        let (is_first, can_add) = (index == 0, colours.len() < Trim::MAX_COLOURS);
        let mut is_clicked = false;
        row(ui, if is_first { name } else { "Mixed with" }, |ui| {
            let button = colour_button(ui, &mut colours[index], FIELD_WIDTH);
            let (symbol, does) =
                if is_first { (icon::PLUS, "Mix in another colour") } else { (icon::MINUS, "Take this colour out") };
            is_clicked = (can_add || !is_first) && icon_button(ui, symbol, does, "", false).clicked();
            button
        });
        if is_clicked {
            return if is_first {
                colours.push(colours[colours.len() - 1].map(|level| level / 2))
            } else {
                _ = colours.remove(index)
            };
        }
    }
}

fn hold(ui: &mut Ui, trim: &mut Trim, may_run: bool) {
    let holds = [(Hold::Point, "Rigid"), (Hold::Area, "Supple"), (Hold::Curve, "As a braid")]
        .map(|(hold, name)| (hold, name.to_owned()));
    if choice(ui, "Sewn on", &mut trim.hold, &holds[..2 + usize::from(may_run)], "") {
        trim.aligned = trim.hold == Hold::Curve;
    }
}

fn scatter(ui: &mut Ui, scatter: &mut Scatter, unit: Unit) {
    match &mut scatter.density {
        Density::Spacing(spacing) => small_length(ui, "Spacing", spacing, Scatter::SPACING, unit),
        Density::Count(pieces) => count(ui, "Count", pieces, Trim::MAX_PIECES),
    };
    tick(ui, "In rows", &mut scatter.in_rows);
    if row(ui, "Pattern", |ui| ui.add_sized([FIELD_WIDTH, theme::ROW - 2.0], egui::Button::new("Shuffle"))).clicked() {
        scatter.seed = scatter.seed.wrapping_add(1);
    }
}

fn arrangement(ui: &mut Ui, trim: &mut Trim, pattern: &Pattern, unit: Unit) {
    if trim.kind == TrimKind::Model {
        hold(ui, trim, matches!(trim.arrangement, Arrangement::Along { .. }));
    }
    let (pitch, is_run) = (trim.pitch(), trim.hold == Hold::Curve);
    match &mut trim.arrangement {
        Arrangement::Once(at) => {
            let Some(panel) = pattern.panel(at.panel) else { return };
            let before = *at;
            super::place(ui, panel, &mut at.flat, unit);
            if let Some((there, turn)) = unfold::settle(pattern, *at).filter(|_| *at != before) {
                *at = there;
                trim.angle_degrees += turn.to_degrees();
            }
        }
        Arrangement::Along { route, count: pieces } => {
            heading(ui, "Line");
            if !is_run {
                let mut is_packed = pieces.is_none();
                tick(ui, "End to end", &mut is_packed);
                let half_as_many = || (route::length(&route::runs(pattern, route)) / pitch / 2.0) as u32 + 1;
                *pieces = (!is_packed).then(|| pieces.unwrap_or_else(half_as_many));
                if let Some(pieces) = pieces {
                    count(ui, "Count", pieces, Trim::MAX_PIECES);
                }
            }
            tick(ui, "Turn with the line", &mut trim.aligned);
            match route {
                Route::Drawn { smooth, .. } => tick(ui, "Curved", smooth),
                Route::Edges { offset, span, .. } => {
                    small_length(ui, "From the edge", offset, Route::OFFSET, unit);
                    for (end, name) in ["Start", "End"].into_iter().enumerate() {
                        let mut percent = 100.0 * span[end];
                        if number(ui, name, &mut percent, SHARE).changed() {
                            span[end] = percent / 100.0;
                        }
                    }
                }
            }
        }
        Arrangement::Scatter(_) if trim.kind.replaces_cloth() => {}
        Arrangement::Scatter(all) => scatter(ui, all, unit),
    }
}

fn more(ui: &mut Ui, trim: &mut Trim, unit: Unit) {
    small_length(ui, "Lift", &mut trim.lift, Trim::LIFT, unit);
    number(ui, "Height scale", &mut trim.aspect, Trim::ASPECT);
    number(ui, "Relief", &mut trim.relief, Trim::RELIEF);
    if trim.kind.replaces_cloth() {
        return;
    }
    if trim.hold != Hold::Area {
        number(ui, "Tilt", &mut trim.tilt_degrees, ANGLE);
    }
    if trim.embroidery.is_none() {
        tick(ui, "Flipped", &mut trim.flipped);
    }
    if matches!(trim.arrangement, Arrangement::Once(_))
        && trim.hold != Hold::Curve
        && trim.motif.is_none()
        && trim.applique.is_none()
    {
        number(ui, "Spin", &mut trim.spin, Trim::SPIN);
    }
    let mut grams = trim.grams();
    if number(ui, if trim.hold == Hold::Curve { "A metre weighs" } else { "Each weighs" }, &mut grams, Trim::WEIGHT)
        .changed()
    {
        trim.weight_g = Some(grams);
    }
}
