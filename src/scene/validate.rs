//! The integrity of a scene: what it must satisfy whether it comes from an edit or a file. The rest of the program
//! relies on it. Opening checks all of it, so no limit here may ever be narrowed.

use super::settings::{STORED_SPACING, Settings, is_within};
use super::{Drape, Garment, PLACE, Panel, PanelPoint, Pattern, Print, Scene, Trim};
use crate::error::{Result, bail, ensure};
use crate::geometry::polygon;
use std::collections::HashSet;
use std::hash::Hash;
use std::sync::Arc;

const MAX_GARMENTS: usize = 32;
const MAX_PANELS: usize = 500;
const MAX_EDGES_PER_PANEL: usize = 2000;
/// The limit on a pattern's total area, in m². A larger one was probably read in the wrong unit.
const LARGEST_PATTERN: f32 = 40.0;
/// The least area of a panel, in m².
const SMALLEST_PANEL: f32 = 1e-5;
/// The outline is inset by this many metres before the test for self-intersection, so that sides may touch.
const TOUCHING: f32 = 1e-5;
/// Loops with less area than this, in m², are ignored. Rounding leaves them where two curves meet in a point.
const HARMLESS_LOOP: f32 = 1e-6;

fn all_differ<T: Hash + Eq>(items: impl IntoIterator<Item = T>) -> bool {
    let mut seen = HashSet::new();
    items.into_iter().all(|item| seen.insert(item))
}

impl Scene {
    /// Validates the scene. Meshes and patterns that are shared with `valid` have been checked already, and are
    /// skipped.
    pub(super) fn check_integrity(&self, valid: Option<&Scene>) -> Result<()> {
        Settings::default().scene(self).check_stored_limits()?;
        self.validate_colourways()?;
        super::Swatch::validate(&self.swatches)?;
        if let Some(tracing) = &self.tracing {
            tracing.validate()?;
        }
        for prop in &self.props {
            PLACE.check_all(prop.centre.to_array())?;
        }
        self.cameras.iter().try_for_each(super::Camera::validate)?;
        let known_body = valid.and_then(|scene| scene.body.as_ref());
        if let Some(body) = &self.body {
            body.validate_since(known_body).map_err(|error| error.about("the body"))?;
        }
        ensure!(self.garments.len() <= MAX_GARMENTS, "a scene can hold {MAX_GARMENTS} garments at most");
        ensure!(all_differ(self.garments.iter().map(|garment| garment.id)), "two garments have the same id");
        for garment in &self.garments {
            ensure!(!garment.name.trim().is_empty(), "a garment needs a name");
            let known = valid.and_then(|scene| scene.garment(garment.id));
            garment.validate_since(known).map_err(|error| error.about(&garment.name))?;
        }
        let trims = self
            .garments
            .iter()
            .flat_map(|garment| garment.trims.iter().map(|trim| trim.most_pieces(&garment.pattern)));
        let (pieces, most) = (trims.sum::<f32>(), Trim::MAX_PIECES);
        ensure!(
            pieces <= most as f32,
            "the trims would have about {pieces:.0} pieces, and the limit is {most}; use fewer or larger ones"
        );
        Ok(())
    }
}

impl Garment {
    fn validate_since(&self, valid: Option<&Garment>) -> Result<()> {
        self.fabric.check_integrity()?;
        if !valid.is_some_and(|known| Arc::ptr_eq(&known.pattern, &self.pattern)) {
            self.pattern.validate_as(self.modelled().is_none())?;
        }
        for (&panel, fabric) in &self.panel_fabrics {
            ensure!(self.pattern.has_piece(panel), "a fabric is set for a panel that does not exist");
            fabric.check_integrity()?;
        }
        ensure!(
            self.prints.len() <= Print::MAX_ON_A_GARMENT,
            "a garment can have {} prints at most",
            Print::MAX_ON_A_GARMENT
        );
        for print in &self.prints {
            ensure!(self.pattern.panel(print.at.panel).is_some(), "a print is on a panel that does not exist");
            print.validate()?;
        }
        PLACE.check_all(self.repeats.values().flat_map(|repeat| repeat.offset.to_array()))?;
        ensure!(
            self.trims.len() <= Trim::MAX_ON_A_GARMENT,
            "a garment can have {} trims at most",
            Trim::MAX_ON_A_GARMENT
        );

        for trim in &self.trims {
            trim.validate().map_err(|error| error.about(&trim.name))?;
        }

        if !valid.is_some_and(|known| Arc::ptr_eq(&known.production, &self.production)) {
            self.production.validate()?;
        }
        PLACE.check_all(self.alterations.0)?;
        PLACE.check_all(self.table.values().flat_map(|place| (place / 100.0).to_array()))?;
        for (&(_, panel), map) in &self.maps {
            ensure!(self.pattern.panel(panel).is_some(), "a map is painted on a panel that does not exist");
            map.validate()?;
        }
        for pin in &self.pins {
            ensure!(self.pattern.panel(pin.at.panel).is_some(), "a pin is in a panel that does not exist");
            PLACE.check_all(pin.position.to_array().into_iter().chain(pin.at.flat.to_array()))?;
        }
        let known = valid.and_then(|known| known.drape.as_ref());
        match &self.drape {
            Some(drape) if !known.is_some_and(|known| Arc::ptr_eq(known, drape)) => {
                ensure!(drape.is_whole(&self.pattern), "its stored drape is damaged");
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl Drape {
    fn is_whole(&self, pattern: &Pattern) -> bool {
        let mesh = &*self.mesh;
        let (mut points, mut triangles) = (0, 0);
        let spans_follow = mesh.panels.iter().zip(&pattern.panels).all(|(span, panel)| {
            let follows = span.id == panel.id && (span.points.start, span.triangles.start) == (points, triangles);
            points = span.points.end;
            triangles = span.triangles.end;
            let own = mesh.triangles.get(span.triangles.clone()).unwrap_or_default();
            follows && !own.is_empty() && own.iter().flatten().all(|&p| span.points.contains(&(p as usize)))
        });
        spans_follow
            && mesh.panels.len() == pattern.panels.len()
            && (points, triangles) == (mesh.points.len(), mesh.triangles.len())
            && mesh.vertex_of.len() == points
            && mesh.vertex_count() == self.positions.len()
            && mesh.modelled.as_ref().is_none_or(|modelled| modelled.is_whole(mesh))
            && mesh.links.iter().all(|link| link.is_whole(points))
            && is_within(STORED_SPACING, mesh.spacing_mm)
            && mesh.points.iter().all(|point| point.is_finite())
            && self.positions.iter().all(|position| position.is_finite())
    }
}

impl Pattern {
    /// Checks a pattern that has just been drafted or imported.
    pub fn validate(&self) -> Result<()> {
        Settings::default().pattern(self).check_new()?;
        self.validate_as(true)
    }

    /// Validates the pattern. `is_cut` is false for a ready-made garment, whose outlines are never cut from cloth and
    /// so may cross themselves.
    fn validate_as(&self, is_cut: bool) -> Result<()> {
        let count = self.panels.len();
        ensure!(count > 0, "the pattern has no panels");
        ensure!(count <= MAX_PANELS, "the pattern has {count} panels, and the limit is {MAX_PANELS}");
        ensure!(all_differ(self.panels.iter().map(|panel| panel.id)), "two panels have the same id");
        for panel in &self.panels {
            panel.check_integrity(is_cut).map_err(|error| error.about(format!("panel \"{}\"", panel.name)))?;
        }
        let area = self.area();
        ensure!(
            area <= LARGEST_PATTERN,
            "the panels cover {area:.0} m², and the limit is {LARGEST_PATTERN} m²; check the unit"
        );
        for (number, seam) in (1..).zip(&self.seams) {
            for edge in seam.edges {
                let Some(panel) = self.panel(edge.0) else {
                    bail!("seam {number} joins a panel that does not exist");
                };
                let place = format!("edge {} of panel \"{}\"", edge.1.0, panel.name);
                ensure!(self.locate(edge).is_some(), "seam {number} joins {place}, which does not exist");
            }
        }
        self.validate_plies()?;
        self.validate_details()?;
        for join in &self.line_joins {
            let is_whole = (0..2).all(|side| self.line(join.panels[side], join.lines[side]).is_some());
            ensure!(is_whole, "a seam joins a line that does not exist");
        }
        let is_on = |at: PanelPoint| self.panel(at.panel).is_some() && at.flat.length() < PLACE.max;
        ensure!(self.fastenings.iter().all(|one| is_on(one.over) && is_on(one.under)), "a fastening is on no panel");
        for fold in &self.folds {
            ensure!(
                fold.line().points.iter().all(|&flat| is_on(PanelPoint { panel: fold.panel, flat })),
                "a fold is on no panel"
            );
        }
        for seam in &self.line_seams {
            let is_whole = self.locate(seam.edge).is_some() && self.line(seam.panel, seam.line).is_some();
            ensure!(
                is_whole && seam.span.iter().all(|end| (0.0..=1.0).contains(end)),
                "a seam joins a line that does not exist"
            );
        }
        for (panel, twin) in self.panels.iter().filter_map(|panel| Some((panel, panel.markings.twin?))) {
            let is_mutual = |twin: &Panel| {
                twin.id != panel.id && twin.markings.twin == Some(panel.id) && twin.edges.len() == panel.edges.len()
            };
            ensure!(
                self.panel(twin).is_some_and(is_mutual),
                "panel \"{}\" is linked to one that is not its mirror image",
                panel.name
            );
        }
        for elastic in &self.elastics {
            ensure!(self.locate(elastic.edge).is_some(), "an elastic is on an edge that does not exist");
        }
        Ok(())
    }
}

impl Panel {
    /// Finds a point where the panel's outline crosses itself.
    pub fn self_intersection(&self) -> Option<glam::Vec2> {
        polygon::self_crossing(&polygon::inset(&self.outline(), TOUCHING), HARMLESS_LOOP)
    }

    /// Checks a panel that has just been drafted or imported.
    pub fn validate(&self, is_cut: bool) -> Result<()> {
        Settings::default().panel(self).check_new()?;
        self.check_integrity(is_cut)
    }

    fn check_integrity(&self, is_cut: bool) -> Result<()> {
        let count = self.edges.len();
        ensure!(
            (2..=MAX_EDGES_PER_PANEL).contains(&count),
            "it has {count} edges, and needs from 2 to {MAX_EDGES_PER_PANEL}"
        );
        ensure!(all_differ(self.edges.iter().map(|edge| edge.id)), "two of its edges have the same id");
        ensure!(self.grain_degrees.is_finite(), "its grain angle is not a number");
        let outline = self.outline();
        let placed = outline.iter().flat_map(|&point| self.placement.place(point).to_array());
        let mut coordinates = outline.iter().flat_map(|point| point.to_array()).chain(placed);
        ensure!(
            self.placement.rotation.is_normalized() && coordinates.all(|value| PLACE.check(value).is_ok()),
            "it reaches more than {} m from the origin; check the unit",
            PLACE.max
        );
        if let Some(index) = (0..count).find(|&index| self.edge_line(index).length() < 1e-5) {
            bail!("edge {} has no length", self.edges[index].id.0);
        }
        if is_cut && let Some(crossing) = self.self_intersection() {
            let from_corner = (crossing - polygon::bounds(&outline).0) * 1000.0;
            bail!(
                "its outline crosses itself, {:.0} mm from its left and {:.0} mm from its bottom",
                from_corner.x,
                from_corner.y
            );
        }
        ensure!(self.area() >= SMALLEST_PANEL, "it encloses less than 10 mm²; check the unit");
        self.validate_markings(&outline)
    }
}
