// The verification contract, in the order of its table in docs/protocols/veribiota.md.

import { SCHEME, advertisesScheme, readArtifact } from "./artifact.mjs";
import { attempt, member, parse } from "./json.mjs";
import { entriesOf, firstWithKid, fromBase64url, holds, isForeign, mayVerify, publicKeyOf } from "./keys.mjs";
import { hashTag, payloadOf } from "./render.mjs";

/** @import { Json } from "./json.mjs" */
/** @import { Profile } from "./profiles.mjs" */

const Exit = {
  VERIFIED: 0,
  UNREADABLE: 1,
  INVALID_SIGNATURE: 2,
  HASH_MISMATCH: 3,
  CANONICAL_MISMATCH: 4,
  MISSING_SIGNATURE: 5,
};

/** @type {(bytes: Buffer, kid: Json | undefined) => boolean} */
function headerMatches(bytes, kid) {
  const header = attempt(() => parse(bytes));
  return (
    member(header, "alg") === "EdDSA" &&
    member(header, "kid") === kid &&
    member(header, "veribiotaCanon") === SCHEME &&
    member(header, "crit") === undefined
  );
}

/** @type {(block: Json, payload: Buffer, entries: Json[]) => number} */
function verifyBlock(block, payload, entries) {
  if (member(block, "alg") !== "Ed25519" || !advertisesScheme(block)) return Exit.CANONICAL_MISMATCH;
  if (member(block, "payloadHash") !== hashTag(payload)) return Exit.HASH_MISMATCH;

  const segments = String(member(block, "jws")).split(".");
  const [header, carried, signature] = segments.map(fromBase64url);
  if (segments.length !== 3 || !header || !carried || !signature) return Exit.CANONICAL_MISMATCH;
  const kid = member(block, "kid");
  if (!headerMatches(header, kid) || !carried.equals(payload)) return Exit.CANONICAL_MISMATCH;

  const entry = firstWithKid(entries, kid);
  const publicKey = mayVerify(entry) && publicKeyOf(entry);
  const input = Buffer.from(`${segments[0]}.${segments[1]}`);
  return publicKey && holds(signature, input, publicKey) ? Exit.VERIFIED : Exit.INVALID_SIGNATURE;
}

/**
 * The exit code.
 * @type {(files: {document: Buffer, jwks?: Buffer}, mode: string, profile: Profile) => number}
 */
export function verify({ document, jwks }, mode, profile) {
  const artifact = attempt(() => readArtifact(document, profile));
  if (!artifact) return Exit.UNREADABLE;
  if (mode === "unsigned") return Exit.VERIFIED;

  const entries = entriesOf(jwks);
  if (!entries || (!profile.skipsForeignKeys && entries.some(isForeign))) return Exit.UNREADABLE;

  const block = artifact.get("signature");
  if (block) return verifyBlock(block, payloadOf(artifact, profile), entries);
  const excused = mode === "signed-soft" && profile.softPassesUnsigned;
  return excused ? Exit.VERIFIED : Exit.MISSING_SIGNATURE;
}
