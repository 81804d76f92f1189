//! A garment's appliqués in the 2D view.

use crate::fabric::prints::{Impression, impressions};
use crate::geometry::area::{Area, tessellate};
use crate::geometry::mesh::pick;
use crate::pattern::details::Ply;
use crate::pattern::laminate::Laminate;
use crate::scene::{Garment, PanelId};
use glam::{Affine2, Vec2};

/// The part of an appliqué that lies on one panel.
pub(super) struct Part {
    pub id: PanelId,
    pub host: PanelId,
    /// They are in the appliqué's own plane, and `onto_host` takes them to the panel's.
    pub triangles: Vec<[Vec2; 3]>,
    pub onto_host: Affine2,
}

pub(super) struct Decorated {
    /// If the garment has appliqués, this is the garment as it is cut, with a panel for each part of them.
    pub garment: Garment,
    pub impressions: Vec<Impression>,
    pub appliques: Vec<Part>,
}

impl Decorated {
    pub fn of(garment: &Garment) -> Self {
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
        Self { impressions: impressions(&garment), garment, appliques }
    }
}
