//! The swept cases of `aweb-shipped`.

use super::cases;
use super::ops::PAIRINGS;
use crate::engine::protocol::sweep::Sweep;
use crate::protocols::shared::search::paired;

pub fn all() -> Vec<Sweep> {
    let files = cases::files();
    let of = |op, case| Sweep::of_case(&files, op, case);
    let texts = ["*.subject", "*.body"];
    let sign = || of(PAIRINGS[0].sign, "envelopes/sign/mail").only(&texts).brief();
    vec![
        of("aweb-shipped.identity", "identity/derive/plain"),
        of("aweb-shipped.payload", "envelopes/payload/mail").except(&["envelope", "*.type"]),
        of("aweb-shipped.state_hash", "entries/state/plain"),
        of("aweb-shipped.entry_payload", "entries/payload/first").only(&[
            "*.seq",
            "*.timestamp",
            "*_hash",
        ]),
        of("aweb-shipped.announcement_payload", "announcements/rotation/payload/plain")
            .only(&["*.timestamp"])
            .brief(),
        of("aweb-shipped.check_recipient", "recipient/id/same").only(&["to_*"]),
        of("aweb-shipped.check_registry", "registry/confirmed").only(&["from_did"]),
        sign(),
        Sweep::new("verify", PAIRINGS[0].verify, &sign().rule, sign().sample)
            .only(&texts)
            .brief()
            .finished(paired(&PAIRINGS[0])),
    ]
}
