//! Pictures of garments, fabrics, trims, mannequins, poses and props, to click or to drag onto the 3D view.

use crate::design;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::picking::OnCloth;
use crate::editor::theme::{self, GAP, ROUNDING};
use crate::editor::{Editor, widgets};
use crate::geometry::solid::Solid;
use crate::mannequin::{PRESETS, poses::POSES};
use crate::pattern::blocks::BLOCKS;
use crate::scene::{Fabric, Look, Trim, TrimKind};
use crate::studio::view::Subject;
use bevy_egui::egui::{self, Rect, Sense, TextureHandle, Ui, vec2};
use egui_phosphor::regular as icon;
use glam::Vec3;
use std::collections::HashMap;

macro_rules! pictures {
    ($($name:literal)*) => { &[$(($name, include_bytes!(concat!("../../../assets/library/", $name, ".jpg")))),*] };
}

/// Drawn by Toile: `scripts/pictures` makes them again.
const PICTURES: &[(&str, &[u8])] = pictures![
    "tshirt" "shirt" "sweater" "hoodie" "jacket" "coat" "trousers" "pencil-skirt" "skirt" "circle-skirt"
    "pleated-skirt" "dress"
    "woman-xs" "woman-s" "woman" "woman-l" "woman-xl" "woman-2xl" "woman-3xl" "man-s" "man" "man-l" "man-xl" "man-2xl"
    "man-3xl" "child-4" "child-6" "child-8" "child-10" "child-12" "form" "form-man"
    "pose-a" "pose-t" "pose-arms-down" "pose-arms-up" "pose-hands-on-hips" "pose-stride" "pose-seated" "pose-walk"
    "muslin" "poplin" "gingham" "linen" "denim" "suiting" "satin" "taffeta" "chiffon" "jersey" "interlock" "rib"
    "fleece" "melton" "velvet" "leather"
    "trim-button" "trim-button-2" "trim-buttonhole" "trim-sequin" "trim-bead" "trim-pearl" "trim-stud"
    "trim-rhinestone" "trim-patch" "trim-zip" "trim-piping" "trim-cord" "trim-topstitch" "trim-fringe" "trim-fur"
    "trim-stockinette" "trim-rib" "trim-cable" "trim-embroidery"
];
const LEAST_TILE_WIDTH: f32 = 80.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Shelf {
    #[default]
    Garments,
    Fabrics,
    Trims,
    Mannequins,
    Poses,
    Props,
}

#[derive(Clone)]
pub(super) enum Item {
    Garment(&'static str),
    Fabric(Box<Fabric>),
    Body(&'static str),
    Pose(String),
    Prop(Solid),
    Trim(TrimKind),
    Sprig,
    File(Purpose),
}

struct Tile {
    title: String,
    /// A picture's name, or else an icon.
    picture: String,
    item: Item,
}

#[derive(Default)]
pub(super) struct Library {
    pub shelf: Shelf,
    textures: HashMap<String, Option<TextureHandle>>,
}

pub(in crate::editor) fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Shelf {
    fn tiles(self, editor: &Editor) -> Vec<Tile> {
        let tile =
            |title: &str, picture: &str, item| Tile { title: capitalised(title), picture: picture.to_owned(), item };
        let import = |purpose| tile("Import…", icon::FOLDER_OPEN, Item::File(purpose));
        match self {
            Self::Garments => {
                let blocks = BLOCKS.iter().map(|block| tile(block.title, block.name, Item::Garment(block.name)));
                blocks
                    .chain([
                        import(Purpose::ImportPattern),
                        tile("Add a print…", icon::IMAGE, Item::File(Purpose::ImportPrint)),
                    ])
                    .collect()
            }
            Self::Fabrics => {
                let fabric = |picture: &str, fabric: &Fabric| {
                    tile(&fabric.name, picture, Item::Fabric(Box::new(fabric.clone())))
                };
                let mut tiles: Vec<_> = editor.own_fabrics.all.iter().map(|own| fabric("", own)).collect();
                tiles.extend(Fabric::presets().iter().map(|preset| fabric(&preset.name, preset)));
                tiles.push(import(Purpose::ImportFabric));
                tiles
            }
            Self::Trims => {
                let trim =
                    |kind: TrimKind| tile(kind.habit().title, &format!("trim-{}", kind.habit().name), Item::Trim(kind));
                let embroidery = [
                    tile("Embroidery", "trim-embroidery", Item::Sprig),
                    tile("Your SVG…", icon::NEEDLE, Item::File(Purpose::ImportEmbroidery)),
                ];
                embroidery
                    .into_iter()
                    .chain(TrimKind::GENERATED.map(trim))
                    .chain([import(Purpose::ImportTrim)])
                    .collect()
            }
            Self::Mannequins => {
                let presets = PRESETS.iter().map(|preset| tile(preset.title, preset.name, Item::Body(preset.name)));
                presets.chain([tile("None", icon::PROHIBIT, Item::Body("none")), import(Purpose::ImportBody)]).collect()
            }
            Self::Poses => {
                let poses =
                    POSES.map(|(name, title)| tile(title, &format!("pose-{name}"), Item::Pose(name.to_owned())));
                let own = editor.scene().body.iter().flat_map(|body| &body.rig).flat_map(|rig| &rig.clips);
                own.map(|clip| tile(&clip.name, icon::FILM_STRIP, Item::Pose(clip.name.clone()))).chain(poses).collect()
            }
            Self::Props => vec![
                tile("Sphere", icon::SPHERE, Item::Prop(Solid::Sphere { radius: 0.2 })),
                tile("Box", icon::CUBE, Item::Prop(Solid::Box { size: Vec3::splat(0.4) })),
                tile("Swatch", "muslin", Item::Garment(design::SWATCH)),
                tile("Flag", icon::FLAG, Item::Garment(design::FLAG)),
            ],
        }
    }
}

impl Item {
    /// Applies what was dropped on a view, if anything was. With Shift a fabric goes to one panel.
    pub fn take_drop(
        editor: &mut Editor,
        view: &egui::Response,
        under_pointer: impl FnOnce(&Editor) -> Option<OnCloth>,
    ) {
        let Some(item) = view.dnd_release_payload::<Self>() else { return };
        let is_for_panel = view.ctx.input(|input| input.modifiers.shift);
        let cloth = under_pointer(editor);
        let onto = cloth.map(|cloth| {
            if is_for_panel { Subject::Panel(cloth.garment, cloth.at.panel) } else { Subject::Garment(cloth.garment) }
        });
        Self::clone(&item).apply(editor, onto);
        if let (Self::Trim(_) | Self::Sprig, Some(cloth)) = (&*item, cloth) {
            editor.drop_trim(cloth);
        }
    }

    /// `onto` is the garment or panel that it was dropped on.
    fn apply(self, editor: &mut Editor, onto: Option<Subject>) {
        match self {
            Self::Garment(name) => editor.add_garment(name.into()),
            Self::Fabric(fabric) => editor.apply_fabric(*fabric, onto),
            Self::Body(name) => editor.choose_body(name.into()),
            Self::Pose(name) => editor.strike_pose(&name),
            Self::Trim(kind) => editor.take_up_trim(Trim::new(kind, crate::trimming::NOWHERE)),
            Self::Sprig => crate::trimming::embroidery_from(crate::trimming::SPRIG.as_ref(), None)
                .into_iter()
                .for_each(|read| editor.take_up_trim(read.value.0)),
            Self::Prop(shape) => editor.add_prop(shape),
            Self::File(purpose) => editor.run(Command::Choose(purpose)),
        }
    }
}

impl Library {
    fn texture(&mut self, context: &egui::Context, name: &str) -> Option<egui::TextureId> {
        let load = || {
            let pixels = image::load_from_memory(PICTURES.iter().find(|(known, _)| *known == name)?.1).ok()?.to_rgb8();
            let image = egui::ColorImage::from_rgb([pixels.width() as usize, pixels.height() as usize], &pixels);
            Some(context.load_texture(name, image, egui::TextureOptions::LINEAR))
        };
        self.textures.entry(name.to_owned()).or_insert_with(load).as_ref().map(TextureHandle::id)
    }

    fn paint(&mut self, ui: &Ui, painter: &egui::Painter, tile: &Tile, frame: Rect) {
        match self.texture(ui.ctx(), &tile.picture) {
            Some(texture) => {
                let whole = Rect::from_min_size(egui::Pos2::ZERO, egui::Vec2::ONE);
                painter.add(
                    egui::epaint::RectShape::filled(frame, ROUNDING, egui::Color32::WHITE).with_texture(texture, whole),
                );
            }
            None if let Item::Fabric(fabric) = &tile.item => paint_stripes(painter, frame, &fabric.look),
            None => {
                painter.rect_filled(frame, ROUNDING, theme::of(ui).field);
                painter.text(
                    frame.center(),
                    egui::Align2::CENTER_CENTER,
                    &tile.picture,
                    egui::FontId::proportional(30.0),
                    theme::of(ui).faint_text,
                );
            }
        }
    }
}

/// A fabric with no picture is shown as 5 cm of its colours.
fn paint_stripes(painter: &egui::Painter, frame: Rect, look: &Look) {
    painter.rect_filled(frame, ROUNDING, theme::cloth(look.mean_colour()));
    let inner = frame.shrink(f32::from(ROUNDING));
    for (axis, stripes) in
        [&look.stripes[..], look.weft()].into_iter().enumerate().filter(|(_, stripes)| stripes.len() > 1)
    {
        let (mut band, yarn) = (inner, inner.width() / (5.0 * look.yarns_per_cm[axis]));
        for stripe in stripes.iter().cycle() {
            band.max[axis] = band.min[axis] + yarn * stripe.yarns as f32;
            painter.rect_filled(band.intersect(inner), 0.0, theme::cloth(stripe.colour).gamma_multiply(0.6));
            band.min[axis] = band.max[axis];
            if band.min[axis] >= inner.max[axis] {
                break;
            }
        }
    }
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let shelves = [
        (Shelf::Garments, icon::T_SHIRT, "Garments"),
        (Shelf::Fabrics, icon::SWATCHES, "Fabrics"),
        (Shelf::Trims, icon::SPARKLE, "Trims"),
        (Shelf::Mannequins, icon::PERSON, "Mannequins"),
        (Shelf::Poses, icon::PERSON_SIMPLE_WALK, "Poses"),
        (Shelf::Props, icon::CUBE, "Props"),
    ];
    let current = &mut editor.panels.library.shelf;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (shelf, symbol, name) in shelves {
            if widgets::icon_button(ui, symbol, name, "", *current == shelf).clicked() {
                *current = shelf;
            }
        }
    });
    widgets::heading(ui, shelves[*current as usize].2);

    let (shelf, columns) = (*current, ((ui.available_width() + GAP) / (LEAST_TILE_WIDTH + GAP)).max(1.0).floor());
    let width = ((ui.available_width() + GAP) / columns - GAP).floor().max(1.0);
    egui::ScrollArea::vertical().id_salt(shelf as usize).show(ui, |ui| {
        for row in shelf.tiles(editor).chunks(columns as usize) {
            ui.horizontal(|ui| row.iter().for_each(|tile| show_tile(editor, ui, tile, width)));
        }
    });
}

fn show_tile(editor: &mut Editor, ui: &mut Ui, tile: &Tile, width: f32) {
    let size = vec2(width, (1.2 * width).round());
    let (rect, response) = ui.allocate_exact_size(size + vec2(0.0, 22.0), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &tile.title));
    let (frame, colours) = (Rect::from_min_size(rect.min, size), theme::of(ui));
    editor.panels.library.paint(ui, ui.painter(), tile, frame);
    let in_hand =
        Some(editor.tools.trimmer.sample.kind).filter(|_| editor.tools.current == crate::editor::tools::Tool::Trim);
    if response.hovered() || response.has_focus() || matches!(tile.item, Item::Trim(kind) if Some(kind) == in_hand) {
        ui.painter().rect_stroke(frame, ROUNDING, (2.0, colours.accent), egui::StrokeKind::Inside);
    }
    ui.painter_at(rect).text(
        frame.center_bottom() + vec2(0.0, 4.0),
        egui::Align2::CENTER_TOP,
        &tile.title,
        egui::FontId::proportional(12.5),
        colours.text,
    );
    let response = match &tile.item {
        Item::Fabric(fabric) => response.on_hover_text(format!(
            "{:.0} g/m², {} figures\nShift+drop it for one panel",
            fabric.weight_gsm,
            fabric.source.word()
        )),
        _ => response,
    };
    if let (Item::Fabric(own), true) = (&tile.item, tile.picture.is_empty()) {
        response.context_menu(|ui| {
            if ui.button("Remove from my library").clicked() {
                editor.forget_fabric(&own.name);
            }
        });
    }
    response.dnd_set_drag_payload(tile.item.clone());
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let above_all = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
        editor.panels.library.paint(ui, &above_all, tile, Rect::from_min_size(pointer + vec2(GAP, GAP), size / 2.0));
    }
    if response.clicked() {
        tile.item.clone().apply(editor, None);
    }
}
