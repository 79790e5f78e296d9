// A canoncheck adapter. An op refuses its input by throwing; wire.mjs says what counts as a bug.

import { canonicalize } from "./example_jcs.mjs";
import * as wire from "./wire.mjs";

/** @type {(input: { json: Buffer }) => Promise<{ canonical: Uint8Array | string }>} */
async function jcs({ json }) {
  // If your library takes text, give it wire.utf8(json); if bytes, json itself.
  return { canonical: canonicalize(wire.parse(json)) }; // YOUR LIBRARY: call it here.
}
wire.op("jcs.canonicalize", jcs, "canonical");

await wire.serve("my-sdk", "0.1.0");
