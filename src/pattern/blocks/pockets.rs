//! Where the pockets of tops and skirts go.

use super::draft::{Draft, Part};
use super::names::Hand;
use super::top::Kind;
use crate::pattern::details::overhangs;
use crate::scene::{Anchor, Arrangement, Choice, Detail, DetailKind, PanelId};
use glam::{Vec2, vec2};

impl Draft {
    /// Adds a pocket whose middle is at a place, unless the panel is too small for it. Returns whether it did.
    pub fn pocket(&mut self, key: &str, (part, hand): (Part, Hand), kind: DetailKind, at: Vec2, size: Vec2) -> bool {
        let anchor = Anchor::Points(vec![self.point(part, hand, at)]);
        let size = size.max(vec2(0.03, if kind == DetailKind::WeltPocket { 0.008 } else { 0.03 }));
        let fits = !overhangs(&self.pattern, &Detail { size, ..Detail::new(PanelId(0), kind, anchor.clone()) });
        if fits {
            self.detail_on(key, hand, kind, anchor).size = size;
        }
        fits
    }
}

fn kind_of(choice: Choice) -> DetailKind {
    match choice {
        Choice::Flap => DetailKind::FlapPocket,
        Choice::Welt => DetailKind::WeltPocket,
        _ => DetailKind::PatchPocket,
    }
}

pub(super) fn on_a_top(draft: &mut Draft, kind: Kind, front: Part, opens: bool) {
    let (figure, choice) = (draft.figure, draft.style.pockets);
    let (scale, half_chest) = (figure.scale(), figure.measurements.shoulder / 2.0);
    match choice {
        Choice::Without => {}
        Choice::Kangaroo => kangaroo(draft, front, opens),
        _ if kind.is_tailored() => {
            let breast = vec2(0.66 * half_chest, figure.bust_y + 0.01 * scale);
            if kind == Kind::Jacket {
                draft.pocket(
                    "chest pocket",
                    (front, Hand::Left),
                    DetailKind::WeltPocket,
                    breast,
                    vec2(0.09, 0.018) * scale,
                );
            }
            let size = vec2(0.14, if choice == Choice::Welt { 0.014 } else { 0.135 }) * scale;
            let x = draft.outline(front).end_of("side").x - 0.12 * scale;
            let at = vec2(x, figure.waist_y - 0.075 * scale - size.y / 2.0);
            Hand::BOTH
                .into_iter()
                .for_each(|hand| _ = draft.pocket("hip pocket", (front, hand), kind_of(choice), at, size));
        }
        _ => {
            let (size, is_paired) = (vec2(0.098, 0.112) * scale, kind == Kind::Trucker || choice == Choice::Flap);
            let outline = draft.outline(front);
            let top =
                if outline.has("yoke") { outline.end_of("yoke").y - 0.004 } else { figure.bust_y + 0.075 * scale };
            let top = if outline.has("neck") { top.min(outline.end_of("neck").y - 0.03 * scale) } else { top };
            let at = vec2(0.5 * half_chest, top - size.y / 2.0);
            for (hand, name) in Hand::BOTH.into_iter().zip(["Left pocket button", "Right pocket button"]) {
                let is_added = (is_paired || hand == Hand::Left)
                    && draft.pocket("chest pocket", (front, hand), kind_of(choice), at, size);
                if is_added && choice == Choice::Flap {
                    let place = draft.point(front, hand, at + 0.24 * size.y * Vec2::Y);
                    draft.trims.push(kind.button().trim(name, Arrangement::Once(place)));
                }
                if is_added && kind == Kind::Trucker {
                    let hem = draft.outline(front).start_of("hem").y + 0.002;
                    for (key, side) in [("inner stitching", -1.0), ("outer stitching", 1.0)] {
                        let ends =
                            [at + size * vec2(0.3 * side, -0.44), vec2(at.x + 0.14 * side * size.x - 0.008, hem)];
                        draft.stitch_line(key, (front, hand), &ends).stitched(2);
                    }
                }
            }
        }
    }
}

/// One pocket across the front with an opening for each hand, or half of it on each side of a closure.
fn kangaroo(draft: &mut Draft, front: Part, opens: bool) {
    let (scale, outline) = (draft.figure.scale(), draft.outline(front));
    let (hem, underarm) = (outline.start_of("side"), outline.end_of("side"));
    let (width, height) = (0.62 * hem.x.min(underarm.x), (0.19 * scale).min(0.7 * (underarm.y - hem.y)));
    let half = [(1.0, 0.0), (1.0, 0.36), (0.62, 1.0)].map(|(x, y)| vec2(x * width, hem.y + 0.012 + y * height));
    if opens {
        let corners = [half[0].with_x(0.024), half[0], half[1], half[2], half[2].with_x(0.024)];
        Hand::BOTH.into_iter().for_each(|hand| _ = draft.patch("hip pocket", (front, hand), &corners).stitched(2));
    } else {
        let corners: Vec<Vec2> = half.into_iter().chain(half.into_iter().rev().map(|at| at.with_x(-at.x))).collect();
        draft.patch("hip pocket", (front, Hand::Left), &corners).stitched(2);
    }
}

/// A pair of patch pockets on a flared skirt, which lean with its flare.
pub(super) fn on_a_skirt(draft: &mut Draft, front: Part, flare: &super::flare::Flare) {
    let (scale, angle) = (draft.figure.scale(), 0.5 * flare.angle);
    for hand in Hand::BOTH.into_iter().filter(|_| draft.style.pockets == Choice::Patch).collect::<Vec<_>>() {
        let at = flare.at(flare.inner + 0.17 * scale, angle);
        if draft.pocket("hip pocket", (front, hand), DetailKind::PatchPocket, at, vec2(0.12, 0.135) * scale) {
            let degrees = draft.on_hand(front, hand, angle.to_degrees() * Vec2::X).x;
            draft.details.last_mut().into_iter().for_each(|pocket| pocket.angle_degrees = degrees);
        }
    }
}
