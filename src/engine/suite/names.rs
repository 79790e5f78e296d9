//! The case names of a run, kept small enough that millions fit in memory.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, DefaultHasher, Hasher};

pub type Names = HashSet<Fingerprint, BuildHasherDefault<AlreadyHashed>>;

/// Stands for a name. Two names that shared one would be refused as a repeat, never passed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// Names that differ only in their last byte, as numbered ones do, get neighbouring slots. That
    /// keeps a large set in the cache. A set tells neighbours apart by the top bits.
    pub fn of(name: &str) -> Self {
        let (last, start) = name.as_bytes().split_last().unwrap_or((&0, &[]));
        let mut hasher = DefaultHasher::new();
        hasher.write(start);
        Self(hasher.finish().wrapping_add(u64::from(*last).wrapping_mul(1 << 57 | 1)))
    }
}

/// Spares hashing each fingerprint again whenever the set grows.
#[derive(Default)]
pub struct AlreadyHashed(u64);

impl Hasher for AlreadyHashed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, byte| hash.rotate_left(8) ^ u64::from(*byte));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
