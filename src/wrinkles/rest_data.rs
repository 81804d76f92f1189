//! The data for a garment's wrinkles that does not change as the cloth moves.

use super::Section;
use super::amplitudes::Amplitudes;
use super::compression::Strains;
use crate::geometry::lanes::{LANES, Row};
use crate::geometry::mesh::pick;
use crate::layers::LayerMask;
use crate::pattern::{cover, details::stitching::all_trims, painting::at_points};
use crate::scene::{Fabric, Garment, GarmentMesh, MapKind, Maps, Pattern, Trim, Wrinkling};
use glam::{Mat2, Vec2};
use std::sync::{Arc, Mutex};

/// The compression that wrinkle paint of full strength adds, as a share of the cloth's length.
const PAINTED_COMPRESSION: f32 = 0.2;
/// The factor on a wrinkle's width where that is painted in full.
const PAINTED_WIDTH: f32 = 2.5;
/// The tension in N/m from which drag lines form, and the least stretch that they need.
const TIGHT: f32 = 20.0;
const LEAST_TIGHT_STRAIN: f32 = 0.012;

/// The strains of the faces, and the slack at the vertices.
type Scratch = (Vec<Strains>, Vec<[[f32; 4]; LANES]>);

/// All that the wrinkles of a garment depend on, besides its mesh.
pub(crate) struct Inputs {
    pub pattern: Arc<Pattern>,
    /// The fabric of each panel.
    pub fabrics: Vec<Fabric>,
    pub maps: Maps,
    pub trims: Vec<Arc<Trim>>,
    pub wrinkling: Wrinkling,
    pub mask: Arc<LayerMask>,
}

impl Inputs {
    pub fn of(garment: &Garment, mask: Arc<LayerMask>) -> Self {
        let (Garment { pattern, maps, wrinkling, .. }, trims) = (garment.clone(), all_trims(garment));
        let fabrics = pattern.panels.iter().map(|panel| garment.fabric_of(panel.id).clone()).collect();
        Self { pattern, fabrics, maps, trims, wrinkling, mask }
    }
}

struct Face {
    vertices: [u32; 3],
    from_sides: Mat2,
    area: f32,
}

/// Sixteen faces in SoA layout. The last batch ends with at least one face of no area, which `RestData::faces_at` uses
/// as padding.
#[derive(Default)]
pub(super) struct Faces {
    pub corners: [[u32; LANES]; 3],
    /// The matrix that takes the two edges from corner 0 to the deformation gradient M. It includes Loviscach's factor
    /// (1 - q ⊗ q) for painted wrinkles.
    pub from_sides: [Row; 4],
    pub area: Row,
}

/// An adjacency list for each vertex, in SoA layout. Each batch of sixteen vertices is padded to the length of its
/// longest list.
pub(super) struct Lists {
    starts: Vec<usize>,
    rows: Vec<[u32; LANES]>,
}

pub(crate) struct RestData {
    pub section: Section,
    pub(super) amplitudes: Amplitudes,
    pub(super) faces: Vec<Faces>,
    pub(super) faces_at: Lists,
    /// The total rest area of the faces at each vertex.
    pub(super) areas: Vec<Row>,
    pub(super) neighbours: Lists,
    /// Allocating it for each frame would cost more than filling it.
    pub(super) scratch: Mutex<Scratch>,
    /// The stretch at each vertex from which its cloth is tight.
    pub(super) tight_strains: Vec<Row>,
    /// For each panel, the metres of cloth in one wrinkle before any paint.
    pub widths: Vec<f32>,
    /// For each vertex: metres of cloth in a wrinkle, and what multiplies its height.
    pub(super) wave_sizes: Vec<(f32, f32)>,
}

impl Lists {
    /// Builds the lists from pairs of a vertex and an item. `padding` gives the item that fills up a vertex's list.
    fn new(count: usize, mut pairs: Vec<[u32; 2]>, padding: impl Fn(usize) -> u32) -> Self {
        pairs.sort_unstable_by_key(|&[vertex, item]| u64::from(vertex) << 32 | u64::from(item));
        pairs.dedup();
        let (mut lists, mut all) =
            (Self { starts: vec![0], rows: Vec::new() }, pairs.chunk_by(|a, b| a[0] == b[0]).peekable());
        for first in (0..count).step_by(LANES) {
            let own: [&[[u32; 2]]; LANES] =
                std::array::from_fn(|lane| all.next_if(|list| list[0][0] as usize == first + lane).unwrap_or_default());
            let row = |place: usize| {
                std::array::from_fn(|lane| own[lane].get(place).map_or(padding(first + lane), |pair| pair[1]))
            };
            lists.rows.extend((0..own.iter().map(|list| list.len()).max().unwrap_or(0)).map(row));
            lists.starts.push(lists.rows.len());
        }
        lists
    }

    #[inline(always)]
    pub fn of_batch(&self, batch: usize) -> &[[u32; LANES]] {
        &self.rows[self.starts[batch]..self.starts[batch + 1]]
    }

    pub fn of(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.of_batch(vertex / LANES).iter().map(move |row| row[vertex % LANES] as usize)
    }
}

fn batched(faces: &[Face]) -> Vec<Faces> {
    let mut batches: Vec<Faces> = (0..=faces.len() / LANES).map(|_| Faces::default()).collect();
    for (index, face) in faces.iter().enumerate() {
        let (batch, lane) = (&mut batches[index / LANES], index % LANES);
        (0..3).for_each(|k| batch.corners[k][lane] = face.vertices[k]);
        (0..4).for_each(|k| batch.from_sides[k].0[lane] = face.from_sides.to_cols_array()[k]);
        batch.area.0[lane] = face.area;
    }
    batches
}

impl RestData {
    pub fn new(Inputs { pattern, fabrics, maps, trims, wrinkling, mask }: &Inputs, mesh: &GarmentMesh) -> Self {
        let [painted, rigid, wider] =
            [MapKind::Wrinkles, MapKind::Rigidity, MapKind::WrinkleWidth].map(|kind| at_points(maps, kind, mesh));
        let face = |&triangle: &[u32; 3]| {
            let ([a, b, c], paint) = (mesh.rest(triangle), pick(&painted, triangle).iter().sum::<Vec2>() / 3.0);
            // The paint stores the doubled angle of the ridges. This is q ⊗ q for the vector q across them.
            let across = Mat2::from_cols(
                Vec2::new(paint.length() - paint.x, -paint.y),
                Vec2::new(-paint.y, paint.length() + paint.x),
            ) * (PAINTED_COMPRESSION / 2.0);
            let sides = Mat2::from_cols(b - a, c - a);
            let vertices @ [a, b, c] = pick(&mesh.vertex_of, triangle);
            let face = Face {
                vertices,
                from_sides: sides.inverse() * (Mat2::IDENTITY - across),
                area: sides.determinant() / 2.0,
            };
            (a != b && b != c && c != a && face.area > 1e-9).then_some(face)
        };
        let (faces, count): (Vec<Face>, _) = (mesh.triangles.iter().filter_map(face).collect(), mesh.vertex_count());
        let corners = (0..).zip(&faces).flat_map(|(index, face)| face.vertices.map(|vertex| [vertex, index]));
        let sides =
            faces.iter().flat_map(|&Face { vertices: [a, b, c], .. }| [[a, b], [b, a], [b, c], [c, b], [c, a], [a, c]]);

        // The cloth is kept flat under a trim, which would otherwise float over the wrinkles or sink into them. It is
        // also flattened where another garment lies close over it.
        let (is_covered, mut wave_sizes) = (cover::by_trims(trims, pattern, mesh), vec![(0.0, 0.0); count]);
        let widths: Vec<f32> = fabrics.iter().map(|fabric| wrinkling.width_in(fabric)).collect();
        let mut tight_strains = vec![Row::default(); count.div_ceil(LANES)];
        for ((span, fabric), usual) in mesh.panels.iter().zip(fabrics).zip(&widths) {
            for point in span.points.clone() {
                let (vertex, width) =
                    (mesh.vertex_of[point] as usize, usual * PAINTED_WIDTH.powf(wider[point].x.clamp(-1.0, 1.0)));
                tight_strains[vertex / LANES].0[vertex % LANES] =
                    (TIGHT / fabric.stretch[0].min(fabric.stretch[1])).max(LEAST_TIGHT_STRAIN);
                let freedom = (1.0 - rigid[point].x).max(0.0) * f32::from(!is_covered[vertex]);
                // Until it is simulated, a modelled garment has its wrinkles in its mesh. It gets only painted ones,
                // even if resolving the layers has strained it.
                let freedom =
                    freedom * if mask.is_as_modelled { (4.0 * painted[point].length()).min(1.0) } else { 1.0 };
                let freedom =
                    freedom * mask.headroom.get(vertex).map_or(1.0, |gap| (3.0 * gap / width - 0.3).clamp(0.0, 1.0));
                wave_sizes[vertex] = (width, wrinkling.strength * freedom);
            }
        }
        let mut areas = vec![Row::default(); count.div_ceil(LANES)];
        for (vertex, area) in faces.iter().flat_map(|face| face.vertices.map(|vertex| (vertex as usize, face.area))) {
            areas[vertex / LANES].0[vertex % LANES] += area;
        }
        let faces_at = Lists::new(count, corners.collect(), |_| faces.len() as u32);
        // Each list is padded with the vertex itself, which predicts the phase that it already has.
        let neighbours = Lists::new(count, sides.collect(), |vertex| vertex.min(count - 1) as u32);
        let section = Section::of(wrinkling.profile);
        Self {
            amplitudes: Amplitudes::of(&section),
            section,
            faces: batched(&faces),
            faces_at,
            areas,
            neighbours,
            scratch: Mutex::default(),
            tight_strains,
            widths,
            wave_sizes,
        }
    }
}
