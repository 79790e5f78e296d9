// A canonical query string for signed URLs, in Node. It has a bug, which the draft brings out.

import { createInterface } from "node:readline";

/** @type {(params: Record<string, string>) => object} */
function answer(params) {
  if (Object.values(params).some((value) => typeof value !== "string")) {
    return { reject: "a value is not a string" };
  }
  const pairs = Object.entries(params).map((pair) => pair.map(encodeURIComponent));
  pairs.sort(([a], [b]) => (a < b ? -1 : 1));
  return { output: { query: { utf8: pairs.map((pair) => pair.join("=")).join("&") } } };
}

const greeting = { protocol: 1, name: "node", version: "1", ops: ["query.canonicalize"] };
for await (const line of createInterface({ input: process.stdin })) {
  const { id, input } = JSON.parse(line);
  console.log(JSON.stringify(input ? { id, ...answer(input.params) } : greeting));
}
