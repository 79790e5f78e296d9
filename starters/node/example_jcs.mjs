// A small RFC 8785 that stands in for your library. Delete it once the adapter calls yours.

/** @type {(value: unknown) => string} */
export function canonicalize(value) {
  return write(value, 0);
}

/** @type {(value: any, depth: number) => string} */
function write(value, depth) {
  if (depth > 1000) throw new SyntaxError("nested too deeply");
  if (Array.isArray(value)) return `[${value.map((item) => write(item, depth + 1))}]`;
  if (typeof value === "object" && value !== null) {
    const names = Object.keys(value).sort();
    return `{${names.map((name) => `${write(name, 0)}:${write(value[name], depth + 1)}`)}}`;
  }
  if (typeof value === "number" && !Number.isFinite(value)) throw new SyntaxError("overflow");
  if (typeof value === "string" && /\p{Surrogate}/u.test(value)) {
    throw new SyntaxError("a lone surrogate");
  }
  return JSON.stringify(value);
}
