// The `jcs` suite for a library that takes parsed values, behind JavaScript's own parser.

import { readFileSync } from "node:fs";
import { Reject, serve } from "./serve.mjs";

// It refuses invalid UTF-8, and drops a leading byte-order mark.
const utf8 = new TextDecoder("utf-8", { fatal: true });

/** @type {(library: (value: unknown) => string | undefined, json: Buffer) => string | undefined} */
function attempt(library, json) {
  try {
    return library(JSON.parse(utf8.decode(json)));
  } catch (error) {
    throw new Reject(String(error));
  }
}

/** @type {(name: string, library: (value: unknown) => string | undefined) => void} */
export function serveJcs(name, library) {
  const manifest = new URL(`../node_modules/${name}/package.json`, import.meta.url);
  serve(name, JSON.parse(readFileSync(manifest, "utf8")).version, {
    "jcs.canonicalize": ({ json }) => {
      if (!Buffer.isBuffer(json)) throw new TypeError("the field `json` must be bytes");
      const canonical = attempt(library, json);
      if (canonical === undefined) throw new TypeError("the library gave no text");
      return { canonical: Buffer.from(canonical) };
    },
  });
}
