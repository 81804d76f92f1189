//! How each edge of a garment's mesh is finished, which decides its thickness and what is drawn beside it.

use crate::geometry::mesh::Edges;
use crate::pattern::details::Ply;
use crate::pattern::laminate::{Laminate, LaminateMesh};
use crate::pattern::roles::border_edges;
use crate::scene::{DetailKind, EdgeRef, GarmentMesh, Pattern};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sewing {
    /// A seam whose allowances are pressed open.
    Seam,
    /// The side of a seam that has both allowances under it, and the side that has none.
    PressedTowards,
    PressedAway,
    Felled,
    /// A free edge with no finish of its own is drawn with a narrow hem.
    NarrowHem,
    /// A free edge that shows no stitching.
    Clean,
    /// These have their depth in metres.
    TurnedHem(f32),
    Casing(f32),
}

/// A piece of a panel's outline, between two points of the mesh, with the panel on its left.
#[derive(Clone, Copy)]
pub(super) struct Border {
    pub ends: [u32; 2],
    pub sewing: Sewing,
    /// A free edge is as thick as this many layers of its fabric, or as `height` in metres if that is more.
    pub layers: f32,
    pub height: f32,
    pub triangle: usize,
}

/// A garment's mesh with those of its plies, and their seams and hems.
pub(crate) struct Finish {
    pub whole: LaminateMesh,
    pub(super) plies: Vec<Ply>,
    /// The borders of each panel and ply, in order around it.
    pub(super) borders: Vec<Vec<Border>>,
}

impl Sewing {
    pub fn is_hem(self) -> bool {
        !matches!(self, Self::Seam | Self::PressedTowards | Self::PressedAway | Self::Felled)
    }

    /// Its part of the code that `shaders/fabric.wgsl` reads: the kind of seam, plus four times the kind of hem, plus 16
    /// times the hem's depth in mm.
    pub fn code(self) -> u16 {
        let mm = |depth: f32| (1000.0 * depth).round().min(50.0) as u16;
        match self {
            Self::Seam | Self::NarrowHem => 0,
            Self::PressedTowards => 1,
            Self::PressedAway => 2,
            Self::Felled => 3,
            Self::Clean => 4,
            Self::TurnedHem(depth) => 8 + 16 * mm(depth),
            Self::Casing(depth) => 12 + 16 * mm(depth),
        }
    }
}

fn seam_at(pattern: &Pattern, edge: EdgeRef) -> Sewing {
    match pattern.pressing_of(edge).map(|detail| detail.kind) {
        Some(DetailKind::FelledSeam) => Sewing::Felled,
        Some(_) => Sewing::PressedTowards,
        None if pattern.mate(edge).is_some_and(|mate| pattern.pressing_of(mate).is_some()) => Sewing::PressedAway,
        None => Sewing::Seam,
    }
}

/// How a free edge is sewn, and how many layers thick it is.
fn hem_at(pattern: &Pattern, edge: EdgeRef) -> (Sewing, f32) {
    let is_faced = |kind: DetailKind| matches!(kind, DetailKind::Placket | DetailKind::Topstitching);
    match pattern.finish_of(edge).map(|detail| (detail.kind, detail.size.x)) {
        Some((DetailKind::RawEdge, _)) => (Sewing::Clean, 1.0),
        Some((DetailKind::TurnedHem, depth)) => (Sewing::TurnedHem(depth), 3.0),
        Some((DetailKind::Casing, depth)) => (Sewing::Casing(depth), 4.0),
        Some(_) => (Sewing::Clean, 2.0),
        None if pattern
            .detail_of(edge.0)
            .is_some_and(|detail| !matches!(detail.kind, DetailKind::Ruffle | DetailKind::Lining)) =>
        {
            (Sewing::Clean, 2.0)
        }
        None if pattern.details.iter().any(|detail| is_faced(detail.kind) && detail.edges().contains(&edge)) => {
            (Sewing::Clean, 2.0)
        }
        None => (Sewing::NarrowHem, 2.0),
    }
}

impl Finish {
    pub fn of(laminate: &Laminate, base: &Arc<GarmentMesh>) -> Self {
        let (whole, pattern) = (LaminateMesh::new(laminate, base), &*laminate.pattern);
        let mesh = &whole.mesh;
        let hems: HashSet<_> =
            Edges::of(&mesh.sewn_triangles()).border().map(|side| (side.triangle, side.corner)).collect();
        let along = if pattern.details.is_empty() { Vec::new() } else { border_edges(pattern, base) };
        let edges: HashMap<_, EdgeRef> =
            along.into_iter().map(|(side, edge)| ((side.triangle, side.corner), edge)).collect();
        // An edge is as thick as the plies on the inside of the triangle that it is a side of.
        let mut beneath = vec![0.0_f32; base.triangles.len()];
        for (ply, span) in
            laminate.plies.iter().zip(&mesh.panels[base.panels.len()..]).filter(|(ply, _)| !ply.is_outside)
        {
            span.triangles
                .clone()
                .map(|own| whole.source_of(own))
                .for_each(|own| beneath[own] = beneath[own].max(ply.heights[1]));
        }
        let mut borders: Vec<Vec<Border>> = mesh.panels.iter().map(|_| Vec::new()).collect();
        for side in Edges::of(&mesh.triangles).border() {
            let (key, triangle) = ((side.triangle, side.corner), side.triangle as usize);
            let [from, to, _] = side.corners(mesh.triangles[triangle]);
            let panel = mesh.panels.partition_point(|span| span.triangles.end <= triangle);
            let ply = panel.checked_sub(base.panels.len()).map(|index| &laminate.plies[index]);
            let (sewing, layers) = match (hems.contains(&key), edges.get(&key)) {
                _ if ply.is_some() => (Sewing::Clean, 0.0),
                (true, edge) => edge.map_or((Sewing::NarrowHem, 2.0), |&edge| hem_at(pattern, edge)),
                (false, edge) => (edge.map_or(Sewing::Seam, |&edge| seam_at(pattern, edge)), 0.0),
            };
            // A ply on the inside has no roll of its own, which could show through its panel.
            let height = ply.map_or_else(|| beneath[triangle], |ply| ply.heights[1] * f32::from(ply.is_outside));
            borders[panel].push(Border { ends: [from, to], sewing, layers, height, triangle });
        }
        borders.iter_mut().for_each(|panel| panel.sort_by_key(|border| border.ends[0]));
        Self { whole, plies: laminate.plies.clone(), borders }
    }

    /// The lines that are drawn on a panel or a ply: its own borders, and a seam round each ply that lies on its face.
    pub(super) fn lines_on(&self, panel: usize) -> Vec<Border> {
        let (mesh, first_ply) = (&self.whole.mesh, self.whole.base.panels.len());
        if panel >= self.borders.len() || mesh.modelled.as_ref().is_some_and(|modelled| !modelled.shows_seams) {
            return Vec::new();
        }
        let own = panel.checked_sub(first_ply).map(|index| &self.plies[index]);
        let host =
            own.map_or(Some(mesh.panels[panel].id), |ply| (ply.is_outside && ply.frame.is_none()).then_some(ply.host));
        let later =
            self.plies.iter().zip(first_ply..).filter(|&(ply, index)| {
                index > panel && ply.is_outside && ply.frame.is_none() && Some(ply.host) == host
            });
        let round =
            |border: &Border| Border { ends: [border.ends[1], border.ends[0]], sewing: Sewing::PressedAway, ..*border };
        self.borders[panel]
            .iter()
            .copied()
            .chain(later.flat_map(|(_, index)| self.borders[index].iter().map(round)))
            .collect()
    }
}
