//! A scene as Wavefront OBJ, in metres: the body, then each garment from the inside out.

use crate::geometry::mesh::TriMesh;
use crate::scene::{Drape, Garment, Scene};
use glam::Vec3;
use std::fmt::{Result, Write};

/// A mesh with an sRGB colour for each vertex.
#[derive(Default)]
pub(crate) struct Coloured {
    pub name: String,
    pub shape: TriMesh,
    pub colours: Vec<[u8; 3]>,
    /// The rest is for glTF.
    pub materials: Vec<VertexMaterial>,
    pub pictures: Vec<std::sync::Arc<crate::scene::Picture>>,
    pub garment: Option<crate::scene::GarmentId>,
    /// If there are any, it is drawn once at each.
    pub copies: Vec<glam::Affine3A>,
}

/// The surface at a vertex. The shares run from 0 to 255, and pictures are counted from 1.
#[derive(Clone, Copy)]
pub(crate) struct VertexMaterial {
    pub metallic: u8,
    pub roughness: u8,
    pub occlusion: u8,
    pub picture: u8,
    pub uv: glam::Vec2,
}

/// Says whether a triangle of a garment's drape is left out.
type IsHidden<'a> = &'a dyn Fn(&Garment, &Drape, usize) -> bool;

/// With no trims given it is a plain file, of the body and the cloth alone. Otherwise they and the props follow.
pub(crate) fn to_text(scene: &Scene, is_hidden: IsHidden, trims: Option<&[Coloured]>) -> String {
    let mut writer = Writer { text: "# Toile. Metres, Y up.\n".to_owned(), vertices: 1, flat_points: 1 };
    writer.scene(scene, is_hidden, trims).expect("a string can always be written");
    writer.text
}

struct Writer {
    text: String,
    /// The numbers that the next `v` and the next `vt` will have.
    vertices: u32,
    flat_points: u32,
}

/// OBJ names end at a space.
fn one_word(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c == '#', "_")
}

impl Writer {
    fn scene(&mut self, scene: &Scene, is_hidden: IsHidden, trims: Option<&[Coloured]>) -> Result {
        let plain = trims.is_none();
        let mut names = vec!["body".to_owned()];
        let mut unused = |wanted: &str| {
            let (mut name, mut number) = (one_word(wanted), 1);
            while names.contains(&name) {
                number += 1;
                name = format!("{}_{number}", one_word(wanted));
            }
            names.push(name.clone());
            name
        };
        if let Some(body) = &scene.body {
            self.solid("body", &body.mesh, &[])?;
        }
        for garment in scene.worn() {
            if let Some(drape) = &garment.drape {
                self.garment(&unused(&garment.name), garment, drape, is_hidden, plain)?;
            }
        }
        for trim in trims.unwrap_or_default() {
            self.solid(&unused(&trim.name), &trim.shape, &trim.colours)?;
        }
        for (number, prop) in (1..).zip(&scene.props).filter(|_| !plain) {
            self.solid(&unused(&format!("prop {number}")), &prop.shape.mesh(prop.centre), &[])?;
        }
        Ok(())
    }

    /// Returns the number of the object's first vertex.
    fn object(
        &mut self,
        name: &str,
        positions: &[Vec3],
        colours: &[[u8; 3]],
    ) -> std::result::Result<u32, std::fmt::Error> {
        writeln!(self.text, "o {name}")?;
        for (index, p) in positions.iter().enumerate() {
            write!(self.text, "v {:.6} {:.6} {:.6}", p.x, p.y, p.z)?;
            colours
                .get(index)
                .into_iter()
                .flatten()
                .try_for_each(|&level| write!(self.text, " {:.3}", f32::from(level) / 255.0))?;
            self.text.push('\n');
        }
        self.vertices += positions.len() as u32;
        Ok(self.vertices - positions.len() as u32)
    }

    fn solid(&mut self, name: &str, mesh: &TriMesh, colours: &[[u8; 3]]) -> Result {
        let first = self.object(name, &mesh.positions, colours)?;
        writeln!(self.text, "g {name}\ns 1")?;
        mesh.triangles
            .iter()
            .try_for_each(|[a, b, c]| writeln!(self.text, "f {} {} {}", first + a, first + b, first + c))
    }

    fn garment(&mut self, name: &str, garment: &Garment, drape: &Drape, is_hidden: IsHidden, plain: bool) -> Result {
        let (mesh, first) = (&drape.mesh, self.object(name, &drape.positions, &[])?);
        mesh.points.iter().try_for_each(|p| writeln!(self.text, "vt {:.6} {:.6}", p.x, p.y))?;
        for (span, panel) in mesh
            .panels
            .iter()
            .zip(&garment.pattern.panels)
            .filter(|(span, _)| plain || garment.knitting(span.id).is_none())
        {
            writeln!(self.text, "g {}\ns 1", one_word(&panel.name))?;
            for triangle in span
                .triangles
                .clone()
                .filter(|&index| !is_hidden(garment, drape, index))
                .map(|index| &mesh.triangles[index])
            {
                self.text.push('f');
                for &point in triangle {
                    write!(self.text, " {}/{}", first + mesh.vertex_of[point as usize], self.flat_points + point)?;
                }
                self.text.push('\n');
            }
        }
        self.flat_points += mesh.points.len() as u32;
        Ok(())
    }
}
