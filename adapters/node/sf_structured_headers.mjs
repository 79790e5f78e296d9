// npm structured-headers, for examples/owners/structured-fields.toml.

import { readFileSync } from "node:fs";
import * as sf from "structured-headers";
import { Reject, serve } from "./serve.mjs";

/** @type {Record<string, (text: string) => string>} */
const roundTrips = {
  item: (text) => sf.serializeItem(sf.parseItem(text)),
  list: (text) => sf.serializeList(sf.parseList(text)),
  dictionary: (text) => sf.serializeDictionary(sf.parseDictionary(text)),
};

const manifest = new URL("../node_modules/structured-headers/package.json", import.meta.url);

serve("structured-headers", JSON.parse(readFileSync(manifest, "utf8")).version, {
  "sf.round_trip": ({ lines, type }) => {
    try {
      const text = roundTrips[type](lines.join(", "));
      return { canonical: text === "" ? [] : [text] };
    } catch (error) {
      throw error instanceof sf.ParseError ? new Reject(error.message) : error;
    }
  },
});
