// The move from the local storage of releases 1 and 2 to the database, and version 3's own storage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { button, openTrial } from "./files.js";
import { browserTest, downloaded, eventually, hasText } from "./harness.js";
import { bystander, fillDatabase, listed, showTrials, store, stored, storedNames, waiting } from "./storage.js";

const fixture = (name) => JSON.parse(readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8"));
const LOCAL = { ...fixture("release-1/storage.json").local, ...fixture("release-2/storage.json").local };
const TRIALS = Object.entries(LOCAL).filter(([key]) => key.startsWith("twinplot/trial/"));
const RYE = LOCAL["twinplot/last"];
const bodies = async (page) => (await stored(page)).map(({ key, body }) => [key, body]);
const fill = (tab, items) => tab.evaluate((items) => void Object.assign(localStorage, items), items);

// To be run in the page: at this `step` of its use of storage, the page is as good as ended.
function endAt(step) {
  let steps = 0;
  for (const [kind, name] of [[IDBFactory, "open"], [IDBObjectStore, "get"], [IDBObjectStore, "put"], [Storage, "removeItem"]]) {
    const real = kind.prototype[name];
    kind.prototype[name] = function (...parameters) {
      if (++steps < step) return real.apply(this, parameters);
      if (steps === step) this.transaction?.abort();
      window.isEnded = true;
      return {};
    };
  }
}

browserTest("a move that is cut off at any step loses and doubles nothing", async ({ page, context, site, visit }) => {
  const tab = await bystander(context, site);
  const left = [];
  for (let step = 1; left.at(-1) !== 0; step++) {
    await tab.evaluate(() => new Promise((resolve) => (indexedDB.deleteDatabase("twinplot").onsuccess = () => resolve())));
    await fill(tab, LOCAL);
    const doomed = await context.newPage();
    await doomed.addInitScript(endAt, step);
    await doomed.goto(site.url);
    await doomed.waitForFunction(() => window.isEnded);
    left.push(Object.keys(await waiting(doomed)).length);
    await doomed.close();

    await visit(`?${step}#/design`);
    await hasText(page.locator("#trial-name"), /Rye/);
    assert.deepEqual(await bodies(page), TRIALS.map(([key, value]) => [key, value.split("\n")[1]]), `after step ${step}`);
    assert.deepEqual(await waiting(page), {});
  }
  assert.deepEqual([...new Set(left)], [2, 1, 0]);
});

browserTest("with no room in the database, old trials stay where they are and still open", async ({ page, context, site, visit }) => {
  await fill(await bystander(context, site), LOCAL);
  await page.addInitScript(fillDatabase);
  await visit();
  await hasText(page.locator("#trial-name"), /Rye/);
  await showTrials(page);
  await eventually(() => listed(page), ["Rye", "Oats 27"]);
  await button(page, "Oats 27").click();
  await hasText(page.locator("#trial-name"), /Oats 27/);
  assert.deepEqual(await waiting(page), Object.fromEntries(TRIALS));
});

browserTest("what cannot be read is moved as it is", async ({ page, context, site, visit }) => {
  await fill(await bystander(context, site), { "twinplot/trial/x": "{\"na\n???", "twinplot/set-up/1": "???", other: "site" });
  await visit("#/field");
  await showTrials(page);
  await button(page, "Download Unreadable trial").waitFor();
  assert.deepEqual(await bodies(page), [["twinplot/trial/x", "{\"na\n???"]]);
  assert.deepEqual(await page.evaluate(() => [localStorage["twinplot/set-up/1"], localStorage.other]), ["???", "site"]);
});

// What a tab of release 2 writes when it renames Rye.
function renamed(name, revision, parent) {
  const [card, body] = LOCAL[RYE].split("\n");
  const before = JSON.parse(card);
  const line = JSON.stringify({ ...before, name, revision, parent: parent ?? before.revision, time: Date.now() });
  return { [RYE]: `${line}\n${body.replace('"name":"Rye"', `"name":"${name}"`)}`, "twinplot/last": RYE };
}

browserTest("what a tab of release 2 writes after the move is taken up, or kept beside a later change", async ({ page, context, site, visit }) => {
  const old = await bystander(context, site);
  await fill(old, LOCAL);
  await visit("#/design");
  await fill(old, renamed("Rye B", "b"));
  await eventually(async () => Object.keys(await waiting(page)), [RYE]);
  await showTrials(page);
  await eventually(() => listed(page), ["Rye B", "Oats 27"]);
  await page.keyboard.press("Escape");
  await button(page, "Load that version").click();
  await hasText(page.locator("#trial-name"), /Rye B/);

  await page.locator(".chip").first().press("p");
  await eventually(async () => (await stored(page)).some(({ card }) => card.parent === "b"), true);
  await fill(old, renamed("Rye C", "c", "b"));
  await visit("", old);
  await hasText(old.locator("#trial-name"), /Rye C/);
  assert.deepEqual(await storedNames(old), ["Oats 27", "Rye B", "Rye C"]);
  await page.reload();
  await hasText(page.locator("#trial-name"), /Rye B/);
});

browserTest("version 3's storage opens: a trial's last change, its earlier version and both kinds of set-up", async ({ page, context, site, visit }) => {
  const { database, local } = fixture("version-3.storage.json");
  const tab = await bystander(context, site);
  await store(tab, database);
  await fill(tab, local);
  await visit("#/field");
  await hasText(page.locator("#trial-name"), /Oats$/);
  await eventually(() => page.locator(".unfinished p").allInnerTexts(), [
    "Your changes to this trial’s set-up are not finished.",
    "The set-up of “Barley”, from a list of 8 rows, is not finished.",
  ]);
  await button(page, "Go on with it").first().click();
  await eventually(() => page.getByLabel("Randomisation number").inputValue(), "8");
  await showTrials(page);
  await eventually(async () => (await listed(page)).sort(), ["Oats", "Rye", "Rye"]);
  const rye = await downloaded(page, () => button(page, "Download Rye").first().click());
  assert.equal(JSON.parse(rye.text).trial.sites[0].design.blocks.length, 3);
  await button(page.getByRole("region", { name: "Earlier versions" }), "Rye").click();
  await hasText(page.locator("#trial-name"), /Rye \(before adding a block\)/);
  assert.deepEqual((await openTrial(page)).sites[0].field.cells, [[[1, 1], [1, 2]], [[2, 1], [2, 2]]]);
});
