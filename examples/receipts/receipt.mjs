// Signed receipts in Node, and the loop that makes this an adapter. It has a bug that the team's
// own vectors miss.

import { createHmac, randomBytes } from "node:crypto";
import { createInterface } from "node:readline";

/** @type {(receipt: Record<string, string>) => Buffer} */
function canon(receipt) {
  const lines = Object.entries(receipt).map(([name, value]) => {
    if (typeof value !== "string" || name.includes("=") || (name + value).includes("\n")) {
      throw new RangeError("a name or a value would add a line");
    }
    return `${name}=${value}\n`;
  });
  return Buffer.from(lines.sort().join(""));
}

/** @type {(receipt: Record<string, string>, key: Buffer, salt: string) => string} */
const tag = (receipt, key, salt) =>
  `${salt}.${createHmac("sha256", key).update(salt).update(canon(receipt)).digest("hex")}`;

/** @type {(op: string, given: Record<string, any>) => object} */
function answer(op, given) {
  if (op === "receipt.canon") return { canonical: { hex: canon(given.receipt).toString("hex") } };
  const key = Buffer.from(given.key.base64, "base64");
  if (op === "receipt.sign") return { tag: tag(given.receipt, key, randomBytes(8).toString("hex")) };
  return { valid: given.tag === tag(given.receipt, key, given.tag.slice(0, 16)) };
}

const ops = ["receipt.canon", "receipt.sign", "receipt.verify"];
for await (const line of createInterface({ input: process.stdin })) {
  const { id, op, input } = JSON.parse(line);
  try {
    const greeting = { protocol: 1, name: "node", version: "1", ops };
    console.log(JSON.stringify(input ? { id, output: answer(op, input) } : greeting));
  } catch (error) {
    console.log(JSON.stringify({ id, [error instanceof RangeError ? "reject" : "error"]: `${error}` }));
  }
}
