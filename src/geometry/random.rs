//! The random numbers behind scattered trims, their colours and their tilt.
//!
//! A scene stores a seed in place of the pieces, so this sequence is part of the file format and may never change. That
//! is why it is written here: a crate may change its algorithm in any release. It is Wang Yi's wyrand, version 4.2.

pub(crate) struct Random(u64);

impl Random {
    pub fn with_seed(seed: u64) -> Self {
        Self(seed)
    }

    fn u64(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x2d35_8dcc_aa6c_78a5);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0x8bb8_4b93_962e_acc9);
        product as u64 ^ (product >> 64) as u64
    }

    pub fn u32(&mut self) -> u32 {
        self.u64() as u32
    }

    /// A number from 0 up to, but not including, 1.
    pub fn f32(&mut self) -> f32 {
        loop {
            let share = (self.u64() >> 1) as f32 / (1_u64 << 63) as f32;
            if share < 1.0 {
                return share;
            }
        }
    }

    /// An index into a list of `count` items.
    pub fn index(&mut self, count: usize) -> usize {
        ((u128::from(self.u64()) * count as u128) >> 64) as usize
    }
}
