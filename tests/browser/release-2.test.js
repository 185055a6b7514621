// What release 2 stored, opened in today's page. The fixtures were made in that release's page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pickFile } from "./files.js";
import { names, saved, screen } from "./growing.js";
import { browserTest, hasText } from "./harness.js";

const fixture = (name) => readFileSync(new URL(`../fixtures/release-2/${name}`, import.meta.url), "utf8");

const fromFile = (name) => async (page, visit) => {
  await visit();
  await pickFile(page, name, fixture(name));
  await page.getByText(/^Opened “/).waitFor();
};

const WAYS = {
  file: [fromFile("joined.twinplot.json"), "joined-plots.csv"],
  "table of its own": [fromFile("own.twinplot.json"), "own-plots.csv"],
  link: [(page, visit) => visit(fixture("link.txt")).then(() => page.getByText(/^Opened “/).waitFor()), "joined-plots.csv"],
  storage: [(page, visit) => page.addInitScript((items) => Object.assign(localStorage, items), JSON.parse(fixture("storage.json")).local).then(() => visit()), "joined-plots.csv"],
};

// A fit need not have the same last digits everywhere, so only the plots and their values are compared.
function plotsOf(file) {
  const rows = file.trim().split(/\r?\n/).map((line) => line.split(","));
  return rows.map((row) => row.slice(0, rows[0].indexOf("value") + 1).join());
}

for (const [way, [open, plots]] of Object.entries(WAYS)) {
  browserTest(`release 2's ${way} has the same plots, values and exclusion`, async ({ page, visit }) => {
    await open(page, visit);
    await screen(page, "Harvest");
    await names(page).first().waitFor();
    await hasText(page.locator("#harvest-summary"), /1 excluded/);
    assert.deepEqual(plotsOf(await saved(page, "Plots, CSV")), plotsOf(fixture(plots)));
  });
}

browserTest("where its layout had changed since the harvest, both are kept and the page says so", async ({ page, visit }) => {
  await fromFile("changed.twinplot.json")(page, visit);
  await screen(page, "Harvest");
  await names(page).first().waitFor();
  await page.getByText(/both layouts are kept.*“Site 2, as harvested”/).waitFor();
  assert.deepEqual(plotsOf((await saved(page, "Plots, CSV")).replaceAll('"Site 2, as harvested"', "Site 2")), plotsOf(fixture("joined-plots.csv")));
});
