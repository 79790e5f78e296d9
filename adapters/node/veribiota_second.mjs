// A second implementation of both VeriBiota profiles. It is written from the spec and
// docs/protocols/veribiota.md, not from the Rust reference, so its agreement shows that the two say the same.

import { Reject, serve } from "./serve.mjs";
import { readArtifact } from "./veribiota/artifact.mjs";
import { Invalid } from "./veribiota/json.mjs";
import { COMPACT, PROFILES } from "./veribiota/profiles.mjs";
import { hashTag, payloadOf, render } from "./veribiota/render.mjs";
import { preflight, signed, signingInput } from "./veribiota/signing.mjs";
import { verify } from "./veribiota/verifying.mjs";

/** @import { Ops } from "./serve.mjs" */
/** @import { Profile } from "./veribiota/profiles.mjs" */

/** @type {(profile: Profile) => Ops} */
const opsOf = (profile) => ({
  canonicalize: ({ document, compact }) => ({
    canonical: render(readArtifact(document, profile), profile, compact ? COMPACT : profile.pretty),
  }),
  hash: ({ document }) => ({
    payload_hash: hashTag(payloadOf(readArtifact(document, profile), profile)),
  }),
  signing_input: ({ document, kid }) => {
    const payload = payloadOf(readArtifact(document, profile), profile);
    const { header, input } = signingInput(payload, kid, profile);
    return { header, signing_input: input };
  },
  sign: ({ document, key, kid, issued_at: issuedAt }) => {
    const artifact = signed(readArtifact(document, profile), { key, kid, issuedAt }, profile);
    return { signed: render(artifact, profile) };
  },
  verify: ({ document, jwks, mode }) => ({ exit_code: verify({ document, jwks }, mode, profile) }),
  preflight: ({ key, jwks, artifacts, kid }) => ({
    exit_code: preflight({ key, jwks, artifacts }, kid),
  }),
});

/** @type {Ops} */
const ops = {};
for (const profile of PROFILES) {
  for (const [name, op] of Object.entries(opsOf(profile))) {
    ops[`veribiota.${profile.name}.${name}`] = (input) => {
      try {
        return op(input);
      } catch (error) {
        throw error instanceof Invalid ? new Reject(error.message) : error;
      }
    };
  }
}

ops["veribiota.engine.accept"] = (input) => ({
  accepted: ops["veribiota.shipped.verify"](input).exit_code === 0,
});

serve("veribiota-second", "1.0.0", ops);
