// The `jws` suite against npm's `jose`. Its calls are asynchronous, which serve.mjs cannot await.

import { createRequire } from "node:module";
import { createInterface } from "node:readline";

import * as jose from "jose";

/** @import { Fields } from "./serve.mjs" */

const { version } = createRequire(import.meta.url)("jose/package.json");
const options = { algorithms: ["EdDSA", "Ed25519"] };

/** @type {(field: {base64: string}) => Buffer} */
const bytes = (field) => Buffer.from(field.base64, "base64");

/** @type {(field: {base64: string}) => any} */
const parsed = (field) => JSON.parse(bytes(field).toString());

/** @type {(data: Uint8Array | string) => {base64: string}} */
const field = (data) => ({ base64: Buffer.from(data).toString("base64") });

/** @type {(input: Fields, key: any) => Promise<Fields>} */
const verify = async ({ jws }, key) => ({
  payload: field((await jose.compactVerify(bytes(jws), key, options)).payload),
});

/** @type {Record<string, (input: Fields) => Promise<Fields>>} */
const ops = {
  "jws.sign": async ({ header, payload, jwk }) => {
    const jws = await new jose.CompactSign(bytes(payload)).setProtectedHeader(header).sign(parsed(jwk));
    return { jws: field(jws) };
  },
  "jws.verify": async (input) => verify(input, parsed(input.jwk)),
  "jws.verify_jwks": async (input) => verify(input, jose.createLocalJWKSet(parsed(input.jwks))),
  "jws.thumbprint": async ({ jwk }) => ({ thumbprint: await jose.calculateJwkThumbprint(parsed(jwk)) }),
};

/**
 * It turns a key down with a TypeError of its own, or lets WebCrypto do so.
 * @type {(error: unknown) => boolean}
 */
const isRefusal = (error) =>
  error instanceof jose.errors.JOSEError ||
  error instanceof DOMException ||
  (error instanceof TypeError && /\bkey\b|JWK/i.test(error.message));

for await (const line of createInterface({ input: process.stdin })) {
  const { protocol, id, op, input } = JSON.parse(line);
  const reply = protocol
    ? { protocol: 1, name: "jose", version, ops: Object.keys(ops) }
    : await ops[op](input).then(
        (output) => ({ id, output }),
        (error) => ({ id, [isRefusal(error) ? "reject" : "error"]: Buffer.from(String(error)).toString() }),
      );
  process.stdout.write(`${JSON.stringify(reply)}\n`);
}
