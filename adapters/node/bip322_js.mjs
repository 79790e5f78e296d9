// The `bip322` suite against npm's `bip322-js`.

import { createRequire } from "node:module";

import { Address, BIP322, Signer, Verifier } from "bip322-js";

import { Reject, serve } from "./serve.mjs";

/** @typedef {import("./serve.mjs").Fields} Fields */

const { version } = createRequire(import.meta.url)("bip322-js/package.json");

/**
 * The library has no error type of its own, so whatever it throws is a refusal.
 * @type {<T>(call: () => T) => T}
 */
function refusing(call) {
  try {
    return call();
  } catch (error) {
    throw new Reject(String(error));
  }
}

/** @type {(input: Fields) => Fields} */
function hash({ address, message }) {
  const script = refusing(() => Address.convertAdressToScriptPubkey(address));
  const toSpend = BIP322.buildToSpendTx(message, script).getId();
  const toSign = BIP322.buildToSignTx(toSpend, script);
  // A PSBT gives up its transaction only once the input is final. A witness is no part of the ID.
  toSign.updateInput(0, { finalScriptWitness: Buffer.of(0) });
  return {
    message_hash: BIP322.hashMessage(message),
    to_spend: toSpend,
    to_sign: toSign.extractTransaction().getId(),
  };
}

/** @type {(input: Fields) => Fields} */
function sign({ address, message, private_keys: keys, witness_script: script }) {
  if (script || keys.length !== 1) throw new Reject("the library signs with one key and no script");
  return { signature: refusing(() => Signer.sign(keys[0], address, message)) };
}

/** @type {(input: Fields) => Fields} */
function verify({ address, message, signature }) {
  try {
    // The last argument turns off the matching of a legacy signature to any address of its key.
    return { valid: Verifier.verifySignature(address, message, signature, true) };
  } catch (error) {
    const reason = String(error);
    return { valid: false, inconclusive: /unsupported/i.test(reason), reason };
  }
}

serve("bip322-js", version, { "bip322.hash": hash, "bip322.sign": sign, "bip322.verify": verify });
