//! The way from a message to the two transactions. The main type is [`Recipe`].

use bitcoin::{Address, ScriptBuf, Transaction};

use crate::protocols::bip322::reference::{message_hash, to_sign, to_spend};

/// How an implementation builds the two transactions.
#[derive(Clone, Copy)]
pub struct Recipe {
    pub hash: fn(&[u8]) -> [u8; 32],
    /// Applied to each of them.
    pub change: fn(&mut Transaction),
}

impl Recipe {
    pub const RIGHT: Self = Self { hash: message_hash, change: |_| {} };

    /// `to_spend` and `to_sign`.
    pub fn build(self, address: &Address, message: &[u8]) -> (Transaction, Transaction) {
        let mut spend = to_spend(address, message);
        let script = ScriptBuf::builder().push_int(0).push_slice((self.hash)(message));
        spend.input[0].script_sig = script.into_script();
        (self.change)(&mut spend);
        let mut sign = to_sign(&spend);
        (self.change)(&mut sign);
        (spend, sign)
    }
}
