// A canoncheck adapter: one JSON object a line on stdin and stdout. Send logs to stderr.

import { createInterface } from "node:readline";
import { canonicalize } from "./example_jcs.mjs";

/** The library refused the input. Anything else that is thrown fails the case. */
class Reject extends Error {}

/** @type {Record<string, (input: any) => object>} */
const ops = {
  "jcs.canonicalize"(input) {
    const text = Buffer.from(input.json.base64, "base64");
    let canonical;
    try {
      canonical = canonicalize(text); // YOUR LIBRARY: call it here.
    } catch (error) {
      // Catch only what it throws for bad input.
      throw error instanceof SyntaxError ? new Reject(error.message) : error;
    }
    return { canonical: { base64: Buffer.from(canonical).toString("base64") } };
  },
};

/** @type {(request: any) => object} */
function answer({ protocol, id, op, input }) {
  if (protocol) return { protocol: 1, name: "my-sdk", version: "0.1.0", ops: Object.keys(ops) };
  try {
    return { id, output: ops[op](input) };
  } catch (error) {
    return error instanceof Reject ? { id, reject: error.message } : { id, error: String(error) };
  }
}

createInterface({ input: process.stdin }).on("line", (line) => {
  console.log(JSON.stringify(answer(JSON.parse(line))));
});
