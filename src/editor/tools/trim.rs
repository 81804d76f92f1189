//! The tool that sews a new trim on: by a click, along a line or an edge, over a region, or with a brush.

use super::select::{NO_GARMENT, SelectTool};
use super::stroke::places;
use super::{Pointer, Target, Tool, ToolSpec, Tools, WorksOn};
use crate::editor::commands::Command;
use crate::editor::panels::properties;
use crate::editor::picking::{Hit, OnCloth};
use crate::editor::{Editor, trims};
use crate::geometry::area::Area;
use crate::geometry::curve::simplify;
use crate::geometry::polygon;
use crate::ops;
use crate::pattern::unfold::{settle, unfold};
use crate::render::view::Subject;
use crate::scene::{
    Arrangement, Dab, Edit, Garment, GarmentId, Hold, PanelPoint, Region, Route, Scatter, Trim, TrimKind, outlines,
};
use bevy_egui::egui;
use glam::Vec2;

inventory::submit! {
    ToolSpec {
        name: "Sew on a trim",
        icon: egui_phosphor::regular::SPARKLE,
        key: Some(egui::Key::T),
        order: 70,
        works_on: WorksOn::Cloth,
        properties: Some(properties::trim::tool),
        new: || Box::<TrimTool>::default(),
    }
}

/// A freehand line is simplified to within this distance, in metres, which removes the hand's jitter.
const FREEHAND_TOLERANCE: f32 = 0.0015;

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

pub(in crate::editor) struct TrimTool {
    /// The trim to sew on. Its arrangement is replaced when it is placed.
    pub sample: Trim,
    pub way: Way,
    pub in_a_row: u32,
    /// The settings for a scatter. The region is replaced when the trim is placed.
    pub scatter: Scatter,
    /// The line so far.
    pub sketch: Option<(GarmentId, Vec<PanelPoint>)>,
    is_freehand: bool,
    drag: Option<Drag>,
}

#[derive(Clone, Copy)]
enum Drag {
    Sketch,
    /// A brush stroke, with its last dab.
    Brush(Hit),
}

impl Default for TrimTool {
    fn default() -> Self {
        Self::with(Trim::new(TrimKind::Button, ops::trims::NOWHERE))
    }
}

impl Way {
    /// The ways in which this trim can be placed. The first is the default.
    pub fn all_for(trim: &Trim) -> &'static [Self] {
        match trim.kind {
            _ if trim.kind.replaces_cloth() => &[Self::Fill],
            _ if trim.motif.is_some() => &[Self::Place],
            TrimKind::Embroidery => &[Self::Place],
            TrimKind::Patch if trim.applique.is_some() => &[Self::Place, Self::Outline],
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

    fn hint(self) -> &'static str {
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

impl TrimTool {
    fn with(sample: Trim) -> Self {
        Self {
            way: Way::all_for(&sample)[0],
            scatter: ops::trims::scattered(&sample, Region::Panels(Vec::new())),
            sample,
            in_a_row: 6,
            sketch: None,
            is_freehand: false,
            drag: None,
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
        trim.lift += ops::trims::height_at(garment, first) * f32::from(!trim.kind.replaces_cloth());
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
                route: ops::trims::following(&trim, pattern, ops::trims::nearest_edge(pattern, first)?),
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
                trim.size = max.x - min.x;
                trim.aspect = 1.0;
                trim.angle_degrees = upright + turn.to_degrees();
                trim.outline = outlines::unit(outline);
                Arrangement::Once(middle)
            }
            Way::Brush => return None,
        };
        Some(trim)
    }

    /// The selected trim, if the brush would add to it.
    pub fn brushed_trim(&self, editor: &Editor) -> Option<(GarmentId, usize)> {
        let (garment, index, trim) = editor.selection.trim(editor.history.scene())?;
        let is_brushed = matches!(trim.arrangement, Arrangement::Scatter(Scatter { region: Region::Brushed(_), .. }));
        (is_brushed && (trim.kind, &trim.model) == (self.sample.kind, &self.sample.model))
            .then_some((garment.id, index))
    }

    /// Uses the tool once where a trim was dropped, in the first of its ways that takes no drawing.
    pub fn drop_on(&mut self, editor: &mut Editor, cloth: OnCloth) {
        let mut ways = Way::all_for(&self.sample).iter().copied();
        self.way = ways.find(|&way| !way.is_sketched() && way != Way::Brush).unwrap_or(Way::Place);
        editor.tools.hover = Some(cloth);
        self.commit(editor, cloth.garment, Some(cloth.at));
    }

    fn commit(&mut self, editor: &mut Editor, id: GarmentId, last: Option<PanelPoint>) {
        let is_line = matches!(self.way, Way::Row | Way::Draw);
        let trim = editor.scene().garment(id).and_then(|garment| self.candidate(&editor.tools, garment, last));
        let trim = trim.filter(|trim| !is_line || !matches!(trim.arrangement, Arrangement::Once(_)));
        self.cancel();
        let goes_on = editor.tools.is_modified && self.way != Way::Fill;
        if trim.is_some_and(|trim| trims::sew_on(editor, id, trim)) && !goes_on {
            editor.tools.select::<SelectTool>();
        }
    }

    /// Returns whether a point was added.
    fn extend_sketch(&mut self, target: Target) -> bool {
        let Some(cloth) = target.hit.and_then(|hit| hit.cloth) else { return false };
        let (id, points) = self.sketch.get_or_insert((cloth.garment, Vec::new()));
        let is_new = *id == cloth.garment && points.last() != Some(&cloth.at);
        points.extend(is_new.then_some(cloth.at));
        is_new
    }

    fn finish_sketch(&mut self, editor: &mut Editor) {
        let Some((id, points)) = &mut self.sketch else { return };
        if self.is_freehand {
            let steadied = |run: &[PanelPoint]| {
                let kept = simplify(&run.iter().map(|at| at.flat).collect::<Vec<_>>(), FREEHAND_TOLERANCE);
                kept.into_iter().map(|index| run[index]).collect::<Vec<_>>()
            };
            *points = points.chunk_by(|a, b| a.panel == b.panel).flat_map(steadied).collect();
        }
        let id = *id;
        self.commit(editor, id, None);
    }

    fn brush(&mut self, editor: &mut Editor, event: Pointer) {
        match (event, self.drag) {
            (Pointer::Click(Target { hit: Some(hit), .. }), _) => _ = self.dab(editor, None, hit),
            (Pointer::Grab(Target { hit: Some(hit), .. }, _), _) => {
                self.drag = self.dab(editor, None, hit).map(Drag::Brush)
            }
            (Pointer::Drag(Target { hit: Some(hit), .. }, _), Some(Drag::Brush(last))) => {
                self.drag = Some(Drag::Brush(self.dab(editor, Some(last), hit).unwrap_or(last)));
            }
            (Pointer::Release, _) => self.drag = None,
            _ => {}
        }
    }

    /// Returns the hit if it made a dab there.
    fn dab(&self, editor: &mut Editor, last: Option<Hit>, hit: Hit) -> Option<Hit> {
        let id = hit.cloth?.garment;
        let garment = editor
            .scene()
            .garment(id)
            .filter(|_| last.and_then(|last| last.cloth).is_none_or(|cloth| cloth.garment == id))?;
        let (radius, is_erasing) = (editor.tools.brush_width / 2.0, editor.tools.is_modified);
        let on_each_panel = |at: PanelPoint| {
            unfold(&garment.pattern, at, radius).into_iter().map(move |(panel, laid)| {
                Dab(
                    panel,
                    (laid.inverse().transform_point2(at.flat) * 1e4).round() / 1e4,
                    if is_erasing { -radius } else { radius },
                )
            })
        };
        let dabs: Vec<Dab> = places(garment, last, hit, radius)?.into_iter().flat_map(on_each_panel).collect();
        match self.brushed_trim(editor).filter(|&(owner, _)| owner == id) {
            Some((_, index)) => trims::change_trim(editor, id, index, |trim| {
                if let Arrangement::Scatter(Scatter { region: Region::Brushed(all), .. }) = &mut trim.arrangement {
                    all.extend(dabs);
                }
            }),
            None if is_erasing => {}
            None => {
                let arrangement =
                    Arrangement::Scatter(Scatter { region: Region::Brushed(dabs), ..self.scatter.clone() });
                trims::sew_on(editor, id, Trim { arrangement, ..self.sample.clone() });
            }
        }
        Some(hit)
    }
}

impl Tool for TrimTool {
    fn point(&mut self, editor: &mut Editor, event: Pointer) {
        let drawn = self.sketch.as_ref().map_or(0, |(_, points)| points.len());
        match event {
            _ if self.way == Way::Brush => self.brush(editor, event),
            Pointer::Click(target) | Pointer::Grab(target, _) if !self.way.is_sketched() => {
                if let Some(cloth) = target.hit.and_then(|hit| hit.cloth) {
                    self.commit(editor, cloth.garment, Some(cloth.at));
                }
            }
            Pointer::Click(Target { point: Some(index), .. })
                if drawn > 1 && (index + 1 == drawn || index == 0 && self.way != Way::Draw) =>
            {
                self.finish_sketch(editor)
            }
            Pointer::Click(target) => {
                if self.extend_sketch(target) && self.way == Way::Row && drawn > 0 {
                    self.finish_sketch(editor);
                }
            }
            Pointer::Grab(target, _) => {
                self.extend_sketch(target);
                self.drag = target.hit.and_then(|hit| hit.cloth).map(|_| Drag::Sketch);
            }
            Pointer::Drag(target, _) if self.is_dragging() => {
                self.extend_sketch(target);
                self.is_freehand = true;
            }
            Pointer::Release if self.drag.take().is_some() => self.finish_sketch(editor),
            Pointer::Drag(..) | Pointer::Release => {}
        }
    }

    fn hint(&self, editor: &Editor) -> &'static str {
        if editor.scene().garments.is_empty() { NO_GARMENT } else { self.way.hint() }
    }

    fn cancel(&mut self) -> bool {
        self.drag = None;
        self.is_freehand = false;
        self.sketch.take().is_some()
    }

    fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    fn activate(&mut self, editor: &mut Editor) {
        editor.panels.show_trims();
        if self.brushed_trim(editor).is_some() {
            self.way = Way::Brush;
        }
    }

    fn takes(&self, _: &Editor, command: Command) -> bool {
        self.sketch.is_some() && matches!(command, Command::Undo | Command::Delete | Command::Finish)
    }

    /// Enter ends the line, and the other commands take its last point back.
    fn run(&mut self, editor: &mut Editor, command: Command) {
        if command == Command::Finish {
            self.finish_sketch(editor);
        } else {
            self.sketch.take_if(|(_, points)| points.pop().is_none() || points.is_empty());
        }
    }

    fn preview(&self, editor: &Editor) -> Option<Edit> {
        let hover = editor.tools.hover;
        let id = self.sketch.as_ref().map(|(id, _)| *id).or(hover.map(|cloth| cloth.garment))?;
        let last = hover.filter(|cloth| cloth.garment == id).map(|cloth| cloth.at);
        Some(Edit::AddTrim(id, self.candidate(&editor.tools, editor.scene().garment(id)?, last)?))
    }
}

/// Makes the trim tool the current one, with this trim to sew on.
pub(in crate::editor) fn start_placing(editor: &mut Editor, sample: Trim) {
    editor.tools.select::<TrimTool>();
    let tool = editor.tools.get_mut::<TrimTool>();
    *tool = TrimTool { in_a_row: tool.in_a_row, ..TrimTool::with(sample) };
    editor.selection.subject = editor.selection.garment().map_or(Subject::Scene, Subject::Garment);
}
