//! Where prints fall on each panel, and their pixels.

use super::inks::Inked;
use crate::formats::picture::stack::Stack;
use crate::pattern::matching;
use crate::pattern::unfold::unfold;
use crate::scene::{Applique, Fabric, Garment, Layout, Look, PanelId, Pattern, Print, Tiling};
use glam::{Affine2, Vec2};
use std::collections::BTreeMap;

/// One print on one panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Impression {
    /// The index of the print in the garment's list.
    pub print: usize,
    pub panel: PanelId,
    /// From the flat panel to the picture, which runs from (0, 0) at its top left to (1, 1).
    pub to_picture: Affine2,
    pub repeats: bool,
    pub tiling: Tiling,
    /// The size of one repeat with its gap, in widths and heights of the picture.
    pub cell: Vec2,
}

impl Impression {
    /// The place in the picture that shows at a point of its plane, unless there is bare cloth. It must agree with
    /// `tiled` in `shaders/fabric.wgsl`.
    pub fn in_picture(&self, place: Vec2) -> Option<Vec2> {
        let mut own = place;
        if self.repeats {
            let cells = (place - 0.5) / self.cell + 0.5;
            let is_odd = cells.floor().rem_euclid(Vec2::splat(2.0));
            let (shift, sense) = match self.tiling {
                Tiling::Straight => (Vec2::ZERO, Vec2::ONE),
                Tiling::HalfDrop => (Vec2::Y * 0.5 * is_odd.x, Vec2::ONE),
                Tiling::Brick => (Vec2::X * 0.5 * is_odd.y, Vec2::ONE),
                Tiling::Mirror => (Vec2::ZERO, 1.0 - 2.0 * is_odd),
            };
            own = ((cells + shift).rem_euclid(Vec2::ONE) - 0.5) * sense * self.cell + 0.5;
        }
        Some(own).filter(|own| (own - 0.5).abs().max_element() <= 0.5)
    }

    pub fn covers(&self, flat: Vec2) -> bool {
        self.repeats || (self.to_picture.transform_point2(flat) - 0.5).abs().max_element() < 0.5
    }
}

pub(crate) fn impressions(garment: &Garment) -> Vec<Impression> {
    let shifts = garment.repeats.keys().map(|&panel| (panel, matching::shift(garment, panel))).collect();
    impressions_on(&garment.pattern, &garment.prints, &shifts)
}

/// `shifts` has those of [`matching::shift`].
pub(crate) fn impressions_on(pattern: &Pattern, prints: &[Print], shifts: &BTreeMap<PanelId, Vec2>) -> Vec<Impression> {
    let of_print = |(index, print): (usize, &Print)| {
        let panels: Vec<(PanelId, Affine2)> = match print.layout {
            Layout::Placed => unfold(pattern, print.at, print.size().length() / 2.0),
            Layout::Repeat | Layout::RepeatOnPanel => {
                let takes_it = |id: PanelId| match Applique::owner(id) {
                    Some(trim) => Applique::owner(print.at.panel) == Some(trim),
                    None => {
                        print.layout == Layout::Repeat
                            && pattern.detail_of(id).is_none_or(|detail| !detail.kind.has_own_sort_of_fabric())
                    }
                };
                let shifted = |id: PanelId| Affine2::from_translation(shifts.get(&id).copied().unwrap_or_default());
                let panels = pattern.panels.iter().filter(|panel| takes_it(panel.id) || panel.id == print.at.panel);
                panels
                    .map(|panel| (panel.id, Affine2::from_angle(-panel.grain_degrees.to_radians()) * shifted(panel.id)))
                    .collect()
            }
        };
        let size = print.size() * Vec2::new(1.0, -1.0);
        let from_picture = Affine2::from_scale_angle_translation(size, print.angle_degrees.to_radians(), print.at.flat);
        let to_picture = Affine2::from_translation(Vec2::splat(0.5)) * from_picture.inverse();
        let (repeats, tiling, cell) = (print.layout != Layout::Placed, print.tiling, 1.0 + print.gap / print.size());
        panels.into_iter().map(move |(panel, laid)| Impression {
            print: index,
            panel,
            to_picture: to_picture * laid,
            repeats,
            tiling,
            cell,
        })
    };
    prints.iter().enumerate().flat_map(of_print).collect()
}

/// The two pictures of each distinct scan of some fabrics.
pub(crate) fn scan_pictures<'a>(fabrics: impl Iterator<Item = &'a Fabric>) -> Vec<Inked> {
    let mut all = Vec::new();
    for look in fabrics.map(|fabric| &fabric.look) {
        if scan_layer(&all, look).is_none() {
            all.extend(look.scan.iter().flat_map(|scan| scan.pictures().map(Inked::from)));
        }
    }
    all
}

/// The index of the colours of a fabric's scan among some pictures. Its normals are the next.
pub(crate) fn scan_layer(pictures: &[Inked], look: &Look) -> Option<usize> {
    let scan = look.scan.as_ref()?;
    pictures.windows(2).position(|pair| pair[0].picture == scan.colours && pair[1].picture == scan.normals)
}

pub(crate) fn stack(pictures: &[Inked]) -> Stack {
    Stack::new(pictures, |own| own.picture.pixels, Inked::decode)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::blocks::swatch;
    use crate::scene::{PanelPoint, Picture, Placement};
    use glam::UVec2;
    use std::sync::Arc;

    #[test]
    fn a_print_has_its_width_and_its_top_left_corner_at_the_top_left() {
        let picture = Arc::new(Picture { bytes: Vec::new(), pixels: UVec2::new(200, 100) });
        let at = PanelPoint { panel: PanelId(0), flat: Vec2::new(0.1, 0.2) };
        let print = Print::new(String::new(), picture, at, 0.08);
        let mut garment = Garment {
            prints: vec![print],
            ..Garment::new("", swatch(Vec2::ONE, Placement::default()), Fabric::default())
        };
        assert!(impressions(&garment)[0].to_picture.transform_point2(Vec2::new(0.06, 0.22)).length() < 1e-5);
        garment.prints[0].angle_degrees = 90.0;
        assert!(impressions(&garment)[0].to_picture.transform_point2(Vec2::new(0.08, 0.16)).length() < 1e-5);
    }

    #[test]
    fn each_tiling_puts_the_next_repeat_where_printers_do_and_leaves_the_gap_bare() {
        let (to_picture, cell, first) = (Affine2::IDENTITY, Vec2::splat(1.5), Vec2::new(0.2, 0.3));
        for (tiling, next) in [
            (Tiling::Straight, (1.7, 1.8)),
            (Tiling::HalfDrop, (1.7, 1.05)),
            (Tiling::Brick, (0.95, 1.8)),
            (Tiling::Mirror, (2.3, -0.8)),
        ] {
            let own = Impression { print: 0, panel: PanelId(0), to_picture, repeats: true, tiling, cell };
            assert!(
                [first, next.into()].iter().all(|&place| own.in_picture(place).unwrap().distance(first) < 1e-5),
                "{tiling:?}"
            );
            assert_eq!(own.in_picture(Vec2::new(1.25, 0.5)), None);
        }
    }
}
