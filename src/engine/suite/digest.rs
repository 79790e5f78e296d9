//! The hash of a run's cases. The main type is [`Hasher`].

use sha2::{Digest, Sha256};

use crate::engine::primitives::json::write_string;
use crate::engine::vector::Case;

/// Hashes each case as the compact JSON `[full name, case]`.
#[derive(Default, Clone)]
pub struct Hasher {
    state: Sha256,
    pending: String,
    /// How many cases it has taken.
    pub(super) count: u64,
}

impl Hasher {
    pub fn add(&mut self, name: &str, case: &Case) {
        self.pending.push('[');
        write_string(&mut self.pending, name);
        self.pending.push(',');
        case.write(&mut self.pending);
        self.pending.push(']');
        self.count += 1;
        if self.pending.len() > 1 << 13 {
            self.state.update(&self.pending);
            self.pending.clear();
        }
    }

    pub(super) fn finish(self) -> String {
        format!("sha256:{}", hex::encode(self.state.chain_update(self.pending).finalize()))
    }
}
