// canoncheck's adapter protocol: one JSON object a line on stdin and stdout.

import assert from "node:assert";
import { Console } from "node:console";
import { createInterface } from "node:readline";

/** What a stub throws. */
export class Todo extends Error {}

/**
 * An op that throws one of these is broken, which never passes. Any other error is a refusal.
 * @type {(error: any) => boolean}
 */
const isBug = (error) =>
  error instanceof Todo ||
  error instanceof ReferenceError ||
  /MODULE_NOT_FOUND|ERR_ASSERTION/.test(error?.code) ||
  (error instanceof TypeError &&
    /^Cannot (read|set|destructure) |is not (a function|a constructor|iterable)/.test(error.message));

/**
 * For a library that takes text. It refuses invalid UTF-8, which `toString` would replace.
 * @type {(data: Uint8Array) => string}
 */
export function utf8(data) {
  assert(data instanceof Uint8Array, "expected a field of bytes; is its name misspelt?");
  return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(data);
}

/**
 * For a library that takes parsed JSON.
 * @type {(data: Uint8Array) => any}
 */
export const parse = (data) => JSON.parse(utf8(data));

/** @type {Map<string, { call: (input: any) => any, byteOutputs: string[] }>} */
const ops = new Map();

/**
 * Declares an op, and which of its output fields are bytes. Text in those is sent as UTF-8.
 * @type {(name: string, call: (input: any) => object, ...byteOutputs: string[]) => void}
 */
export function op(name, call, ...byteOutputs) {
  ops.set(name, { call, byteOutputs });
}

/** @type {Map<string, string>} */
const verdicts = new Map();

/**
 * Has a refusal by this op sent as false in that output field.
 * @type {(name: string, field: string) => void}
 */
export function verdict(name, field) {
  verdicts.set(name, field);
}

/**
 * A message may quote half a surrogate pair, which a reply cannot hold.
 * @type {(error: unknown) => string}
 */
const describe = (error) => Buffer.from(String(error)).toString();

/** @type {(field: any) => unknown} */
function decode(field) {
  const isBytes = typeof field?.base64 === "string" && Object.keys(field).length === 1;
  return isBytes ? Buffer.from(field.base64, "base64") : field;
}

/** @type {(name: string, input: object) => Promise<object>} */
async function answer(name, input) {
  const op = ops.get(name);
  if (!op) throw new Error("no such op");
  const fields = Object.entries(input).map(([name, field]) => [name, decode(field)]);
  const output = {};
  try {
    // A field may be a promise too.
    for (const [name, field] of Object.entries(await op.call(Object.fromEntries(fields)) ?? {})) {
      Object.assign(output, { [name]: await field });
    }
  } catch (error) {
    if (isBug(error)) throw error;
    const [field, refusal] = [verdicts.get(name), describe(error)];
    return field ? { output: { refusal, [field]: false } } : { reject: refusal };
  }
  for (const [name, field] of Object.entries(output)) {
    if (field === undefined || !op.byteOutputs.includes(name)) continue;
    Object.assign(output, { [name]: { base64: Buffer.from(field).toString("base64") } });
  }
  return { output };
}

/**
 * Answers requests, one at a time, until stdin closes. What the library logs goes to stderr.
 * @type {(name: string, version: string) => Promise<void>}
 */
export async function serve(name, version) {
  globalThis.console = new Console(process.stderr);
  for await (const line of createInterface({ input: process.stdin })) {
    const { protocol, id, op, input } = JSON.parse(line);
    const reply = protocol
      ? JSON.stringify({ protocol: 1, name, version, ops: [...ops.keys()] })
      : await answer(op, input)
          .then((reply) => JSON.stringify({ id, ...reply }))
          .catch((error) => JSON.stringify({ id, error: describe(error) }));
    process.stdout.write(`${reply}\n`);
  }
}
