//! Indexed triangle meshes and their topology.

use glam::{Vec2, Vec3};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TriMesh {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

/// A body's mesh holds no NaN. With this, an `Arc` compares pointers before contents.
impl Eq for TriMesh {}

impl TriMesh {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.positions.iter().copied())
    }

    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        pick(&self.positions, self.triangles[triangle])
    }

    pub fn normals(&self) -> Vec<Vec3> {
        let sums = vertex_areas(&self.positions, &self.triangles);
        sums.into_iter().map(|sum| sum.normalize_or(Vec3::Y)).collect()
    }

    /// For each vertex, the index of the first vertex with exactly the same position.
    pub fn welds(&self) -> Vec<u32> {
        let mut first_at = std::collections::HashMap::new();
        let places = self.positions.iter().map(|position| position.to_array().map(f32::to_bits));
        (0..).zip(places).map(|(index, place)| *first_at.entry(place).or_insert(index)).collect()
    }

    /// Positive when the faces of a closed mesh wind outwards.
    pub fn volume(&self) -> f32 {
        let cones = (0..self.triangles.len()).map(|t| self.corners(t));
        cones.map(|[a, b, c]| f64::from(a.dot(b.cross(c)))).sum::<f64>() as f32 / 6.0
    }
}

/// The items at several indices.
#[inline]
pub(crate) fn pick<T: Copy, const N: usize>(items: &[T], indices: [u32; N]) -> [T; N] {
    std::array::from_fn(|k| items[indices[k] as usize])
}

/// Subdivides a triangle into `count` squared equal triangles, and returns their centroids as barycentric weights.
pub(crate) fn samples(count: usize) -> impl Iterator<Item = Vec3> {
    let cells = (0..count).flat_map(move |row| (0..2 * (count - row) - 1).map(move |cell| (row, cell)));
    cells.map(move |(row, cell)| {
        let [u, v] = [row, cell / 2].map(|step| (step as f32 + (1 + cell % 2) as f32 / 3.0) / count as f32);
        Vec3::new(1.0 - u - v, u, v)
    })
}

/// The same triangle in the plane, anticlockwise, with its first side along x from the origin.
pub(crate) fn lay_flat([a, b, c]: [Vec3; 3]) -> [Vec2; 3] {
    let along = (b - a).normalize_or_zero();
    [Vec2::ZERO, Vec2::X * a.distance(b), Vec2::new((c - a).dot(along), (c - a).cross(along).length())]
}

/// Per vertex, a third of the vector area of the triangles around it.
pub(crate) fn vertex_areas(positions: &[Vec3], triangles: &[[u32; 3]]) -> Vec<Vec3> {
    let mut sums = vec![Vec3::ZERO; positions.len()];
    for &triangle in triangles {
        let [a, b, c] = pick(positions, triangle);
        let share = (b - a).cross(c - a) / 6.0;
        for vertex in triangle {
            sums[vertex as usize] += share;
        }
    }
    sums
}

/// A triangle's side, running from corner `corner` to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    /// The two vertices, smaller first.
    pub ends: [u32; 2],
    pub triangle: u32,
    pub corner: u8,
}

impl Side {
    /// The side's start, its end and the opposite corner.
    pub fn corners<T: Copy>(&self, of_triangle: [T; 3]) -> [T; 3] {
        std::array::from_fn(|k| of_triangle[(self.corner as usize + k) % 3])
    }
}

/// The sides of a mesh's triangles, grouped by the edge on which they lie.
pub(crate) struct Edges(Vec<Side>);

impl Edges {
    pub fn of(triangles: &[[u32; 3]]) -> Self {
        let mut sides = Vec::with_capacity(3 * triangles.len());
        for (triangle, vertices) in (0..).zip(triangles) {
            for corner in 0..3 {
                let (a, b) = (vertices[corner], vertices[(corner + 1) % 3]);
                sides.push(Side { ends: [a.min(b), a.max(b)], triangle, corner: corner as u8 });
            }
        }
        sides.sort_unstable_by_key(|side| (side.ends, side.triangle, side.corner));
        Self(sides)
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Side]> {
        self.0.chunk_by(|a, b| a.ends == b.ends)
    }

    /// The sides that no other triangle shares.
    pub fn border(&self) -> impl Iterator<Item = Side> {
        self.iter().filter(|sides| sides.len() == 1).map(|sides| sides[0])
    }

    /// Per vertex, the vertices that an edge joins it to.
    pub fn neighbours(&self, vertex_count: usize) -> Vec<Vec<u32>> {
        let mut neighbours = vec![Vec::new(); vertex_count];
        for [a, b] in self.iter().map(|sides| sides[0].ends) {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        neighbours
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, p| all.union(Self { min: p, max: p }))
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn size(self) -> Vec3 {
        self.max - self.min
    }

    pub fn centre(self) -> Vec3 {
        (self.min + self.max) / 2.0
    }
}

/// Reorders `items` into `parts` runs of nearly equal length that are each compact in space, by recursive bisection
/// along the longest axis. Returns the lengths of the runs.
pub(crate) fn bisect(items: &mut [u32], parts: usize, place: &impl Fn(u32) -> Vec3) -> Vec<usize> {
    if parts <= 1 {
        return vec![items.len()];
    }
    let axis = Bounds::of(items.iter().map(|&item| place(item))).size().max_position();
    items.sort_unstable_by(|&a, &b| place(a)[axis].total_cmp(&place(b)[axis]).then(a.cmp(&b)));
    let (low, high) = items.split_at_mut(items.len() * (parts / 2) / parts);
    let mut lengths = bisect(low, parts / 2, place);
    lengths.extend(bisect(high, parts - parts / 2, place));
    lengths
}
