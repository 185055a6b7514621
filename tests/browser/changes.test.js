// One change after another to a trial, as far as its exports, its ranking and its storage.

import assert from "node:assert/strict";
import { button, dialog, openTrial, pickFile, savedFile } from "./files.js";
import { grown, load, names, saved, screen } from "./growing.js";
import { browserTest, eventually, hasText } from "./harness.js";

const summary = (page) => page.locator("#harvest-summary");
const revise = (page) => button(page, "Change entries, sites or blocks").click();
const book = async (page) => (await saved(page, "Field book, CSV")).trim().split(/\r?\n/).slice(1).map((line) => line.split(","));
const MORE = /^Load (more|the corrected)/;

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function replace(page, old, instead, tick) {
  await button(page, "Replace an entry…").click();
  await page.getByLabel("Entry that goes").fill(old);
  await page.getByLabel("Sown instead").fill(instead);
  if (tick) await page.getByLabel(tick).check();
  await button(dialog(page), "Replace").click();
}

async function harvested(page, visit, sites) {
  const season = await grown(page, visit, sites);
  await load(page, season.book());
  await names(page).first().waitFor();
  return season;
}

browserTest("the trait on show outlasts a visit to the field, a reload and the saved file", async ({ page, visit }) => {
  const season = await grown(page, visit);
  await load(page, season.book().split("\n").map((line, row) => `${line},${row ? 60 + ((row * 7) % 23) : "height"}`).join("\n"));
  const trait = page.getByRole("combobox", { name: /^Trait/ });
  const shown = () => trait.evaluate((it) => it.selectedOptions[0].text);
  await trait.selectOption({ label: "height" });
  await screen(page, "Field");
  await screen(page, "Harvest");
  await eventually(shown, "height");
  await page.reload();
  await eventually(shown, "height");
  const file = await savedFile(page);
  await trait.selectOption({ label: "yield" });
  await pickFile(page, file.name, file.bytes);
  await page.getByText(/^Opened “/).waitFor();
  await screen(page, "Harvest");
  await eventually(shown, "height");
});

browserTest("a file with an entry's and a site's former names still joins, and a removed site leaves the ranking", async ({ page, visit }) => {
  const season = await harvested(page, visit, 2);
  await screen(page, "Field");
  await type(page, "Site name", "North");
  await replace(page, "L79", "Star", "It is the same entry");
  await button(page, "Change the layout").click();
  await page.reload();
  await screen(page, "Harvest");
  season.plots.find(({ entry }) => entry === "L79").value += 1;
  await load(page, season.book(), MORE);
  await page.getByText(`by each plot’s name: ${season.plots.length} rows.`).waitFor();
  await hasText(page.locator("#value-changes tbody"), /^yield\s+0\s+1\s+0$/);
  await button(page, "Load and analyse").click();
  await hasText(names(page).first(), /^Star/);
  await screen(page, "Field");
  await revise(page);
  await button(page, "Remove Site 2").click();
  await button(page, "Make the changes").click();
  await button(page, "Give them up").click();
  await screen(page, "Harvest");
  await hasText(summary(page), `${season.plots.length / 2} plots in use.`);
});

browserTest("a site that a revision removes and counts in again keeps its plots and values", async ({ page, visit }) => {
  await harvested(page, visit, 2);
  await screen(page, "Field");
  const before = (await openTrial(page)).sites;
  await revise(page);
  await type(page, "Number of sites", 1);
  await type(page, "Number of sites", 3);
  await eventually(() => page.locator(".fates li").allInnerTexts(), ["Site 1: Stays as it is", "Site 2: Stays as it is", "Site 3: New site"]);
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  assert.deepEqual((await openTrial(page)).sites.slice(0, 2), before);
});

browserTest("a year that is typed first reaches every site once that is ticked", async ({ page, visit }) => {
  await grown(page, visit, 2);
  await screen(page, "Field");
  await page.getByText("Location and year").click();
  await type(page, "Year of the harvest", 2031);
  await page.getByLabel("The year is that of every site").check();
  assert.deepEqual((await openTrial(page)).sites.map(({ year }) => year), [2031, 2031]);
});

browserTest("a replaced entry that comes back has its own number and family", async ({ page, visit }) => {
  await grown(page, visit);
  await screen(page, "Field");
  const before = await book(page);
  for (const [old, instead] of [["L5", "Reserve"], ["Reserve", "L5"]]) {
    await replace(page, old, instead);
    await button(page, "Change the layout").click();
  }
  assert.deepEqual(await book(page), before);
});

browserTest("a file of the book before a new randomisation is doubted", async ({ page, visit }) => {
  const { plots } = await grown(page, visit);
  await screen(page, "Field");
  await button(page, "Randomise again").click();
  await button(page, "Change the layout").click();
  await screen(page, "Harvest");
  await load(page, `plot_name,yield\n${plots.map(({ name, value }) => `${name},${value.toFixed(2)}`).join("\n")}`);
  await page.getByText(/laid out anew after its field book was made/).waitFor();
});

browserTest("a variety is replaced only where it is a filler", async ({ page, visit }) => {
  await grown(page, visit);
  await screen(page, "Field");
  await replace(page, "L5", "Alder", "It is only a filler");
  await button(page, "Change the layout").click();
  const before = await book(page);
  await replace(page, "Alder", "Rye", "Only where it is a filler");
  await button(page, "Change the layout").click();
  assert.deepEqual((await book(page)).map((cells) => cells[7]), before.map((cells) => (cells[9] === "filler" ? "Rye" : cells[7])));
});

browserTest("a book is doubted after its layout is undone, and after its site is removed and added again", async ({ page, visit }) => {
  const doubt = page.getByText("laid out anew after its field book was made");
  const loadBook = async (book) => {
    await screen(page, "Harvest");
    await load(page, `plot_name,yield\n${book.trim().split(/\r?\n/).slice(1).map((line, index) => `${line.split(",")[2]},${20 + (index % 7)}`).join("\n")}`);
  };
  const setSites = async (count) => {
    await button(page, "Change entries, sites or blocks").click();
    await page.getByLabel("Number of sites", { exact: true }).fill(String(count));
    await page.keyboard.press("Tab");
    await page.locator(".finish .primary").click();
    if (count === 1) await dialog(page).locator(".actions .primary").click();
    await page.getByRole("application").waitFor();
  };
  await grown(page, visit, 2);
  await screen(page, "Field");
  await button(page, "Randomise again").click();
  await dialog(page).locator(".actions .primary").click();
  await eventually(() => button(page, /^Undo/).getAttribute("title"), /andomis/);
  const second = await saved(page, "Field book, CSV");
  await button(page, /^Undo/).click();
  await dialog(page).locator(".actions .primary").click();
  await loadBook(second);
  await hasText(doubt, /^The plots of “Site 1”/);

  await screen(page, "Field");
  const first = await saved(page, "Field book, CSV");
  await setSites(1);
  await setSites(2);
  await loadBook(first);
  await hasText(doubt, /^The plots of “Site 2”/);
});
