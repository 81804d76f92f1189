//! Guesses how the pieces of a plain top, dress, skirt or pair of trousers are arranged and sewn.

mod shape;

use super::drafting::seams::{length, portion, sew, standing_at};
use super::drafting::{Rim, Stretch, panels};
use super::spots::{self, Area, Spot, anchored};
use crate::error::{Error, Result};
use crate::mannequin::Landmarks;
use crate::scene::{PanelId, Pattern, Placement};
use glam::{Mat3, Quat, Vec2, Vec3};
use shape::{Flank, Role, Shape};

/// The pattern as it is being arranged and sewn, and the panels that have been placed so far.
struct Assembler<'a> {
    pattern: Pattern,
    figure: &'a Landmarks,
    used: Vec<PanelId>,
}

/// A front or a back, as seen from outside: its flank at +x and at -x, and its top edge between them.
struct Face {
    flanks: [Flank; 2],
    top: Vec<Stretch>,
}

/// Returns the arranged and sewn pattern, and the panels for which no place was found. Half panels are unfolded, or
/// paired with a mirror image.
pub(crate) fn suggest(pattern: &Pattern, figure: &Landmarks) -> Result<(Pattern, Vec<PanelId>)> {
    let mut assembler =
        Assembler { pattern: Pattern { seams: Vec::new(), ..pattern.clone() }, figure, used: Vec::new() };
    let top = assembler.trunk(Role::Bodice, Area::Body)?;
    if let Some(faces) = &top {
        assembler.sleeves(faces)?;
        assembler.bands(faces, Area::Neck)?;
    } else {
        let faces = assembler
            .trunk(Role::Leg, Area::Leg)?
            .map_or_else(|| assembler.trunk(Role::Skirt, Area::Waist), |faces| Ok(Some(faces)))?;
        let faces = faces.ok_or_else(|| {
            Error::new("no front and back were recognised, so the pieces must be arranged and sewn by hand")
        })?;
        assembler.bands(&faces, Area::Waist)?;
    }
    let Assembler { pattern, used, .. } = assembler;
    let unused = pattern.panels.iter().map(|panel| panel.id).filter(|id| !used.contains(id)).collect();
    Ok((pattern, unused))
}

impl Assembler<'_> {
    /// The panels with this role that are not yet placed, the largest first.
    fn with_role(&self, role: Role) -> Vec<(PanelId, Shape)> {
        let mut free: Vec<_> = self.pattern.panels.iter().filter(|panel| !self.used.contains(&panel.id)).collect();
        free.sort_by(|a, b| b.area().total_cmp(&a.area()));
        free.into_iter().map(|panel| (panel.id, Shape::of(panel))).filter(|(_, shape)| shape.role == role).collect()
    }

    fn shape(&self, id: PanelId) -> Result<Shape> {
        self.pattern.panel(id).map(Shape::of).ok_or_else(|| Error::new("a panel is missing"))
    }

    fn is_named(&self, id: PanelId, word: &str) -> bool {
        self.pattern.panel(id).is_some_and(|panel| panel.name.to_lowercase().contains(word))
    }

    fn sew(&mut self, first: &[Stretch], second: &[Stretch]) -> Result<()> {
        if first.is_empty() || second.is_empty() { Ok(()) } else { sew(&mut self.pattern, [first, second], false) }
    }

    /// Wraps a panel around the figure, and sews its darts.
    fn put(&mut self, id: PanelId, area: Area, is_back: bool, side: f32) -> Result<Shape> {
        spots::wrap(&mut self.pattern, id, Spot { area, is_back, side }, self.figure);
        self.used.push(id);
        let shape = self.shape(id)?;
        shape.darts.iter().try_for_each(|legs| self.sew(&legs[..1], &legs[1..]))?;
        Ok(shape)
    }

    /// Places a front and a back, and sews them together.
    fn trunk(&mut self, role: Role, area: Area) -> Result<Option<[Face; 2]>> {
        let (pieces, hip) = (self.with_role(role), self.figure.measurements.hip);
        // With no names, the front has the deeper neckline, the shorter crotch, or the lesser width.
        let frontness = |(id, shape): &(PanelId, Shape)| {
            let by_shape = if role == Role::Bodice { shape.dip } else { -shape.size.x };
            by_shape + 10.0 * (f32::from(self.is_named(*id, "front")) - f32::from(self.is_named(*id, "back")))
        };
        let mut pieces: Vec<_> = pieces.into_iter().take(4).collect();
        pieces.sort_by(|a, b| frontness(b).total_cmp(&frontness(a)));
        let mut take = |is_back: bool| {
            let (id, shape) = if is_back { pieces.pop()? } else { (!pieces.is_empty()).then(|| pieces.remove(0))? };
            let centre = shape.centre(hip);
            let is_image = |(_, other): &(PanelId, Shape)| {
                centre.is_some()
                    && other.centre(hip) == centre.map(|flank| 1 - flank)
                    && other.size.distance(shape.size) < 0.004
                    && (other.dip - shape.dip).abs() < 0.004
            };
            let image = pieces
                .iter()
                .position(is_image)
                .filter(|_| is_back || pieces.len() > 1)
                .map(|index| pieces.remove(index).0);
            Some((id, centre, image))
        };
        let (Some(front), Some(back)) = (take(false), take(true)) else { return Ok(None) };
        let faces = [self.face(front, area, false)?, self.face(back, area, true)?];
        for side in 0..2 {
            let (front, back) = (&faces[0].0.flanks[side], &faces[1].0.flanks[1 - side]);
            self.sew(&front.seam, &back.seam)?;
            self.sew(&front.shoulder, &back.shoulder)?;
            self.sew(&faces[0].1[side], &faces[1].1[1 - side])?;
        }
        Ok(Some(faces.map(|face| face.0)))
    }

    /// Places a front or a back, given as a panel, the flank that is its centre line if it is a half, and its mirror
    /// image if the pattern has one. Also returns the inseam of the leg at +x, and of that at -x.
    fn face(
        &mut self,
        (id, centre, image): (PanelId, Option<usize>, Option<PanelId>),
        area: Area,
        is_back: bool,
    ) -> Result<(Face, [Vec<Stretch>; 2])> {
        let is_whole =
            centre.is_none_or(|centre| image.is_none() && area != Area::Leg && self.unfold(id, centre).is_ok());
        let Some(centre) = centre.filter(|_| !is_whole) else {
            let Shape { flanks, top, .. } = self.put(id, area, is_back, 0.0)?;
            return Ok((Face { flanks, top }, Default::default()));
        };
        let twin = self.pattern.panel(id).and_then(|panel| panel.markings.twin);
        let image = image.or(twin).map_or_else(|| panels::pair(&mut self.pattern, id), Ok)?;
        let ([plus, minus], facing) =
            (if centre == 1 { [id, image] } else { [image, id] }, if is_back { -1.0 } else { 1.0 });
        let (plus, minus) = (self.put(plus, area, is_back, facing)?, self.put(minus, area, is_back, -facing)?);
        let ([outer_plus, inner_plus], [inner_minus, outer_minus]) = (plus.flanks, minus.flanks);
        let face = Face { flanks: [outer_plus, outer_minus], top: [plus.top, minus.top].concat() };
        if area == Area::Leg {
            self.sew(&inner_plus.crotch, &inner_minus.crotch)?;
            return Ok((face, [inner_plus.seam, inner_minus.seam]));
        }
        self.sew(&inner_plus.seam, &inner_minus.seam).map(|()| (face, Default::default()))
    }

    fn unfold(&mut self, id: PanelId, centre: usize) -> Result<()> {
        let (seam, rim) = (self.shape(id)?.flanks[centre].seam.clone(), self.pattern.panel(id).map(Rim::of));
        let mut edges: Vec<usize> = Vec::new();
        if let Some(rim) = rim {
            edges.extend(seam.iter().flat_map(|&stretch| rim.edges_in(stretch)));
        }
        edges.first().ok_or_else(|| Error::new("it has no fold"))?;
        panels::unfold(&mut self.pattern, id, &edges)
    }

    /// The fractions of the stretches' total length at which they have notches.
    fn notches(&self, stretches: &[Stretch]) -> Vec<f32> {
        let (mut found, mut before) = (Vec::new(), 0.0);
        for (stretch, panel) in
            stretches.iter().filter_map(|stretch| Some((stretch, self.pattern.panel(stretch.panel)?)))
        {
            let rim = Rim::of(panel);
            let places = panel.markings.notches.iter().filter_map(|&notch| panel.notch_at(notch));
            let along = places.map(|(place, _)| (rim.nearest(place).0 - stretch.from).rem_euclid(rim.length()));
            found.extend(
                along.filter(|&along| along < stretch.length).map(|along| (before + along) / length(stretches)),
            );
            before += stretch.length;
        }
        found
    }

    fn sleeves(&mut self, [front, back]: &[Face; 2]) -> Result<()> {
        let sleeves = self.with_role(Role::Sleeve);
        let Some((first, shape)) = sleeves.first() else { return Ok(()) };
        let image = sleeves[1..].iter().find(|(_, other)| other.size.distance(shape.size) < 0.005).map(|other| other.0);
        let second = image.map_or_else(|| panels::pair(&mut self.pattern, *first), Ok)?;
        // The armholes of the figure's left arm and of its right.
        let armholes = [[front, back], [back, front]]
            .map(|[own, other]| [&own.flanks[0].armhole[..], &other.flanks[1].armhole].concat());
        let misfit = |armhole: &[Stretch]| {
            let theirs = self.notches(armhole);
            let miss = |own: &f32| theirs.iter().map(|other| (1.0 - own - other).abs()).fold(1.0, f32::min);
            self.notches(&shape.top).iter().map(miss).sum::<f32>()
        };
        let is_right = self.is_named(*first, "right")
            || !self.is_named(*first, "left") && misfit(&armholes[1]) < misfit(&armholes[0]);
        let arms = if is_right { [second, *first] } else { [*first, second] };
        for ((id, side), armhole) in arms.into_iter().zip([1.0, -1.0]).zip(&armholes) {
            let shape = self.put(id, Area::Arm, false, side)?;
            self.sew(&shape.top, armhole)?;
            self.sew(&shape.flanks[0].seam, &shape.flanks[1].seam)?;
        }
        Ok(())
    }

    /// Sews on a neckband or waistband that is in one piece, in a front and a back, or in two fronts and a back.
    fn bands(&mut self, [front, back]: &[Face; 2], area: Area) -> Result<()> {
        let mut bands = self.with_role(Role::Band);
        let fits = |band: &Shape, hosts: &[Stretch]| (0.7..1.2).contains(&(length(&band.bottom) / length(hosts)));
        let halves = |face: &Face| [[0.0, 0.5], [0.5, 1.0]].map(|half| portion(&face.top, half));
        let ([before, behind], is_neck) = ([halves(front), halves(back)], area == Area::Neck);
        // A one-piece neckband closes at the centre front, and a waistband at the centre back.
        let (middle, ends) = if is_neck { (back, &before) } else { (front, &behind) };
        let ring = [&ends[1][..], &middle.top, &ends[0]].concat();
        if let Some((id, _)) = bands.iter().find(|(_, band)| fits(band, &ring)) {
            let band = self.put(*id, area, is_neck, 0.0)?;
            return self.sew(&band.bottom, &ring).and_then(|()| self.sew(&band.flanks[0].seam, &band.flanks[1].seam));
        }
        let hosts =
            if bands.len() == 3 { vec![&before[0], &before[1], &back.top] } else { vec![&front.top, &back.top] };
        let mut chosen = Vec::new();
        for (number, host) in hosts.iter().enumerate().rev() {
            // A slanted end belongs in the middle of the front.
            let miss = |(_, band): &(PanelId, Shape)| {
                (length(&band.bottom) / length(host) - 0.92).abs() - band.flanks[1 - number % 2].lean
            };
            let best = (0..bands.len())
                .filter(|&k| fits(&bands[k].1, host))
                .min_by(|&a, &b| miss(&bands[a]).total_cmp(&miss(&bands[b])));
            let Some(best) = best else { return Ok(()) };
            chosen.insert(0, bands.remove(best));
        }
        for (number, ((id, band), host)) in chosen.iter().zip(&hosts).enumerate() {
            self.lay_beside(*id, band, host, 0.012 * (1 + number % 2) as f32);
            self.sew(&band.bottom, host)?;
            self.sew(&band.flanks[1].seam, &chosen[(number + 1) % chosen.len()].1.flanks[0].seam)?;
        }
        Ok(())
    }

    /// Places a band along the chord of the edge that it is sewn to, and `ahead` metres in front of it.
    fn lay_beside(&mut self, id: PanelId, band: &Shape, host: &[Stretch], ahead: f32) {
        let [from, to] = [1.0, 0.0].map(|share| standing_at(&self.pattern, host, share));
        let (along, middle) = ((to - from).with_z(0.0).normalize_or(Vec3::X), from.midpoint(to));
        let out = Vec3::Z * middle.z.signum();
        let rotation = Quat::from_mat3(&Mat3::from_cols(along, out.cross(along), out)).normalize();
        let placement = Placement { translation: middle + out * ahead + 0.006 * out.cross(along), rotation, curl: 0.0 };
        if let Some(panel) = self.pattern.panel_mut(id) {
            panel.placement = anchored(placement, panel.centre() - Vec2::Y * band.size.y / 2.0);
        }
        self.used.push(id);
    }
}
