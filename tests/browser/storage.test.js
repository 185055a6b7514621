// The database under autosave: pages that end in the middle of a write, the largest trial, and running out of room.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { chromium } from "playwright-core";
import { launchOptions } from "../../scripts/chromium.js";
import { serve } from "../../scripts/static-server.js";
import { removeBlock } from "./editor.js";
import { button, openLayout, openTrial, pickFile, savedFile } from "./files.js";
import { noise } from "./growing.js";
import { DIST, browserTest, downloaded, eventually, hasText } from "./harness.js";
import { asksBeforeLeaving, notices, showTrials, stallDatabase, stored, storedNames, waiting } from "./storage.js";

const isSaved = (page) => eventually(() => page.locator("#trials").getAttribute("title"), /is saved/);
const pin = (page, index) => page.locator(".chip").nth(index).press("p");
const pinsOf = (trial) => trial.sites[0].design.blocks[0].pinned;

// A harvested trial opens on the Harvest screen.
async function openAtDesign(page, file) {
  await openFile(page, file);
  await page.locator(".harvest").waitFor();
  await page.getByRole("link", { name: "Design", exact: true }).click();
}

// The saved file of a mapped trial with three traits, and 2,000 plots at each site.
function harvestedTrial(sites) {
  const range = (length) => Array.from({ length }, (_, index) => index);
  const byBlock = (of) => range(20).map((block) => range(100).map((plot) => of(block, plot)));
  const site = (index) => ({
    name: `Site ${index + 1}`,
    design: {
      entries: range(1_981).map((entry) => `L${index}-${entry}`),
      blocks: byBlock((block, plot) => 99 * block + plot).map((plots, block) => ({ name: `${block + 1}`, plots })),
    },
    field: { cells: byBlock((block, plot) => [block + 1, plot + 1]), numbers: byBlock((block, plot) => 100 * block + plot + 1), order: "given" },
    values: range(3).map((trait) => ({ trait, numbers: range(2_000).map((plot) => Number((50 + 40 * noise(6_000 * index + 3 * plot + trait)).toFixed(3))) })),
  });
  const trial = { name: "Largest", seed: 1, traits: ["yield", "height", "protein"].map((name) => ({ name })), sites: range(sites).map(site) };
  return JSON.stringify({ format: "twinplot-trial", version: 3, trial });
}

async function openFile(page, file) {
  await pickFile(page, "Largest.twinplot.json", file);
  await hasText(page.locator("#trial-name"), /Largest/);
  await isSaved(page);
}

test("a trial of 200,000 plots with three traits survives a restart of the browser", async () => {
  const [profile, site] = [mkdtempSync(join(tmpdir(), "twinplot-")), await serve(DIST, "/app/")];
  const inBrowser = async (work) => {
    const context = await chromium.launchPersistentContext(profile, { ...launchOptions(), serviceWorkers: "block" });
    try {
      context.setDefaultTimeout(120_000);
      const page = await context.newPage();
      await page.goto(`${site.url}#/design`);
      return await work(page);
    } finally {
      await context.close();
    }
  };
  try {
    const file = harvestedTrial(100);
    const before = await inBrowser(async (page) => {
      await openAtDesign(page, file);
      await pin(page, 0);
      await eventually(() => page.getByRole("banner").getByLabel("Undo").getAttribute("aria-disabled"), "false");
      await isSaved(page);
      return (await savedFile(page)).text;
    });
    const after = await inBrowser(async (page) => (await savedFile(page)).text);
    assert.ok(after === before, "The trial has changed.");
    const [given, kept] = [file, after].map((text) => JSON.parse(text).trial);
    assert.equal(kept.sites.flatMap(({ field }) => field.numbers.flat()).length, 200_000);
    assert.deepEqual([pinsOf(kept).length, kept.sites[99].values], [1, given.sites[99].values]);
  } finally {
    await site.stop();
    rmSync(profile, { recursive: true, force: true });
  }
});

browserTest("a run of edits to a large trial is written once, when the user pauses", async ({ page, visit }) => {
  await visit();
  await openAtDesign(page, harvestedTrial(25));
  // The pause for 50,000 plots is half a second. Here it lasts until the test ends it.
  await page.evaluate(() => {
    const { setTimeout, clearTimeout } = window;
    let last = 1e9;
    window.pauses = new Map();
    window.setTimeout = (act, wait) => (wait === 500 ? window.pauses.set(++last, act) && last : setTimeout(act, wait));
    window.clearTimeout = (timer) => window.pauses.delete(timer) || clearTimeout(timer);
  });
  const before = await stored(page);
  for (let edits = 0; edits < 3; edits++) await pin(page, 0);
  assert.deepEqual([await page.evaluate(() => window.pauses.size), (await stored(page))[0].card], [1, before[0].card]);
  await page.evaluate(() => window.pauses.forEach((act) => act()));
  await isSaved(page);
  assert.equal(pinsOf(JSON.parse((await stored(page))[0].body).trial).length, 1);
});

for (const event of ["pagehide", "visibilitychange"]) {
  browserTest(`an edit outlives a page that is ended after nothing but ${event}`, async ({ page, context, visit }) => {
    await page.addInitScript(() => {
      for (const name of ["beforeunload", "pagehide", "visibilitychange"]) {
        addEventListener(name, (event) => event.isTrusted && event.stopImmediatePropagation(), true);
      }
    });
    await visit();
    await openLayout(page, "Oats");
    await isSaved(page);
    await page.evaluate(stallDatabase);
    await pin(page, 0);
    await page.evaluate((name) => document.dispatchEvent(new Event(name, { bubbles: true })), event);
    const next = await context.newPage();
    await page.close();
    await visit("", next);
    assert.deepEqual(pinsOf(await openTrial(next)), [0]);
    assert.deepEqual([await storedNames(next), await waiting(next)], [["Oats"], {}]);
  });
}

browserTest("a last edit that conflicts with another tab's becomes the copy that its own tab comes back to", async ({ page, context, visit }) => {
  await visit();
  await openLayout(page, "Oats");
  await isSaved(page);
  const other = await context.newPage();
  await visit("", other);
  await page.evaluate(stallDatabase);
  await pin(other, 1);
  await eventually(async () => pinsOf(JSON.parse((await stored(other))[0].body).trial), [1]);
  await pin(page, 0);
  await page.reload();
  await other.reload();
  assert.deepEqual([pinsOf(await openTrial(page)), pinsOf(await openTrial(other))], [[0], [1]]);
  assert.deepEqual((await stored(page)).map(({ card }) => card.forked), [false, true]);
});

browserTest("an earlier version outlives a reload that comes before it is written", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Planted", "row,column,block,entry\n1,1,1,K\n1,2,1,A\n2,1,2,C\n2,2,2,K\n");
  await page.evaluate(stallDatabase);
  await removeBlock(page);
  await button(page, "Discard the field").click();
  await page.reload();
  await showTrials(page);
  await button(page.getByRole("region", { name: "Earlier versions" }), "Planted").click();
  await hasText(page.locator("#trial-name"), /before removing a block/);
  assert.ok((await openTrial(page)).sites[0].field);
});

browserTest("the browser asks before leaving only if the last change fits nowhere", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Oats");
  await isSaved(page);
  await page.evaluate(stallDatabase);
  await pin(page, 0);
  assert.equal(await asksBeforeLeaving(page), false);
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("No room.", "QuotaExceededError");
    };
  });
  await pin(page, 1);
  assert.equal(await asksBeforeLeaving(page), true);
});

browserTest("a trial is found even if local storage has lost the note of it", async ({ page, context, visit }) => {
  await visit();
  await openLayout(page, "Oats");
  await isSaved(page);
  await page.evaluate(() => localStorage.clear());
  const next = await context.newPage();
  await visit("", next);
  await hasText(next.locator("#trial-name"), /Oats/);
});

browserTest("a write that passes the browser's own quota is shown as full storage", async ({ page, context, site, visit }) => {
  await visit();
  const devtools = await context.newCDPSession(page);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin: new URL(site.url).origin, quotaSize: 30_000 });
  await pickFile(page, "Largest.twinplot.json", harvestedTrial(2));
  await hasText(notices(page), /not being saved, as this browser's storage is full/);
  assert.deepEqual(await stored(page), []);
});

browserTest("persistent storage is asked for once, and not before there is a trial to keep", async ({ page, visit }) => {
  await page.addInitScript(() => {
    window.asked = 0;
    navigator.storage.persist = async () => void window.asked++;
  });
  await visit("#/field");
  await showTrials(page);
  await page.getByText("No trials yet").waitFor();
  assert.equal(await page.evaluate(() => window.asked), 0);
  await page.keyboard.press("Escape");
  await openLayout(page, "Oats");
  await isSaved(page);
  await openLayout(page, "Rye");
  await eventually(() => storedNames(page), ["Oats", "Rye"]);
  await isSaved(page);
  assert.equal(await page.evaluate(() => window.asked), 1);
});

browserTest("the first export of a field book offers the saved file, and later ones do not", async ({ page, visit }) => {
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await button(page, "Randomise and map").click();
  const exportBook = () => downloaded(page, () => button(page, "Field book, CSV").click());
  await exportBook();
  await hasText(notices(page), /Keep this trial’s saved file/);
  const file = await downloaded(page, () => button(notices(page), "Download it").click());
  assert.equal(JSON.parse(file.text).trial.exported, true);
  await page.reload();
  await exportBook();
  await eventually(() => page.locator("#spoken").textContent(), "The file is ready.");
  assert.doesNotMatch(await notices(page).innerText(), /saved file/);
});
