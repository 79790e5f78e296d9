// browse.mjs CHROMIUM PAGE: uses a report of two faulty JCS adapters as a reader would.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const { chromium } = createRequire(new URL("../../../adapters/", import.meta.url))("playwright-core");
const [executablePath, file] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage();
const complaints = [];
page.on("console", (message) => complaints.push(message.text()));
page.on("pageerror", (error) => complaints.push(error));
page.on("dialog", (dialog) => complaints.push(dialog.message()) && dialog.dismiss());
page.on("request", (request) => request.isNavigationRequest() || complaints.push(request.url()));
await page.goto(pathToFileURL(file).href);

const shown = (selector) => page.locator(`${selector}:visible`).count();
assert.equal(await shown("table"), 0);
assert((await page.locator(".findings li").first().boundingBox()).y < 300);
assert((await shown(".findings code")) > 0);
await page.click("#rules-fold > summary");
const [rules, cases] = [await shown("#rules tbody tr"), await shown(".case")];
assert.equal(await page.locator("h1").innerText(), "canoncheck FAIL");
assert.equal(await shown("#rules thead th"), 3);
assert(rules > 10 && cases > 10);

await page.check("#wrong-only");
assert((await shown("#rules tbody tr")) < rules);
await page.click('#rules tr[data-rule="jcs.plain-names"] a');
assert((await shown(".case")) > 0 && (await shown(".case")) < (await page.locator(".case").count()));
assert.equal(await shown(".adapter"), 1);
assert((await shown(".case ins")) > 0 && (await shown(".case del")) > 0);

await page.click("button[type=reset]");
assert.deepEqual([await shown("#rules tbody tr"), await shown(".case")], [rules, cases]);
await page.fill("#search", "<IMG");
assert.match(await page.locator(".case:visible summary").first().innerText(), /onerror=alert/);
assert.equal(await page.locator("img").count(), 0);

await page.locator(".findings a").first().click();
assert.equal(await shown("#finding-0-0"), 1);
await page.setViewportSize({ width: 390, height: 800 });
assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 390);

assert.deepEqual(complaints, []);
await browser.close();
console.log("the page works");
