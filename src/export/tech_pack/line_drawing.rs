//! A technical drawing of a draped garment from the front or the back, with its hidden lines removed.

use crate::formats::pdf::Page;
use crate::geometry::curve::Polyline;
use crate::geometry::mesh::{Bounds, Edges, pick};
use crate::geometry::polygon::{self, barycentric};
use crate::pattern::details::{plies, stitching::all_trims};
use crate::pattern::measuring::PointOfMeasure;
use crate::pattern::openings;
use crate::pattern::route::{self, Run};
use crate::scene::{Arrangement, Drape, Garment, Hold, Layout, PanelId, PanelPoint, TrimKind};
use glam::{Vec2, Vec3, vec2};

/// The side in metres of a cell of the depth buffer, and the step along a line.
const CELL: f32 = 0.0015;
const STEP: f32 = 0.004;
/// A point is hidden if cloth is more than this many metres in front of it.
const BEHIND: f32 = 0.002;
const TAPE_COLOUR: [u8; 3] = [200, 30, 30];

pub(super) struct View<'a> {
    drape: &'a Drape,
    /// 1 from the front, and -1 from the back.
    sign: f32,
    pub bounds: (Vec2, Vec2),
    columns: usize,
    depths: Vec<f32>,
}

/// Where a view is drawn: the place on the page of its lower left corner, and the millimetres for each metre.
#[derive(Clone, Copy)]
pub(super) struct Frame(pub Vec2, pub f32);

impl<'a> View<'a> {
    pub fn new(drape: &'a Drape, sign: f32) -> Self {
        let turned: Vec<Vec3> = drape.positions.iter().map(|at| at * Vec3::new(sign, 1.0, sign)).collect();
        let Bounds { min, max } = Bounds::of(turned.iter().copied()).grown(2.0 * CELL);
        let counts = ((max - min).truncate() / CELL).ceil().min(Vec2::splat(3000.0)).as_uvec2();
        let mut depths = vec![f32::MIN; counts.element_product() as usize];
        for corners in drape.mesh.sewn_triangles().into_iter().map(|own| pick(&turned, own)) {
            let flat = corners.map(|at| (at - min).truncate() / CELL);
            let (from, to) = polygon::bounds(&flat);
            for (x, y) in (from.y as u32..=(to.y as u32).min(counts.y - 1))
                .flat_map(|y| (from.x as u32..=(to.x as u32).min(counts.x - 1)).map(move |x| (x, y)))
            {
                let (weights, depth) =
                    (barycentric(flat, vec2(x as f32, y as f32) + 0.5), &mut depths[(y * counts.x + x) as usize]);
                if weights.min_element() >= 0.0 {
                    *depth = depth.max(weights.dot(Vec3::from(corners.map(|at| at.z))));
                }
            }
        }
        Self { drape, sign, bounds: (min.truncate(), max.truncate()), columns: counts.x as usize, depths }
    }

    /// A point from the view's lower left corner, unless it is hidden. It is tested against the furthest of the cells round
    /// it, so that steep cloth does not hide itself.
    fn seen(&self, point: Vec3) -> Option<Vec2> {
        let at = vec2(self.sign * point.x, point.y) - self.bounds.0;
        let (x, y) = ((at.x / CELL) as usize, (at.y / CELL) as usize);
        let around = (y.saturating_sub(1)..=y + 1)
            .flat_map(|row| (x.saturating_sub(1)..=x + 1).map(move |column| row * self.columns + column));
        let furthest = around.map(|cell| self.depths.get(cell).copied().unwrap_or(f32::MIN)).fold(f32::MAX, f32::min);
        (self.sign * point.z > furthest - BEHIND).then_some(at)
    }

    fn on_cloth(&self, at: PanelPoint) -> Option<Vec2> {
        let (vertices, weights) = self.drape.mesh.locate(at)?;
        self.seen(self.drape.blend(vertices, weights))
    }

    /// Whether the right side of the cloth is towards the view.
    fn faces(&self, at: PanelPoint) -> bool {
        let corners = self.drape.mesh.locate(at).map(|(vertices, _)| pick(&self.drape.positions, vertices));
        corners.is_some_and(|[a, b, c]| self.sign * (b - a).cross(c - a).z > 0.0)
    }

    /// The parts that can be seen of a line on a panel.
    fn visible(&self, panel: PanelId, line: &Polyline) -> Vec<Vec<Vec2>> {
        let along = |side: &[Vec2]| {
            let ([from, to], count) = ([side[0], side[1]], (side[0].distance(side[1]) / STEP).ceil().max(1.0));
            (0..count as u32).map(move |step| from.lerp(to, step as f32 / count))
        };
        let flat = line.points.windows(2).flat_map(along).chain(line.points.last().copied());
        let points: Vec<Option<Vec2>> = flat.map(|flat| self.on_cloth(PanelPoint { panel, flat })).collect();
        points
            .split(Option::is_none)
            .filter(|part| part.len() > 2)
            .map(|part| part.iter().flatten().copied().collect())
            .collect()
    }

    fn stroke(&self, page: &mut Page, Frame(corner, scale): Frame, run: &Run, pen: (f32, Option<f32>)) {
        self.visible(run.panel, &run.line)
            .into_iter()
            .for_each(|part| page.line(part.into_iter().map(|at| corner + scale * at), pen, 0.0));
    }

    /// The lines along which the cloth turns away from the view.
    fn silhouette(&self, page: &mut Page, Frame(corner, scale): Frame) {
        let (triangles, positions) = (self.drape.mesh.sewn_triangles(), &self.drape.positions);
        for sides in Edges::of(&triangles).iter() {
            let &[first, second] = sides else { continue };
            let [[a, b, c], [_, _, d]] =
                [first, second].map(|side| pick(positions, side.corners(triangles[side.triangle as usize])));
            let [left, right] = [c, d].map(|wing| (b - a).truncate().perp_dot((wing - a).truncate()));
            if let (true, Some(from), Some(to)) = (left * right > 0.0, self.seen(a), self.seen(b)) {
                page.line([from, to].map(|at| corner + scale * at), (0.25, None), 0.0);
            }
        }
    }

    /// Draws the outline, the seams, the pockets, the stitching and the trims.
    pub fn draw(&self, page: &mut Page, frame: Frame, garment: &Garment) {
        let (pattern, closed) =
            (&*garment.pattern, |outline: &[Vec2]| Polyline::new([outline, &outline[..1]].concat()));
        self.silhouette(page, frame);
        let mut lines: Vec<(PanelId, Polyline)> = Vec::new();
        for panel in pattern.panels.iter().filter(|panel| panel.ply >= 0) {
            lines.extend(panel.outlines().iter().map(|outline| (panel.id, closed(outline))));
        }
        for ply in plies(garment).into_iter().filter(|ply| ply.is_outside) {
            lines.extend(ply.region.iter().flat_map(|own| own.outlines()).map(|outline| (ply.host, closed(&outline))));
        }
        lines.extend(pattern.folds.iter().map(|fold| (fold.panel, fold.line())));
        for print in garment.prints.iter().filter(|print| print.layout == Layout::Placed && self.faces(print.at)) {
            let corner = |at| {
                print.at.flat + Vec2::from_angle(print.angle_degrees.to_radians()).rotate(Vec2::from(at) * print.size())
            };
            lines.push((print.at.panel, closed(&[(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(corner))));
        }
        lines.into_iter().for_each(|(panel, line)| self.stroke(page, frame, &Run { panel, line }, (0.2, None)));
        for trim in all_trims(garment).iter().filter(|trim| trim.lift >= 0.0 && trim.kind != TrimKind::Buttonhole) {
            match &trim.arrangement {
                Arrangement::Along { route, .. } if trim.hold == Hold::Curve => {
                    let pen = if trim.kind == TrimKind::Topstitch {
                        (0.1, Some(0.5))
                    } else {
                        ((frame.1 * trim.size).min(1.0), Some(0.25))
                    };
                    route::runs(pattern, route).iter().for_each(|run| self.stroke(page, frame, run, pen));
                }
                &Arrangement::Once(at) if trim.hold == Hold::Area => {
                    let (min, max) = crate::attachments::PlacedTrim::of(trim, garment).piece_bounds();
                    let corner = |own| at.flat + Vec2::from_angle(trim.angle_degrees.to_radians()).rotate(own);
                    let line = closed(&[min, max.with_y(min.y), max, min.with_y(max.y)].map(corner));
                    if self.faces(at) {
                        self.stroke(page, frame, &Run { panel: at.panel, line }, (0.2, Some(1.0)));
                    }
                }
                _ => {
                    for middle in openings::pieces(pattern, trim)
                        .into_iter()
                        .filter(|&at| self.faces(at))
                        .filter_map(|at| self.on_cloth(at))
                    {
                        let round = (0..=16).map(|step| {
                            middle + 0.5 * trim.size * Vec2::from_angle(step as f32 * std::f32::consts::TAU / 16.0)
                        });
                        page.line(round.map(|at| frame.0 + frame.1 * at), (0.15, None), 0.0);
                    }
                }
            }
        }
    }

    /// The parts of a point's tape that can be seen.
    pub fn tape(&self, point: &PointOfMeasure) -> Vec<Polyline> {
        point.tape.iter().flat_map(|run| self.visible(run.panel, &run.line)).map(Polyline::new).collect()
    }
}

/// Draws a tape, with its code at a place along it that is clear of the codes in `taken`.
pub(super) fn mark(page: &mut Page, Frame(corner, scale): Frame, code: &str, tape: &[Polyline], taken: &mut Vec<Vec2>) {
    let Some(longest) = tape.iter().max_by(|a, b| a.length().total_cmp(&b.length())) else { return };
    page.colour = Some(TAPE_COLOUR);
    tape.iter().for_each(|part| page.line(part.points.iter().map(|&at| corner + scale * at), (0.25, None), 0.0));
    let places = [0.5, 0.3, 0.7, 0.15, 0.85].map(|share| corner + scale * longest.at(share));
    let at = places.into_iter().find(|at| taken.iter().all(|other| other.distance(*at) > 5.0)).unwrap_or(places[0]);
    let width = 1.0 + 2.1 * code.len() as f32;
    page.swatch(at - vec2(width / 2.0, 1.7), vec2(width, 3.4), [255; 3]);
    page.text(at - vec2(width / 2.0 - 0.6, 1.0), 2.9, 0.0, code);
    page.colour = None;
    taken.push(at);
}
