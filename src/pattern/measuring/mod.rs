//! Points of measure. They are taken on the flat pattern as on a garment that is laid flat, with girths as halves, so no
//! pose or drape changes them.

mod tape;
#[cfg(test)]
mod tests;

pub(crate) use tape::up;

use super::route::{self, Run};
use crate::geometry::curve::Polyline;
use crate::mannequin::Landmarks;
use crate::scene::EdgeRole::{self, Armhole, Crotch, Hem, Inseam, Neck, Shoulder, Side, Waist};
use crate::scene::{EdgeRef, Garment, PanelPoint, Role, Route};
use glam::{Vec2, Vec3};
use tape::{Shell, hand, point_on};

/// Metres under the armhole or the crotch at which chest, biceps and thigh are taken.
const UNDER: f32 = 0.025;
/// Metres under the high shoulder point at which the front and the back are measured across, and above the crotch at
/// which the seat is.
const ACROSS: f32 = 0.125;
const SEAT: f32 = 0.075;
const TRUNK: &[Role] = &[Role::Front, Role::Back];

pub(crate) struct PointOfMeasure {
    pub code: String,
    pub name: String,
    pub how: &'static str,
    pub metres: f32,
    /// In metres, each way.
    pub tolerance: f32,
    /// The garment's whole girth less the body's, in metres, if it is a girth that the body has.
    pub ease: Option<f32>,
    /// Where the tape lies.
    pub tape: Vec<Run>,
}

/// The code, the name, the tolerance in mm, and how to measure.
type Definition = (&'static str, &'static str, f32, &'static str);

#[rustfmt::skip]
const DEFINITIONS: &[Definition] = &[
    ("A", "Half chest", 10.0, "Edge to edge, 25 mm under the armhole, fastened"),
    ("B", "Half waist", 10.0, "Edge to edge at the waist or along its seam, fastened and relaxed"),
    ("B2", "Half waist, stretched", 13.0, "Along the top edge, with its elastic stretched flat"),
    ("C", "Half seat", 10.0, "Edge to edge, 75 mm above the crotch"),
    ("C", "Half hip", 10.0, "Edge to edge, 180 mm under the waist seam"),
    ("D", "Half hem", 10.0, "Along the lower edge, fastened and relaxed"),
    ("E", "Front length", 10.0, "From the high shoulder point straight down to the lower edge"),
    ("F", "Back length", 10.0, "From the centre of the back neck seam down to the lower edge"),
    ("F", "Skirt length", 10.0, "From the top of the waist down the centre front to the hem"),
    ("G", "Across shoulders", 6.0, "On the back, from shoulder point to shoulder point"),
    ("H", "Shoulder seam", 3.0, "Along the seam, from the neck to the armhole"),
    ("I", "Across front", 6.0, "From armhole to armhole, 125 mm under the high shoulder point"),
    ("J", "Across back", 6.0, "From armhole to armhole, 125 mm under the high shoulder point"),
    ("K", "Neckline", 6.0, "Along the whole neck seam or edge"),
    ("L", "Neck width", 6.0, "On the back, from high shoulder point to high shoulder point"),
    ("M", "Armhole", 6.0, "Along the whole seam or edge of one armhole"),
    ("N", "Sleeve length", 10.0, "From the top of the cap to the end of the sleeve, cuff included"),
    ("O", "Half biceps", 6.0, "Edge to edge, 25 mm under the armhole"),
    ("P", "Half sleeve opening", 6.0, "Along the end of the sleeve, fastened and relaxed"),
    ("Q", "Front rise", 6.0, "Along the seam from the crotch, plus the depth of any waistband"),
    ("R", "Back rise", 6.0, "Along the seam from the crotch, plus the depth of any waistband"),
    ("S", "Half thigh", 6.0, "Edge to edge, 25 mm under the crotch"),
    ("T", "Half knee", 6.0, "Edge to edge, half way from the crotch to the hem"),
    ("U", "Half leg opening", 6.0, "Along the end of the leg"),
    ("V", "Inseam", 10.0, "Along the seam, from the crotch to the hem"),
    ("W", "Outseam", 10.0, "Along the side seam from the hem, plus the depth of any waistband"),
    ("X", "Band depth", 3.0, "Square across the waistband or the hem band"),
];

struct Measuring<'a> {
    shell: Shell,
    figure: &'a Landmarks,
    found: Vec<PointOfMeasure>,
}

/// The points of measure that suit a garment, and then the designer's own. A ready-made garment has none.
pub(crate) fn points(garment: &Garment, figure: &Landmarks) -> Vec<PointOfMeasure> {
    if garment.modelled().is_some() {
        return Vec::new();
    }
    let mut own = Measuring { shell: Shell::of(garment, figure), figure, found: Vec::new() };
    own.trunk();
    own.shoulders();
    own.sleeves();
    own.waist_and_hem();
    own.legs();
    own.found.sort_by(|a, b| a.code.cmp(&b.code));
    for (number, measure) in (1..).zip(&garment.production.measures) {
        let tape = route::runs(&garment.pattern, &Route::Drawn { points: measure.points.clone(), smooth: false });
        own.found.extend((!tape.is_empty()).then(|| PointOfMeasure {
            code: format!("Z{number}"),
            name: measure.name.clone(),
            how: "Along the cloth, as it is drawn",
            metres: route::length(&tape),
            tolerance: measure.tolerance,
            ease: None,
            tape,
        }));
    }
    own.found
}

impl Measuring<'_> {
    fn add_length(&mut self, name: &str, metres: f32, tape: Vec<Run>) {
        let &(code, name, mm, how) =
            DEFINITIONS.iter().find(|own| own.1 == name).expect("each point of measure is defined");
        let m = &self.figure.measurements;
        let girth = match name {
            "Half chest" => Some(m.bust),
            "Half waist" => Some(m.waist),
            "Half seat" | "Half hip" => Some(m.hip),
            "Half thigh" => Some(m.thigh),
            _ => None,
        };
        if metres > 0.005 && self.found.iter().all(|known| known.code != code) {
            let (code, name, ease) = (code.to_owned(), name.to_owned(), girth.map(|girth| 2.0 * metres - girth));
            self.found.push(PointOfMeasure { code, name, how, metres, tolerance: mm / 1000.0, ease, tape });
        }
    }

    /// Adds a share of a tape's length.
    fn add(&mut self, name: &str, share: f32, tape: Vec<Run>) {
        self.add_length(name, share * route::length(&tape), tape);
    }

    /// The tapes of the two sides of the body together. It is empty unless both have one.
    fn both(&self, of_side: impl Fn(f32) -> Option<Vec<Run>>) -> Vec<Run> {
        of_side(1.0).zip(of_side(-1.0)).map_or(Vec::new(), |(left, right)| left.into_iter().chain(right).collect())
    }

    fn on_the_left(&self, edges: Vec<EdgeRef>) -> Vec<EdgeRef> {
        let is_left = |&edge: &EdgeRef| self.shell.extreme(&[edge], 1.0, 1.0).is_some();
        edges.into_iter().filter(is_left).collect()
    }

    fn free(&self, panels: &[Role], role: EdgeRole) -> Vec<EdgeRef> {
        self.shell.edges(panels, role).into_iter().filter(|&edge| self.shell.pattern.weld_at(edge).is_none()).collect()
    }

    /// The length of some edges with their elastic relaxed.
    fn relaxed(&self, edges: &[EdgeRef]) -> f32 {
        let share =
            |edge: EdgeRef| self.shell.pattern.all_elastics().find(|own| own.edge == edge).map_or(1.0, |own| own.share);
        edges.iter().zip(self.shell.along(edges)).map(|(&edge, run)| share(edge) * run.line.length()).sum()
    }

    /// The high shoulder point of the front or the back, moved 1 mm out so that a tape from it misses the neckline.
    fn high_point(&self, role: Role, side: f32) -> Option<PanelPoint> {
        let shell = &self.shell;
        let at = shell.extreme(&shell.edges(&[role], Neck), side, 1.0)?;
        let out = (shell.panel(at.panel).placement.rotation.inverse() * Vec3::X * side).truncate();
        Some(PanelPoint { flat: at.flat + 0.001 * out, ..at })
    }

    fn trunk(&mut self) {
        let shell = &self.shell;
        let underarm = |side: f32| {
            shell
                .extreme(&shell.edges(TRUNK, Armhole), side, -1.0)
                .or_else(|| shell.extreme(&shell.edges(TRUNK, Side), side, 1.0))
        };
        let chest = self.both(|side| Some(shell.across(shell.below(underarm(side)?, UNDER)?, &[])));
        let level = |role: Role, down: f32, ends: &[EdgeRole]| {
            self.both(|side| Some(shell.across(point_on(&shell.down(self.high_point(role, side)?), down)?, ends)))
        };
        let seam = shell.along(&shell.edges(TRUNK, Waist));
        let overlap = if seam.is_empty() { 0.0 } else { shell.overlap };
        let waist = if seam.is_empty() { level(Role::Back, self.figure.measurements.back_length, &[]) } else { seam };
        let has_shoulders = !shell.edges(TRUNK, Shoulder).is_empty();
        let [front, back] = [Role::Front, Role::Back].map(|role| level(role, ACROSS, &[Armhole, Side]));
        let length = self.high_point(Role::Front, 1.0).map(|at| shell.down(at)).unwrap_or_default();
        let nape = shell.along(&shell.edges(&[Role::Back], Neck)).into_iter().flat_map(|run| {
            (1..200).map(move |step| PanelPoint { panel: run.panel, flat: run.line.at(step as f32 / 200.0) })
        });
        // The tape starts 3 mm from the centre, so that it does not run along a seam there.
        let off_centre = |at: &PanelPoint| (shell.placed(*at).x - 0.003).abs();
        let down_the_back = nape.min_by(|a, b| off_centre(a).total_cmp(&off_centre(b))).map(|at| shell.down(at));
        self.add("Half chest", 0.5, chest);
        self.add_length("Half waist", (route::length(&waist) - overlap) / 2.0, waist);
        self.add("Back length", 1.0, down_the_back.unwrap_or_default());
        if !self.shell.edges(TRUNK, Armhole).is_empty() {
            self.add("Front length", 1.0, length);
        }
        if has_shoulders {
            self.add("Across front", 1.0, front);
            self.add("Across back", 1.0, back);
        }
    }

    fn shoulders(&mut self) {
        let shell = &self.shell;
        let to_the_centre = |at: PanelPoint| {
            let panel = shell.panel(at.panel);
            let right = up(panel).perp();
            let inwards = right * (panel.centre() - at.flat).dot(right).signum();
            let reach = match hand(panel) {
                0.0 => (panel.centre() - at.flat).dot(inwards),
                _ => panel.outline().into_iter().map(|point| (point - at.flat).dot(inwards)).fold(0.0, f32::max),
            };
            vec![Run { panel: at.panel, line: Polyline::new(vec![at.flat, at.flat + reach * inwards]) }]
        };
        let seams = shell.edges(&[Role::Back], Shoulder);
        let [tips, neck] = [-1.0, 1.0].map(|way| self.both(|side| shell.extreme(&seams, side, way).map(to_the_centre)));
        let [seam, armhole] =
            [seams.clone(), shell.edges(TRUNK, Armhole)].map(|edges| shell.along(&self.on_the_left(edges)));
        let neckline = shell.along(&shell.edges(&[Role::Front, Role::Back, Role::Sleeve], Neck));
        self.add("Across shoulders", 1.0, tips);
        self.add("Neck width", 1.0, neck);
        self.add("Shoulder seam", 1.0, seam);
        self.add("Armhole", 1.0, armhole);
        self.add("Neckline", 1.0, neckline);
    }

    fn sleeves(&mut self) {
        let (shell, caps) = (&self.shell, self.shell.edges(&[Role::Sleeve], Armhole));
        let Some((top, underarm)) = shell.extreme(&caps, 1.0, 1.0).zip(shell.extreme(&caps, 1.0, -1.0)) else { return };
        let (length, biceps) = (shell.down(top), shell.below(underarm, UNDER).map(|at| shell.across(at, &[])));
        let end = self.on_the_left(self.free(&[Role::Sleeve, Role::Cuff], Hem));
        let (opening, tape) = (self.relaxed(&end) / 2.0, shell.along(&end));
        self.add("Sleeve length", 1.0, length);
        self.add("Half biceps", 0.5, biceps.unwrap_or_default());
        self.add_length("Half sleeve opening", opening, tape);
    }

    /// A tape square down from the middle of an edge.
    fn square_from(&self, edge: EdgeRef, fraction: f32) -> Vec<Run> {
        let from = |line: Polyline| {
            self.shell
                .onward(PanelPoint { panel: edge.0, flat: line.at(fraction) }, line.direction(fraction, 0.003).perp())
        };
        self.shell.pattern.edge_line(edge).map(from).unwrap_or_default()
    }

    fn band_depth(&self) -> Vec<Run> {
        let edges = [self.free(&[Role::Band], Waist), self.free(&[Role::Band], Hem)].concat();
        edges.first().map_or(Vec::new(), |&edge| self.square_from(edge, 0.5).into_iter().take(1).collect())
    }

    fn waist_and_hem(&mut self) {
        let shell = &self.shell;
        let (top, hem) = (
            self.free(&[Role::Band, Role::Skirt, Role::Leg], Waist),
            self.free(&[Role::Front, Role::Back, Role::Skirt, Role::Band, Role::Other], Hem),
        );
        let [waist, sweep] = [&top, &hem].map(|edges| (self.relaxed(edges) - shell.overlap) / 2.0);
        let stretched = (route::length(&shell.along(&top)) - shell.overlap) / 2.0;
        let places = top.iter().flat_map(|&edge| (1..50).map(move |step| (edge, step as f32 / 50.0)));
        let off_front = |&(edge, fraction): &(EdgeRef, f32)| {
            let place = shell.placed(PanelPoint { panel: edge.0, flat: shell.along(&[edge])[0].line.at(fraction) });
            place.x.abs() - place.z.signum()
        };
        let front = places.min_by(|a, b| off_front(a).total_cmp(&off_front(b)));
        let has_skirt = shell.pattern.panels.iter().any(|panel| panel.role == Some(Role::Skirt));
        let length = front.filter(|_| has_skirt).map(|(edge, fraction)| self.square_from(edge, fraction));
        // A level tape follows the hip only on a skirt whose waist is nearly straight.
        let seam = shell.edges(&[Role::Skirt], Waist);
        let is_straight = shell.along(&seam).iter().map(|run| run.line.turning()).sum::<f32>() < 1.0;
        let hip = self.both(|side| {
            Some(shell.across(shell.below(shell.extreme(&seam, side, 1.0).filter(|_| is_straight)?, 0.18)?, &[]))
        });
        let [top, hem, depth] = [shell.along(&top), shell.along(&hem), self.band_depth()];
        self.add_length("Half waist", waist, top);
        if stretched > waist + 0.001 {
            self.add_length("Half waist, stretched", stretched, Vec::new());
        }
        self.add_length("Half hem", sweep, hem);
        self.add("Skirt length", 1.0, length.unwrap_or_default());
        self.add("Half hip", 0.5, hip);
        self.add("Band depth", 1.0, depth);
    }

    fn legs(&mut self) {
        let shell = &self.shell;
        let faces = |edge: &EdgeRef| (shell.panel(edge.0).placement.rotation * Vec3::Z).z > 0.0;
        let of_leg = |role: EdgeRole, is_front: bool| {
            self.on_the_left(
                shell.edges(&[Role::Leg], role).into_iter().filter(|edge| faces(edge) == is_front).collect(),
            )
        };
        // A leg that is cut in one piece has its inseam on both sides of one panel.
        let inseams = self.on_the_left(shell.edges(&[Role::Leg], Inseam));
        let Some(fork) = shell.extreme(&of_leg(Inseam, true), 1.0, 1.0).or(shell.extreme(&inseams, 1.0, 1.0)) else {
            return;
        };
        let (inseam, band) = (shell.along(&inseams), route::length(&self.band_depth()));
        let drop = shell
            .along(&inseams)
            .iter()
            .filter(|run| run.panel == fork.panel)
            .flat_map(|run| run.line.points.clone())
            .map(|at: Vec2| (fork.flat - at).dot(up(shell.panel(fork.panel))))
            .fold(0.0, f32::max);
        let level =
            |down: f32| shell.below(fork, down).map(|at| shell.across(at, &[Inseam, Crotch])).unwrap_or_default();
        let forks = shell
            .edges(&[Role::Leg], Inseam)
            .into_iter()
            .filter(|edge| faces(edge) == faces(&EdgeRef(fork.panel, edge.1)));
        let forks: Vec<EdgeRef> = forks.collect();
        let seat =
            |side: f32| Some(shell.across(shell.below(shell.extreme(&forks, side, 1.0)?, -SEAT)?, &[Inseam, Crotch]));
        let (seat, thigh, knee) = (
            self.both(seat),
            level(UNDER),
            if drop > 0.4 * self.figure.scale() { level(drop / 2.0) } else { Vec::new() },
        );
        let seams = [
            ("Front rise", of_leg(Crotch, true)),
            ("Back rise", of_leg(Crotch, false)),
            ("Outseam", of_leg(Side, true)),
        ];
        let seams = seams.map(|(name, edges)| (name, shell.along(&edges)));
        let end = self.on_the_left(self.free(&[Role::Leg, Role::Cuff], Hem));
        let (opening, tape) = (self.relaxed(&end) / 2.0, shell.along(&end));
        self.add("Half seat", 0.5, seat);
        self.add("Half thigh", 0.5, thigh);
        self.add("Half knee", 0.5, knee);
        self.add("Inseam", 0.5, inseam);
        self.add_length("Half leg opening", opening, tape);
        for (name, tape) in seams.into_iter().filter(|own| !own.1.is_empty()) {
            self.add_length(name, route::length(&tape) + band, tape);
        }
    }
}
