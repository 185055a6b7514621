// Set-ups that are not finished: stored, offered again, and saved as files.

import assert from "node:assert/strict";
import { button, dialog, openLayout, openTrial, pickFile, savedFile } from "./files.js";
import { screen } from "./growing.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";
import { asksBeforeLeaving, fillDatabase, notices, showTrials, stallDatabase, storedNames } from "./storage.js";

const seed = (page) => page.getByLabel("Randomisation number");
const offer = (page) => page.locator(".unfinished p");

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function setUpSample(page, visit) {
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await type(page, "Randomisation number", 7);
}

async function reviseSample(page, visit) {
  await setUpSample(page, visit);
  await button(page, "Randomise and map").click();
  await button(page, /^Change entries, sites or blocks/).click();
  await type(page, "Number of sites", 2);
}

browserTest("a revision is offered after a reload, with its own trial only, and makes one undo step", async ({ page, visit }) => {
  await reviseSample(page, visit);
  assert.equal(await asksBeforeLeaving(page), false);
  await page.reload();
  await hasText(offer(page), "Your changes to this trial’s set-up are not finished.");
  await openLayout(page, "Other");
  await screen(page, "Field");
  await showTrials(page);
  await button(dialog(page), "Sample trial").waitFor();
  assert.equal(await offer(page).count(), 0);
  await button(dialog(page), "Sample trial").click();
  await button(page, "Go on with it").click();
  await eventually(() => page.getByLabel("Number of sites").inputValue(), "2");
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  assert.equal((await openTrial(page)).sites.length, 2);
  await eventually(() => storedNames(page, "set-up"), []);
  await button(page.getByRole("banner"), "Undo").click();
  assert.equal((await openTrial(page)).sites.length, 1);
});

browserTest("a revision is not applied to a trial that has changed since", PHONE, async ({ page, visit }) => {
  await reviseSample(page, visit);
  await page.reload();
  await button(page, "Go on with it").waitFor();
  await button(page, /^Randomise again/).click();
  await hasText(offer(page), /This trial has changed since/);
  await page.reload();
  await hasText(offer(page), /This trial has changed since/);
  assert.equal(await button(page, "Go on with it").count(), 0);
  await assertAccessible(page);
  const file = await downloaded(page, () => button(page, "Download the set-up").click());
  assert.equal(JSON.parse(file.text).set_up.plan.sites.length, 2);
  await button(page, "Discard it").click();
  await button(page, "Discard").click();
  await eventually(() => storedNames(page, "set-up"), []);
});

browserTest("a choice outlives a reload that comes before it is written", async ({ page, visit }) => {
  await setUpSample(page, visit);
  await page.evaluate(stallDatabase);
  await type(page, "Randomisation number", 8);
  await page.reload();
  await eventually(() => seed(page).inputValue(), "8");
});

browserTest("a set-up that is too large for local storage is kept", async ({ page, context, visit }) => {
  await visit("#/field");
  const rows = Array.from({ length: 6_000 }, (_, line) => `L${line},${`P${line}/`.repeat(200)}`);
  await pickFile(page, "Wide.csv", `entry,pedigree\n${rows.join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await eventually(() => storedNames(page, "set-up"), ["Wide"]);
  const next = await context.newPage();
  await visit("#/field", next);
  await button(next, "Go on with it").click();
  const file = await savedFile(await seed(next).waitFor().then(() => next));
  assert.ok(file.bytes.length > 6e6);
  assert.equal(JSON.parse(file.text).set_up.list.entries.length, 6_000);
});

browserTest("a set-up that cannot be stored says so, and holds the page until it is downloaded", async ({ page, visit }) => {
  await page.addInitScript(fillDatabase);
  await setUpSample(page, visit);
  await hasText(notices(page), /This set-up is not being saved, as this browser's storage is full/);
  assert.equal(await asksBeforeLeaving(page), true);
  const file = await downloaded(page, () => button(notices(page), "Download").click());
  assert.equal(JSON.parse(file.text).set_up.plan.randomisation.seed, 7);
  assert.equal(await asksBeforeLeaving(page), false);
});

browserTest("Save during a first set-up gives that set-up, which opens again", async ({ page, visit }) => {
  await setUpSample(page, visit);
  const file = await savedFile(page);
  assert.equal(file.name, "Sample_trial_set_up.twinplot.json");
  assert.equal((await downloaded(page, () => page.keyboard.press("Control+s"))).text, file.text);
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  const made = await openTrial(page);

  await screen(page, "Design");
  await pickFile(page, file.name, file.text.slice(0, -9));
  await hasText(dialog(page), /stops before its end/);
  await page.keyboard.press("Escape");
  await pickFile(page, file.name, file.bytes);
  await eventually(() => seed(page).inputValue(), "7");
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  assert.deepEqual(await openTrial(page), made);
});

browserTest("Save during a revision says that the file is not the trial, and offers that too", async ({ page, visit }) => {
  await reviseSample(page, visit);
  assert.equal(JSON.parse((await savedFile(page)).text).set_up.plan.sites.length, 2);
  const file = await downloaded(page, () => button(page, "Download the trial too").click());
  assert.equal(JSON.parse(file.text).trial.sites.length, 1);
});
