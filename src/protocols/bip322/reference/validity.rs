//! What a validator can find.

/// The three states of a BIP-322 validator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Validity {
    /// Valid, from the time and age on that the proof names.
    Valid,
    Invalid,
    /// It cannot be decided. This never counts as valid.
    Inconclusive,
}

/// A [`Validity`] that tells the two kinds of inconclusive apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    Valid,
    Invalid,
    /// A validator with a script interpreter or the UTXO set could decide.
    NotUnderstood,
    /// It breaks an upgradeable rule, so no validator may call it valid today.
    Upgradeable,
}

impl From<Finding> for Validity {
    fn from(finding: Finding) -> Self {
        match finding {
            Finding::Valid => Self::Valid,
            Finding::Invalid => Self::Invalid,
            Finding::NotUnderstood | Finding::Upgradeable => Self::Inconclusive,
        }
    }
}
