//! Parses a DXF into a flat list of entities. Blocks are not looked up by name, because real files give several blocks
//! the same name.

use super::spline;
use crate::error::{Error, Result, ensure};
use crate::geometry::curve::Curve;
use glam::Vec2;
use std::f32::consts::TAU;

pub(super) struct Entity<'a> {
    /// The entity type, in upper case.
    pub kind: String,
    groups: Vec<(i32, &'a str)>,
}

/// Whether a group code holds a coordinate, radius, bulge or angle.
fn is_numeric(code: i32) -> bool {
    matches!(code, 10 | 11 | 20 | 21 | 40 | 42 | 50 | 51)
}

fn number(text: &str) -> Option<f32> {
    text.replace(',', ".").parse().ok().filter(|value: &f32| value.is_finite())
}

pub(super) fn all(text: &str) -> Result<Vec<Entity<'_>>> {
    let (mut entities, mut lines) =
        (Vec::<Entity>::new(), (1..).zip(text.lines()).skip_while(|(_, line)| line.trim().is_empty()));
    while let (Some((line, code)), Some((_, value))) = (lines.next(), lines.next()) {
        let code = code
            .trim()
            .parse()
            .map_err(|_| Error::new(format!("not a DXF, or a damaged one: line {line} is no group code")))?;
        match entities.last_mut() {
            _ if code == 0 && value.trim().eq_ignore_ascii_case("EOF") => return Ok(entities),
            _ if code == 0 => entities.push(Entity { kind: value.trim().to_uppercase(), groups: Vec::new() }),
            Some(entity) => {
                let is_drawn = ["VERTEX", "LWPOLYLINE", "LINE", "POINT", "ARC", "CIRCLE", "SPLINE", "ELLIPSE"]
                    .contains(&&*entity.kind);
                ensure!(
                    !(is_drawn && is_numeric(code)) || number(value.trim()).is_some(),
                    "line {}: \"{}\" is not a number",
                    line + 1,
                    value.trim()
                );
                entity.groups.push((code, value.trim()));
            }
            None => {}
        }
    }
    ensure!(entities.last().is_some_and(|last| last.kind == "ENDSEC"), "not a DXF, or one that is cut short");
    Ok(entities)
}

impl<'a> Entity<'a> {
    pub fn text(&self, code: i32) -> &'a str {
        self.groups.iter().find(|group| group.0 == code).map_or("", |group| group.1)
    }

    pub fn number(&self, code: i32) -> f32 {
        number(self.text(code)).unwrap_or(0.0)
    }

    pub fn point(&self, code: i32) -> Vec2 {
        Vec2::new(self.number(code), self.number(code + 10))
    }

    /// The value of a header variable such as `$INSUNITS`.
    pub fn variable(&self, name: &str) -> Option<&'a str> {
        self.groups.windows(2).find(|pair| pair[0].0 == 9 && pair[0].1.eq_ignore_ascii_case(name)).map(|pair| pair[1].1)
    }

    fn numbers(&self, code: i32) -> Vec<f32> {
        self.groups.iter().filter(|group| group.0 == code).filter_map(|group| number(group.1)).collect()
    }

    fn points(&self, code: i32) -> Vec<Vec2> {
        self.numbers(code).into_iter().zip(self.numbers(code + 10)).map(Vec2::from).collect()
    }

    /// The lines of a text entity, and none for any other.
    pub fn words(&self) -> Vec<String> {
        let lines = self.text(1).split("\\P").filter(|_| self.kind.ends_with("TEXT"));
        lines
            .map(|line| unescaped(line).replace('\u{a0}', " ").trim().to_owned())
            .filter(|line| !line.is_empty())
            .collect()
    }

    /// The entity's vertices, each with the bulge of the segment that starts there.
    fn vertices(&self) -> Vec<(Vec2, f32)> {
        let mut vertices: Vec<(Vec2, f32)> = Vec::new();
        for &(code, text) in &self.groups {
            match (code, vertices.last_mut(), number(text).unwrap_or(0.0)) {
                (10, _, x) => vertices.push((Vec2::X * x, 0.0)),
                (20, Some(last), y) => last.0.y = y,
                (42, Some(last), bulge) => last.1 = bulge,
                _ => {}
            }
        }
        vertices
    }

    /// The entity as a polyline. A POLYLINE takes its vertices from `following`. A closed line repeats its first point.
    pub fn line(&self, following: &[Self]) -> Option<Vec<Vec2>> {
        let mut vertices = match &*self.kind {
            "POLYLINE" => following.iter().take_while(|next| next.kind == "VERTEX").flat_map(Self::vertices).collect(),
            "LWPOLYLINE" => self.vertices(),
            "LINE" => return Some(vec![self.point(10), self.point(11)]),
            "ARC" | "CIRCLE" => {
                let (from, sweep) = (self.number(50), 360.0 - (self.number(50) - self.number(51)).rem_euclid(360.0));
                let at = |step: u8| Vec2::from_angle((from + sweep * f32::from(step) / 96.0).to_radians());
                return Some((0..=96).map(|step| self.point(10) + self.number(40) * at(step)).collect());
            }
            "ELLIPSE" => {
                let (major, from) = (self.point(11), self.number(41));
                let sweep = TAU - (from - self.number(42) + 1e-5).rem_euclid(TAU) + 1e-5;
                let minor = self.number(40) * major.perp() * if self.number(230) < 0.0 { -1.0 } else { 1.0 };
                let at = |step: u8| Vec2::from_angle(from + sweep * f32::from(step) / 96.0);
                return Some((0..=96).map(at).map(|way| self.point(10) + way.x * major + way.y * minor).collect());
            }
            "SPLINE" => {
                let curve =
                    spline::nurbs(self.number(71) as usize, &self.numbers(40), &self.points(10), &self.numbers(41));
                curve
                    .unwrap_or_else(|| crate::geometry::curve::through(&self.points(11)))
                    .into_iter()
                    .map(|at| (at, 0.0))
                    .collect()
            }
            _ => return None,
        };
        vertices.extend(vertices.first().copied().filter(|_| self.number(70) as u32 & 1 == 1));
        let mut points = vec![vertices.first()?.0];
        for pair in vertices.windows(2) {
            let curve = if pair[0].1 == 0.0 { Curve::Line } else { Curve::Arc(4.0 * pair[0].1.atan()) };
            points.extend(&curve.flatten(pair[0].0, pair[1].0).points[1..]);
        }
        points.dedup();
        Some(points).filter(|points| points.len() > 1)
    }
}

/// Replaces each `\U+XXXX` escape with its character.
pub(super) fn unescaped(text: &str) -> String {
    let mut parts = text.split("\\U+");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |done, part| {
        match part.get(..4).and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?)) {
            Some(letter) => format!("{done}{letter}{}", &part[4..]),
            None => done + part,
        }
    })
}
