//! The two readings of aWeb that the commands can follow. The main type is [`Profile`].

use clap::ValueEnum;

use crate::engine::support::console;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Profile {
    /// The Message Signing page and the ClawDID log
    Documented,
    /// The owners' SDKs: did:aw, `signed_payload` and identity log v1
    #[cfg(feature = "aweb-shipped")]
    Shipped,
}

#[derive(clap::Args)]
pub struct Choice {
    /// Which rules to follow
    #[arg(long, value_enum, default_value = "documented")]
    pub profile: Profile,
}

impl Profile {
    /// After a refusal, names another profile under which the input verifies.
    pub fn suggest_other(self, verifies: impl Fn(Self) -> bool) {
        let others = Self::value_variants().iter().filter(|other| **other != self);
        for other in others.filter(|other| verifies(**other)).filter_map(Self::to_possible_value) {
            console::note(format_args!("note: it verifies with --profile {}", other.get_name()));
        }
    }
}
