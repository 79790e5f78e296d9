// The three spellings of a number. Each function takes the text of a JSON number that fits a double.

const DECIMALS = 6;
const MAX_LEADING_ZEROS = 9n;

/**
 * The exact value, as `sign` 0.`digits` × 10^`point`. No zero starts or ends `digits`, so zero has
 * none.
 * @type {(text: string) => {sign: string, digits: string, point: bigint}}
 */
function decimal(text) {
  const sign = text.startsWith("-") ? "-" : "";
  const [mantissa, exponent = "0"] = text.slice(sign.length).split(/e/i);
  const [whole, fraction = ""] = mantissa.split(".");
  const digits = (whole + fraction).replace(/^0+/, "");
  let end = digits.length;
  while (digits[end - 1] === "0") end -= 1;
  const point = end ? BigInt(digits.length - fraction.length) + BigInt(exponent) : 0n;
  return { sign, digits: digits.slice(0, end), point };
}

/** @type {(text: string) => boolean} */
export function isWhole(text) {
  const { digits, point } = decimal(text);
  return point >= digits.length;
}

/**
 * The nearest double as RFC 8785 writes it, which is ECMAScript's own way.
 * @type {(text: string) => string}
 */
export const shortest = (text) => String(Number(text));

/**
 * Every digit of the value, with an exponent only to stand for zeros past the ninth after the point.
 * @type {(text: string) => string}
 */
export function exact(text) {
  const { sign, digits, point } = decimal(text);
  if (!digits) return "0";
  if (point < -MAX_LEADING_ZEROS) {
    return `${sign}0.${"0".repeat(Number(MAX_LEADING_ZEROS))}${digits}e${point + MAX_LEADING_ZEROS}`;
  }
  const at = Number(point);
  if (at <= 0) return `${sign}0.${"0".repeat(-at)}${digits}`;
  if (at >= digits.length) return sign + digits.padEnd(at, "0");
  return `${sign}${digits.slice(0, at)}.${digits.slice(at)}`;
}

/**
 * C's `%f` of the nearest double, less trailing zeros. `toFixed` will not do: it rounds ties away
 * from zero, and uses an exponent from 1e21.
 * @type {(text: string) => string}
 */
export function sixDecimals(text) {
  const value = Number(text);
  // Doubling is exact, so this finds the double as a fraction.
  let numerator = Math.abs(value);
  let denominator = 1n;
  while (!Number.isInteger(numerator)) {
    numerator *= 2;
    denominator *= 2n;
  }
  const scaled = BigInt(numerator) * 10n ** BigInt(DECIMALS);
  const floor = scaled / denominator;
  const twiceRest = (scaled % denominator) * 2n;
  const up = twiceRest > denominator || (twiceRest === denominator && floor % 2n === 1n);
  return exact(`${value < 0 ? "-" : ""}${up ? floor + 1n : floor}e-${DECIMALS}`);
}
