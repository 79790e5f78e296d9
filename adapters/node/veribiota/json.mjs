// A strict JSON reader. JSON.parse would hide repeated names and lone surrogates, and round the
// digits that the shipped profile keeps.

import { isUtf8 } from "node:buffer";

/** @typedef {null | boolean | string | Numeral | Items | Members} Json */
/** @typedef {Json[]} Items */
/** @typedef {Map<string, Json>} Members A Map keeps `__proto__`, and the order of names like "10". */

/** An input is not what the profile allows. The message names the place and the cause. */
export class Invalid extends Error {}

/** A JSON number as it is spelled. */
export class Numeral {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

// Far past the 64 levels that the suites compare, and far short of the end of Node's stack.
const MAX_DEPTH = 512;

const SPACE = /[ \t\r\n]*/y;
const LITERAL = /true|false|null/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const UNESCAPED = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;
const LONE_SURROGATE = /\p{Surrogate}/u;

class Reader {
  at = 0;

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  /** @param {string} cause */
  invalid(cause) {
    return new Invalid(`byte ${Buffer.byteLength(this.text.slice(0, this.at))}: ${cause}`);
  }

  /**
   * Consumes what a sticky pattern matches here, which may be nothing.
   * @param {RegExp} pattern
   */
  match(pattern) {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  /**
   * Consumes white space, and then `mark` if it is next.
   * @param {string} mark
   */
  skip(mark) {
    this.match(SPACE);
    const found = this.text[this.at] === mark;
    if (found) this.at += 1;
    return found;
  }

  /** @param {string} mark */
  expect(mark) {
    if (!this.skip(mark)) throw this.invalid(`expected \`${mark}\``);
  }

  /**
   * @param {number} depth
   * @returns {Json}
   */
  value(depth) {
    if (depth > MAX_DEPTH) throw this.invalid(`nested more than ${MAX_DEPTH} levels deep`);
    if (this.skip("{")) return this.restOfObject(depth + 1);
    if (this.skip("[")) return this.restOfArray(depth + 1);
    if (this.skip('"')) return this.restOfString();
    const literal = this.match(LITERAL);
    if (literal) return JSON.parse(literal);
    const number = this.match(NUMBER);
    if (!number) throw this.invalid("expected a value");
    if (!Number.isFinite(Number(number))) throw this.invalid("the number overflows a double");
    return new Numeral(number);
  }

  /** @param {number} depth */
  restOfObject(depth) {
    /** @type {Members} */
    const members = new Map();
    if (this.skip("}")) return members;
    do {
      this.expect('"');
      const name = this.restOfString();
      if (members.has(name)) throw this.invalid(`the name \`${name}\` is repeated`);
      this.expect(":");
      members.set(name, this.value(depth));
    } while (this.skip(","));
    this.expect("}");
    return members;
  }

  /** @param {number} depth */
  restOfArray(depth) {
    /** @type {Json[]} */
    const elements = [];
    if (this.skip("]")) return elements;
    do elements.push(this.value(depth));
    while (this.skip(","));
    this.expect("]");
    return elements;
  }

  /** @returns {string} */
  restOfString() {
    const start = this.at - 1;
    do this.match(UNESCAPED);
    while (this.match(ESCAPE));
    if (this.text[this.at] !== '"') {
      throw this.invalid("a string has a control character, a bad escape or no end");
    }
    this.at += 1;
    const string = JSON.parse(this.text.slice(start, this.at));
    if (LONE_SURROGATE.test(string)) throw this.invalid("a string has a lone surrogate");
    return string;
  }
}

/** @type {(bytes: Buffer) => Json} */
export function parse(bytes) {
  if (!isUtf8(bytes)) throw new Invalid("the text is not UTF-8");
  const reader = new Reader(bytes.toString());
  if (reader.text.startsWith("\ufeff")) throw reader.invalid("a byte-order mark");
  const value = reader.value(0);
  reader.match(SPACE);
  if (reader.at < reader.text.length) throw reader.invalid("text follows the value");
  return value;
}

/**
 * A member's value, or `undefined` if it is absent or `value` is no object.
 * @type {(value: Json | undefined, name: string) => Json | undefined}
 */
export const member = (value, name) => (value instanceof Map ? value.get(name) : undefined);

/**
 * UTF-8 sorts as code points do. JavaScript's own order, by UTF-16 unit, does not.
 * @type {(left: string, right: string) => number}
 */
export const byCodePoint = (left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right));

/**
 * What `read` gives, or `undefined` if it finds its input invalid.
 * @type {<T>(read: () => T) => T | undefined}
 */
export function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Invalid) return undefined;
    throw error;
  }
}
