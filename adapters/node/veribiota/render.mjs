// Lays out a value that is in normal form.

import { createHash } from "node:crypto";

import { Numeral, byCodePoint } from "./json.mjs";

/** @import { Json, Members } from "./json.mjs" */
/** @import { Profile, Spacing } from "./profiles.mjs" */

// The controls, the quote and the backslash.
const ESCAPED = /[^ !#-[\]-\uffff]/g;

/** @type {(text: string, profile: Profile) => string} */
function quote(text, profile) {
  const escaped = text.replace(ESCAPED, (character) =>
    profile.shortEscapes.includes(character)
      ? JSON.stringify(character).slice(1, -1)
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `"${escaped}"`;
}

/**
 * The text of a value, with no final LF.
 * @type {(value: Json, profile: Profile, spacing: Spacing, depth?: number) => string}
 */
export function layOut(value, profile, spacing, depth = 1) {
  /** @type {(child: Json) => string} */
  const inner = (child) => layOut(child, profile, spacing, depth + 1);
  /** @type {(parts: string[]) => string} */
  const join = (parts) =>
    parts.length === 0
      ? ""
      : spacing.afterOpen(depth) +
        parts.join(`,${spacing.afterComma(depth)}`) +
        spacing.beforeClose(depth);

  if (typeof value === "string") return quote(value, profile);
  if (value instanceof Numeral) return value.text;
  if (Array.isArray(value)) return `[${join(value.map(inner))}]`;
  if (!(value instanceof Map)) return String(value);
  const members = [...value];
  if (profile.descends) members.sort(([left], [right]) => byCodePoint(right, left));
  const colon = `:${spacing.afterColon(depth)}`;
  return `{${join(members.map(([name, child]) => quote(name, profile) + colon + inner(child)))}}`;
}

/** @type {(artifact: Members, profile: Profile, spacing?: Spacing) => Buffer} */
export const render = (artifact, profile, spacing = profile.pretty) =>
  Buffer.from(`${layOut(artifact, profile, spacing)}\n`);

/** @type {(artifact: Members, profile: Profile) => Buffer} */
export const payloadOf = (artifact, profile) =>
  render(new Map([...artifact].filter(([name]) => name !== "signature")), profile);

/** @type {(payload: Buffer) => string} */
export const hashTag = (payload) => `sha256:${createHash("sha256").update(payload).digest("hex")}`;
