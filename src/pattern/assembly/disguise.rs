//! Disguises a pattern as a factory's file, to test that the same garment is still found in it.

use super::contour::Contour;
use super::reading::{MIRROR, standing};
use super::{Assembled, Fate, Purpose, Wish, assemble, axes, prepared};
use crate::formats::pieces::{self, Piece};
use crate::geometry::polygon;
use crate::mannequin::Landmarks;
use crate::pattern::pieces::centred;
use crate::scene::{PanelId, Role};
use fastrand::Rng;
use glam::{Mat2, Vec2};
use std::fmt::Write;

const INCH: f32 = 0.0254;
/// The shares by which the cloth of one role, and the seams between two, may differ in the same garment. A collar may
/// stop at the buttons or run on to the front edge.
const SAME_AREA: f32 = 0.04;
const SAME_LENGTH: f32 = 0.12;

pub(super) fn assembled(pieces: &[Piece], figure: &Landmarks) -> crate::error::Result<Assembled> {
    let (pieces, ids): (Vec<Piece>, Vec<PanelId>) = pieces.iter().map(centred).zip((0..).map(PanelId)).unzip();
    Ok(assemble(&pieces, &vec![Wish::default(); pieces.len()], &ids, figure)?.remove(0))
}

/// The area of cloth in m² that has each role, and the length in metres of the seams between each two roles. Two garments
/// that agree in these are the same, however their pieces are named, ordered and turned.
pub(super) fn signature(garment: &Assembled) -> std::collections::BTreeMap<[u8; 2], f32> {
    let (pattern, mut sums) = (&garment.pattern, std::collections::BTreeMap::new());
    let role = |id: PanelId| pattern.panel(id).and_then(|panel| panel.role).unwrap_or(Role::Other) as u8;
    pattern.panels.iter().for_each(|panel| *sums.entry([role(panel.id), u8::MAX]).or_default() += panel.area());
    for seam in &pattern.seams {
        let mut roles = seam.edges.map(|edge| role(edge.0));
        roles.sort_unstable();
        // A centre line may be a fold in one and a seam in the other.
        if roles[0] != roles[1] {
            *sums.entry(roles).or_default() +=
                seam.edges.iter().filter_map(|&edge| pattern.edge_line(edge)).map(|line| line.length()).sum::<f32>();
        }
    }
    sums
}

pub(super) fn is_the_same(own: &Assembled, other: &Assembled) -> bool {
    let [a, b] = [own, other].map(signature);
    own.kind == other.kind
        && a.len() == b.len()
        && a.iter().zip(&b).all(|(a, b)| {
            a.0 == b.0 && (a.1 / b.1 - 1.0).abs() < if a.0[1] == u8::MAX { SAME_AREA } else { SAME_LENGTH }
        })
}

fn block(text: &mut String, piece: &Piece, mirror: Option<[Vec2; 2]>) -> std::fmt::Result {
    let at = |code: u8, point: Vec2| format!("{code}\n{}\n{}\n{}\n", point.x / INCH, code + 10, point.y / INCH);
    write!(
        text,
        "0\nBLOCK\n2\n{0}\n0\nTEXT\n8\n1\n1\nPiece Name: {0}\n0\nTEXT\n8\n1\n1\nCategory: {1}\n",
        piece.name, piece.label.category
    )?;
    write!(
        text,
        "0\nTEXT\n8\n1\n1\nQuantity: {}\n",
        piece.label.quantity.map_or(String::new(), |count| count.to_string())
    )?;
    // Gerber writes the boundary as several open lines.
    let around = [&piece.cut[..], &piece.cut[..1]].concat();
    let boundary = [&around[..=around.len() / 2], &around[around.len() / 2..]].map(|line| (1, line.to_vec()));
    for (layer, line) in boundary.into_iter().chain(piece.lines.iter().map(|line| (8, line.clone()))) {
        write!(text, "0\nPOLYLINE\n8\n{layer}\n70\n0\n")?;
        line.into_iter().try_for_each(|point| write!(text, "0\nVERTEX\n8\n{layer}\n{}", at(10, point)))?;
        text.push_str("0\nSEQEND\n");
    }
    for (layer, [from, to]) in
        [(7, piece.grain), (6, mirror)].into_iter().filter_map(|(layer, line)| Some((layer, line?)))
    {
        write!(text, "0\nLINE\n8\n{layer}\n{}{}", at(10, from), at(11, to))?;
    }
    let marks = piece.notches.iter().map(|notch| (4, notch[0])).chain(piece.marks().map(|point| (13, point)));
    marks.into_iter().try_for_each(|(layer, point)| write!(text, "0\nPOINT\n8\n{layer}\n{}", at(10, point)))?;
    write!(text, "0\nENDBLK\n")
}

/// The pieces as they are read from a DXF in inches, in which they are shuffled, turned, flipped, halved and named by
/// codes, among shorter alternatives and interlinings. `fates` is what each is in the true garment.
pub(super) fn disguised(pieces: &[Piece], fates: &[Fate], has_categories: bool, seed: u64) -> Vec<Piece> {
    let (mut random, mut all) = (Rng::with_seed(seed), Vec::new());
    for (piece, &fate) in pieces.iter().map(prepared).zip(fates) {
        let (purpose, frame) = match fate {
            Fate::Sewn(purpose, frame) => (Some(purpose), frame),
            Fate::Laid(purpose) | Fate::Alternative(purpose) => (Some(purpose), Mat2::IDENTITY),
            Fate::LeftOut => (None, Mat2::IDENTITY),
        };
        let upright = piece.mapped(|at| frame * at);
        let mut own = Piece { cut: upright.net().to_vec(), sew: Vec::new(), label: Default::default(), ..upright };
        own.label.quantity = if matches!(fate, Fate::Alternative(_)) { Some(0) } else { piece.label.count() };
        own.label.category = purpose.map_or(format!("{} {}", piece.label.category, piece.name), Purpose::name);
        let (min, max) = polygon::bounds(&own.cut);
        own.grain = Some([min.midpoint(max), min.midpoint(max) + 0.02 * Vec2::Y]);
        let below = |share: f32| axes::left_of(&own.cut, [min.lerp(max, share), min.lerp(max, share) + Vec2::X]);
        let bare = |cut: Vec<Vec2>, category: &str, quantity: Option<u32>| {
            let label = pieces::label::Label { category: category.to_owned(), quantity, ..Default::default() };
            Piece { cut, grain: own.grain, label, ..Piece::default() }
        };
        let is_alone =
            fates.iter().filter(|other| matches!(other, Fate::Sewn(own, _) if Some(*own) == purpose)).count() == 1;
        match fate {
            Fate::Sewn(Purpose::Sleeve | Purpose::Leg, _) if is_alone && max.y - min.y > 0.5 => {
                all.push(bare(below(0.35 + 0.1 * random.f32()), &own.label.category, random.bool().then_some(0)));
            }
            Fate::Sewn(Purpose::Collar | Purpose::Stand | Purpose::Cuff | Purpose::Yoke, _) if random.bool() => {
                all.push(bare(own.cut.clone(), "interlining", own.label.quantity));
            }
            Fate::Sewn(Purpose::Back, _) if random.bool() => all.push(bare(below(0.8), "interlining", None)),
            _ => {}
        }
        all.push(own);
    }
    random.shuffle(&mut all);
    let mut text = "0\nSECTION\n2\nBLOCKS\n".to_owned();
    for (number, mut piece) in all.into_iter().enumerate() {
        let axis = Contour::new(&piece.cut, &[])
            .and_then(|own| axes::of_symmetry(&own, Some(Vec2::Y)).into_iter().find(|axis| axis[0].x == axis[1].x));
        let is_exact = |axis: &[Vec2; 2]| {
            piece.cut.iter().all(|&at| polygon::distance_to_outline(&piece.cut, polygon::reflected(at, *axis)) < 0.001)
        };
        let axis = axis.filter(is_exact).filter(|_| random.u8(..4) > 0);
        if let Some(axis) = axis {
            piece.cut = axes::left_of(&piece.cut, axis);
            piece.lines.retain(|line| line.iter().all(|at| at.x <= axis[0].x));
            piece.notches.retain(|notch| notch[0].x <= axis[0].x);
            [&mut piece.drills, &mut piece.buttons, &mut piece.buttonholes]
                .into_iter()
                .for_each(|own| own.retain(|at| at.x <= axis[0].x));
        }
        let way = [Vec2::NEG_X, Vec2::NEG_X, Vec2::X, Vec2::from_angle(6.0 * random.f32())][random.usize(..4)];
        let lay = standing(way) * if random.bool() { MIRROR } else { Mat2::IDENTITY };
        piece.name = format!("{}-{number:02}", 4000 + seed % 1000);
        piece.label.category.retain(|_| has_categories);
        block(&mut text, &piece.mapped(|at| lay * at), axis.map(|axis| axis.map(|at| lay * at))).unwrap();
    }
    let file = tempfile::Builder::new().suffix(".dxf").tempfile().unwrap();
    std::fs::write(&file, text + "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\nTEXT\n1\nUnits: ENGLISH\n0\nENDSEC\n0\nEOF\n")
        .unwrap();
    pieces::read(file.path()).unwrap().value.in_size(None, None).unwrap()
}
