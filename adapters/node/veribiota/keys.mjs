// Private keys, key sets and the Ed25519 check.

import { createPrivateKey, createPublicKey, verify } from "node:crypto";

import { Invalid, attempt, member, parse } from "./json.mjs";

/** @import { KeyObject } from "node:crypto" */
/** @import { Json } from "./json.mjs" */

const FIELD_PRIME = 2n ** 255n - 19n;

/**
 * Buffer takes padding, the other alphabet, junk and unused bits. The round trip refuses them all.
 * @type {(text: Json | undefined) => Buffer | undefined}
 */
export function fromBase64url(text) {
  if (typeof text !== "string") return undefined;
  const bytes = Buffer.from(text, "base64url");
  return bytes.toString("base64url") === text ? bytes : undefined;
}

/** @type {(pem: Buffer) => KeyObject} */
export function readPrivateKey(pem) {
  let key;
  try {
    key = createPrivateKey({ key: pem, format: "pem" });
  } catch (error) {
    throw new Invalid(`\`key\` is not an unencrypted private key in PEM: ${error}`);
  }
  if (key.asymmetricKeyType !== "ed25519") {
    throw new Invalid(`\`key\` is ${key.asymmetricKeyType}, not Ed25519`);
  }
  return key;
}

/** @type {(key: KeyObject) => Buffer} */
export const publicHalf = (key) => Buffer.from(String(key.export({ format: "jwk" }).x), "base64url");

/**
 * The entries of a JWKS, or `undefined` if it is missing or broken.
 * @type {(jwks: Buffer | undefined) => Json[] | undefined}
 */
export function entriesOf(jwks) {
  const keys = member(jwks && attempt(() => parse(jwks)), "keys");
  return Array.isArray(keys) ? keys : undefined;
}

/** @type {(entry: Json) => boolean} */
export const isForeign = (entry) =>
  ["kty", "crv", "kid", "x"].some((name) => typeof member(entry, name) !== "string");

/** @type {(entries: Json[], kid: Json | undefined) => Json | undefined} */
export const firstWithKid = (entries, kid) => entries.find((entry) => member(entry, "kid") === kid);

/**
 * The 32 bytes of an entry, if it is an Ed25519 key.
 * @type {(entry: Json | undefined) => Buffer | undefined}
 */
export function publicKeyOf(entry) {
  if (member(entry, "kty") !== "OKP" || member(entry, "crv") !== "Ed25519") return undefined;
  const x = fromBase64url(member(entry, "x"));
  return x?.length === 32 ? x : undefined;
}

/** @type {(entry: Json | undefined) => boolean} */
export function mayVerify(entry) {
  const [use, operations] = [member(entry, "use"), member(entry, "key_ops")];
  const isListed = Array.isArray(operations) && operations.includes("verify");
  return (use === undefined || use === "sig") && (operations === undefined || isListed);
}

/**
 * OpenSSL takes keys of small order, for which anyone can sign. Orders 1, 2 and 4 have y = 1, -1
 * and 0. Order 8 has x² = -y², which on the curve is 121665·y⁴ = 121666·(2y² - 1).
 * @type {(publicKey: Buffer) => boolean}
 */
function hasSmallOrder(publicKey) {
  const y = BigInt.asUintN(255, BigInt(`0x${Buffer.from(publicKey).reverse().toString("hex")}`));
  const orderEight = 121665n * y ** 4n - 121666n * (2n * y ** 2n - 1n);
  return (y * (y ** 2n - 1n) * orderEight) % FIELD_PRIME === 0n;
}

/**
 * OpenSSL itself demands 64 bytes and S < L.
 * @type {(signature: Buffer, message: Buffer, publicKey: Buffer) => boolean}
 */
export function holds(signature, message, publicKey) {
  if (hasSmallOrder(publicKey)) return false;
  const jwk = { kty: "OKP", crv: "Ed25519", x: publicKey.toString("base64url") };
  return verify(null, message, createPublicKey({ key: jwk, format: "jwk" }), signature);
}
