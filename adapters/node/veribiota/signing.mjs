// The JWS, the signature block, and the checks before signing.

import { sign } from "node:crypto";

import { SCHEME, advertisesScheme } from "./artifact.mjs";
import { Invalid, attempt, parse } from "./json.mjs";
import { entriesOf, firstWithKid, publicHalf, publicKeyOf, readPrivateKey } from "./keys.mjs";
import { COMPACT } from "./profiles.mjs";
import { hashTag, layOut, payloadOf } from "./render.mjs";

/** @import { Json, Members } from "./json.mjs" */
/** @import { Profile } from "./profiles.mjs" */

const Preflight = { READY: 0, UNREADABLE: 1, NO_KID: 2, OTHER_KEY: 3, NOT_ADVERTISED: 4 };

/** @type {(fields: Record<string, Json>) => Members} */
const members = (fields) => new Map(Object.entries(fields));

/** @type {(kid: string) => boolean} */
const isBlank = (kid) => /^[ \t\r\n]*$/.test(kid);

/** @type {(time: string) => boolean} */
function isUtcTime(time) {
  const seconds = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.\d{1,9})?Z$/.exec(time)?.[1];
  // Date rolls 30 February and 24:00 over, so a real time is one that it gives back.
  return seconds !== undefined && new Date(`${seconds}Z`).toJSON() === `${seconds}.000Z`;
}

/** @type {(payload: Buffer, kid: string, profile: Profile) => {header: Buffer, input: Buffer}} */
export function signingInput(payload, kid, profile) {
  if (isBlank(kid)) throw new Invalid("`kid` is blank");
  const fields = members({ alg: "EdDSA", kid, typ: "JWT", veribiotaCanon: SCHEME });
  const header = Buffer.from(layOut(fields, profile, COMPACT));
  const input = Buffer.from(`${header.toString("base64url")}.${payload.toString("base64url")}`);
  return { header, input };
}

/**
 * The artifact with a new signature in place of any old one.
 * @type {(artifact: Members, signer: {key: Buffer, kid: string, issuedAt: string}, profile: Profile) => Members}
 */
export function signed(artifact, { key, kid, issuedAt }, profile) {
  if (!isUtcTime(issuedAt)) throw new Invalid("`issued_at` is not a real time in UTC");
  const payload = payloadOf(artifact, profile);
  const { input } = signingInput(payload, kid, profile);
  const signature = members({
    alg: "Ed25519",
    kid,
    issuedAt,
    payloadHash: hashTag(payload),
    canonicalization: members({ scheme: SCHEME, newlineTerminated: true }),
    jws: `${input}.${sign(null, input, readPrivateKey(key)).toString("base64url")}`,
  });
  return new Map(artifact).set("signature", signature);
}

/**
 * The exit code, which is the same in both profiles.
 * @type {(files: {key?: Buffer, jwks?: Buffer, artifacts: string[]}, kid: string) => number}
 */
export function preflight({ key, jwks, artifacts }, kid) {
  const privateKey = key && attempt(() => readPrivateKey(key));
  const entries = entriesOf(jwks);
  if (!privateKey || isBlank(kid) || !entries) return Preflight.UNREADABLE;

  const entry = firstWithKid(entries, kid);
  if (!entry) return Preflight.NO_KID;
  if (!publicKeyOf(entry)?.equals(publicHalf(privateKey))) return Preflight.OTHER_KEY;

  const parsed = artifacts.map((text) => attempt(() => parse(Buffer.from(text))));
  return parsed.every(advertisesScheme) ? Preflight.READY : Preflight.NOT_ADVERTISED;
}
