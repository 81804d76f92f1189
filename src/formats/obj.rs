//! The shape in a Wavefront OBJ file. Materials, normals and texture coordinates are passed over.

use crate::disk;
use crate::error::{Result, bail, ensure};
use crate::geometry::mesh::TriMesh;
use crate::units::parse_number;
use glam::Vec3;
use std::path::Path;

const MOST_MEGABYTES: u64 = 256;
const MOST_TRIANGLES: usize = 2_000_000;

/// In the file's own unit, with only the vertices that faces use.
pub(crate) fn read(path: &Path) -> Result<TriMesh> {
    parse(&disk::read_text(path, MOST_MEGABYTES)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<TriMesh> {
    let mut mesh = TriMesh::default();
    for (number, line) in (1..).zip(text.replace("\\\n", " ").lines()) {
        let mut words = line.split('#').next().unwrap_or_default().split_whitespace();
        match words.next() {
            Some("v" | "V") => {
                let [Some(x), Some(y), Some(z)] = [(); 3].map(|()| words.next().and_then(parse_number)) else {
                    bail!("line {number}: a vertex needs three numbers; the file may be cut short");
                };
                mesh.positions.push(Vec3::new(x, y, z));
            }
            Some("f" | "F") => {
                let corners: Option<Vec<u32>> = words.map(|word| vertex(word, mesh.positions.len())).collect();
                let Some([first, rest @ ..]) = corners.as_deref().filter(|corners| corners.len() >= 3) else {
                    bail!("line {number}: a face needs three or more vertices that exist; the file may be cut short");
                };
                mesh.triangles.extend(rest.windows(2).map(|pair| [*first, pair[0], pair[1]]));
                ensure!(
                    mesh.triangles.len() <= MOST_TRIANGLES,
                    "the mesh is over the limit of {MOST_TRIANGLES} triangles"
                );
            }
            _ => {}
        }
    }
    ensure!(!mesh.triangles.is_empty(), "it has no faces: it is not an OBJ mesh, or it is cut short");
    Ok(without_loose_vertices(mesh))
}

/// A corner's vertex, which the file counts from one, or backwards from the last so far.
fn vertex(word: &str, count: usize) -> Option<u32> {
    let index: i64 = word.split('/').next()?.parse().ok()?;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quads_backward_indices_and_decimal_commas_read_like_a_clean_file() {
        let clean = parse("v 0 0 0\nv 1.5 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n").unwrap();
        let odd = "v 9 9 9\nV 0 0 0 1 1 1\nv\t1,5 0 0\nv 1 1 0 # c\nv 0 1 0\nf -4/1/1 -3//2 \\\n -2 -1";
        assert_eq!(parse(odd).unwrap(), clean);
    }

    #[test]
    fn a_broken_line_is_named() {
        assert!(parse("v 0 0 0\nv 1 0").unwrap_err().to_string().starts_with("line 2"));
        assert!(parse("v 0 0 0\n\nf 1 2 3").unwrap_err().to_string().starts_with("line 3"));
    }
}
