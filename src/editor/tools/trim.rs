//! Sewing a new trim on: by a click, along a line or an edge, over a region, or with a brush.

use super::{Pointer, Target, Tool, Tools, scatter_brush};
use crate::editor::Editor;
use crate::editor::picking::OnCloth;
use crate::geometry::curve::simplify;
use crate::geometry::{area::Area, polygon};
use crate::ops::trims;
use crate::pattern::unfold::{settle, unfold};
use crate::render::view::Subject;
use crate::scene::{
    Arrangement, Edit, Garment, GarmentId, Hold, PanelPoint, Region, Route, Scatter, Trim, TrimKind, outlines,
};
use glam::Vec2;

/// Metres. A freehand line is kept to within this.
const STEADINESS: f32 = 0.0015;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::editor) enum Way {
    Place,
    /// A patch, in the shape that is drawn.
    Outline,
    Row,
    Draw,
    Edge,
    Fill,
    Region,
    Brush,
}

pub(in crate::editor) struct Trimmer {
    /// What is sewn on, wherever it goes.
    pub sample: Trim,
    pub way: Way,
    pub in_a_row: u32,
    /// Its region is not used.
    pub scatter: Scatter,
    /// The line so far.
    pub sketch: Option<(GarmentId, Vec<PanelPoint>)>,
    is_freehand: bool,
}

impl Default for Trimmer {
    fn default() -> Self {
        Self::with(Trim::new(TrimKind::Button, trims::NOWHERE))
    }
}

impl Way {
    /// The first is the usual one.
    pub fn all_for(trim: &Trim) -> &'static [Self] {
        match trim.kind {
            _ if trim.kind.is_knit() => &[Self::Fill],
            TrimKind::Embroidery => &[Self::Place],
            TrimKind::Zip => &[Self::Draw, Self::Edge],
            _ if trim.hold == Hold::Curve => &[Self::Edge, Self::Draw],
            TrimKind::Patch => &[Self::Place, Self::Outline, Self::Row, Self::Fill],
            TrimKind::Fur => &[Self::Edge, Self::Draw, Self::Fill, Self::Region, Self::Brush],
            TrimKind::Sequin | TrimKind::Bead | TrimKind::Rhinestone => {
                &[Self::Brush, Self::Place, Self::Row, Self::Draw, Self::Edge, Self::Fill, Self::Region]
            }
            _ => &[Self::Place, Self::Row, Self::Draw, Self::Edge, Self::Fill, Self::Region, Self::Brush],
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Place => "Click the cloth to sew it on. Shift+click goes on to another.",
            Self::Row => "Click where the row starts, then where it ends.",
            Self::Draw => {
                "Click along the line, then press Enter or click the last point again. Or drag to draw freehand."
            }
            Self::Outline | Self::Region => {
                "Click around the outline, then press Enter or click the first point. Or drag around it."
            }
            Self::Edge => "Click beside a seam or hem to follow it.",
            Self::Fill => "Click a panel to fill it. Shift+click fills the whole garment.",
            Self::Brush => "Drag over the cloth to scatter. Shift+drag erases. [ and ] size the brush.",
        }
    }

    fn is_sketched(self) -> bool {
        matches!(self, Self::Outline | Self::Row | Self::Draw | Self::Region)
    }
}

impl Trimmer {
    pub fn with(sample: Trim) -> Self {
        Self {
            way: Way::all_for(&sample)[0],
            scatter: trims::scattered(&sample, Region::Panels(Vec::new())),
            sample,
            in_a_row: 6,
            sketch: None,
            is_freehand: false,
        }
    }

    /// What would be sewn on if the line ended, or the click came, at `last`.
    fn candidate(&self, tools: &Tools, garment: &Garment, last: Option<PanelPoint>) -> Option<Trim> {
        let (pattern, mut trim) = (&garment.pattern, self.sample.clone());
        let sketched = self.sketch.iter().filter(|(id, _)| *id == garment.id).flat_map(|(_, points)| points);
        let mut points: Vec<PanelPoint> = sketched.copied().chain(last).collect();
        points.dedup_by(|a, b| a.panel == b.panel && a.flat.distance(b.flat) < 0.001);
        let (first, scatter) =
            (*points.first()?, |region| Arrangement::Scatter(Scatter { region, ..self.scatter.clone() }));
        let in_first_plane = || {
            let laid = unfold(pattern, first, f32::INFINITY);
            let moved =
                |at: &PanelPoint| Some(laid.iter().find(|(panel, _)| *panel == at.panel)?.1.transform_point2(at.flat));
            Some(points.iter().filter_map(moved).collect::<Vec<Vec2>>()).filter(|outline| outline.len() >= 3)
        };
        trim.lift += trims::height_at(garment, first) * f32::from(!trim.kind.is_knit());
        trim.arrangement = match self.way {
            Way::Place => {
                trim.angle_degrees += tools.hover.map_or(0.0, |cloth| cloth.upright);
                Arrangement::Once(first)
            }
            Way::Row | Way::Draw if points.len() < 2 => {
                return (trim.hold != Hold::Curve).then_some(Trim { arrangement: Arrangement::Once(first), ..trim });
            }
            Way::Row => Arrangement::Along {
                route: Route::Drawn { points: vec![first, points[points.len() - 1]], smooth: true },
                count: Some(self.in_a_row),
            },
            Way::Draw => Arrangement::Along { route: Route::Drawn { points, smooth: true }, count: None },
            Way::Edge => Arrangement::Along {
                route: trims::following(&trim, pattern, trims::nearest_edge(pattern, first)?),
                count: None,
            },
            Way::Fill if tools.is_modified => {
                scatter(Region::Panels(pattern.panels.iter().map(|panel| panel.id).collect()))
            }
            Way::Fill => scatter(Region::Panels(vec![first.panel])),
            Way::Region => scatter(Region::Inside { panel: first.panel, outline: in_first_plane()? }),
            Way::Outline => {
                let upright =
                    tools.hover.filter(|cloth| cloth.at.panel == first.panel).map_or(0.0, |cloth| cloth.upright);
                let axis = Vec2::from_angle(upright.to_radians());
                let drawn = in_first_plane()?
                    .into_iter()
                    .map(|point| Vec2::new(axis.dot(point), axis.perp_dot(point)))
                    .collect();
                let outline = Some(Area::even_odd(&[drawn]).outlines()).filter(|outline| !outline.is_empty())?;
                let (min, max) = polygon::bounds(&outline.concat());
                let (middle, turn) = settle(pattern, PanelPoint { flat: axis.rotate(min.midpoint(max)), ..first })?;
                (trim.size, trim.angle_degrees, trim.outline) =
                    (max.x - min.x, upright + turn.to_degrees(), outlines::unit(outline));
                Arrangement::Once(middle)
            }
            Way::Brush => return None,
        };
        Some(trim)
    }
}

impl Editor {
    pub(in crate::editor) fn take_up_trim(&mut self, sample: Trim) {
        let old = &self.tools.trimmer;
        self.tools.trimmer = Trimmer { in_a_row: old.in_a_row, ..Trimmer::with(sample) };
        self.tools.current = Tool::Trim;
        self.selection = self.selection.garment().map_or(Subject::Scene, Subject::Garment);
    }

    /// The edit that shows what the tool is about to do.
    pub(in crate::editor) fn trim_preview(&self) -> Option<Edit> {
        let trimmer = Some(&self.tools.trimmer).filter(|_| self.tools.active() == Tool::Trim)?;
        let id = trimmer.sketch.as_ref().map(|(id, _)| *id).or(self.tools.hover.map(|cloth| cloth.garment))?;
        let last = self.tools.hover.filter(|cloth| cloth.garment == id).map(|cloth| cloth.at);
        Some(Edit::AddTrim(id, trimmer.candidate(&self.tools, self.scene().garment(id)?, last)?))
    }

    /// Returns whether it was accepted.
    pub(in crate::editor) fn sew_on(&mut self, id: GarmentId, trim: Trim) -> bool {
        let is_accepted = self.edit(Edit::AddTrim(id, trim));
        if let Some(garment) = self.scene().garment(id).filter(|_| is_accepted) {
            self.selection = Subject::Trim(id, garment.trims.len() - 1);
        }
        is_accepted
    }

    /// Uses the tool once where a trim was dropped, in the first of its ways that takes no drawing.
    pub(in crate::editor) fn drop_trim(&mut self, cloth: OnCloth) {
        let ways = Way::all_for(&self.tools.trimmer.sample).iter();
        self.tools.trimmer.way =
            ways.copied().find(|&way| !way.is_sketched() && way != Way::Brush).unwrap_or(Way::Place);
        self.tools.hover = Some(cloth);
        self.commit(cloth.garment, Some(cloth.at));
    }

    fn commit(&mut self, id: GarmentId, last: Option<PanelPoint>) {
        let trim =
            self.scene().garment(id).and_then(|garment| self.tools.trimmer.candidate(&self.tools, garment, last));
        let trimmer = &mut self.tools.trimmer;
        let (goes_on, is_line) =
            (self.tools.is_modified && trimmer.way != Way::Fill, matches!(trimmer.way, Way::Row | Way::Draw));
        (trimmer.sketch, trimmer.is_freehand) = (None, false);
        let trim = trim.filter(|trim| !is_line || !matches!(trim.arrangement, Arrangement::Once(_)));
        if trim.is_some_and(|trim| self.sew_on(id, trim)) && !goes_on {
            self.tools.current = Tool::Select;
        }
        self.refresh();
    }

    pub(in crate::editor) fn finish_sketch(&mut self) {
        let trimmer = &mut self.tools.trimmer;
        let Some((id, points)) = &mut trimmer.sketch else { return };
        if trimmer.is_freehand {
            let steadied = |run: &[PanelPoint]| {
                let kept = simplify(&run.iter().map(|at| at.flat).collect::<Vec<_>>(), STEADINESS);
                kept.into_iter().map(|index| run[index]).collect::<Vec<_>>()
            };
            *points = points.chunk_by(|a, b| a.panel == b.panel).flat_map(steadied).collect();
        }
        let id = *id;
        self.commit(id, None);
    }
}

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    let trimmer = &mut editor.tools.trimmer;
    let (way, drawn) = (trimmer.way, trimmer.sketch.as_ref().map_or(0, |(_, points)| points.len()));
    let cloth = |target: Target| target.hit?.cloth;
    let mut extend = |target: Target| {
        let cloth = cloth(target)?;
        let (id, points) = trimmer.sketch.get_or_insert((cloth.garment, Vec::new()));
        (*id == cloth.garment && points.last() != Some(&cloth.at)).then(|| points.push(cloth.at))
    };
    match event {
        _ if way == Way::Brush => scatter_brush::point(editor, event),
        Pointer::Click(target) | Pointer::Grab(target, _) if !way.is_sketched() => {
            cloth(target).into_iter().for_each(|cloth| editor.commit(cloth.garment, Some(cloth.at)));
        }
        Pointer::Click(Target { point: Some(index), .. })
            if drawn > 1 && (index + 1 == drawn || index == 0 && way != Way::Draw) =>
        {
            editor.finish_sketch()
        }
        Pointer::Click(target) => {
            if extend(target).is_some() && way == Way::Row && drawn > 0 {
                editor.finish_sketch();
            }
        }
        Pointer::Grab(target, _) => {
            extend(target);
            editor.tools.grip = cloth(target).map(|_| super::Grip::Sketch);
        }
        Pointer::Drag(target, _) if editor.tools.grip.is_some() => {
            extend(target);
            trimmer.is_freehand = true;
        }
        Pointer::Release if editor.tools.grip.take().is_some() => editor.finish_sketch(),
        Pointer::Drag(..) | Pointer::Release => {}
    }
}
