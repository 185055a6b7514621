// Values belong to plots: what becomes of them through a correction, a new layout, a copy, an undo and a reload.

import assert from "node:assert/strict";
import { button, dialog, native, openLayout, openTrial, pickFile, savedFile } from "./files.js";
import { grown, load, names, saved, screen } from "./growing.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const summary = (page) => page.locator("#harvest-summary");
const showTrials = (page) => page.locator("#trials").click();

async function harvested(page, visit, sites) {
  const season = await grown(page, visit, sites);
  season.plots.find(({ entry }) => entry === "Alder").value += 30;
  await load(page, season.book());
  await names(page).first().waitFor();
  return season;
}

// The ranking on screen must be that of its own file, and that of the saved trial on the command line.
async function assertRanking(page) {
  await names(page).first().waitFor();
  const file = await saved(page, "Ranking, CSV");
  const shown = (await names(page).allInnerTexts()).slice(0, 10).map((name) => name.split(/\s/)[0]);
  assert.deepEqual(shown, file.trim().split(/\r?\n/).slice(1, 11).map((line) => line.split(",")[1]));
  const ranks = (text) => text.trim().split(/\r?\n/).map((line) => line.split(",").slice(0, 2).join());
  assert.deepEqual(ranks(file), ranks(native("analyse -", (await savedFile(page)).text)));
  return file;
}

browserTest("a corrected file says what it blanks, and the earlier value can be kept", PHONE, async ({ page, visit }) => {
  const { plots, book } = await harvested(page, visit);
  const slip = plots.find(({ entry }) => entry === "Alder");
  await load(page, book().replace(`,${slip.value.toFixed(2)}`, ",NA"), "Load a corrected file…");
  await hasText(page.locator("#value-changes tbody"), /^yield\s+0\s+0\s+1$/);
  await page.getByText(/^“yield” changes in plot \d+ \(Alder\), from [\d.]+ to blank\.$/).waitFor();
  await assertAccessible(page);
  await page.getByLabel("keep the earlier value").check();
  await page.getByText("It changes no value of the trial.").waitFor();
  await page.getByLabel("keep the earlier value").uncheck();
  await button(page, "Load and analyse").tap();
  await hasText(summary(page), `${plots.length - 1} plots in use, 1 lost.`);
  await assertRanking(page);
});

browserTest("a typo is retyped in the page, and outlasts a reload until the old file is loaded again", PHONE, async ({ page, visit }) => {
  const { plots, book } = await harvested(page, visit);
  const slip = plots.find(({ entry }) => entry === "Alder");
  const [wrong, right] = [slip.value, slip.value - 30].map((value) => String(Number(value.toFixed(2))));
  const withTypo = await assertRanking(page);
  await button(page.locator(".outliers"), /^Correct plot \d+ \(Alder\)/).first().tap();
  const value = dialog(page).getByLabel("yield");
  assert.equal(await value.inputValue(), wrong);
  await value.fill("lodged");
  await button(dialog(page), "Correct").tap();
  await hasText(dialog(page).getByRole("alert"), /^“yield” takes a number, and not “lodged”/);
  await assertAccessible(page);
  await value.fill(right.replace(".", ","));
  await button(dialog(page), "Correct").tap();
  await page.locator(".notice", { hasText: `from ${wrong} to ${right}.` }).waitFor();
  await eventually(() => page.evaluate(() => document.activeElement.id), "outliers");
  const corrected = await assertRanking(page);
  assert.notEqual(corrected, withTypo);

  await button(page.getByRole("banner"), /^Undo/).tap();
  assert.equal(await assertRanking(page), withTypo);
  await button(page.getByRole("banner"), /^Redo/).tap();
  await page.reload();
  assert.equal(await assertRanking(page), corrected);
  await load(page, book(), "Load more values…");
  await page.getByText(`from ${right} to ${wrong}.`).waitFor();
});

browserTest("the harvest sheet for Excel is on the Harvest screen, and its rows are the trial's plots", async ({ page, visit }) => {
  const { plots } = await grown(page, visit);
  const sheet = await saved(page, "Harvest sheet, CSV");
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Harvest sheet, Excel").click()]);
  assert.equal(download.suggestedFilename(), "Oats_harvest_sheet.xlsx");
  assert.equal(sheet.trim().split("\n").length, plots.length + 1);
  assert.equal(native(`evaluate ${await download.path()}`), native("evaluate -", sheet));
});

browserTest("the model outlasts a visit to the field, a reload and the saved file, and can be undone", async ({ page, visit }) => {
  await harvested(page, visit);
  const usual = await assertRanking(page);
  await page.getByText("Change the model").click();
  await page.getByLabel("Choose the random terms by AIC").uncheck();
  await page.getByRole("combobox", { name: "Errors" }).selectOption("spatial (AR1 × AR1)");
  await hasText(page.locator("#fitted-model"), /AR1 × AR1\. Entries/);
  const chosen = await assertRanking(page);
  assert.notEqual(chosen, usual);
  await screen(page, "Field");
  await page.getByRole("searchbox").first().pressSequentially("L7");
  await page.keyboard.press("Control+z");
  await screen(page, "Harvest");
  assert.equal(await assertRanking(page), chosen);
  await button(page, "Undo").click();
  await button(page, "Redo").click();
  await page.reload();
  assert.equal(await assertRanking(page), chosen);
});

browserTest("a replaced entry reaches the ranking, and a site is randomised again only without its values", async ({ page, visit }) => {
  const { plots } = await harvested(page, visit, 2);
  await screen(page, "Field");
  await button(page, "Replace an entry…").click();
  await page.getByLabel("Entry that goes").fill("L79");
  await page.getByLabel("Sown instead").fill("Reserve");
  await button(dialog(page), "Replace").click();
  await hasText(dialog(page), /Correct harvested plots\?[^]*The values of \d plots will count for another entry/);
  await button(dialog(page), "Cancel").click();
  assert.equal(await page.getByLabel("Sown instead").inputValue(), "Reserve");
  await button(dialog(page), "Replace").click();
  await button(page, "Correct them").click();
  await page.getByLabel("Randomise every site").uncheck();
  await button(page, "Randomise again").click();
  await hasText(dialog(page), new RegExp(`The trial will lose ${plots.length / 2} values at “Site 1”`));
  await button(page, "Give them up").click();
  await screen(page, "Harvest");
  await hasText(names(page).first(), "Reserve");
  await hasText(summary(page), `${plots.length / 2} plots in use.`);
  await assertRanking(page);
});

browserTest("a double click sets one plot aside, and to remove the harvest asks and keeps a version that keeps its label", async ({ page, visit }) => {
  const { plots } = await harvested(page, visit);
  await button(page, /^Exclude/).first().dblclick({ delay: 120 });
  await hasText(summary(page), `${plots.length - 1} plots in use, 1 excluded.`);
  await button(page, "Remove the harvest").click();
  await button(page, "Give them up").click();
  await button(page, "Load a harvest…").waitFor();
  await page.reload();
  await showTrials(page);
  await dialog(page).locator(".earlier button.trial-name").click();
  await screen(page, "Harvest");
  await button(page, /^Include again/).click();
  await hasText(summary(page), `${plots.length} plots in use.`);
  await page.reload();
  await hasText(page.locator("#trial-name"), /Oats \(before removing the harvest\)$/);
});

browserTest("a copy of a harvested trial is a backup or next season's", PHONE, async ({ page, visit }) => {
  await harvested(page, visit);
  const original = await openTrial(page);
  await showTrials(page);
  const copies = [];
  for (const [choice, name] of [["A backup", "Oats (backup)"], ["Next season", "Oats (next season)"]]) {
    await button(page, "Copy Oats").tap();
    await assertAccessible(page);
    await button(page, choice).tap();
    copies.push(JSON.parse((await downloaded(page, () => button(page, `Download ${name}`).tap())).text).trial);
  }
  assert.deepEqual({ ...copies[0], name: "Oats" }, original);
  assert.deepEqual([copies[1].sites[0].design, copies[1].sites[0].values, copies[1].exported], [original.sites[0].design, undefined, false]);
});

browserTest("a further site joins a table that was opened by itself, unless the user says otherwise", async ({ page, visit }) => {
  const table = (...sites) => `env,id,block,yield\n${sites.flatMap((site, at) => Array.from({ length: 16 }, (_, plot) => [site, `G${plot % 8}`, 1 + (plot >> 3), (plot % 8) + ((plot * 7 + at) % 5) / 4])).join("\n")}`;
  await visit("#/harvest");
  await load(page, table("North", "South"));
  await hasText(summary(page), "32 plots in use.");
  await load(page, table("West"), "Load more values…");
  const review = page.getByRole("region", { name: "The file" });
  await hasText(review, /New sites of “Yields”: West\./);
  await page.getByLabel("Open it as a trial of its own").check();
  await hasText(review, /read as a trial of its own/);
  await page.getByLabel("Open it as a trial of its own").uncheck();
  await button(page, "Load and analyse").click();
  await hasText(summary(page), "48 plots in use.");
  await assertRanking(page);
});

browserTest("an entry that is given more plots than it has seed for is named on the Field screen", async ({ page, visit }) => {
  await visit("#/field");
  await pickFile(page, "Peas.csv", `entry,stock\n${Array.from({ length: 30 }, (_, line) => `L${line},${line ? 200 : 50}`).join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await page.getByLabel(/grams/i).fill("50");
  await page.keyboard.press("Tab");
  await button(page, "Cancel").click();
  await hasText(dialog(page), /Discard this set-up\?/);
  await button(dialog(page), "Cancel").click();
  await button(page, "Randomise and map").click();
  await button(page, "Replace an entry…").click();
  await page.getByLabel("Entry that goes").fill("L5");
  await page.getByLabel("Sown instead").fill("L0");
  await button(dialog(page), "Replace").click();
  await hasText(page.locator(".mapped-main > .callout"), /^Too little seed for their plots: L0 \(\d plots, seed for 1\)\.$/);
  await button(page, "Undo").click();
  await eventually(() => page.locator(".mapped-main > .callout").count(), 0);
});

browserTest("a trial that another tab deletes can be kept after another has been opened", async ({ page, context, visit }) => {
  await visit();
  await openLayout(page, "Deleted");
  await hasText(page.locator("#trial-name"), /Deleted/);
  await eventually(() => page.locator("#trials").getAttribute("title"), /is saved/);
  const other = await context.newPage();
  await visit("", other);
  await showTrials(other);
  await button(other, "Delete Deleted").click();
  await button(page, "Keep it").waitFor();
  await openLayout(page, "Another");
  await button(page, "Keep it").click();
  await eventually(async () => (await other.locator("button.trial-name").allInnerTexts()).sort(), ["Another", "Deleted"]);
});
