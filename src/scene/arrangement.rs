//! Where a trim's pieces go. Positions are on the flat pattern, so they do not depend on the drape or the mesh.

use super::{EdgeRef, PLACE, Panel, PanelId, PanelPoint, Pattern, Range, Trim};
use crate::error::{Result, ensure};
use crate::geometry::polygon;
use glam::Vec2;
use std::f32::consts::PI;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Arrangement {
    Once(PanelPoint),
    /// A row of pieces along a route. With no count, it has as many as fit end to end.
    Along {
        route: Route,
        count: Option<u32>,
    },
    Scatter(Scatter),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Route {
    /// A line through the points. Between points on different panels it takes the shortest way across a seam.
    Drawn { points: Vec<PanelPoint>, smooth: bool },
    /// A line that follows edges, `offset` metres inside their panels. `span` is its start and end, as fractions of the
    /// edges' total length.
    Edges { edges: Vec<EdgeRef>, offset: f32, span: [f32; 2] },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scatter {
    pub region: Region,
    pub density: Density,
    /// Whether the pieces lie in staggered rows across the grain. Otherwise they are random but evenly spread.
    pub in_rows: bool,
    pub seed: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Region {
    Panels(Vec<PanelId>),
    /// The inside of an outline in one panel's plane. Where it overhangs a seam, it continues on the next panel.
    Inside {
        panel: PanelId,
        outline: Vec<Vec2>,
    },
    /// An area painted with a brush. Later dabs cover earlier ones.
    Brushed(Vec<Dab>),
}

/// One round mark of the brush: its panel, centre and radius. A negative radius erases.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dab(pub PanelId, pub Vec2, pub f32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Density {
    /// The distance in metres that neighbours would have in staggered rows.
    Spacing(f32),
    Count(u32),
}

impl Scatter {
    pub const SPACING: Range = Range::new("a scatter's spacing", 0.5, 500.0, "mm");
    /// The distance between staggered rows as a multiple of the spacing, which is √3 / 2.
    pub const ROW: f32 = 0.866_025_4;
}

impl Region {
    /// An upper bound on the region's area, in m².
    pub fn most_area(&self, pattern: &Pattern) -> f32 {
        let area_of = |is_in: &dyn Fn(PanelId) -> bool| -> f32 {
            pattern.panels.iter().filter(|panel| is_in(panel.id)).map(Panel::area).sum()
        };
        match self {
            Self::Panels(panels) => area_of(&|id| panels.contains(&id)),
            Self::Inside { outline, .. } => {
                let (min, max) = polygon::bounds(outline);
                (max - min).element_product().min(pattern.area())
            }
            Self::Brushed(dabs) => {
                let dabbed: f32 = dabs.iter().map(|dab| PI * dab.2.max(0.0).powi(2)).sum();
                dabbed.min(area_of(&|id| dabs.iter().any(|dab| dab.0 == id)))
            }
        }
    }
}

impl Route {
    pub const OFFSET: Range = Range::new("the distance from the edge", -100.0, 300.0, "mm");

    /// Estimates the length in metres. Segments that cross a seam are left out.
    fn rough_length(&self, pattern: &Pattern) -> f32 {
        match self {
            Self::Drawn { points, .. } => {
                let steps = points.windows(2).filter(|pair| pair[0].panel == pair[1].panel);
                steps.map(|pair| pair[0].flat.distance(pair[1].flat)).sum()
            }
            Self::Edges { edges, .. } => {
                let found = edges.iter().filter_map(|&edge| pattern.locate(edge));
                found.map(|(panel, edge)| pattern.panels[panel].edge_line(edge).length()).sum()
            }
        }
    }
}

impl Arrangement {
    const MAX_POINTS: usize = 50_000;

    /// The panels that the arrangement fills, if it fills whole panels.
    pub fn panels(&self) -> Option<&[PanelId]> {
        match self {
            Self::Scatter(Scatter { region: Region::Panels(panels), .. }) => Some(panels),
            _ => None,
        }
    }

    /// The points that the designer placed to define the arrangement.
    pub fn points(&self) -> Vec<PanelPoint> {
        match self {
            Self::Once(at) => vec![*at],
            Self::Along { route: Route::Drawn { points, .. }, .. } => points.clone(),
            Self::Scatter(Scatter { region: Region::Inside { panel, outline }, .. }) => {
                outline.iter().map(|&flat| PanelPoint { panel: *panel, flat }).collect()
            }
            Self::Scatter(Scatter { region: Region::Brushed(dabs), .. }) => {
                dabs.iter().map(|&Dab(panel, flat, _)| PanelPoint { panel, flat }).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Estimates the number of pieces without laying them out. `pitch` is their distance along a route.
    pub(super) fn most_pieces(&self, pattern: &Pattern, pitch: f32) -> f32 {
        match *self {
            Self::Once(_) => 1.0,
            Self::Along { count: Some(count), .. } | Self::Scatter(Scatter { density: Density::Count(count), .. }) => {
                count as f32
            }
            Self::Along { ref route, count: None } => route.rough_length(pattern) / pitch,
            Self::Scatter(Scatter { ref region, density: Density::Spacing(spacing), .. }) => {
                region.most_area(pattern) / (Scatter::ROW * spacing * spacing)
            }
        }
    }

    pub(super) fn validate(&self) -> Result<()> {
        let points = self.points();
        ensure!(points.len() <= Self::MAX_POINTS, "it is drawn with more than {} points", Self::MAX_POINTS);
        PLACE.check_all(points.iter().flat_map(|point| point.flat.to_array()))?;
        if let Self::Along { count: Some(count), .. } | Self::Scatter(Scatter { density: Density::Count(count), .. }) =
            *self
        {
            let most = Trim::MAX_PIECES;
            ensure!((1..=most).contains(&count), "the count must be from 1 to {most}, not {count}");
        }
        match self {
            Self::Along { route: Route::Edges { edges, span: [from, to], .. }, .. } => {
                ensure!(!edges.is_empty(), "there is no edge for it to follow");
                ensure!(0.0 <= *from && from < to && *to <= 1.0, "it must start before it ends");
            }
            Self::Along { .. } => ensure!(points.len() >= 2, "a line needs two points"),
            Self::Scatter(Scatter { region: Region::Inside { .. }, .. }) => {
                ensure!(points.len() >= 3, "an outline needs three points")
            }
            Self::Scatter(Scatter { region: Region::Brushed(dabs), .. }) => {
                ensure!(dabs.iter().all(|dab| dab.2.abs() <= 0.5), "a brush can be 1 m wide at most")
            }
            _ => {}
        }
        Ok(())
    }
}
