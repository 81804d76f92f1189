//! The named operations on a panel, which the editor's tools and scripts share.
//!
//! Here, places are in metres in the panel's own plane. A script gives them in millimetres from its centre: see `script`.

use glam::Vec2;
use serde::Deserialize;

/// One side of a panel, from corner to corner.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, expecting = "an edge is its number, its role, or a place [x, y] near it")]
pub(crate) enum Side {
    Numbered(u32),
    WithRole(String),
    Near(Vec2),
}

/// What an edge is sewn to.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Mate {
    /// The name of a panel of the same garment.
    pub panel: String,
    pub edge: Side,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum End {
    Top,
    Bottom,
    Left,
    Right,
    #[default]
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Corners {
    Mitred,
    Square,
    TurnedBack,
}

fn yes() -> bool {
    true
}

fn all_of_it() -> f32 {
    100.0
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "op", rename_all = "kebab-case", deny_unknown_fields)]
#[rustfmt::skip]
pub(crate) enum Operation {
    Cut { #[serde(rename = "line_mm")] line: Vec<Vec2>, #[serde(default)] smooth: bool, #[serde(default = "yes")] sew: bool },
    Merge { edge: Side },
    Trace { #[serde(rename = "at_mm")] at: Vec2 },
    /// It opens to the edge at `at`, or has its other tip there if that is well inside the panel.
    Dart { #[serde(rename = "at_mm")] at: Vec2, #[serde(rename = "tip_mm")] tip: Vec2, #[serde(rename = "width_mm")] width: f32 },
    /// Less than all of it splits the dart in two.
    PivotDart { #[serde(rename = "dart_mm")] dart: Vec2, #[serde(rename = "to_mm")] to: Vec2, #[serde(default = "all_of_it")] percent: f32 },
    CloseDart { #[serde(rename = "dart_mm")] dart: Vec2, #[serde(rename = "to_mm")] to: Vec2 },
    /// It opens at the start of the line, and hinges at its end.
    Spread { #[serde(rename = "line_mm")] line: [Vec2; 2], #[serde(rename = "by_mm")] by: f32 },
    Lengthen { #[serde(rename = "line_mm")] line: [Vec2; 2], #[serde(rename = "by_mm")] by: f32 },
    Gather { #[serde(rename = "line_mm")] line: [Vec2; 2], #[serde(rename = "by_mm")] by: f32 },
    Pleat { #[serde(rename = "line_mm")] line: [Vec2; 2], #[serde(rename = "depth_mm")] depth: f32 },
    Offset { edge: Side, #[serde(rename = "by_mm")] by: f32 },
    Length { edge: Side, #[serde(rename = "length_mm")] length: f32, #[serde(default)] moves: End },
    Curve { edge: Side, #[serde(rename = "through_mm")] through: Vec2 },
    /// The handles are in the order of the outline, which is anticlockwise.
    Handles { edge: Side, #[serde(rename = "handles_mm")] handles: [Vec2; 2] },
    Straighten { edge: Side },
    True { #[serde(rename = "at_mm")] at: Vec2 },
    AddPoint { #[serde(rename = "at_mm")] at: Vec2 },
    RemovePoint { #[serde(rename = "at_mm")] at: Vec2 },
    Move { #[serde(rename = "points_mm")] points: Vec<Vec2>, #[serde(rename = "by_mm")] by: Vec2 },
    /// With no points, it turns the whole panel.
    Turn { #[serde(rename = "points_mm", default)] points: Vec<Vec2>, degrees: f32 },
    Notch { #[serde(rename = "at_mm")] at: Vec2 },
    Line { #[serde(rename = "line_mm")] line: Vec<Vec2>, #[serde(default)] smooth: bool },
    Hole { #[serde(rename = "line_mm")] line: Vec<Vec2> },
    Fold { #[serde(rename = "line_mm")] line: [Vec2; 2], degrees: f32 },
    /// With an edge, it is that of the whole hem or seam that the edge is part of.
    Allowance { edge: Option<Side>, #[serde(rename = "width_mm")] width: f32, corners: Option<Corners> },
    /// An elastic of 100% is none.
    Elastic { edge: Side, percent: f32 },
    Role { edge: Option<Side>, role: String },
    Ply { ply: i8 },
    Grain { degrees: f32 },
    Rename { name: String },
    Mirror { name: Option<String> },
    Copy { name: Option<String> },
    Unlink {},
    Flip {},
    Unfold { edge: Side },
    Remove {},
    Arrange { spot: String },
    Sew { edge: Side, to: Vec<Mate> },
    Unpick { edge: Side },
}

impl Operation {
    pub(super) fn side_mut(&mut self) -> Option<&mut Side> {
        use Operation::*;
        match self {
            Merge { edge }
            | Offset { edge, .. }
            | Length { edge, .. }
            | Curve { edge, .. }
            | Handles { edge, .. }
            | Straighten { edge }
            | Elastic { edge, .. }
            | Unfold { edge }
            | Sew { edge, .. }
            | Unpick { edge } => Some(edge),
            Allowance { edge, .. } | Role { edge, .. } => edge.as_mut(),
            _ => None,
        }
    }

    /// The places that it names on its panel.
    pub(super) fn places_mut(&mut self) -> Vec<&mut Vec2> {
        use Operation::*;
        match self {
            Cut { line, .. }
            | Line { line, .. }
            | Hole { line }
            | Move { points: line, .. }
            | Turn { points: line, .. } => line.iter_mut().collect(),
            Spread { line, .. }
            | Lengthen { line, .. }
            | Gather { line, .. }
            | Pleat { line, .. }
            | Fold { line, .. } => line.iter_mut().collect(),
            Dart { at, tip: to, .. }
            | PivotDart { dart: at, to, .. }
            | CloseDart { dart: at, to }
            | Curve { edge: Side::Near(at), through: to } => vec![at, to],
            Handles { edge, handles } => {
                handles.iter_mut().chain(if let Side::Near(at) = edge { Some(at) } else { None }).collect()
            }
            Trace { at }
            | True { at }
            | AddPoint { at }
            | RemovePoint { at }
            | Notch { at }
            | Curve { through: at, .. } => vec![at],
            other => {
                if let Some(Side::Near(at)) = other.side_mut() {
                    vec![at]
                } else {
                    Vec::new()
                }
            }
        }
    }

    pub(super) fn lengths_mut(&mut self) -> Vec<&mut f32> {
        use Operation::*;
        match self {
            Spread { by, .. } | Lengthen { by, .. } | Gather { by, .. } | Offset { by, .. } => vec![by],
            Dart { width: own, .. }
            | Allowance { width: own, .. }
            | Pleat { depth: own, .. }
            | Length { length: own, .. } => vec![own],
            Move { by, .. } => AsMut::<[f32; 2]>::as_mut(by).iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether it changes a panel's shape or markings in a way that can be done again on the other side of the body.
    pub(super) fn has_an_image(&self) -> bool {
        use Operation::*;
        !matches!(
            self,
            Trace { .. }
                | Rename { .. }
                | Mirror { .. }
                | Copy { .. }
                | Unlink {}
                | Flip {}
                | Unfold { .. }
                | Remove {}
                | Arrange { .. }
                | Sew { .. }
        )
    }
}
