//! A garment's panels and plies as pieces to cut, with their allowances, marks and labels.

use crate::attachments::PlacedTrim;
use crate::formats::pieces::{Piece, label::Label};
use crate::geometry::curve::{Polyline, simplify};
use crate::geometry::polygon;
use crate::pattern::{allowance, drafting::darts::darts, laminate::Laminate, motif::LaidMotif, route};
use crate::scene::{Arrangement, Garment, Layout, LineKind, Panel, Region, Scatter};
use glam::Vec2;

/// Metres by which a printed line may stray from its curve.
const TOLERANCE: f32 = 1e-5;
/// Metres that a notch reaches in from the cut line.
const NOTCH_DEPTH: f32 = 0.006;
/// Metres from a dart's tip to its drill hole.
const DRILL_SHORT: f32 = 0.012;

fn thinned(line: &[Vec2]) -> Vec<Vec2> {
    simplify(line, TOLERANCE).into_iter().map(|index| line[index]).collect()
}

/// The middle part of the longest line along the grain that is inside a panel, beside its name.
fn grain_line(panel: &Panel, outline: &[Vec2]) -> [Vec2; 2] {
    let onto_x = panel.grain() * Vec2::new(1.0, -1.0);
    let turned: Vec<Vec2> = outline.iter().map(|&at| onto_x.rotate(at)).collect();
    let name = polygon::label_point(outline);
    let y = onto_x.rotate(name).y - 0.6 * polygon::distance_to_outline(outline, name);
    let crossings = polygon::crossings_at(&turned, y);
    let span = crossings.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or(&[0.0, 0.01]);
    [0.2, 0.8].map(|share| panel.grain().rotate(Vec2::new(span[0] + share * (span[1] - span[0]), y)))
}

fn piece(garment: &Garment, panel: &Panel) -> Piece {
    let (sew, markings) = (thinned(&panel.outline()), &panel.markings);
    let cut = allowance::cut_line(&garment.pattern, panel);
    let around = Polyline::new([&cut[..], &cut[..1]].concat());
    let notch = |(at, inwards): (Vec2, Vec2)| {
        let reach = polygon::distance_to_outline(&cut, at);
        let outer = around.at(around.nearest(at - inwards * reach).0);
        [outer, outer + inwards * NOTCH_DEPTH]
    };
    // A dart is not cut out: it has a notch at each leg, a line to fold it on, and a drill hole that its stitching hides.
    let darts: Vec<[Vec2; 3]> = darts(&garment.pattern, panel).into_iter().map(|dart| dart.points).collect();
    let legs = darts.iter().flat_map(|&[from, tip, to]| [from, to].map(|end| (end, (tip - end).normalize_or_zero())));
    let middles = darts.iter().map(|&[from, tip, to]| [tip, from.midpoint(to)]);
    let inner = markings.lines.iter().filter(|line| line.kind == LineKind::Dart).flat_map(|line| {
        let middle = line.points[1].midpoint(line.points[3]);
        [[line.points[0], middle], [line.points[2], middle]]
    });
    let middles: Vec<[Vec2; 2]> = middles.chain(inner).collect();
    let (holes, lines): (Vec<_>, Vec<_>) = markings.lines.iter().partition(|line| line.kind == LineKind::Hole);
    let (drills, lines): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.kind == LineKind::Drill);
    let folds =
        garment.pattern.folds.iter().filter(|fold| fold.panel == panel.id).map(|fold| thinned(&fold.line().points));
    Piece {
        name: panel.name.clone(),
        grain: Some(grain_line(panel, &sew)),
        notches: markings.notches.iter().filter_map(|&own| panel.notch_at(own)).chain(legs).map(notch).collect(),
        lines: lines
            .into_iter()
            .map(|line| line.polyline().points)
            .chain(folds)
            .chain(middles.iter().map(|line| line.to_vec()))
            .collect(),
        holes: holes.into_iter().map(|line| line.points.clone()).collect(),
        drills: drills
            .into_iter()
            .map(|line| line.points[0])
            .chain(middles.iter().map(|&[tip, towards]| tip.move_towards(towards, DRILL_SHORT)))
            .collect(),
        cut,
        sew,
        ..Piece::default()
    }
}

/// The panel's area in m², including its seam allowance. A ready-made garment has no allowance.
pub(crate) fn cut_area(garment: &Garment, panel: &Panel) -> f32 {
    if garment.modelled().is_some() { panel.area().abs() } else { piece(garment, panel).area() }
}

/// Marks where the decoration goes: a drill mark for each button or similar piece, a line for a trim that follows one,
/// and a box for a patch, print or embroidery.
fn mark_decoration(garment: &Garment, pieces: &mut [Piece]) {
    let mut mark = |id, line: Vec<Vec2>, drills: Vec<Vec2>| {
        if let Some(index) = garment.pattern.panels.iter().position(|panel| panel.id == id) {
            pieces[index].lines.extend((line.len() > 1).then(|| thinned(&line)));
            pieces[index].drills.extend(drills);
        }
    };
    let boxed = |middle: Vec2, (min, max): (Vec2, Vec2), degrees: f32| {
        let corners = [min, max.with_y(min.y), max, min.with_y(max.y), min];
        corners.map(|corner| middle + Vec2::from_angle(degrees.to_radians()).rotate(corner)).to_vec()
    };
    for print in garment.prints.iter().filter(|print| print.layout == Layout::Placed) {
        mark(
            print.at.panel,
            boxed(print.at.flat, (-print.size() / 2.0, print.size() / 2.0), print.angle_degrees),
            Vec::new(),
        );
    }
    for trim in &garment.trims {
        match &trim.arrangement {
            _ if let Some(laid) = LaidMotif::of(trim, &garment.pattern) => {
                laid.curves().flatten().for_each(|run| mark(run.panel, run.line.points, Vec::new()));
            }
            // It is outlined as a ply.
            _ if trim.cut_from().is_some() => {}
            Arrangement::Once(at) => {
                let bounds = PlacedTrim::of(trim, garment).piece_bounds();
                mark(
                    at.panel,
                    if trim.size > 0.03 { boxed(at.flat, bounds, trim.angle_degrees) } else { Vec::new() },
                    vec![at.flat],
                );
            }
            Arrangement::Along { route, count } => {
                let runs = route::runs(&garment.pattern, route);
                match count.filter(|&count| count <= 200) {
                    Some(count) => route::spaced(&runs, count as usize, true)
                        .into_iter()
                        .for_each(|(at, _)| mark(at.panel, Vec::new(), vec![at.flat])),
                    None => runs.into_iter().for_each(|run| mark(run.panel, run.line.points, Vec::new())),
                }
            }
            Arrangement::Scatter(Scatter { region: Region::Inside { panel, outline }, .. }) => {
                mark(*panel, [outline, &outline[..1]].concat(), Vec::new())
            }
            Arrangement::Scatter(_) => {}
        }
    }
}

/// The name by which the factory knows a garment.
pub(crate) fn style_of(garment: &Garment) -> &str {
    Some(garment.production.code.trim()).filter(|code| !code.is_empty()).unwrap_or(&garment.name)
}

/// A warning for whoever cuts a garment that was sewn without some of the pieces of its file.
pub(crate) fn missing(garment: &Garment) -> Option<String> {
    let names = &garment.production.left_out;
    (!names.is_empty()).then(|| {
        format!(
            "{} lacks these pieces of its file, which only an unsewn import has: {}",
            garment.name,
            names.join(", ")
        )
    })
}

/// Every piece of a garment, each in the plane of its panel, and the garment with a panel for each of them.
pub(crate) fn of(garment: &Garment) -> (Vec<Piece>, Garment) {
    let laminate = Laminate::for_cutting(garment);
    let cut = laminate.as_cut(garment);
    let labelled = |panel: &Panel| {
        let (material, notes) = (cut.fabric_of(panel.id).name.clone(), vec![style_of(garment).to_owned()]);
        let label = Label { material, notes, quantity: Some(1), ..Label::default() };
        Piece { size: crate::ops::sizes::name_of(garment).to_owned(), label, ..piece(&cut, panel) }
    };
    let mut pieces: Vec<Piece> = cut.pattern.panels.iter().map(labelled).collect();
    // A ply that lies on the face of a panel is outlined there, to place it by.
    for (ply, index) in laminate.plies.iter().zip(garment.pattern.panels.len()..).filter(|(ply, _)| ply.is_outside) {
        let (onto_host, sew) = (ply.frame.unwrap_or_default().inverse(), &pieces[index].sew);
        let outline = sew.iter().chain(&sew[..1]).map(|&at| onto_host.transform_point2(at)).collect();
        if let Some(host) = garment.pattern.panels.iter().position(|panel| panel.id == ply.host) {
            pieces[host].lines.push(outline);
        }
    }
    mark_decoration(garment, &mut pieces);
    (pieces, cut)
}
