//! The usual order in which a sewing room makes up a garment, cut down to the steps that this one has.

use crate::scene::{DetailKind, EdgeRole, Fastener, Garment, LineKind, Pattern, Role};

/// `known` is the garment's pattern with all its roles.
pub(super) fn steps(garment: &Garment, known: &Pattern) -> Vec<&'static str> {
    let has = |is_wanted: fn(DetailKind) -> bool| known.details.iter().any(|detail| is_wanted(detail.kind));
    let is_called = |label: &str| known.details.iter().any(|detail| detail.label == label);
    let has_panel = |role: Role| known.panels.iter().any(|panel| panel.role == Some(role));
    let is_sewn = |role: EdgeRole| known.seams.iter().any(|seam| known.edge_role(seam.edges[0]) == role);
    let fastens = |is_zip: bool| {
        garment
            .trims
            .iter()
            .filter_map(|trim| trim.closure.as_ref())
            .any(|own| (own.fastener == Fastener::Zip) == is_zip)
    };
    let has_darts = known.panels.iter().flat_map(|panel| &panel.markings.lines).any(|line| line.kind == LineKind::Dart);
    let is_decorated = !garment.prints.is_empty() || garment.trims.iter().any(|trim| trim.embroidery.is_some());
    #[rustfmt::skip]
    let all = [
        (has(DetailKind::is_fused), "Fuse the interfacing, and apply any tape or boning."),
        (is_decorated, "Print and embroider the flat pieces, with a backing under the embroidery."),
        (has_darts || is_sewn(EdgeRole::Other), "Sew and press any darts, yokes and panel seams."),
        (is_called("pocket bag"), "Sew each pocket bag to its mouth, and turn it. Sew the pocket facing into the bag's back, join the bag's two plies, and catch them in the side and the waist."),
        (has(|kind| kind == DetailKind::WeltPocket), "Cut each welt pocket on its mark, set the welts, and close the two plies of its bag."),
        (has(|kind| matches!(kind, DetailKind::PatchPocket | DetailKind::FlapPocket)), "Hem the patch pockets, stitch them on, and bartack their corners. Bag any flap with its under flap, and stitch it above its pocket."),
        (has(|kind| kind == DetailKind::Placket), "Set the plackets."),
        (is_called("fly facing"), "Set the zip between the fly facing and the fly shield, topstitch the fly, and bartack its foot."),
        (is_sewn(EdgeRole::Shoulder), "Join the shoulders."),
        (is_sewn(EdgeRole::Crotch), "Join the crotch seam, and then the inseams."),
        (is_sewn(EdgeRole::Side), "Join the side seams."),
        (has_panel(Role::Collar) || has_panel(Role::Hood), "Bag the collar or the hood with its facing, if it has one, and set it on the neckline."),
        (has_panel(Role::Sleeve), "Close the sleeves, set any cuffs, and set the sleeves in, notch to notch."),
        (has(|kind| kind == DetailKind::ShoulderPad), "Tack in the shoulder pads."),
        (is_sewn(EdgeRole::Waist) || has_panel(Role::Band), "Join the waist or set the bands, with their facings inside. Bartack any belt loops."),
        (fastens(true) && !is_called("fly facing"), "Set the zip."),
        (has(|kind| kind == DetailKind::Facing) && !has_panel(Role::Leg), "Sew the facings to their edges with lockstitch, and turn and press them."),
        (has(|kind| kind == DetailKind::Lining), "Make up the lining with the same darts and seams as the shell, and sew it to the facings, the neck or the waist. Once the hems are turned, slip-stitch it to them."),
        (has(DetailKind::is_finish), "Turn and stitch the hems."),
        (fastens(false) || !garment.trims.is_empty(), "Work any buttonholes, and put on the buttons and other trims."),
        (true, "Press, and measure against the table."),
    ];
    all.into_iter().filter(|step| step.0).map(|step| step.1).collect()
}
