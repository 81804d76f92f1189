//! Pictures of garments, fabrics, details, trims, mannequins, poses and props, to click or to drag onto the 3D view.

use super::thumbnails::Thumbnail;
use crate::attachments::catalogue::PlainTrim;
use crate::editor::commands::Command;
use crate::editor::dialogs::Purpose;
use crate::editor::picking::OnCloth;
use crate::editor::theme::GAP;
use crate::editor::tools;
use crate::editor::tools::detail::{self, DetailTool};
use crate::editor::tools::trim::{self, TrimTool};
use crate::editor::{Editor, bodies, fabrics, outfit, trims, widgets};
use crate::geometry::solid::Solid;
use crate::mannequin::PRESETS;
use crate::mannequin::poses::POSES;
use crate::ops::{self, details::Addition, garments};
use crate::pattern::blocks::BLOCKS;
use crate::render::view::Subject;
use crate::scene::{Fabric, Trim, TrimKind};
use bevy_egui::egui::{self, Rect, Ui, vec2};
use egui_phosphor::regular as icon;
use glam::Vec3;

const LEAST_TILE_WIDTH: f32 = 80.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Shelf {
    #[default]
    Garments,
    Fabrics,
    Details,
    Trims,
    Mannequins,
    Poses,
    Props,
}

const SHELVES: [(Shelf, &str, &str); 7] = [
    (Shelf::Garments, icon::T_SHIRT, "Garments"),
    (Shelf::Fabrics, icon::SWATCHES, "Fabrics"),
    (Shelf::Details, icon::SHIRT_FOLDED, "Details"),
    (Shelf::Trims, icon::SPARKLE, "Trims"),
    (Shelf::Mannequins, icon::PERSON, "Mannequins"),
    (Shelf::Poses, icon::PERSON_SIMPLE_WALK, "Poses"),
    (Shelf::Props, icon::CUBE, "Props"),
];

#[derive(Clone)]
pub(super) enum Item {
    Garment(&'static str),
    Fabric(Box<Fabric>),
    Body(&'static str),
    Pose(String),
    Prop(Solid),
    Detail(Addition),
    Trim(TrimKind),
    PlainTrim(&'static PlainTrim),
    Sprig,
    Lettering,
    File(Purpose),
}

struct Tile {
    title: String,
    /// A picture's name, or else an icon.
    picture: String,
    item: Item,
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
            Self::Details => Addition::all()
                .map(|own| tile(own.name(), &format!("detail-{}", own.typed_name()), Item::Detail(own)))
                .collect(),
            Self::Trims => {
                let trim =
                    |kind: TrimKind| tile(kind.spec().title, &format!("trim-{}", kind.spec().name), Item::Trim(kind));
                let embroidery = [
                    tile("Embroidery", "trim-embroidery", Item::Sprig),
                    tile("Your design…", icon::NEEDLE, Item::File(Purpose::ImportEmbroidery)),
                    tile("Lettering", icon::TEXT_AA, Item::Lettering),
                ];
                embroidery
                    .into_iter()
                    .chain(TrimKind::GENERATED.map(trim))
                    .chain(
                        PlainTrim::all()
                            .into_iter()
                            .map(|own| tile(own.title, &format!("trim-{}", own.name), Item::PlainTrim(own))),
                    )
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
                tile("Swatch", "muslin", Item::Garment(garments::SWATCH)),
                tile("Flag", icon::FLAG, Item::Garment(garments::FLAG)),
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
        if let (Self::Trim(_) | Self::PlainTrim(_) | Self::Sprig | Self::Lettering, Some(cloth)) = (&*item, cloth) {
            tools::with(editor, |tool: &mut TrimTool, editor| tool.drop_on(editor, cloth));
        } else if let (Self::Detail(_), Some(cloth)) = (&*item, cloth) {
            tools::with(editor, |tool: &mut DetailTool, editor| tool.place(editor, cloth));
        }
    }

    /// `onto` is the garment or panel that it was dropped on.
    pub fn apply(self, editor: &mut Editor, onto: Option<Subject>) {
        match self {
            Self::Garment(name) => outfit::add_garment(editor, name.into()),
            Self::Fabric(fabric) => fabrics::apply_fabric(editor, *fabric, onto),
            Self::Body(name) => bodies::choose_body(editor, name.into()),
            Self::Pose(name) => bodies::set_named_pose(editor, &name),
            Self::Detail(addition) => detail::start_placing(editor, addition),
            Self::Trim(kind) => trim::start_placing(editor, Trim::new(kind, ops::trims::NOWHERE)),
            Self::PlainTrim(plain) => trim::start_placing(editor, plain.trim(ops::trims::NOWHERE)),
            Self::Sprig => {
                if let Ok(read) = ops::trims::embroidery_from(ops::trims::SPRIG.as_ref(), None) {
                    trim::start_placing(editor, read.value.0);
                }
            }
            Self::Lettering => trims::start_lettering(editor),
            Self::Prop(shape) => outfit::add_prop(editor, shape),
            Self::File(purpose) => editor.run(Command::Choose(purpose)),
        }
    }
}

/// Every item, with its shelf's name and its own, for the search. File items are left out, since commands cover them.
pub(super) fn everything(editor: &Editor) -> impl Iterator<Item = (&'static str, String, Item)> {
    let tiles = SHELVES
        .into_iter()
        .flat_map(|(shelf, _, name)| shelf.tiles(editor).into_iter().map(move |tile| (name, tile.title, tile.item)));
    tiles.filter(|(.., item)| !matches!(item, Item::File(_)))
}

pub(super) fn show(editor: &mut Editor, ui: &mut Ui) {
    let current = &mut editor.panels.shelf;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (shelf, symbol, name) in SHELVES {
            if widgets::icon_button(ui, symbol, name, "", *current == shelf).clicked() {
                *current = shelf;
            }
        }
    });
    widgets::heading(ui, SHELVES[*current as usize].2);

    let (shelf, columns) = (*current, ((ui.available_width() + GAP) / (LEAST_TILE_WIDTH + GAP)).max(1.0).floor());
    let width = ((ui.available_width() + GAP) / columns - GAP).floor().max(1.0);
    egui::ScrollArea::vertical().id_salt(shelf as usize).show(ui, |ui| {
        for row in shelf.tiles(editor).chunks(columns as usize) {
            ui.horizontal(|ui| row.iter().for_each(|tile| show_tile(editor, ui, tile, width)));
        }
    });
}

fn show_tile(editor: &mut Editor, ui: &mut Ui, tile: &Tile, width: f32) {
    let look = if let Item::Fabric(fabric) = &tile.item { Some(&fabric.look) } else { None };
    let in_hand = &editor.tools.get::<TrimTool>().sample;
    let is_trimming = editor.tools.is_current::<TrimTool>();
    let is_marked = match tile.item {
        Item::Trim(kind) => is_trimming && kind == in_hand.kind,
        Item::PlainTrim(plain) => is_trimming && plain.title == in_hand.name,
        Item::Detail(own) => {
            editor.tools.is_current::<DetailTool>() && editor.tools.get::<DetailTool>().addition == own
        }
        _ => false,
    };
    let thumbnail = Thumbnail { picture: &tile.picture, look, is_marked };
    let response = editor.panels.thumbnails.button(ui, &tile.title, thumbnail, width);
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
                editor.own_fabrics.forget(&own.name, &mut editor.notices);
            }
        });
    }
    response.dnd_set_drag_payload(tile.item.clone());
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        let above_all = ui.ctx().layer_painter(egui::LayerId::new(egui::Order::Tooltip, response.id));
        editor.panels.thumbnails.paint(
            ui,
            &above_all,
            thumbnail,
            Rect::from_min_size(pointer + vec2(GAP, GAP), vec2(0.5, 0.6) * width),
        );
    }
    if response.clicked() {
        tile.item.clone().apply(editor, None);
    }
}
