// Saved work: autosave, the list of trials, files and links, and what happens when each goes wrong.

import assert from "node:assert/strict";
import { blocksOf, button, dialog, openLayout, openTrial, pickFile, savedFile } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";
import { fillDatabase, listed, notices, showTrials, store, stored, storedNames } from "./storage.js";

const manyPlots = (count) => `block,entry\n${Array.from({ length: count }, (_, plot) => `${plot % 10},E${plot < 20 ? 0 : plot}`).join("\n")}`;

async function rename(page, from, to) {
  await showTrials(page);
  await button(page, `Rename ${from}`).click();
  await dialog(page).getByRole("textbox", { name: "Name" }).fill(to);
  await page.keyboard.press("Enter");
  await button(dialog(page), "Close").click();
}

// Opens a trial in `page`, and gives a second tab that has renamed it.
async function renamedInAnotherTab(page, context, visit) {
  await visit();
  await openLayout(page, "Shared");
  await eventually(() => storedNames(page), ["Shared"]);
  const other = await context.newPage();
  await visit("", other);
  await rename(other, "Shared", "Theirs");
  return other;
}

async function shareLink(page) {
  await button(page.getByRole("banner"), "Share").click();
  const link = await dialog(page).getByLabel("Link").inputValue();
  await button(dialog(page), "Close").click();
  return link;
}

browserTest("a reload in the middle of editing loses nothing, and a sample is not kept", async ({ page, visit }) => {
  await visit();
  await page.reload();
  await showTrials(page);
  assert.deepEqual(await stored(page), []);
  await page.keyboard.press("Escape");
  await openLayout(page, "First");
  await rename(page, "First", "Second");
  // The change and the reload come in one task, so no timer can have saved it.
  const reloaded = page.waitForEvent("load");
  await button(page.getByRole("banner"), "Undo").evaluate((undo) => {
    undo.click();
    location.reload();
  });
  await reloaded;
  const trial = await openTrial(page);
  assert.deepEqual([trial.name, blocksOf(trial.sites[0])], ["First", "1: A B C | 2: A B D"]);
  assert.deepEqual(await storedNames(page), ["First"]);
});

browserTest("trials are opened, renamed, copied, and deleted with undo", PHONE, async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Barley", "block,entry\n1,X\n2,X\n2,Y\n");
  await openLayout(page, "Wheat");
  await rename(page, "Barley", "<i>Oats</i>");
  await showTrials(page);
  await button(page, "Copy Wheat").tap();
  await eventually(() => listed(page), ["Wheat (copy)", "<i>Oats</i>", "Wheat"]);
  await button(page, "Delete Wheat").tap();
  await eventually(() => storedNames(page), ["<i>Oats</i>", "Wheat (copy)"]);
  await assertAccessible(page);
  await button(dialog(page), "Undo").tap();
  await eventually(() => listed(page), ["Wheat (copy)", "<i>Oats</i>", "Wheat"]);
  await button(page, "<i>Oats</i>").tap();
  await dialog(page).waitFor({ state: "hidden" });
  await page.reload();
  const trial = await openTrial(page);
  assert.deepEqual([trial.name, blocksOf(trial.sites[0])], ["<i>Oats</i>", "1: X | 2: X Y"]);
});

browserTest("a saved file opens as it was saved", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Blé 2027");
  const file = await savedFile(page);
  assert.equal(file.name, "Blé_2027.twinplot.json");
  await openLayout(page, "Other", "block,entry\n1,X\n2,X\n");
  await pickFile(page, file.name, file.bytes);
  await hasText(notices(page), /Opened “Blé 2027”/);
  assert.equal((await savedFile(page)).text, file.text);
});

browserTest("full storage is shown, the work is offered, and saving resumes", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Old");
  await eventually(() => storedNames(page), ["Old"]);
  await page.evaluate(fillDatabase);
  await openLayout(page, "Lost");
  await hasText(notices(page), /not being saved, as this browser's storage is full/);
  await hasText(page.locator("#trials"), "Trials (not saved)");
  await openLayout(page, "New");
  const file = await downloaded(page, () => button(notices(page), "Download it").click());
  assert.equal(JSON.parse(file.text).trial.name, "Lost");
  assert.deepEqual(await storedNames(page), ["Old"]);
  await showTrials(page);
  await assertAccessible(page);
  await button(page, "Delete Old").click();
  await eventually(() => storedNames(page), ["New"]);
  await hasText(page.locator("#trials"), "Trials");
  assert.doesNotMatch(await notices(page).innerText(), /not being saved/);
});

browserTest("the list downloads the open trial as it is, even if that could not be stored", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Behind");
  await eventually(() => storedNames(page), ["Behind"]);
  await page.evaluate(fillDatabase);
  await page.locator(".chip").first().press("p");
  await showTrials(page);
  const file = await downloaded(page, () => button(page, "Download Behind").click());
  assert.deepEqual(JSON.parse(file.text).trial.sites[0].design.blocks[0].pinned, [0]);
});

browserTest("blocked storage is shown, and leaving asks first", async ({ page, visit }) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("Access is denied.", "SecurityError");
    };
    Object.defineProperties(window, { indexedDB: { get }, localStorage: { get }, sessionStorage: { get } });
  });
  await visit();
  await openLayout(page, "Private");
  await hasText(notices(page), /does not let Twinplot store anything/);
  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  assert.equal((await asked).type(), "beforeunload");
  await (await asked).dismiss();
  const file = await downloaded(page, () => button(notices(page), "Download").click());
  assert.equal(JSON.parse(file.text).trial.name, "Private");
});

for (const [what, spoil, explanation] of [
  ["corrupt", (value) => value.slice(0, -30), /is damaged/],
  ["unrecognisable", () => "\u0001???", /is damaged/],
  ["newer", (value) => value.replace('"version":3', '"version":4'), /newer Twinplot/],
]) {
  browserTest(`${what} storage is explained, and kept through later work`, async ({ page, visit }) => {
    await visit();
    await openLayout(page, "Precious");
    await eventually(() => storedNames(page), ["Precious"]);
    const [{ key, card, body }] = await stored(page);
    await store(page, [{ key, card, body: spoil(body) }]);
    await page.reload();
    await hasText(notices(page), explanation);
    const file = await downloaded(page, () => button(notices(page), "Download it").click());
    assert.equal(file.text, spoil(body));
    await openLayout(page, "Later");
    await showTrials(page);
    await eventually(async () => (await listed(page)).length, 2);
    assert.equal((await stored(page)).find((record) => record.key === key).body, spoil(body));
  });
}

browserTest("two tabs that change one trial keep both versions", async ({ page, context, visit }) => {
  const other = await renamedInAnotherTab(page, context, visit);
  await hasText(notices(page), /“Shared” was changed in another tab/);
  await rename(page, "Theirs", "Mine");
  await hasText(notices(page), /this tab now works on a copy/);
  await eventually(() => storedNames(other), ["Mine", "Theirs"]);
  await Promise.all([page.reload(), other.reload()]);
  assert.deepEqual([(await openTrial(page)).name, (await openTrial(other)).name], ["Mine", "Theirs"]);
});

browserTest("a tab can take up another's change, and keep what another deletes", async ({ page, context, visit }) => {
  const other = await renamedInAnotherTab(page, context, visit);
  await button(page, "Load that version").click();
  await hasText(page.locator("#trial-name"), /Theirs/);
  assert.equal((await openTrial(page)).name, "Theirs");
  await showTrials(other);
  await button(other, "Delete Theirs").click();
  await button(page, "Keep it").click();
  await eventually(() => listed(other), ["Theirs"]);
});

browserTest("a link opens as a new trial, once, and the back button works", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Sent");
  const [link, sent] = [await shareLink(page), await openTrial(page)];
  await rename(page, "Sent", "Changed since");
  await visit("#/library");
  await page.goto(link);
  await eventually(() => page.url(), /#\/design$/);
  assert.deepEqual(await openTrial(page), sent);
  await page.goBack();
  await eventually(() => page.url(), /#\/library/);
  await page.goForward();
  await page.reload();
  assert.deepEqual(await openTrial(page), sent);
  assert.deepEqual(await storedNames(page), ["Changed since", "Sent"]);
  await button(page.getByRole("banner"), "Share").click();
  await assertAccessible(page);
});

browserTest("a cut-off link says so, and leaves the last trial open", async ({ page, context, visit }) => {
  await visit();
  await openLayout(page, "Mine");
  const link = await shareLink(page);
  await eventually(() => storedNames(page), ["Mine"]);
  const other = await context.newPage();
  await other.goto(link.slice(0, -25));
  await hasText(other.getByRole("alert"), /This link was cut off/);
  assert.equal((await openTrial(other)).name, "Mine");
  assert.deepEqual(await storedNames(other), ["Mine"]);
});

browserTest("a large trial is saved but gets a file for a link", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Large", manyPlots(12_000));
  await page.reload();
  await button(page.getByRole("banner"), "Share").click();
  await hasText(dialog(page), /too large for a link/);
  const file = await downloaded(page, () => button(page, "Download the file").click());
  assert.equal(JSON.parse(file.text).trial.sites[0].design.entries.length, 11_981);
});
