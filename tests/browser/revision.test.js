// A revision changes what the user has changed, and says so before and after.

import assert from "node:assert/strict";
import { button, dialog, openTrial, pickFile } from "./files.js";
import { grown, load, names, saved, screen } from "./growing.js";
import { PHONE, assertAccessible, browserTest, eventually, hasText } from "./harness.js";

const fates = (page) => page.locator(".fates li").allInnerTexts();
const revise = (page) => button(page, "Change entries, sites or blocks").click();
const book = async (page) => (await saved(page, "Field book, CSV")).trim().split(/\r?\n/).slice(1);

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function addEntry(page, name) {
  await page.getByText("Add an entry", { exact: true }).click();
  await page.getByLabel("Name of the new entry").fill(name);
  await button(page, "Add").click();
}

browserTest("a late entry takes a spare plot of an L-shaped field", PHONE, async ({ page, visit }) => {
  await visit("#/field");
  await pickFile(page, "Oats.csv", `entry,reps\n${Array.from({ length: 40 }, (_, line) => `L${line},${line < 10 ? 2 : 1}`).join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await page.getByText("Irregular ground, guards and fillers").click();
  const grid = Array.from({ length: 8 }, (_, row) => (row < 3 ? "1,1,1,1,0,0,0,0" : "1,1,1,1,1,1,1,1")).join("\n");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, /^Load a grid/).click()]);
  await chooser.setFiles({ name: "ground.csv", mimeType: "text/csv", buffer: Buffer.from(grid) });
  await page.getByLabel("Spread 2 fillers").waitFor();
  await button(page, "Randomise and map").click();
  const before = await book(page);

  await revise(page);
  await addEntry(page, "Late");
  await eventually(() => fates(page), ["Site 1: 1 plot added on spare ground; the others stay"]);
  await assertAccessible(page);
  await button(page, "Make the changes").click();
  await button(page, "Change the layout").click();
  await page.getByText(/“Late” has plot \d+ \(row \d, column \d\)\. No other plot there has changed\./).waitFor();
  const after = await book(page);
  const lines = (plots) => plots.filter((line) => !/Filler|Late/.test(line));
  assert.deepEqual([lines(after), after.length], [lines(before), 52]);
  assert.match(after.find((line) => line.includes("Late")), /,Late,41,test$/);
});

browserTest("other blocks at one site, and a site that goes, leave the rest with their plots and values", async ({ page, visit }) => {
  const season = await grown(page, visit, 3);
  await load(page, season.book());
  await names(page).first().waitFor();
  await screen(page, "Field");
  const before = (await openTrial(page)).sites;
  await revise(page);
  await eventually(() => fates(page), [1, 2, 3].map((site) => `Site ${site}: Stays as it is`));
  await button(page, "Remove Site 1").click();
  await type(page, "Blocks, b", 4);
  await eventually(() => fates(page), ["Site 2: Laid out anew", "Site 3: Stays as it is"]);
  await assertAccessible(page);
  await button(page, "Randomise and map").click();
  await hasText(dialog(page), /will lose \d+ values at “Site 1” and \d+ values at “Site 2”\./);
  await button(page, "Give them up").click();
  await page.getByRole("application").waitFor();
  await page.reload();
  const [second, third] = (await openTrial(page)).sites;
  assert.deepEqual([second.id, second.design.blocks.length, second.values, third], [1, 4, undefined, { id: 2, ...before[2] }]);
});

browserTest("a revision keeps a change that is made on another screen meanwhile", async ({ page, visit }) => {
  await grown(page, visit);
  await screen(page, "Field");
  const before = await book(page);
  await revise(page);
  await addEntry(page, "Late");
  await screen(page, "Design");
  await button(page, "Add an entry with two plots").click();
  await button(page, "Change the layout").click();
  await screen(page, "Field");
  await button(page, "Make the changes").click();
  await button(page, "Change the layout").click();
  const after = await book(page);
  const place = (line) => line.split(",").filter((_, column) => column !== 6).join();
  assert.deepEqual(after.slice(0, before.length).map(place), before.map(place));
  assert.deepEqual([after.length - before.length, after.at(-1).split(",")[7]], [2, "Late"]);
});

browserTest("a site's location and year reach Breedbase's file", async ({ page, visit }) => {
  await grown(page, visit, 2);
  await screen(page, "Field");
  await page.getByText("Location and year").click();
  await type(page, "Location, if not the site’s name", "Mead");
  await page.getByLabel("The year is that of every site").check();
  await type(page, "Year of the harvest", 27);
  await page.getByText("A year has four digits, and 27 has not.").waitFor();
  await type(page, "Year of the harvest", 2031);
  await button(page, "Labels and more…").click();
  await type(page, "Breeding program", "Oats");
  const file = await saved(page, "All sites");
  assert.deepEqual([...new Set(file.trim().split(/\r?\n/).slice(1).map((line) => line.split(",").slice(2, 4).join()))], ["Mead,2031", "Site 2,2031"]);
});
