//! Wavefront OBJ files.

use super::Imported;
use crate::disk;
use crate::error::{Result, bail, ensure};
use crate::formats::registry::{Avatar, Format, Handler};
use crate::geometry::mesh::TriMesh;
use crate::units::parse_number;
use glam::{Vec2, Vec3};
use std::collections::HashMap;
use std::path::Path;

inventory::submit! {
    Format { name: "OBJ", extensions: &["obj"], handler: Handler::Avatar(read_avatar) }
}

const MAX_MEGABYTES: u64 = 256;
const MAX_LINES: usize = 10_000_000;
const MAX_TRIANGLES: usize = 2_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct File {
    pub positions: Vec<Vec3>,
    /// The sRGB vertex colour of each position, if it has one.
    pub colours: Vec<Option<[u8; 3]>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub triangles: Vec<[Corner; 3]>,
    /// Material names, keyed by the first triangle that each applies to.
    pub materials: HashMap<usize, String>,
    pub libraries: Vec<String>,
    /// The first triangle and the name of each group or object.
    groups: Vec<(usize, String)>,
}

/// Reads only the geometry, in the file's own unit. Vertices that no face uses are dropped.
pub(crate) fn read(path: &Path) -> Result<TriMesh> {
    read_whole(path).map(File::into_shape)
}

/// Like [`read`], but drops the helper and joint geometry that MakeHuman exports with a body.
pub(crate) fn read_body(path: &Path) -> Result<TriMesh> {
    let (mut file, mut end) = (read_whole(path)?, usize::MAX);
    for (start, name) in std::mem::take(&mut file.groups).into_iter().rev() {
        if ["helper-", "joint-"].iter().any(|prefix| name.to_lowercase().starts_with(prefix)) {
            file.triangles.drain(start..end.min(file.triangles.len()));
        }
        end = start;
    }
    ensure!(!file.triangles.is_empty(), "{}: it has helpers and joints, but no skin", path.display());
    Ok(file.into_shape())
}

pub(super) fn read_whole(path: &Path) -> Result<File> {
    parse(&disk::read_text(path, MAX_MEGABYTES)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<File> {
    ensure!(
        text.bytes().filter(|&byte| byte == b'\n').count() <= MAX_LINES,
        "the file is over the limit of {MAX_LINES} lines"
    );
    let mut file = File::default();
    for (number, line) in (1..).zip(text.replace("\\\n", " ").lines()) {
        let mut words = line.split('#').next().unwrap_or_default().split_whitespace();
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        let mut three = || [(); 3].map(|()| words.next().and_then(parse_number));
        let rest = || line.trim()[keyword.len()..].trim().to_owned();
        match keyword.as_str() {
            "v" => {
                let [Some(x), Some(y), Some(z)] = three() else {
                    bail!("line {number}: a vertex needs three numbers; the file may be cut short");
                };
                file.positions.push(Vec3::new(x, y, z));
                let colour = if let [Some(r), Some(g), Some(b)] = three() { Some([r, g, b]) } else { None };
                file.colours.push(colour.map(|colour| colour.map(|level| (255.0 * level).round() as u8)));
            }
            "vt" => file.uvs.push(Vec3::from(three().map(Option::unwrap_or_default)).truncate()),
            "vn" => file.normals.push(three().map(Option::unwrap_or_default).into()),
            "usemtl" => drop(file.materials.insert(file.triangles.len(), rest())),
            "g" | "o" => file.groups.push((file.triangles.len(), rest())),
            "mtllib" => file.libraries.push(rest()),
            "f" => {
                let corners: Option<Vec<Corner>> = words.map(|word| file.corner(word)).collect();
                let Some(corners) = corners.filter(|corners| corners.len() >= 3) else {
                    bail!("line {number}: a face needs three or more vertices that exist; the file may be cut short");
                };
                file.add_face(&corners);
                ensure!(
                    file.triangles.len() <= MAX_TRIANGLES,
                    "the mesh is over the limit of {MAX_TRIANGLES} triangles"
                );
            }
            _ => {}
        }
    }
    ensure!(!file.triangles.is_empty(), "it has no faces: it is not an OBJ mesh, or it is cut short");
    Ok(file)
}

impl File {
    fn corner(&self, word: &str) -> Option<Corner> {
        let mut parts = word.split('/');
        let [position, uv, normal] =
            [self.positions.len(), self.uvs.len(), self.normals.len()].map(|count| item(parts.next()?, count));
        Some(Corner { position: position?, uv, normal })
    }

    /// Triangulates a face by ear clipping, because a fan would spill outside a concave face. What is left when no ear
    /// is found, or a face with very many corners, becomes a fan.
    fn add_face(&mut self, corners: &[Corner]) {
        const MAX_CORNERS: usize = 500;
        let (mut left, at) = (corners.to_vec(), |corner: &Corner| self.positions[corner.position as usize]);
        let normal: Vec3 =
            corners.windows(2).map(|pair| (at(&pair[0]) - at(&corners[0])).cross(at(&pair[1]) - at(&corners[0]))).sum();
        let turn = |a: Vec3, b: Vec3, c: Vec3| (b - a).cross(c - a).dot(normal);
        while (4..=MAX_CORNERS).contains(&left.len()) {
            let around = |tip: usize| [tip - 1, tip % left.len(), (tip + 1) % left.len()].map(|index| left[index]);
            let is_ear = |&tip: &usize| {
                let [a, b, c] = around(tip).each_ref().map(at);
                let is_inside =
                    |p: Vec3| ![a, b, c].contains(&p) && turn(a, b, p).min(turn(b, c, p)).min(turn(c, a, p)) >= 0.0;
                turn(a, b, c) > 0.0 && !left.iter().map(at).any(is_inside)
            };
            let Some(tip) = (1..=left.len()).find(is_ear) else { break };
            self.triangles.push(around(tip));
            left.remove(tip % left.len());
        }
        self.triangles.extend(left[1..].windows(2).map(|pair| [left[0], pair[0], pair[1]]));
    }

    fn into_shape(self) -> TriMesh {
        let triangles = self.triangles.iter().map(|triangle| triangle.map(|corner| corner.position)).collect();
        without_loose_vertices(TriMesh { positions: self.positions, triangles })
    }
}

/// Converts an OBJ index to a zero-based one. OBJ counts from one, or backwards from the latest item if negative.
fn item(word: &str, count: usize) -> Option<u32> {
    let index: i64 = word.parse().ok()?;
    let index = if index < 0 { count as i64 + index } else { index - 1 };
    (0..count as i64).contains(&index).then_some(index as u32)
}

fn without_loose_vertices(mut mesh: TriMesh) -> TriMesh {
    let mut used = vec![false; mesh.positions.len()];
    mesh.triangles.iter().flatten().for_each(|&vertex| used[vertex as usize] = true);
    let (mut kept, mut renumbered) = (Vec::new(), Vec::new());
    for (&position, used) in mesh.positions.iter().zip(used) {
        renumbered.push(kept.len() as u32);
        kept.extend(used.then_some(position));
    }
    mesh.triangles.iter_mut().flatten().for_each(|vertex| *vertex = renumbered[*vertex as usize]);
    TriMesh { positions: kept, triangles: mesh.triangles }
}

fn read_avatar(path: &Path) -> Result<Imported<Avatar>> {
    Ok(Imported::clean((read_body(path)?, None)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quads_backward_indices_and_decimal_commas_read_like_a_clean_file() {
        let clean = parse("v 0 0 0\nv 1.5 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n").unwrap().into_shape();
        let odd = "v 9 9 9\nV 0 0 0 1 1 1\nv\t1,5 0 0\nv 1 1 0 # c\nv 0 1 0\nf -4/1/1 -3//2 \\\n -2 -1";
        assert_eq!(parse(odd).unwrap().into_shape(), clean);
    }

    #[test]
    fn a_face_with_a_hollow_keeps_its_area() {
        let u = "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf 1 2 3 4 5 6 7 8";
        let mesh = parse(u).unwrap().into_shape();
        let areas = (0..6).map(|index| mesh.corners(index)).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0);
        assert_eq!(areas.sum::<f32>(), 7.0);
    }

    #[test]
    fn a_broken_line_is_named() {
        assert!(parse("v 0 0 0\nv 1 0").unwrap_err().to_string().starts_with("line 2"));
        assert!(parse("v 0 0 0\n\nf 1 2 3").unwrap_err().to_string().starts_with("line 3"));
    }
}
