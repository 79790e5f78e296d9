//! The swept cases of `orangecheck-agent`.

use super::cases;
use crate::engine::protocol::sweep::Sweep;

pub fn all() -> Vec<Sweep> {
    let files = cases::files();
    let of = |op, case| Sweep::of_case(&files, op, case);
    let times = ["*_at", "nonce", "*_id"];
    vec![
        of("orangecheck.agent.build_delegation", "messages/delegation/plain").only(&times).brief(),
        of("orangecheck.agent.build_subdelegation", "messages/subdelegation/plain")
            .only(&times)
            .brief(),
        of("orangecheck.agent.build_action", "messages/action/plain").only(&[
            "content_length",
            "*_hash",
            "*_at",
            "*_id",
        ]),
        of("orangecheck.agent.build_revocation", "messages/revocation/plain")
            .only(&["reason", "*_at"]),
        of("orangecheck.agent.canonicalize", "messages/envelope/delegation").only(&["envelope"]),
    ]
}
