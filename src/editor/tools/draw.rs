//! Draws panels, and darts, notches, holes and lines on them.

use super::table::{OnTable, Over, Part, snapped};
use super::{Grip, Pointer, Target};
use crate::editor::Editor;
use crate::pattern::drafting::{self, Rim, Stretch, outline};
use crate::render::view::Subject;
use crate::scene::{Fold, LineKind, Markings, Pattern};
use glam::Vec2;

/// Metres.
const DART_WIDTH: f32 = 0.025;
const DART_LENGTH: f32 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::editor) enum Drawn {
    #[default]
    Panel,
    Dart,
    Notch,
    Line,
    Fold,
    Hole,
}

impl Drawn {
    pub const ALL: [Self; 6] = [Self::Panel, Self::Dart, Self::Notch, Self::Line, Self::Fold, Self::Hole];

    pub fn hint(self) -> &'static str {
        match self {
            Self::Panel | Self::Hole => {
                "In the 2D view, click each corner and then the first again, or drag a rectangle. Type a length and Enter to set a side."
            }
            Self::Dart => "Click an edge, or drag from it to the dart's tip. Within a panel, drag from tip to tip.",
            Self::Notch => "Click an edge to notch it.",
            Self::Line => "Click along the line on a panel, and press Enter.",
            Self::Fold => "Click the two ends of the fold on a panel.",
        }
    }
}

/// Where the next point goes.
pub(super) fn aim(editor: &mut Editor, table: OnTable) -> Vec2 {
    let drafter = &editor.tools.drafter;
    let guides: Vec<Vec2> = drafter.sketch.iter().rev().copied().chain(editor.panels.corners()).collect();
    let closes = drafter
        .sketch
        .first()
        .filter(|first| drafter.sketch.len() > 2 && first.distance(table.point) < 1.3 * table.reach);
    let point = closes.copied().unwrap_or(if editor.tools.is_modified {
        table.point
    } else {
        snapped(table.point, &guides, table.reach)
    });
    *editor.tools.drafter.next.insert(point)
}

pub(super) fn point(editor: &mut Editor, event: Pointer) {
    let drawn = editor.tools.drafter.drawn;
    match event {
        Pointer::Click(Target { over: Some(over), .. }) if matches!(drawn, Drawn::Dart | Drawn::Notch) => {
            mark_edge(editor, over, None)
        }
        Pointer::Click(Target { table: Some(table), over, .. }) => {
            let point = aim(editor, table);
            add(editor, point, over.map(|over| (over, table)));
        }
        Pointer::Grab(Target { table: Some(table), over, .. }, _)
            if editor.tools.drafter.sketch.is_empty() && drawn != Drawn::Notch =>
        {
            let point = aim(editor, table);
            add(editor, point, over.map(|over| (over, table)));
            if !editor.tools.drafter.sketch.is_empty() {
                editor.tools.grip = Some(Grip::Drawing(over));
            }
        }
        Pointer::Drag(Target { table: Some(table), .. }, _) => drop(aim(editor, table)),
        Pointer::Release => {
            let drafter = &mut editor.tools.drafter;
            let (Some(Grip::Drawing(over)), &[from], Some(to)) =
                (editor.tools.grip.take(), &drafter.sketch[..], drafter.next)
            else {
                return;
            };
            match (drawn, over.zip(drafter.host)) {
                (Drawn::Dart, Some((over, (.., offset)))) => mark_edge(editor, over, Some(to - offset)),
                (Drawn::Panel | Drawn::Hole, _) => drafter.sketch.extend([to.with_y(from.y), to, from.with_y(to.y)]),
                _ => drafter.sketch.push(to),
            }
            editor.finish_drawing();
        }
        _ => {}
    }
}

fn add(editor: &mut Editor, point: Vec2, over: Option<(Over, OnTable)>) {
    let drafter = &mut editor.tools.drafter;
    if drafter.sketch.is_empty() {
        (drafter.knot, drafter.host) =
            (None, over.map(|(over, table)| (over.garment, over.at.panel, table.point - over.at.flat)));
    }
    let is_end = drafter.sketch.last() == Some(&point) || drafter.sketch.len() > 2 && drafter.sketch[0] == point;
    if (!is_end || drafter.drawn == Drawn::Line && drafter.sketch.last() != Some(&point))
        && (drafter.drawn == Drawn::Panel || drafter.host.is_some())
    {
        drafter.sketch.push(point);
    }
    drafter.typed.clear();
    if is_end || drafter.drawn == Drawn::Fold && drafter.sketch.len() == 2 {
        editor.finish_drawing();
    }
}

fn mark_edge(editor: &mut Editor, Over { garment, at, part }: Over, tip: Option<Vec2>) {
    let (is_notch, metres) = (
        editor.tools.drafter.drawn == Drawn::Notch,
        if let Part::Edge(_, metres) = part { Some(metres) } else { None },
    );
    editor.tools.drafter.sketch.clear();
    editor.selection = Subject::Panel(garment, at.panel);
    editor.redraft(garment, |pattern| {
        let Some(panel) = pattern.panel_mut(at.panel) else { return Ok(()) };
        let rim = Rim::of(panel);
        match metres {
            _ if is_notch => panel.markings.notches.push(rim.notch_near(panel, at.flat)),
            Some(metres) => {
                let mouth = Stretch { panel: at.panel, from: metres - DART_WIDTH / 2.0, length: DART_WIDTH };
                let inwards = (rim.at(mouth.from + mouth.length) - rim.at(mouth.from)).perp().normalize_or_zero();
                outline::cut_dart(pattern, mouth, tip.unwrap_or(rim.at(metres) + DART_LENGTH * inwards))?;
            }
            None => {
                let [from, to] =
                    tip.map_or([1.0, -1.0].map(|way| at.flat + way * DART_LENGTH * Vec2::Y), |tip| [at.flat, tip]);
                let (middle, across) = (from.midpoint(to), (to - from).perp().normalize_or_zero() * DART_WIDTH / 2.0);
                panel.markings.add_line(LineKind::Dart, vec![from, middle + across, to, middle - across]);
            }
        }
        drafting::follow(pattern, at.panel);
        Ok(())
    });
}

impl Editor {
    /// Enter sets the next side to the length that was typed, or else ends the sketch.
    pub(in crate::editor) fn enter_drawing(&mut self) {
        let drafter = &self.tools.drafter;
        match (self.preferences.unit.parse_length(&drafter.typed), drafter.sketch.last(), drafter.next) {
            (Some(metres), Some(&last), Some(next)) => {
                add(self, last + metres * (next - last).normalize_or(Vec2::X), None)
            }
            _ => self.finish_drawing(),
        }
    }

    fn finish_drawing(&mut self) {
        let drafter = &mut self.tools.drafter;
        let (points, drawn) = (std::mem::take(&mut drafter.sketch), drafter.drawn);
        drafter.typed.clear();
        if points.len() < if matches!(drawn, Drawn::Panel | Drawn::Hole) { 3 } else { 2 } {
            return;
        }
        let Some((garment, id, offset)) = drafter.host.filter(|_| drawn != Drawn::Panel) else {
            return self.add_panel(&points);
        };
        let points: Vec<Vec2> = points.into_iter().map(|point| point - offset).collect();
        let markings = |pattern: &mut Pattern, add: &dyn Fn(&mut Markings)| {
            pattern.panel_mut(id).into_iter().for_each(|panel| add(&mut panel.markings))
        };
        self.selection = Subject::Panel(garment, id);
        let part = self.redraft(garment, |pattern| {
            match drawn {
                Drawn::Fold => pattern.folds.push(Fold { panel: id, ends: [points[0], points[1]], degrees: 90.0 }),
                _ => markings(pattern, &|own| {
                    own.add_line(if drawn == Drawn::Hole { LineKind::Hole } else { LineKind::Internal }, points.clone())
                }),
            }
            drafting::follow(pattern, id);
            let fold = pattern.folds.iter().rposition(|fold| fold.panel == id).filter(|_| drawn == Drawn::Fold);
            Ok(fold.map_or(Part::Inside, |index| Part::Fold(index, None)))
        });
        self.tools.drafter.part = part.unwrap_or_default();
    }
}
