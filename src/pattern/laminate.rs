//! A garment with its laminated plies as panels of their own, for drawing and for export.
//!
//! A ply's mesh is its host's, clipped to the ply's outline and moved along the normals. Each of its triangles therefore
//! lies parallel to one of the host's, and cannot pass through it.

use super::allowance::allowance;
use super::details::{POCKET_HEM, Ply, plies};
use super::drafting::panels::{UPRIGHT, add_as, reflection, through};
use super::matching;
use crate::geometry::area::{Area, resampled, tessellate};
use crate::geometry::mesh::pick;
use crate::geometry::polygon::{self, Filled, barycentric};
use crate::scene::{
    Applique, Drape, Fabric, Garment, GarmentMesh, Layout, Line, LineKind, Markings, Panel, PanelId, PanelPoint,
    PanelSpan, Pattern, Print,
};
use glam::{Vec2, Vec3};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// Points of a ply's mesh within this many metres of each other are one.
const SAME_POINT: f32 = 2e-5;

#[derive(Clone, PartialEq)]
pub(crate) struct Laminate {
    /// The garment's panels, and then a panel for each of `plies`.
    pub pattern: Arc<Pattern>,
    pub plies: Vec<Ply>,
}

/// A garment's mesh, followed by those of its plies.
pub(crate) struct LaminateMesh {
    pub mesh: Arc<GarmentMesh>,
    /// The garment's own mesh.
    pub base: Arc<GarmentMesh>,
    /// For each point of a ply, where it is on the base.
    roots: Vec<Root>,
    /// For each triangle of a ply, the triangle of the base that it lies on.
    sources: Vec<usize>,
}

struct Root {
    corners: [u32; 3],
    weights: Vec3,
    /// In metres along the base's normal.
    height: f32,
}

impl Laminate {
    pub fn of(garment: &Garment) -> Self {
        Self::with(garment, plies(garment))
    }

    /// Each piece is there once, even if it lies on several panels.
    pub fn for_cutting(garment: &Garment) -> Self {
        Self::with(garment, plies(garment).into_iter().filter(|ply| !ply.is_continuation).collect())
    }

    fn with(garment: &Garment, plies: Vec<Ply>) -> Self {
        let mut laminate = Self { pattern: garment.pattern.clone(), plies: Vec::new() };
        for ply in plies {
            if let Some(piece) = piece_of(garment, &ply) {
                add_as(Arc::make_mut(&mut laminate.pattern), piece);
                laminate.plies.push(ply);
            }
        }
        laminate
    }

    /// The fabric of each panel and ply that is not cut from the garment's main one.
    pub fn fabrics(&self, garment: &Garment) -> BTreeMap<PanelId, Fabric> {
        let panels = garment.pattern.panels.iter().map(|panel| (panel.id, panel.id));
        let all = panels.chain(self.plies.iter().map(|ply| (ply.id, ply.fabric)));
        // A detail's first panel has the detail's id, so every other piece of it must be listed.
        let is_listed = |&(id, fabric): &(PanelId, PanelId)| {
            garment.pattern.detail_of(id).is_some()
                || garment.applique_of(id).is_some()
                || garment.panel_fabrics.contains_key(&fabric)
        };
        all.filter(is_listed).map(|(id, fabric)| (id, garment.fabric_of(fabric).clone())).collect()
    }

    /// The garment's prints, and then those of its appliqués.
    pub fn prints(&self, garment: &Garment) -> Vec<Print> {
        let of_applique = |ply: &Ply| {
            let is_first = Applique::owner(ply.id).is_some_and(|trim| Applique::id(trim) == ply.id);
            let print = garment.applique_of(ply.id).filter(|_| is_first)?.print.clone()?;
            Some(Print { at: PanelPoint { panel: ply.id, ..print.at }, layout: Layout::RepeatOnPanel, ..print })
        };
        garment.prints.iter().cloned().chain(self.plies.iter().filter_map(of_applique)).collect()
    }

    /// The shift of each panel that is not cut at the origin of its repeat. A pocket on it is cut to match.
    pub fn shifts(&self, garment: &Garment) -> BTreeMap<PanelId, Vec2> {
        let plies = self.plies.iter().filter(|ply| ply.is_outside && ply.frame.is_none()).map(|ply| (ply.id, ply.host));
        let all = garment.pattern.panels.iter().map(|panel| (panel.id, panel.id)).chain(plies);
        all.map(|(id, host)| (id, matching::shift(garment, host))).filter(|own| own.1 != Vec2::ZERO).collect()
    }

    /// The garment as it is cut, with a panel for each ply and no drape.
    pub fn as_cut(&self, garment: &Garment) -> Garment {
        Garment {
            pattern: self.pattern.clone(),
            panel_fabrics: self.fabrics(garment),
            prints: self.prints(garment),
            drape: None,
            ..garment.clone()
        }
    }
}

/// A ply's piece, as seen from its right face. That of a ply on the inside is therefore its host's mirror image.
fn piece_of(garment: &Garment, ply: &Ply) -> Option<Panel> {
    let (name, host) = (ply.name.clone()?, garment.pattern.panel(ply.host)?);
    if let (Some(frame), Some(region)) = (ply.frame, &ply.region) {
        let own = |outline: Vec<Vec2>| {
            resampled(&outline, 5e-5, f32::MAX).into_iter().map(|at| frame.transform_point2(at)).collect::<Vec<_>>()
        };
        let mut outlines = region.outlines().into_iter().map(own);
        let edges = through(&outlines.next()?).edges;
        let lines = (0..).zip(outlines).map(|(id, points)| Line { id, kind: LineKind::Hole, points }).collect();
        let markings = Markings { allowance: Some(0.0), lines, ..Markings::default() };
        let grain_degrees = garment.applique_of(ply.id)?.grain_degrees;
        return Some(Panel { id: ply.id, name, edges, markings, grain_degrees, is_reversed: false, ..host.clone() });
    }
    let (edges, markings) = match &ply.region {
        None => (host.edges.clone(), Markings { twin: None, ..host.markings.clone() }),
        Some(region) => {
            let whole = Area::non_zero(&[host.outline()]);
            let area = if ply.is_trimmed { region.within(&whole) } else { region.clone() };
            let outline = area
                .outlines()
                .into_iter()
                .max_by(|a, b| polygon::signed_area(a).total_cmp(&polygon::signed_area(b)))?;
            let allowance = if ply.is_fused && !ply.is_outside { Some(0.0) } else { host.markings.allowance };
            let mut own = through(&resampled(&outline, 5e-5, f32::MAX));
            // The top of a patch pocket is cut with its hem, and that of a welt with the half that is folded back.
            let height = |index: &usize| own.edge_line(*index).at(0.5).y;
            let top = (0..own.edges.len()).max_by(|a, b| height(a).total_cmp(&height(b)));
            let turned = match name.rsplit(' ').next() {
                Some("pocket") => Some(POCKET_HEM),
                Some("welt") => (0..own.edges.len()).map(|index| own.edge_line(index).length()).reduce(f32::min),
                _ => None,
            };
            let is_a_patch =
                garment.pattern.detail_of(ply.id).is_some_and(|own| own.kind == crate::scene::DetailKind::PatchPocket);
            if let Some((top, turned)) = top.zip(turned).filter(|_| ply.is_outside && (is_a_patch || !ply.is_trimmed)) {
                own.edges[top].allowance = Some(turned + host.markings.allowance());
            }
            // A lining has the darts of its panel.
            let is_within =
                |line: &&Line| ply.is_trimmed && line.points.iter().all(|&at| polygon::contains(&outline, at));
            let darts = host.markings.lines.iter().filter(|line| line.kind == LineKind::Dart).filter(is_within);
            (own.edges, Markings { allowance, lines: darts.cloned().collect(), ..Markings::default() })
        }
    };
    let mut piece = Panel { id: ply.id, name, edges, markings, is_reversed: false, ..host.clone() };
    if ply.is_trimmed || ply.region.is_none() {
        share_narrow_allowances(&mut piece, &garment.pattern, host);
    }
    Some(if ply.is_outside {
        piece
    } else {
        Panel { grain_degrees: 0.0 - host.grain_degrees, ..reflection(&piece, UPRIGHT) }
    })
}

/// Where a ply runs along an edge of its host that has a narrower allowance, it is cut to that allowance too, so that
/// their raw edges can be sewn together level.
fn share_narrow_allowances(piece: &mut Panel, pattern: &Pattern, host: &Panel) {
    let usual = piece.markings.allowance();
    let widths = (0..host.edges.len()).map(|index| (index, allowance(pattern, host, index)));
    for (along, width) in widths.filter(|own| own.1 < usual) {
        let line = host.edge_line(along);
        for index in 0..piece.edges.len() {
            if line.nearest(piece.edge_line(index).at(0.5)).1 < 0.0005 {
                piece.edges[index].allowance = Some(width);
            }
        }
    }
}

impl LaminateMesh {
    pub fn new(laminate: &Laminate, base: &Arc<GarmentMesh>) -> Self {
        let mut whole = Self { mesh: base.clone(), base: base.clone(), roots: Vec::new(), sources: Vec::new() };
        laminate.plies.iter().for_each(|ply| whole.add(ply));
        whole
    }

    fn add(&mut self, ply: &Ply) {
        let (base, mesh) = (&self.base, Arc::make_mut(&mut self.mesh));
        let (first, first_vertex) = ((mesh.points.len(), mesh.triangles.len()), mesh.vertex_count() as u32);
        let outlines = ply.region.as_ref().map(Area::outlines);
        let clipping = ply.region.as_ref().zip(outlines.as_ref().map(|own| (own, Filled::new(own))));
        let (side, mut known) = (if ply.is_outside { 1.0 } else { -1.0 }, HashMap::<[i32; 2], u32>::new());
        let hosts = base.panels.iter().filter(|span| span.id == ply.host).flat_map(|span| span.triangles.clone());
        for (source, triangle) in hosts.map(|source| (source, base.triangles[source])) {
            let flat = pick(&base.points, triangle);
            for part in clipping
                .as_ref()
                .map_or(vec![flat], |(region, (outlines, filled))| clipped(flat, region, outlines, filled))
            {
                let [a, b, c] = part.map(|point| {
                    let cell = (point / SAME_POINT).round().as_ivec2();
                    let mut around = (-1..=1).flat_map(|x| (-1..=1).map(move |y| [cell.x + x, cell.y + y]));
                    around.find_map(|key| known.get(&key).copied()).unwrap_or_else(|| {
                        let weights = Some(barycentric(flat, point)).filter(|own| own.is_finite()).unwrap_or(Vec3::X);
                        self.roots.push(Root { corners: triangle, weights, height: side * ply.heights[1] });
                        mesh.vertex_of.push(first_vertex + (mesh.points.len() - first.0) as u32);
                        mesh.points.push(
                            ply.frame.map_or(point.with_x(side * point.x), |frame| frame.transform_point2(point)),
                        );
                        *known.entry(cell.to_array()).or_insert(mesh.points.len() as u32 - 1)
                    })
                });
                if a != b && b != c && c != a {
                    mesh.triangles.push(if ply.is_outside { [a, b, c] } else { [a, c, b] });
                    self.sources.push(source);
                }
            }
        }
        let (points, triangles) = (first.0..mesh.points.len(), first.1..mesh.triangles.len());
        mesh.panels.push(PanelSpan { id: ply.id, points, triangles });
    }

    /// Extends a drape on the base with the plies.
    pub fn drape(&self, base: &Arc<Drape>) -> Arc<Drape> {
        if Arc::ptr_eq(&self.mesh, &self.base) {
            return base.clone();
        }
        let (surface, normals) = base.smooth_surface();
        let place = |&Root { corners, weights, height }: &Root| {
            let [a, b, c] =
                corners.map(|corner| surface.positions[corner as usize] + height * normals[corner as usize]);
            a * weights.x + b * weights.y + c * weights.z
        };
        let positions = base.positions.iter().copied().chain(self.roots.iter().map(place)).collect();
        Arc::new(Drape { mesh: self.mesh.clone(), positions, settled: base.settled })
    }

    /// The points of the base that a point lies between, their weights, and whether its face is the base's back.
    pub fn root_of(&self, point: u32) -> ([u32; 3], Vec3, bool) {
        let root = (point as usize).checked_sub(self.base.points.len()).map(|index| &self.roots[index]);
        root.map_or(([point; 3], Vec3::X, false), |root| (root.corners, root.weights, root.height < 0.0))
    }

    /// The triangle of the base that a triangle is, or lies on.
    pub fn source_of(&self, triangle: usize) -> usize {
        triangle.checked_sub(self.base.triangles.len()).map_or(triangle, |index| self.sources[index])
    }
}

/// The triangles that cover the part of one triangle that is in a region.
fn clipped(corners: [Vec2; 3], region: &Area, outlines: &[Vec<Vec2>], filled: &Filled) -> Vec<[Vec2; 3]> {
    let middle = corners.iter().sum::<Vec2>() / 3.0;
    let radius = corners.iter().map(|corner| corner.distance(middle)).fold(0.0, f32::max);
    if outlines.iter().all(|outline| polygon::distance_to_outline(outline, middle) > radius) {
        return if filled.contains(middle) { vec![corners] } else { Vec::new() };
    }
    let part = Area::non_zero(&[corners.to_vec()]).within(region);
    if part.is_empty() {
        return Vec::new();
    }
    let (points, triangles) = tessellate(&part.outlines(), f32::MAX);
    triangles.into_iter().map(|triangle| pick(&points, triangle)).collect()
}
