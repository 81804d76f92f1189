//! How the selected panel, edge, line or fold is made up: its role, its ply and its finish.

use crate::editor::panels::capitalised;
use crate::editor::tools::table::Part;
use crate::editor::widgets::{choice, heading, number, tick};
use crate::editor::{Editor, details, patterns};
use crate::ops::details::{bare, run_of, with_details};
use crate::pattern::drafting::lines::{self, Becomes};
use crate::pattern::{drafting, roles};
use crate::scene::{Anchor, DetailKind, EdgeRef, EdgeRole, Elastic, Fold, Garment, LineKind, Panel, Role};
use bevy_egui::egui::Ui;

const FINISHES: [DetailKind; 6] = [
    DetailKind::RawEdge,
    DetailKind::TurnedHem,
    DetailKind::Facing,
    DetailKind::Binding,
    DetailKind::RibBand,
    DetailKind::Casing,
];

pub(super) fn panel(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel) {
    let guess =
        || roles::completed(&garment.pattern, &details::figure(editor)).panel(panel.id).and_then(|own| own.role);
    let (mut role, mut ply, mut is_reversed) = (panel.role.or_else(guess), panel.ply, panel.is_reversed);
    let has_new_role = choice(ui, "Role", &mut role, &Role::ALL.map(|role| (Some(role), format!("{role:?}"))), "");
    let name = |ply: i8| match ply {
        0 => "Shell".to_owned(),
        _ => format!("{} {}", if ply > 0 { "Outside" } else { "Inside" }, ply.abs()),
    };
    let plies: Vec<_> = (Panel::PLY.min as i8..=Panel::PLY.max as i8).rev().map(|ply| (ply, name(ply))).collect();
    choice(ui, "Ply", &mut ply, &plies, "");
    tick(ui, "Face to the body", &mut is_reversed);
    if has_new_role || (ply, is_reversed) != (panel.ply, panel.is_reversed) {
        patterns::reconstruct(editor, garment.id, |pattern| {
            if let Some(own) = pattern.panel_mut(panel.id) {
                own.role = if has_new_role { role } else { own.role };
                own.ply = ply;
                own.is_reversed = is_reversed;
            }
            drafting::follow(pattern, panel.id);
        });
    }
}

/// The settings of the whole hem, neckline or seam that an edge is part of. The role is that of `side` alone.
pub(super) fn edge(editor: &mut Editor, ui: &mut Ui, garment: &Garment, edge: EdgeRef, side: &[EdgeRef]) {
    let (pattern, known) = (&*garment.pattern, bare(&garment.pattern, &details::figure(editor)));
    if known.locate(edge).is_none() {
        return;
    }
    let (run, mut role) = (run_of(&known, edge), known.edge_role(edge));
    if choice(ui, "Edge role", &mut role, &EdgeRole::ALL.map(|role| (role, capitalised(&role.name()))), "") {
        patterns::reconstruct(editor, garment.id, |pattern| {
            for (panel, index) in side.iter().filter_map(|&own| pattern.locate(own)).collect::<Vec<_>>() {
                pattern.panels[panel].edges[index].role = Some(role);
            }
        });
    }
    let (name, plain, kinds, old) = match known.mate(edge) {
        Some(mate) => (
            "Seam",
            "Plain",
            &[DetailKind::PressedSeam, DetailKind::FelledSeam][..],
            pattern.pressing_of(edge).or(pattern.pressing_of(mate)),
        ),
        None => ("Finish", "Narrow hem", &FINISHES[..], pattern.finish_of(edge)),
    };
    let named = kinds.iter().map(|&kind| (Some(kind), capitalised(kind.spec().name)));
    let (all, mut kind) =
        ([(None, plain.to_owned())].into_iter().chain(named).collect::<Vec<_>>(), old.map(|own| own.kind));
    if choice(ui, name, &mut kind, &all, &old.map_or(String::new(), |own| capitalised(own.kind.spec().name))) {
        match (kind, old) {
            (Some(kind), _) => details::add_on(editor, garment.id, kind, Anchor::Edges(run.clone())),
            (None, Some(old)) => details::change_garment(editor, garment.id, |garment, figure| {
                let mut rest = garment.pattern.details.clone();
                let is_elsewhere =
                    |own: &EdgeRef| !run.contains(own) && known.mate(*own).is_none_or(|mate| !run.contains(&mate));
                for detail in rest.iter_mut().filter(|detail| detail.id == old.id) {
                    detail.anchor = Anchor::Edges(old.edges().iter().copied().filter(is_elsewhere).collect());
                }
                with_details(garment, rest, figure)
            }),
            (None, None) => {}
        }
    }
    ui.horizontal_wrapped(|ui| {
        let additions = [
            ("Face it", DetailKind::Facing),
            ("Topstitch", DetailKind::Topstitching),
            ("Interface", DetailKind::Interfacing),
            ("Tape", DetailKind::Tape),
        ];
        for (name, kind) in additions.into_iter().skip(known.weld_at(edge).is_some().into()) {
            if ui.button(name).clicked() {
                details::add_on(editor, garment.id, kind, Anchor::Edges(run.clone()));
            }
        }
    });
}

pub(super) fn line(editor: &mut Editor, ui: &mut Ui, garment: &Garment, panel: &Panel, index: usize) {
    let Some(line) = panel.markings.lines.get(index).filter(|line| !line.kind.is_cut_out()) else { return };
    heading(ui, "Line");
    if let LineKind::Gather(share) = line.kind {
        let mut percent = 100.0 * share;
        if number(ui, "Gathered to", &mut percent, Elastic::LENGTH).changed() {
            patterns::redraft(editor, garment.id, |pattern| {
                pattern
                    .panel_mut(panel.id)
                    .into_iter()
                    .for_each(|own| own.markings.lines[index].kind = LineKind::Gather(percent / 100.0));
                drafting::follow(pattern, panel.id);
                Ok(())
            });
        }
    }
    ui.horizontal_wrapped(|ui| {
        for (name, becomes) in [
            ("Make a fold", Becomes::Fold),
            ("Make a dart", Becomes::Dart),
            ("Make a slit", Becomes::Slit),
            ("Gather it", Becomes::Gather),
        ] {
            if ui.button(name).clicked() {
                let last_fold = patterns::redraft(editor, garment.id, |pattern| {
                    lines::convert(pattern, panel.id, index, becomes)?;
                    Ok(pattern.folds.iter().rposition(|fold| fold.panel == panel.id))
                });
                editor.selection.part = match (becomes, last_fold) {
                    (Becomes::Fold, Some(Some(fold))) => Part::Fold(fold, None),
                    (Becomes::Gather, _) | (_, None) => editor.selection.part,
                    _ => Part::Inside,
                };
            }
        }
    });
}

pub(super) fn fold(editor: &mut Editor, ui: &mut Ui, garment: &Garment, index: usize) {
    let Some(&old) = garment.pattern.folds.get(index) else { return };
    let mut fold = old;
    heading(ui, "Fold");
    number(ui, "Angle", &mut fold.degrees, Fold::ANGLE);
    for (end, name) in ["At its start", "At its end"].into_iter().enumerate() {
        let mut percent = 100.0 * fold.strength[end];
        if number(ui, name, &mut percent, Fold::STRENGTH).changed() {
            fold.strength[end] = percent / 100.0;
        }
    }
    if fold != old {
        patterns::redraft(editor, garment.id, |pattern| {
            pattern.folds[index] = fold;
            drafting::follow(pattern, fold.panel);
            Ok(())
        });
    }
}
