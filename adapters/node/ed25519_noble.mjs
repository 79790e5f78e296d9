// The `ed25519` suite against npm's `@noble/ed25519`. By default it verifies as ZIP 215 does; the
// argument `rfc8032` turns that off.

import * as ed from "@noble/ed25519";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { Reject, serve } from "./serve.mjs";

ed.hashes.sha512 = (message) => new Uint8Array(createHash("sha512").update(message).digest());

const isStrict = process.argv[2] === "rfc8032";
const options = isStrict ? { zip215: false } : undefined;

/**
 * The library throws a RangeError for bytes of the wrong length.
 * @type {<T>(call: () => T) => T}
 */
function attempt(call) {
  try {
    return call();
  } catch (error) {
    throw error instanceof RangeError ? new Reject(error.message) : error;
  }
}

const manifest = new URL("../node_modules/@noble/ed25519/package.json", import.meta.url);
serve(isStrict ? "noble-rfc8032" : "noble", JSON.parse(readFileSync(manifest, "utf8")).version, {
  "ed25519.derive": ({ seed }) => ({ public_key: attempt(() => ed.getPublicKey(seed)) }),
  "ed25519.sign": ({ seed, message }) => ({ signature: attempt(() => ed.sign(message, seed)) }),
  "ed25519.verify": ({ public_key, message, signature }) => ({
    valid: attempt(() => ed.verify(signature, message, public_key, options)),
  }),
});
