// Reads an artifact into its normal form: members in the documented order, defaults filled in and
// numbers in the profile's spelling, so that rendering only lays it out.

import { Invalid, Numeral, byCodePoint, member, parse } from "./json.mjs";
import { isWhole } from "./numbers.mjs";

/** @import { Json, Members } from "./json.mjs" */
/** @import { Profile } from "./profiles.mjs" */

/**
 * Checks the value at `place` and gives its normal form. `undefined` is absence, in and out.
 * @template [T=Json | undefined]
 * @typedef {(value: Json | undefined, place: string, profile: Profile) => T} Shape
 */

export const SCHEME = "veribiota-canon-v1";

/** @type {(value: Json | undefined, place: string, wanted: string) => never} */
function refuse(value, place, wanted) {
  const subject = place ? `\`${place}\`` : "the artifact";
  throw new Invalid(value === undefined ? `${subject} is missing` : `${subject} is not ${wanted}`);
}

/** @type {(place: string, name: string) => string} */
const inside = (place, name) => (place ? `${place}.${name}` : name);

/** @type {Shape<string>} */
const string = (value, place) =>
  typeof value === "string" ? value : refuse(value, place, "a string");

/** @type {Shape<boolean>} */
const boolean = (value, place) =>
  typeof value === "boolean" ? value : refuse(value, place, "a boolean");

/** @type {Shape<Members>} */
const object = (value, place) => (value instanceof Map ? value : refuse(value, place, "an object"));

/** @type {(...allowed: (string | boolean)[]) => Shape<string | boolean>} */
const oneOf =
  (...allowed) =>
  (value, place) =>
    allowed.find((choice) => choice === value) ?? refuse(value, place, allowed.join(" or "));

/** @type {(shape: Shape, fallback?: Json) => Shape} */
const optional = (shape, fallback) => (value, place, profile) =>
  value === undefined ? fallback : shape(value, place, profile);

/** @type {<T>(shape: Shape<T>) => Shape<T[]>} */
const arrayOf = (shape) => (value, place, profile) =>
  Array.isArray(value)
    ? value.map((element, index) => shape(element, `${place}[${index}]`, profile))
    : refuse(value, place, "an array");

/** @type {(shape: Shape<Json>) => Shape<Members>} */
const mapOf = (shape) => (value, place, profile) =>
  new Map(
    [...object(value, place, profile)]
      .sort(([left], [right]) => byCodePoint(left, right))
      .map(([name, inner]) => [name, shape(inner, inside(place, name), profile)]),
  );

/** @type {(fields: Record<string, Shape>) => Shape<Members>} */
const record = (fields) => (value, place, profile) => {
  const given = object(value, place, profile);
  const unknown = [...given.keys()].find((name) => !Object.hasOwn(fields, name));
  if (unknown !== undefined && !profile.dropsUnknownFields) {
    throw new Invalid(`\`${inside(place, unknown)}\` is an unknown field`);
  }
  /** @type {Members} */
  const members = new Map();
  for (const [name, shape] of Object.entries(fields)) {
    const normal = shape(given.get(name), inside(place, name), profile);
    if (normal !== undefined) members.set(name, normal);
  }
  return members;
};

/**
 * A record whose first field, `tag`, says which others it has.
 * @type {(tag: string, kinds: Record<string, Record<string, Shape>>) => Shape<Members>}
 */
const tagged = (tag, kinds) => (value, place, profile) => {
  const given = object(value, place, profile).get(tag);
  const kind = oneOf(...Object.keys(kinds))(given, inside(place, tag), profile);
  return record({ [tag]: string, ...kinds[String(kind)] })(value, place, profile);
};

/** @type {Shape<Json>} */
const anyJson = (value, place, profile) => {
  if (value instanceof Numeral) return new Numeral(profile.number(value.text));
  if (value instanceof Map) return mapOf(anyJson)(value, place, profile);
  if (Array.isArray(value)) return arrayOf(anyJson)(value, place, profile);
  return value === undefined ? refuse(value, place, "JSON") : value;
};

/** @type {Shape<Numeral>} */
const tolerance = (value, place, profile) =>
  value instanceof Numeral
    ? new Numeral(profile.tolerance(value.text))
    : refuse(value, place, "a number");

/** @type {Shape<Json>} */
const weight = (value, place, profile) =>
  value instanceof Numeral && isWhole(value.text)
    ? anyJson(value, place, profile)
    : refuse(value, place, "a whole number");

/** @type {(value: Json) => boolean} */
const isZero = (value) => value instanceof Numeral && value.text === "0";

/** @type {Shape<Members>} */
const weights = (...given) =>
  new Map([...mapOf(weight)(...given)].filter(([, value]) => !isZero(value)));

const strings = arrayOf(string);

/** @type {Shape<string[]>} */
const species = (...given) => [...new Set(strings(...given))].filter(Boolean).sort(byCodePoint);

/** @type {Shape<string>} */
const modelHash = (value, place) =>
  typeof value === "string" && /^sha256:[0-9a-fA-F]{64}$/.test(value)
    ? value
    : refuse(value, place, "`sha256:` and 64 hex digits");

const canonicalization = record({
  scheme: oneOf(SCHEME),
  newlineTerminated: optional(oneOf(true), true),
});

// Wrong values in here are for verification to find, each with its own exit code.
const signature = record({
  alg: string,
  kid: string,
  issuedAt: string,
  payloadHash: string,
  canonicalization: record({ scheme: string, newlineTerminated: optional(boolean, true) }),
  jws: string,
});

const check = tagged("type", {
  positivity_counts: { species },
  positivity_conc: { species, tolerance },
  lin_invariant: {
    name: string,
    proofId: string,
    weights,
    tolerance: record({ mode: oneOf("absolute", "relative"), value: tolerance }),
    strict: optional((...given) => boolean(...given) || undefined),
  },
});

const artifact = tagged("schema", {
  "veribiota.checks.v1": {
    toolchain: record({ lean: string, mathlib: string, tactics: optional(string) }),
    modelHash,
    generatedAt: string,
    canonicalization,
    checks: arrayOf(check),
    signature: optional(signature),
  },
  "veribiota.certificate.v1": {
    canonicalization,
    modelId: optional(string),
    modelHash,
    semantics: strings,
    toolchain: record({ lean: string, mathlib: string, tacticLib: optional(string) }),
    theorems: arrayOf(record({ name: string, statement: string, proofId: string })),
    timestamp: string,
    parameters: optional(anyJson),
    limits: optional(record({ domain: string, assumptions: optional(strings, []) })),
    signature: optional(signature),
  },
});

/** @type {(document: Buffer, profile: Profile) => Members} */
export const readArtifact = (document, profile) => artifact(parse(document), "", profile);

/**
 * Whether an artifact or a signature block spells out the scheme and the final LF.
 * @type {(holder: Json | undefined) => boolean}
 */
export function advertisesScheme(holder) {
  const block = member(holder, "canonicalization");
  return member(block, "scheme") === SCHEME && member(block, "newlineTerminated") === true;
}
