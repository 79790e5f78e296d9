// Everything in which the two profiles differ.

import { exact, shortest, sixDecimals } from "./numbers.mjs";

/**
 * The white space at each place in a container, given the number of open brackets there.
 * @typedef {Record<"afterOpen" | "afterComma" | "afterColon" | "beforeClose", (depth: number) => string>} Spacing
 */

/**
 * @typedef {object} Profile
 * @property {string} name
 * @property {Spacing} pretty
 * @property {boolean} descends Members descend by code point, whatever their declared order.
 * @property {string} shortEscapes The characters that have one.
 * @property {(text: string) => string} tolerance
 * @property {(text: string) => string} number
 * @property {boolean} dropsUnknownFields
 * @property {boolean} skipsForeignKeys A JWKS may have entries without `kty`, `crv`, `kid` or `x`.
 * @property {boolean} softPassesUnsigned
 */

/** @type {(spaces: number) => string} */
const line = (spaces) => `\n${" ".repeat(spaces)}`;
const none = () => "";

/** @type {Spacing} */
export const COMPACT = { afterOpen: none, afterComma: none, afterColon: none, beforeClose: none };

/** @type {Profile[]} */
export const PROFILES = [
  {
    name: "documented",
    pretty: {
      afterOpen: (depth) => line(2 * depth),
      afterComma: (depth) => line(2 * depth),
      afterColon: () => " ",
      beforeClose: (depth) => line(2 * (depth - 1)),
    },
    descends: false,
    shortEscapes: '"\\\b\f\n\r\t',
    tolerance: shortest,
    number: shortest,
    dropsUnknownFields: false,
    skipsForeignKeys: true,
    softPassesUnsigned: true,
  },
  {
    name: "shipped",
    pretty: { afterOpen: none, afterComma: line, afterColon: line, beforeClose: none },
    descends: true,
    shortEscapes: '"\\\n\r',
    tolerance: sixDecimals,
    number: exact,
    dropsUnknownFields: true,
    skipsForeignKeys: false,
    softPassesUnsigned: false,
  },
];
