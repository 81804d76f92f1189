//! Every colour and spacing in the editor: quiet neutrals and one accent, so that the garment is
//! the colourful thing.
#![expect(clippy::disallowed_methods, reason = "this is where the colours are named")]

use bevy_egui::egui::{self, Color32, CornerRadius, FontId, Margin, Stroke, TextStyle, vec2};

/// The colour of the measuring tapes on the figure.
pub(super) const TAPE: Color32 = Color32::from_rgb(240, 200, 70);
pub(super) const GAP: f32 = 8.0;
pub(super) const ROW: f32 = 24.0;
pub(super) const ROUNDING: u8 = 5;
pub(super) const ICON: f32 = 18.0;
const TEXT: f32 = 13.5;
pub(super) const SMALL_TEXT: f32 = 11.5;

pub(super) struct Palette {
    pub bar: Color32,
    pub panel: Color32,
    pub field: Color32,
    pub hover: Color32,
    pub line: Color32,
    pub text: Color32,
    pub faint_text: Color32,
    pub accent: Color32,
    pub on_accent: Color32,
    pub warning: Color32,
    pub failure: Color32,
    /// The background of the 3D view. `table` is that of the 2D view.
    pub backdrop: Color32,
    pub table: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

const DARK: Palette = Palette {
    bar: hex(0x1b1c1f),
    panel: hex(0x25262a),
    field: hex(0x33353a),
    hover: hex(0x41434a),
    line: hex(0x393b40),
    text: hex(0xe6e5e3),
    faint_text: hex(0xa0a1a6),
    accent: hex(0xe8a04c),
    on_accent: hex(0x1b1c1f),
    warning: hex(0xf0c66a),
    failure: hex(0xff8d80),
    backdrop: hex(0x6f7074),
    table: hex(0x2c2d31),
};

const LIGHT: Palette = Palette {
    bar: hex(0xe7e6e3),
    panel: hex(0xf7f6f4),
    field: hex(0xe6e5e2),
    hover: hex(0xd7d6d2),
    line: hex(0xd3d2ce),
    text: hex(0x232326),
    faint_text: hex(0x66676c),
    accent: hex(0xb35f0e),
    on_accent: hex(0xffffff),
    warning: hex(0x8a6100),
    failure: hex(0xb3261e),
    backdrop: hex(0xbfc0c2),
    table: hex(0xeeedea),
};

pub(super) fn palette(dark: bool) -> &'static Palette {
    if dark { &DARK } else { &LIGHT }
}

pub(super) fn of(ui: &egui::Ui) -> &'static Palette {
    palette(ui.visuals().dark_mode)
}

/// A colour that comes from the scene.
pub(super) fn cloth([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// A colour for marks that contrasts with cloth of this colour.
pub(super) fn ink_on(colour: [u8; 3]) -> Color32 {
    palette(cloth(colour).intensity() < 0.5).text
}

/// A colour for the seam with this index. Hues step by the golden angle, so that nearby indices differ clearly.
pub(super) fn seam(index: usize, colours: &Palette) -> Color32 {
    let (s, v) = if colours.table.intensity() < 0.5 { (0.7, 0.95) } else { (0.95, 0.72) };
    egui::ecolor::HsvaGamma { h: (index as f32 * 0.381_966).fract(), s, v, a: 1.0 }.into()
}

/// Rasterises the common glyphs in advance. A glyph is missing from the frame that first needs it, and
/// the whole interface is missing from a frame in which the font atlas has to grow.
fn warm_up(context: &egui::Context) {
    let letters: String = (' '..='~').chain("…²µ·°".chars()).collect();
    context.fonts_mut(|fonts| fonts.layout_no_wrap("W".to_owned(), FontId::proportional(400.0), Color32::WHITE));
    for size in [TEXT, SMALL_TEXT] {
        // Each glyph is cached at several subpixel offsets, and repeating the text covers them.
        context.fonts_mut(|fonts| fonts.layout_no_wrap(letters.repeat(12), FontId::proportional(size), Color32::WHITE));
    }
}

/// Does nothing if the theme is in place already.
pub(super) fn apply(context: &egui::Context, dark: bool) {
    let applied =
        context.data_mut(|data| data.get_temp_mut_or_default::<Option<bool>>(egui::Id::new("theme")).replace(dark));
    if applied == Some(dark) {
        if context.cumulative_frame_nr() == 2 {
            warm_up(context);
        }
        return;
    }
    // Setting the fonts again would drop the fallback fonts that have been added since.
    if applied.is_none() {
        let mut fonts = egui::FontDefinitions::default();
        egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
        context.set_fonts(fonts);
    }
    context.set_theme(if dark { egui::Theme::Dark } else { egui::Theme::Light });
    context.global_style_mut(|style| restyle(style, palette(dark)));
    // On a slow adapter a press and its release can be frames, and so a second, apart.
    context.options_mut(|options| options.input_options.max_click_duration = 10.0);
    context.request_repaint();
}

fn restyle(style: &mut egui::Style, colours: &Palette) {
    for (text, size) in
        [(TextStyle::Body, TEXT), (TextStyle::Button, TEXT), (TextStyle::Small, SMALL_TEXT), (TextStyle::Heading, 17.0)]
    {
        style.text_styles.insert(text, FontId::proportional(size));
    }
    style.spacing.item_spacing = vec2(GAP, 5.0);
    style.spacing.button_padding = vec2(GAP, 3.0);
    style.spacing.interact_size.y = ROW - 2.0;
    style.spacing.menu_margin = Margin::same(6);
    style.interaction.selectable_labels = false;
    let visuals = &mut style.visuals;
    visuals.panel_fill = colours.bar;
    visuals.window_fill = colours.panel;
    visuals.extreme_bg_color = colours.field;
    visuals.window_stroke = Stroke::new(1.0, colours.line);
    visuals.weak_text_color = Some(colours.faint_text);
    visuals.warn_fg_color = colours.warning;
    visuals.error_fg_color = colours.failure;
    visuals.hyperlink_color = colours.accent;
    visuals.selection.bg_fill = colours.panel.lerp_to_gamma(colours.accent, 0.28);
    visuals.selection.stroke = Stroke::new(1.0, colours.text);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, colours.panel),
        (&mut widgets.inactive, colours.field),
        (&mut widgets.hovered, colours.hover),
        (&mut widgets.active, colours.hover),
        (&mut widgets.open, colours.hover),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::NONE;
        widget.fg_stroke = Stroke::new(1.2, colours.text);
        widget.corner_radius = CornerRadius::same(ROUNDING);
        widget.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, colours.line);
}

pub(super) fn dock(ui: &egui::Ui) -> egui_dock::Style {
    let (colours, mut style) = (of(ui), egui_dock::Style::from_egui(ui.style()));
    style.main_surface_border_stroke = Stroke::NONE;
    let separator = &mut style.separator;
    separator.width = 3.0;
    separator.extra = 120.0;
    separator.color_idle = colours.bar;
    separator.color_hovered = colours.accent;
    separator.color_dragged = colours.accent;
    let bar = &mut style.tab_bar;
    bar.bg_fill = colours.bar;
    bar.hline_color = colours.bar;
    bar.height = 26.0;
    bar.corner_radius = CornerRadius::ZERO;
    let tab = &mut style.tab;
    tab.tab_body.bg_fill = colours.panel;
    tab.tab_body.stroke = Stroke::NONE;
    tab.tab_body.inner_margin = Margin::ZERO;
    tab.tab_body.corner_radius = CornerRadius::ZERO;
    for state in [
        &mut tab.active,
        &mut tab.focused,
        &mut tab.hovered,
        &mut tab.active_with_kb_focus,
        &mut tab.focused_with_kb_focus,
    ] {
        state.corner_radius = CornerRadius::ZERO;
        state.bg_fill = colours.panel;
        state.outline_color = colours.panel;
        state.text_color = colours.text;
    }
    for state in [&mut tab.inactive, &mut tab.inactive_with_kb_focus] {
        state.bg_fill = colours.bar;
        state.outline_color = colours.bar;
        state.text_color = colours.faint_text;
    }
    style
}
