// Adapter protocol 1, for the Node adapters in this folder.

import { createInterface } from "node:readline";

/** @typedef {Record<string, any>} Fields Field values are bytes (a Buffer), or plain JSON. */
/** @typedef {Record<string, (input: Fields) => Fields>} Ops */

/** The library refused the input. Anything else that is thrown is reported as an error. */
export class Reject extends Error {}

/** @type {(fields: Fields, convert: (value: any) => unknown) => Fields} */
const mapFields = (fields, convert) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, convert(value)]));

/** @type {(value: any) => unknown} */
const decode = (value) =>
  typeof value?.base64 === "string" && Object.keys(value).length === 1
    ? Buffer.from(value.base64, "base64")
    : value;

/** @type {(value: unknown) => unknown} */
const encode = (value) =>
  value instanceof Uint8Array ? { base64: Buffer.from(value).toString("base64") } : value;

/** @type {(ops: Ops, request: Fields) => Fields} */
function answer(ops, { id, op, input }) {
  try {
    return { id, output: mapFields(ops[op](mapFields(input, decode)), encode) };
  } catch (error) {
    // The round trip replaces lone surrogates, which a reply may not hold.
    const text = Buffer.from(error instanceof Reject ? error.message : String(error)).toString();
    return error instanceof Reject ? { id, reject: text } : { id, error: text };
  }
}

/**
 * Answers requests until stdin closes.
 * @type {(name: string, version: string, ops: Ops) => void}
 */
export function serve(name, version, ops) {
  createInterface({ input: process.stdin }).on("line", (line) => {
    const request = JSON.parse(line);
    const reply = request.protocol
      ? { protocol: 1, name, version, ops: Object.keys(ops) }
      : answer(ops, request);
    process.stdout.write(`${JSON.stringify(reply)}\n`);
  });
}
