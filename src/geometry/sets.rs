//! Disjoint sets, for welding and for finding connected pieces.

pub(crate) struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The smallest member of the item's set.
    pub fn find(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Each item's set, numbered from zero in order of first appearance, and the number of sets.
    pub fn labels(mut self) -> (Vec<u32>, usize) {
        let mut labels = Vec::with_capacity(self.0.len());
        let mut count = 0;
        for item in 0..self.0.len() as u32 {
            let root = self.find(item);
            labels.push(if root == item { count } else { labels[root as usize] });
            count += u32::from(root == item);
        }
        (labels, count as usize)
    }
}
