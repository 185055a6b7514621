// The release as a whole: offline use, updates, its size, its policy, and what happens when a part of it fails.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { launchOptions } from "../../scripts/chromium.js";
import { addServiceWorker } from "../../scripts/seal.js";
import { serve } from "../../scripts/static-server.js";
import { button, dialog, pickFile } from "./files.js";
import { DIST, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const WITH_SERVICE_WORKER = { serviceWorkers: "allow" };

function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "twinplot-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

// Moves a plot of the sample, which lowers its efficiency from 0.985.
async function edit(page) {
  await page.locator('[data-block="2"] .chip').first().click();
  await button(page, "B4").click();
  await hasText(page.locator("#a-eff"), "0.973");
}

async function search(page) {
  await page.locator("#find").click();
  await hasText(page.locator("#a-eff"), "0.985");
}

browserTest("after one visit, everything works with the server gone", WITH_SERVICE_WORKER, async ({ page, site, visit }) => {
  await visit();
  await page.locator("#offline").waitFor();
  await site.stop();
  await page.reload();
  await edit(page);
  await search(page);
  await page.getByRole("link", { name: "Library" }).click();
  await page.getByText("(reached at 138)").waitFor();
  await page.getByRole("link", { name: "Learn" }).click();
  await hasText(page.locator("#link-variance"), /σ²/);
  await page.getByRole("link", { name: "Field", exact: true }).click();
  await button(page, "Randomise and map").click();
  const workbook = await downloaded(page, () => button(page, "Excel").click());
  assert.equal(workbook.bytes.subarray(0, 2).toString(), "PK");

  await page.reload();
  await page.locator(".book tbody tr").first().waitFor();
  await page.getByRole("link", { name: "Harvest", exact: true }).click();
  await button(page, "Try a simulated harvest").click();
  await hasText(page.locator("#simulation-scores"), /the ranking finds/);
  await assertAccessible(page);
  await pickFile(page, "list.csv", `name\n${Array.from({ length: 60 }, (_, line) => `L${line}`).join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await page.getByLabel("Number of sites").fill("3");
  await page.keyboard.press("Tab");
  await page.getByText("Compare plans").click();
  await page.locator(".plans .chart svg").waitFor();
  await button(page, "Randomise and map").click();
  await page.getByText("Combined figures").click();
  await hasText(page.locator(".combined-figures"), /\d\.\d{3}/);
  await assertAccessible(page);
  await visit("#/design?u=100&b=80&k=15");
  await page.locator("#distribution").waitFor();
});

browserTest("an update waits for a yes, and the open work survives it", WITH_SERVICE_WORKER, async ({ page, site, visit }) => {
  await visit();
  await page.locator("#offline").waitFor();
  await page.evaluate(() => caches.open("another site's"));
  await edit(page);
  const next = scratch();
  cpSync(DIST, next, { recursive: true });
  writeFileSync(join(next, "index.html"), readFileSync(join(DIST, "index.html"), "utf8").replace("<html", "<html data-next"));
  addServiceWorker(next);
  site.folder = next;
  const isNext = () => page.evaluate(() => "next" in document.documentElement.dataset);

  await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await button(page, "Save and reload").waitFor();
  assert.equal(await isNext(), false);
  await Promise.all([page.waitForEvent("load"), button(page, "Save and reload").click()]);
  assert.equal(await isNext(), true);
  await hasText(page.locator("#a-eff"), "0.973");
  await eventually(async () => (await page.evaluate(() => caches.keys())).map((name) => name.split(" ")[0]).sort(), ["another", "twinplot"]);
});

browserTest("a half-uploaded update is not taken", WITH_SERVICE_WORKER, async ({ page, site, visit }) => {
  await visit();
  await page.locator("#offline").waitFor();
  site.folder = scratch();
  cpSync(DIST, site.folder, { recursive: true });
  writeFileSync(join(site.folder, "compute.js"), "// The next release's.");
  addServiceWorker(site.folder);
  cpSync(join(DIST, "compute.js"), join(site.folder, "compute.js"));
  const fate = await page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    await new Promise((resolve) => installing.addEventListener("statechange", resolve));
    return installing.state;
  });
  assert.equal(fate, "redundant");
});

browserTest("the Design screen loads at most 528 kB gzipped, and its first edit 398 kB, all from its own folder", async ({ page, context, site, visit }) => {
  const asked = new Set();
  context.on("request", (request) => asked.add(request.url().split("#")[0]));
  await visit();
  await hasText(page.locator("#a-eff"), "0.985");
  await page.waitForLoadState("networkidle");
  assert.deepEqual([...asked].filter((url) => !url.startsWith(site.url)), []);
  const fetched = () => {
    const names = [...asked].map((url) => url.slice(site.url.length) || "index.html");
    assert.ok(names.some((name) => name.endsWith(".wasm")));
    asked.clear();
    return names.reduce((sum, name) => sum + gzipSync(readFileSync(join(DIST, name)), { level: 9 }).length, 0) / 1000;
  };
  const first = fetched();
  await edit(page);
  await eventually(() => asked.has(`${site.url}compute_bg.wasm`), true);
  const more = fetched();
  console.log(`First load: ${first.toFixed(0)} kB gzipped. First edit: ${more.toFixed(0)} kB more.`);
  assert.ok(first <= 528 && more <= 398);
});

browserTest("the policy stops a script that is slipped into the page", async ({ page, visit, errors }) => {
  await visit();
  await page.evaluate(() => document.head.append(Object.assign(document.createElement("script"), { text: "window.ran = true" })));
  assert.equal(await page.evaluate(() => window.ran), undefined);
  await eventually(() => errors.join(), /Content Security Policy/);
  errors.length = 0;
});

test("Chromium reports the app as installable", async () => {
  // A throwaway context counts as private browsing, where nothing is installable.
  const [context, site] = await Promise.all([chromium.launchPersistentContext(scratch(), launchOptions()), serve(DIST, "/app/")]);
  try {
    const page = await context.newPage();
    await page.goto(site.url);
    await page.locator("#offline").waitFor();
    const session = await context.newCDPSession(page);
    assert.deepEqual((await session.send("Page.getInstallabilityErrors")).installabilityErrors, []);
    assert.equal(JSON.parse((await session.send("Page.getAppManifest")).data).name, "Twinplot");
  } finally {
    await Promise.all([context.close(), site.stop()]);
  }
});

browserTest("the archive, unpacked elsewhere, does the main job", async ({ page, site, visit }) => {
  site.folder = scratch();
  execFileSync("tar", ["-xzf", fileURLToPath(new URL("../../twinplot-site.tar.gz", import.meta.url)), "-C", site.folder]);
  await visit();
  await edit(page);
  await search(page);
  assert.match((await downloaded(page, () => button(page, "Download the design as CSV").click())).text, /^block,entry,type\n1,/);
});

browserTest("a browser without WebAssembly gets a sentence", async ({ page, site, errors }) => {
  await page.addInitScript(() => delete window.WebAssembly);
  await page.goto(site.url);
  await hasText(page.locator("#loading-text"), /Twinplot needs WebAssembly/);
  await eventually(() => errors.join(), /WebAssembly/);
  errors.length = 0;
});

browserTest("a worker that crashes is reported, and restarted", async ({ page, context, visit }) => {
  await visit();
  await edit(page);
  await context.route("**/worker.js", (route) => route.fulfill({ contentType: "text/javascript", body: "throw new Error('out of memory')" }));
  await page.locator("#find").click();
  await hasText(page.getByRole("alert").first(), /its worker has been restarted/);
  await hasText(page.locator("#find"), "Find best design");
  await context.unroute("**/worker.js");
  await search(page);
});

browserTest("a worker from another release is refused", async ({ page, context, visit }) => {
  await context.route("**/worker.js", (route) => route.fulfill({ contentType: "text/javascript", body: "postMessage(['ready', 'older'])" }));
  await visit("#/design?u=83&b=27&k=42");
  await hasText(page.getByRole("alert").first(), /Reload the page/);
});

browserTest("a screen that cannot be loaded says so, and can be tried again", async ({ page, context, visit }) => {
  await context.route("**/part-*.wasm", (route) => route.abort());
  await visit("#/learn");
  await hasText(page.getByRole("alert"), /could not be loaded/);
  await context.unroute("**/part-*.wasm");
  await button(page, "Try again").click();
  await hasText(page.locator("#link-variance"), /σ²/);
});

browserTest("a panic offers the work as a file", async ({ page, visit, errors }) => {
  await visit();
  await edit(page);
  // The download makes a link, and panics if the browser will not.
  await page.evaluate(() => {
    document.createElement = () => {
      throw new Error("refused");
    };
  });
  await button(page, "Download the design as CSV").click();
  const work = await downloaded(page, () => page.getByRole("link", { name: "Download my work" }).click());
  assert.ok(JSON.parse(work.text).trial.sites[0].design.blocks[3].plots.includes(0));
  assert.match(errors.splice(0).join(), /panicked/);
});
