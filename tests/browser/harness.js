// What the browser tests share: real Chromium on the built site in dist/, served from a sub-path.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { launch } from "../../scripts/chromium.js";
import { serve } from "../../scripts/static-server.js";

export const DIST = process.env.TWINPLOT_DIST ?? fileURLToPath(new URL("../../dist", import.meta.url));
const LAST_FAILURE = fileURLToPath(new URL("../../target/last-failure.png", import.meta.url));
// How many seconds to wait for the page before failing.
const PATIENCE = Number(process.env.TWINPLOT_PATIENCE ?? 60);
export const DESKTOP = { viewport: { width: 1440, height: 900 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

// Runs `body({ page, context, site, visit, errors })` in a clean profile. `options` are Playwright's for a context.
// It fails if a page throws or panics, unless the body takes the error out of `errors`.
export async function withApp(options, body) {
  const [browser, site] = await Promise.all([launch(), serve(DIST, "/some/path/")]);
  try {
    const context = await browser.newContext({ ...DESKTOP, serviceWorkers: "block", ...options });
    const errors = [];
    context.setDefaultTimeout(PATIENCE * 1000);
    context.on("weberror", (error) => errors.push(String(error.error())));
    context.on("console", (message) => /panicked|Content Security/.test(message.text()) && errors.push(message.text()));
    const page = await context.newPage();
    const visit = async (hash = "", on = page) => {
      await on.goto(site.url + hash);
      await on.locator("#screen").waitFor();
    };
    await body({ page, context, site, visit, errors }).catch(async (failure) => {
      await page.screenshot({ path: LAST_FAILURE, timeout: 5000 }).catch(() => console.log("The page could not be pictured."));
      throw errors.length ? new Error(`${failure.message}\nThe page reported: ${errors.join("\n")}`) : failure;
    });
    assert.deepEqual(errors, []);
  } finally {
    await Promise.all([browser.close(), site.stop()]);
  }
}

// A test that runs in `withApp`. The options may be left out.
export function browserTest(name, options, body) {
  test(name, () => (body ? withApp(options, body) : withApp({}, options)));
}

// Waits until `read()` gives `expected`, a value or a pattern, and fails with the last value if it never does.
export async function eventually(read, expected, seconds = PATIENCE) {
  const check = expected instanceof RegExp ? assert.match : assert.deepEqual;
  for (const deadline = Date.now() + seconds * 1000; ; await new Promise((resolve) => setTimeout(resolve, 40))) {
    try {
      return check(await read(), expected);
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
    }
  }
}

// Waits until an element's text is `expected`, a string or a pattern.
export function hasText(locator, expected) {
  return eventually(async () => (await locator.innerText()).trim(), expected);
}

// The file that `act()` makes the page download.
export async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  const bytes = await readFile(await download.path());
  return { name: download.suggestedFilename(), bytes, text: bytes.toString() };
}

// Fails on any serious or critical axe finding in either theme, or if the page is wider than the window.
export async function assertAccessible(page) {
  // Figures are dimmed while they are out of date.
  await eventually(() => page.locator(".stale:visible").count(), 0);
  await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"], preload: false }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(serious.map(({ id, nodes }) => `${colorScheme}: ${id}: ${nodes[0].html}`), []);
  }
  assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= page.viewportSize().width, "The page scrolls sideways.");
}
