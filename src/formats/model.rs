//! Reads a glTF, GLB or OBJ file as a model. It also holds the code that those readers share.

use super::Imported;
use super::registry::{Handler, Kind};

use crate::error::{Result, bail, ensure};
use crate::geometry::mesh::pick;
use crate::scene::{Model, ModelVertex};
use glam::Vec3;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

pub(super) const MAX_MEGABYTES: u64 = 256;
/// The cosine of the crease angle, about 40°. Where a file gives no normals, sharper edges are shaded as hard edges.
const SMOOTH: f32 = 0.77;

pub(crate) fn read(path: &Path) -> Result<Imported<Model>> {
    build(path).map_err(super::foreign::explain(path))
}

/// Reads a glTF file whose name has another extension, such as a VRM avatar.
pub(crate) fn read_as_gltf(path: &Path) -> Result<Imported<Model>> {
    build_with(path, super::gltf::read)
}

fn build(path: &Path) -> Result<Imported<Model>> {
    let Some(Handler::Model(read)) = Kind::Model.handler(path) else {
        bail!("{}: a model must be a {} file", path.display(), Kind::Model.listed());
    };
    build_with(path, read)
}

fn build_with(path: &Path, read: fn(&Path, &mut Builder) -> Result<()>) -> Result<Imported<Model>> {
    let mut builder = Builder::default();
    read(path, &mut builder)?;
    builder.model.validate().map_err(|error| error.in_file(path))?;
    Ok(Imported { value: with_normals(builder.model), warnings: builder.warnings })
}

#[cfg(feature = "app")]
#[derive(Debug, PartialEq)]
pub(crate) enum Use {
    Body,
    Garment,
    Trim,
}

/// Guesses what a model is for. A garment is large and has long open boundaries, a body is a tall, thin OBJ mesh, and
/// anything else is a trim.
#[cfg(feature = "app")]
pub(crate) fn guess_use(path: &Path) -> Result<Use> {
    let is_obj = crate::disk::extension(path) == "obj";
    let corners: Vec<[Vec3; 3]> = if is_obj {
        super::obj::read(path).map(|mesh| (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle)).collect())?
    } else {
        read(path).map(|read| {
            read.value
                .triangles
                .iter()
                .map(|&triangle| pick(&read.value.vertices, triangle).map(|vertex| vertex.position))
                .collect()
        })?
    };
    let mut open = HashMap::new();
    for (a, b) in corners.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        let [from, to] = [a, b].map(|end| end.to_array().map(f32::to_bits));
        if open.remove(&(from.min(to), from.max(to))).is_none() {
            open.insert((from.min(to), from.max(to)), a.distance(b));
        }
    }
    let mut sides = crate::geometry::mesh::Bounds::of(corners.into_iter().flatten()).size().to_array();
    sides.sort_by(f32::total_cmp);
    Ok(match open.values().sum::<f32>() > 0.9 * sides[2] {
        true if sides[2] > 0.2 && sides[0] > 0.1 * sides[2] => Use::Garment,
        _ if is_obj && sides[2] > 0.9 && sides[0] < 0.45 * sides[2] => Use::Body,
        _ => Use::Trim,
    })
}

#[derive(Default)]
pub(crate) struct Builder {
    pub model: Model,
    pub warnings: Vec<String>,
    pictures: HashMap<(String, u32), u8>,
}

impl Builder {
    /// Fails if adding this many triangles would take the model over its limit.
    pub fn check_capacity(&self, triangles: usize) -> Result<()> {
        let most = Model::MAX_TRIANGLES;
        ensure!(
            self.model.triangles.len().saturating_add(triangles) <= most,
            "it is over the limit of {most} triangles for a model"
        );
        Ok(())
    }

    /// Loads a texture once for each name, and returns its number for [`ModelVertex::picture`]. If it cannot be loaded,
    /// a warning is added and the number is 0. The model is cut away where the texture's alpha is under `cutoff`.
    pub fn picture(&mut self, name: &str, cutoff: f32, bytes: impl FnOnce() -> Result<Vec<u8>>) -> u8 {
        let key = (name.to_owned(), cutoff.to_bits());
        let load = || {
            ensure!(
                self.model.pictures.len() < Model::MAX_PICTURES,
                "a model can have {} textures",
                Model::MAX_PICTURES
            );
            super::picture::texture(bytes()?, cutoff)
        };
        let number = match self.pictures.get(&key).ok_or(()).map_err(|()| load()) {
            Ok(&known) => known,
            Err(Ok(picture)) => {
                self.model.pictures.push(Arc::new(picture));
                self.model.pictures.len() as u8
            }
            Err(Err(error)) => {
                self.warnings.push(format!("texture {name} is left out: {error}"));
                0
            }
        };
        *self.pictures.entry(key).or_insert(number)
    }
}

/// Computes the missing normals, merges identical vertices and drops unused ones.
fn with_normals(model: Model) -> Model {
    let place = |vertex: &ModelVertex| vertex.position.to_array().map(f32::to_bits);
    let (mut around, mut areas): (HashMap<_, Vec<Vec3>>, _) = (HashMap::new(), Vec::new());
    for &triangle in &model.triangles {
        let corners @ [a, b, c] = pick(&model.vertices, triangle);
        areas.push((b.position - a.position).cross(c.position - a.position));
        corners
            .iter()
            .filter(|corner| corner.normal == Vec3::ZERO)
            .for_each(|corner| around.entry(place(corner)).or_default().extend(areas.last()));
    }
    let (mut whole, mut known) = (Model { pictures: model.pictures.clone(), ..Model::default() }, HashMap::new());
    for (&triangle, area) in model.triangles.iter().zip(areas) {
        let corners = pick(&model.vertices, triangle).map(|mut vertex| {
            if vertex.normal == Vec3::ZERO {
                let facing = area.normalize_or(Vec3::Z);
                let alike =
                    around[&place(&vertex)].iter().take(64).filter(|other| other.dot(facing) > SMOOTH * other.length());
                vertex.normal = alike.sum::<Vec3>().normalize_or(facing);
            }
            *known.entry(bytemuck::cast::<_, [u32; 11]>(vertex)).or_insert_with(|| {
                whole.vertices.push(vertex);
                whole.vertices.len() as u32 - 1
            })
        });
        whole.triangles.push(corners);
    }
    whole
}
