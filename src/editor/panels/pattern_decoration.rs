//! What lies on a garment's panels in the 2D view: its appliqués, its prints and the outlines of its plies.

use crate::fabric::prints::{Impression, impressions};
use crate::geometry::area::{Area, tessellate};
use crate::geometry::mesh::pick;
use crate::pattern::details::{Ply, plies};
use crate::pattern::laminate::Laminate;
use crate::scene::{Garment, PanelId, Scene};
use glam::{Affine2, Vec2};

/// The part of an appliqué that lies on one panel.
pub(super) struct Part {
    pub id: PanelId,
    pub host: PanelId,
    /// They are in the appliqué's own plane, and `onto_host` takes them to the panel's.
    pub triangles: Vec<[Vec2; 3]>,
    pub onto_host: Affine2,
}

pub(super) struct PlyOutline {
    pub host: PanelId,
    pub is_outside: bool,
    pub points: Vec<Vec2>,
}

pub(super) struct Decorated {
    /// The garment that it was made from, without its drape.
    source: Garment,
    /// If the garment has appliqués, this is the garment as it is cut, with a panel for each part of them.
    pub garment: Garment,
    pub impressions: Vec<Impression>,
    pub appliques: Vec<Part>,
    pub plies: Vec<PlyOutline>,
}

fn ply_outlines(garment: &Garment) -> Vec<PlyOutline> {
    let outlines = |ply: Ply| {
        let (host, region) = (garment.pattern.panel(ply.host)?, ply.region.filter(|_| ply.name.is_some())?);
        let region = if ply.is_trimmed { region.within(&Area::non_zero(&[host.outline()])) } else { region };
        let outline = move |points| PlyOutline { host: ply.host, is_outside: ply.is_outside, points };
        Some(region.outlines().into_iter().map(outline))
    };
    plies(garment).into_iter().filter_map(outlines).flatten().collect()
}

impl Decorated {
    /// Makes the list that of the scene's garments. Plies take milliseconds to work out, so only a garment that has changed
    /// is done again.
    pub fn update(all: &mut Vec<Self>, scene: &Scene) {
        let mut before = std::mem::take(all);
        for garment in scene.worn().map(|garment| Garment { drape: None, ..garment.clone() }) {
            let known = before.iter().position(|own| own.source == garment).map(|index| before.swap_remove(index));
            all.push(known.unwrap_or_else(|| Self::of(garment)));
        }
    }

    fn of(source: Garment) -> Self {
        let garment = &source;
        let laminate = garment.trims.iter().any(|trim| trim.cut_from().is_some()).then(|| Laminate::of(garment));
        let part = |ply: &Ply| {
            let (frame, host) = (ply.frame?, Area::non_zero(&[garment.pattern.panel(ply.host)?.outline()]));
            let outlines = Some(ply.region.as_ref()?.within(&host).outlines()).filter(|own| !own.is_empty())?;
            let (points, triangles) = tessellate(&outlines, f32::MAX);
            let triangles =
                triangles.into_iter().map(|own| pick(&points, own).map(|at| frame.transform_point2(at))).collect();
            Some(Part { id: ply.id, host: ply.host, triangles, onto_host: frame.inverse() })
        };
        let appliques = laminate.iter().flat_map(|own| &own.plies).filter_map(part).collect();
        let garment = laminate.map_or_else(|| garment.clone(), |own| own.as_cut(garment));
        Self { impressions: impressions(&garment), plies: ply_outlines(&source), source, garment, appliques }
    }
}
