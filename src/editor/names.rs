//! What each command is called, in the menus and in the search.

use super::commands::Command;
use super::dialogs::Purpose;
use super::exports::ExportKind;
use super::panels::production::Page;
use super::tools;
use crate::cloth::fit::FitMap;
use crate::formats::pdf::Paper;
use crate::formats::registry::{Handler, Kind};
use crate::render::view::Side;
use crate::scene::{DRAFT_SPACING_MM, FINAL_SPACING_MM, Lighting};

type Named = &'static [(&'static str, Command)];

pub(super) const OPENING: Named = &[("New", Command::New), ("Open…", Command::Choose(Purpose::Open))];
pub(super) const SAVING: Named = &[("Save", Command::Save), ("Save as…", Command::Choose(Purpose::Save))];
pub(super) const IMPORTS: Named = &[
    ("Import a pattern or garment…", Command::Choose(Purpose::ImportPattern)),
    ("Import a body…", Command::Choose(Purpose::ImportBody)),
    ("Import a print or logo…", Command::Choose(Purpose::ImportPrint)),
    ("Import a fabric or weave…", Command::Choose(Purpose::ImportFabric)),
    ("Import a trim…", Command::Choose(Purpose::ImportTrim)),
    ("Embroider an SVG or a stitch file…", Command::Choose(Purpose::ImportEmbroidery)),
];
pub(super) const EXPORTS: Named = &[
    ("Export a picture…", Command::Prepare(ExportKind::Picture)),
    ("Take a photo…", Command::Prepare(ExportKind::Photo)),
    ("Export a line-up…", Command::Prepare(ExportKind::LineUp)),
    ("Export a 3D model…", Command::Prepare(ExportKind::Model)),
    ("Export a tech pack…", Command::Prepare(ExportKind::TechPack)),
];
pub(super) const OTHER_EXPORTS: Named = &[
    ("Export a turntable…", Command::Prepare(ExportKind::Turntable)),
    ("Export a picture of the sizes…", Command::Prepare(ExportKind::SizeRun)),
    ("Export the bill of materials…", Command::Choose(Purpose::ExportWith(ExportKind::Materials))),
];
pub(super) const PATTERN_EXPORTS: Named = &[
    ("Pattern as PDF on A4 sheets…", Command::Choose(Purpose::ExportPdf(Paper::A4))),
    ("Pattern as PDF on Letter sheets…", Command::Choose(Purpose::ExportPdf(Paper::Letter))),
    ("Pattern as PDF on A0 sheets…", Command::Choose(Purpose::ExportPdf(Paper::A0))),
    ("Pattern as PDF on a roll…", Command::Choose(Purpose::ExportPdf(Paper::Roll))),
    ("Pattern as PDF for a projector…", Command::Choose(Purpose::ExportPdf(Paper::Projector))),
    ("Pattern as DXF-ASTM…", Command::Choose(Purpose::Export("dxf"))),
    ("Pattern as SVG…", Command::Choose(Purpose::Export("svg"))),
];
pub(super) const EDITS: Named = &[
    ("Duplicate", Command::Duplicate),
    ("Mirror to the other side", Command::Mirror),
    ("Make rigid", Command::MakeRigid),
    ("Reverse the seam", Command::ReverseSeam),
    ("Delete", Command::Delete),
];
pub(super) const GARMENT: Named = &[
    ("Sew again", Command::SewAgain),
    ("Take out all pins", Command::RemovePins),
    ("Points of measure…", Command::Production(Page::Measurements)),
    ("Sizes and grading…", Command::Production(Page::Sizes)),
    ("Marker and yardage…", Command::Production(Page::Marker)),
    ("Costs and notes…", Command::Production(Page::Costing)),
    ("Measure a fabric…", Command::Measure),
    ("Fabric lab…", Command::Lab),
];
pub(super) const GPU_SOLVER: &str = "Use the GPU for cloth";
pub(super) const VIEWS: Named = &[
    ("Frame the selection", Command::Frame),
    ("Front", Command::Look(Side::Front)),
    ("Back", Command::Look(Side::Back)),
    ("Right", Command::Look(Side::Right)),
    ("Left", Command::Look(Side::Left)),
    ("Top", Command::Look(Side::Top)),
];
pub(super) const WINDOW: Named = &[
    ("Fill the window with 3D", Command::Fill(super::panels::Tab::Studio)),
    ("Fill the window with 2D", Command::Fill(super::panels::Tab::Pattern)),
    ("Switch the theme", Command::SwitchTheme),
    ("Reset the layout", Command::ResetLayout),
];
pub(super) const HELP: Named =
    &[("Search…", Command::Search), ("Mouse and keys", Command::Keys), ("Welcome and hints", Command::Welcome)];
/// The commands that lead the search and the list of keys.
const FIRST: Named = &[("Simulate or stop", Command::Simulate), ("Undo", Command::Undo), ("Redo", Command::Redo)];
/// Commands that have controls of their own, and are named here for the search.
const OTHERS: Named = &[
    ("Draft quality", Command::Spacing(DRAFT_SPACING_MM)),
    ("Final quality", Command::Spacing(FINAL_SPACING_MM)),
    ("Studio lighting", Command::Light(Lighting::Studio)),
    ("Soft lighting", Command::Light(Lighting::Soft)),
    ("Dramatic lighting", Command::Light(Lighting::Dramatic)),
    ("Fit map: strain", Command::Fit(Some(FitMap::Strain))),
    ("Fit map: tension", Command::Fit(Some(FitMap::Tension))),
    ("Fit map: pressure", Command::Fit(Some(FitMap::Pressure))),
    ("Fit map: distance to the body", Command::Fit(Some(FitMap::Ease))),
    ("Fit map: none", Command::Fit(None)),
    (GPU_SOLVER, Command::SwitchGpuSolver),
    ("Quit", Command::Quit),
];

impl Command {
    /// Every named command, in the order that the search and the list of keys show them.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        FIRST
            .iter()
            .copied()
            .chain(tools::all().map(|(id, spec)| (spec.name, Self::Use(id))))
            .chain([OTHERS, OPENING, SAVING, IMPORTS, EXPORTS, OTHER_EXPORTS].into_iter().flatten().copied())
            .chain(registered_exports())
            .chain([PATTERN_EXPORTS, EDITS, GARMENT, VIEWS, WINDOW, HELP].into_iter().flatten().copied())
    }
}

/// The exports that the registry of formats gives a menu item, sorted by that item's text.
pub(super) fn registered_exports() -> impl Iterator<Item = (&'static str, Command)> {
    let items = Kind::Export.formats().into_iter().filter_map(|format| {
        let Handler::Export(exporter) = format.handler else { return None };
        Some((exporter.menu_item?, Command::Choose(Purpose::Export(format.extensions[0]))))
    });
    let mut items: Vec<_> = items.collect();
    items.sort_by_key(|&(name, _)| name);
    items.into_iter()
}
