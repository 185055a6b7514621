// A ranking that can be trusted: how the file was read, slips in its values, and plots that are excluded.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { button, native, openTrial, savedFile } from "./files.js";
import { grown, load, names, noise, saved } from "./growing.js";
import { PHONE, assertAccessible, browserTest, eventually, hasText } from "./harness.js";

const fixture = (name) => readFileSync(new URL(`../fixtures/harvests/${name}`, import.meta.url), "utf8");
const summary = (page) => page.locator("#harvest-summary");
const review = (page) => page.getByRole("region", { name: "The file" });

async function open(page, visit, text) {
  await visit("#/harvest");
  await load(page, text);
  await eventually(async () => {
    if (await button(page, "Load and analyse").isVisible()) await button(page, "Load and analyse").click();
    return (await names(page).count()) > 0;
  }, true);
}

// The ranking's file must be what the command line makes of the saved trial.
async function assertRanking(page, flags = "") {
  await names(page).first().waitFor();
  const ranks = (text) => text.trim().split(/\r?\n/).map((line) => line.split(",").slice(0, 2).join());
  assert.deepEqual(ranks(await saved(page, "Ranking, CSV")), ranks(native(`analyse -${flags}`, (await savedFile(page)).text)));
}

browserTest("the line above the ranking says how the file was read, and it can be read otherwise", async ({ page, visit }) => {
  await open(page, visit, fixture("environments-pooled.csv"));
  await hasText(page.locator("#read-as"), /^Read as 8 entries \(Genotipo\) at 4 sites \(Local, Safra\), 3 blocks each \(Bloco\)\./);
  await hasText(page.locator(".fit-figures dl"), /^Heritability over sites\s+0\.952\s+Its 95% interval\s+0\.8\d to 0\.99/);
  await button(page, "Change how it is read").click();
  await page.getByLabel("Site, column 2").selectOption("none");
  await hasText(review(page), /at 2 sites \(Local\)/);
  await assertAccessible(page);
  await button(page, "Load and analyse").click();
  await hasText(page.locator("#read-as"), /at 2 sites \(Local\)/);
  await assertRanking(page);
  await page.reload();
  await hasText(page.locator("#read-as"), /at 2 sites \(Local\)/);
  await load(page, fixture("environments-pooled.csv"), "Read its file another way…");
  await hasText(review(page), /a trial of its own: 8 entries \(Genotipo\) at 4 sites/);
});

browserTest("where two columns could be the entries, nothing is ranked until the user says which", PHONE, async ({ page, visit }) => {
  const rows = Array.from({ length: 60 }, (_, plot) => [1 + Math.floor(plot / 30), `A${plot % 6}`, `B${Math.floor(plot / 6) % 5}`, 9 + (plot % 6) + noise(plot)]);
  await visit("#/harvest");
  await load(page, `block,Sorta,Ceppo,yield\n${rows.join("\n")}`);
  await hasText(page.locator(".question p"), /^Answer this first\. Which column has the entries\?/);
  assert.equal(await button(page, "Load and analyse").isVisible(), false);
  await assertAccessible(page);
  await button(page, "The entries are under “Sorta”").tap();
  await button(page, "Load and analyse").tap();
  await hasText(names(page).first(), "A5");
});

browserTest("a code for a lost plot and a site in other units each have a remedy, which can be undone", async ({ page, visit }) => {
  await open(page, visit, fixture("missing-code.csv"));
  await hasText(page.locator(".suspicion p"), /is -9 in 5 plots/);
  await assertAccessible(page);
  await button(page.locator(".suspicion"), "Exclude them").dblclick();
  await hasText(summary(page), "31 plots in use, 5 excluded.");
  await hasText(names(page).first(), "W10");
  await assertRanking(page);

  await load(page, fixture("site-in-other-units.csv"), "Load more values…");
  await button(page, "Multiply its values by 1000").click();
  await eventually(() => page.locator(".suspicion").count(), 0);
  await assertRanking(page);
  await button(page, /^Undo/).click();
  await hasText(page.locator(".suspicion p"), /^At S2/);
});

browserTest("plots are set aside by dragging on a map or by a column, with a reason", async ({ page, visit }) => {
  const plots = Array.from({ length: 48 }, (_, plot) => [1 + Math.floor(plot / 6), 1 + (plot % 6), `G${(plot * 5) % 16}`, 20 + ((plot * 5) % 16) + noise(plot), 80 + noise(plot + 99), plot > 40 ? "flooded" : ""]);
  await open(page, visit, `row,column,entry,yield,height,notes\n${plots.join("\n")}`);
  const map = page.getByRole("img", { name: "Raw values" });
  await map.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await map.boundingBox();
  const point = (row, column) => page.mouse.move(x + (width * (column - 0.5)) / 6, y + (height * (row - 0.5)) / 8);
  await point(2, 3);
  await hasText(page.locator("#pointed-plot"), new RegExp(`^Row 2, column 3: G8, ${plots[8][3]}\\.`));
  await page.mouse.down();
  await point(3, 4);
  await page.mouse.up();
  await hasText(page.locator("#selected-plots p"), /^4 plots selected/);
  await assertAccessible(page);
  await page.getByLabel("Reason").fill("deer");
  await button(page, "Exclude them").click();
  await hasText(summary(page), "44 plots in use, 4 excluded.");
  const used = (await saved(page, "Plots, CSV")).trim().split(/\r?\n/).map((line) => line.split(",").slice(3, 5).join());
  assert.deepEqual(plots.map((plot) => plot.slice(0, 2).join()).filter((place) => !used.includes(place)), ["2,3", "2,4", "3,3", "3,4"]);

  await page.getByText("Select plots by a column").click();
  await button(page, "Select those plots").click();
  await page.getByLabel("For every trait").check();
  await button(page, "Exclude them").click();
  await hasText(summary(page), "37 plots in use, 11 excluded.");
  await page.reload();
  await assertRanking(page, " --trait yield");
  assert.match(await saved(page, "Analysis report"), /for “deer”[^]*for “notes = flooded”/);
  await page.getByLabel("Trait", { exact: true }).selectOption("height");
  await hasText(summary(page), "41 plots in use, 7 excluded.");
  await button(page, "Include again: 7 plots (notes = flooded)").click();
  await hasText(summary(page), "48 plots in use.");
});

browserTest("a field with no replicates has no heritability, and a ranking can be turned round", PHONE, async ({ page, visit }) => {
  await open(page, visit, fixture("unreplicated-field.csv"));
  await hasText(page.locator(".ranking .note").last(), /^No entry has a second plot/);
  assert.doesNotMatch(await page.locator(".fit-figures dl").innerText(), /Heritability/);
  await page.getByRole("img", { name: "Raw values" }).tap();
  await hasText(page.locator("#selected-plots p"), /^1 plot selected/);
  await assertAccessible(page);
  await load(page, fixture("lower-is-better.csv"), "Load more values…");
  await hasText(summary(page), "24 plots in use.");
  await page.getByLabel("Lower is better").check();
  await hasText(names(page).first(), "D04");
  await assertRanking(page);
});

browserTest("another trial's file is not joined by its plot numbers, and checks can be fixed", async ({ page, visit }) => {
  const { book } = await grown(page, visit);
  await load(page, book());
  await page.getByText("Change the model").click();
  await page.locator(".model-editor select").first().selectOption("random, with fixed checks");
  await hasText(page.locator("#fitted-model"), /Checks are fixed/);
  assert.equal((await openTrial(page)).analysis.fixed_checks, true);
  await assertRanking(page);
  await load(page, fixture("another-trial.csv"), "Load more values…");
  await hasText(review(page), /a trial of its own: 84 entries \(DESIG\)/);
  await button(page, "Load and analyse").click();
  await hasText(names(page).first(), "Barley58");
});

browserTest("a corrected file is read as the first was, and a flooded plot stays set aside", async ({ page, visit }) => {
  const text = fixture("environments-pooled.csv");
  await visit("#/harvest");
  await load(page, text);
  await button(page, "Read them as one").click();
  await hasText(review(page), /at 2 sites/);
  await button(page, "Load and analyse").click();
  await page.getByText("Select plots by a column").click();
  await page.getByLabel("Column to select by").selectOption("Prod");
  // The two seasons' rows are averaged into one plot. This is that of M03 in Serra's first block.
  await page.getByLabel("Value to select by").selectOption({ label: "894.5" });
  await button(page, "Select those plots").click();
  await page.getByLabel("Reason").fill("flooded");
  await button(page, "Exclude them").click();
  await hasText(summary(page), "47 plots in use, 1 excluded.");
  await load(page, text.replace("M03,1,712", "M03,1,714"), "Load more values…");
  await hasText(page.locator("#value-changes tbody"), /^Prod\s+0\s+1\s+0$/);
  await button(page, "Load and analyse").click();
  await button(page, "Read its file another way…").waitFor();
  await hasText(summary(page), "47 plots in use, 1 excluded.");
});
