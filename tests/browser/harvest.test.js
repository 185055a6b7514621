// The Harvest screen, from a field book with yields added to the ranking.

import assert from "node:assert/strict";
import { button, dialog, native, openTrial, pickFile, savedFile } from "./files.js";
import { LIST, grown, load, names, noise, saved, screen } from "./growing.js";
import { PHONE, assertAccessible, browserTest, eventually, hasText } from "./harness.js";

browserTest("a trial is designed, exported, harvested and ranked, with an outlier set aside", async ({ page, visit }) => {
  const { plots, book } = await grown(page, visit);
  const slip = plots.find(({ entry }) => entry === "Alder");
  slip.value += 30;
  await load(page, book());
  await page.getByText(`Joined to the trial by each plot’s name: ${plots.length} rows.`).waitFor();
  await names(page).first().waitFor();
  assert.notEqual(await page.locator(".harvest-maps .outlier").first().getAttribute("d"), "");
  await hasText(page.locator("#flagged p"), /^This ranking includes \d outliers?, in the plots of .*Alder/);
  await button(page, "Review the outliers").click();
  await button(page, /^Exclude: Plot \d+ \(Alder\)/).first().click();
  await hasText(page.locator("#harvest-summary"), `${plots.length - 1} plots in use, 1 excluded.`);
  await eventually(async () => (await names(page).allInnerTexts()).slice(0, 2), ["L79", "L78"]);
  await assertAccessible(page);

  const asLost = book().replace(`,${slip.value.toFixed(2)}`, ",NA");
  const ranking = await saved(page, "Ranking, CSV");
  assert.match(ranking, /,set_aside_plots,family\r?\n1,L79,.*,0,F3\r?\n[^]*,Alder,.*,1,Old\r?\n/);
  assert.equal(ranking.replace(",1,Old", ",0,Old"), native("analyse -", asLost));
  assert.match(await saved(page, "Analysis report"), /Excluded by the user: plot \d+ \(Alder\)[^]*read\.csv\(&quot;Oats_yield_plots\.csv/);
  assert.match(await saved(page, "Excel"), /^PK/);
  await button(page, "Raw mean").click();
  assert.notDeepEqual((await names(page).allInnerTexts()).slice(0, 2), ["L79", "L78"]);

  await button(page, "Share").click();
  await dialog(page).getByText("It holds the harvest too").waitFor();
  await page.reload();
  await button(page, /^Include again/).click();
  assert.equal(await page.evaluate(() => document.activeElement.id), "outliers");
  await hasText(page.locator("#harvest-summary"), `${plots.length} plots in use.`);
  assert.equal((await openTrial(page)).sites[0].values.at(-1).numbers.length, plots.length);

  slip.value -= 30;
  await load(page, book(), "Load a corrected file…");
  await hasText(page.locator("#value-changes tbody"), /^yield\s+0\s+1\s+0$/);
  await button(page, "Load and analyse").click();
  await eventually(async () => (await names(page).allInnerTexts()).slice(0, 2), ["L79", "L78"]);
  assert.doesNotMatch(await page.locator(".outliers").textContent(), /Alder/);
});

browserTest("Field Book's export of two sites is combined, and its field starts the next trial", PHONE, async ({ page, visit }) => {
  const { plots } = await grown(page, visit, 2);
  const rows = plots.map(({ name, value }, index) => `${name},yield,${index === 3 ? "mice" : value.toFixed(2)},,,,1`);
  await load(page, `plot_name,trait,value,timestamp,person,location,number\n${rows.join("\n")}\nOats_Site_1_999,yield,3,,,,1`);
  await hasText(page.getByRole("region", { name: "The file" }), /row 5 has “mice”[^]*names a plot that the trial does not have/);
  await assertAccessible(page);
  await button(page, "Load and analyse").tap();
  await hasText(names(page).first(), "L79");
  await hasText(page.locator(".fit-figures dl"), /^Heritability over sites\s+0\.9/);
  await assertAccessible(page);
  await button(page, "Use this field model for other new trials").tap();
  await screen(page, "Field");
  await pickFile(page, "Next.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
  await page.getByText("uses the field model that was fitted to “Oats”").waitFor();
  await button(page, "Randomise and map").tap();
  await page.getByText("Model: Your own").waitFor();
  assert.equal(await page.getByText("uses the field model that was fitted").count(), 0);
});

browserTest("a table of its own opens as a trial, and a model that it cannot bear gives way to a simpler one", async ({ page, visit }) => {
  const plots = Array.from({ length: 36 }, (_, plot) => `${1 + Math.floor(plot / 12)};G${plot % 12};${(plot % 12) + noise(plot)}`);
  await visit("#/harvest");
  await assertAccessible(page);
  await load(page, `Block;Variety;Ertrag\n${plots.join("\n").replaceAll(".", ",")}`);
  await hasText(names(page).first(), "G11");
  await page.getByText("Change the model").click();
  await page.getByLabel("Choose the random terms by AIC").uncheck();
  await page.getByRole("combobox", { name: "Errors" }).selectOption("spatial (AR1 × AR1)");
  await hasText(page.locator(".fit-figures .callout.error p"), /It needs every plot’s row and column/);
  await hasText(page.locator(".ranking thead"), /^Entry\s+Raw mean\s+Plots$/);
  await assertAccessible(page);
  await button(page, "Let Twinplot choose the model").click();
  await hasText(page.locator("#fitted-model"), "block + residual. Entries are random.");
});

browserTest("a note's row is said to be the file's, where the field has rows too", async ({ page, visit }) => {
  const plots = Array.from({ length: 12 }, (_, plot) => `${1 + Math.floor(plot / 4)},${1 + (plot % 4)},G${plot % 6},${plot === 9 ? "mice" : plot}`);
  await visit("#/harvest");
  await load(page, `row,column,entry,yield\n${plots.join("\n")}`);
  await hasText(page.getByRole("region", { name: "The file" }), /row 11 has “mice”[^]*a row of your file.* not of the field/);
  await load(page, `block,tray,entry,yield\n${plots.join("\n")}`, "Another file…");
  await hasText(page.getByRole("region", { name: "The file" }), /^(?![^]*not of the field)[^]*row 11 has “mice”/);
});

browserTest("a simulated harvest is marked as one, is not saved, and its fit can be stopped", { colorScheme: "dark" }, async ({ page, visit }) => {
  await visit("#/field");
  await pickFile(page, "Large.csv", `entry\n${Array.from({ length: 1_500 }, (_, line) => `L${line}`).join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  await screen(page, "Harvest");
  await button(page, "Try a simulated harvest").click();
  await button(page, "Stop").click();
  await button(page, "Fit again").click();
  await hasText(page.locator("#simulation-scores"), /^Of the 150 entries that are truly best, the ranking finds \d+/);
  await page.getByText("these values are made up").waitFor();
  await assertAccessible(page);
  assert.equal((await openTrial(page)).traits, undefined);
});

browserTest("the site on show outlasts a change of trait and goes into the report, and the trial opens on its harvest", async ({ page, visit }) => {
  const { book } = await grown(page, visit, 3);
  const rust = (line, row) => `${line},${row ? (line.startsWith("Site 1") ? "" : (5 + noise(row)).toFixed(2)) : "rust"}`;
  await load(page, book().split("\n").map(rust).join("\n"));
  await names(page).first().waitFor();
  const [trait, site] = ["Trait", "Site"].map((name) => page.getByRole("combobox", { name, exact: true }));
  await site.selectOption("Site 2");
  await trait.selectOption("rust");
  await eventually(() => site.locator("option").count(), 3);
  await hasText(site.locator("option:checked"), "Site 2");
  await names(page).first().waitFor();
  assert.match(await saved(page, "Analysis report"), /<h2>The highest entries at Site 2</);
  const { text } = await savedFile(page);
  await screen(page, "Library");
  await pickFile(page, "Oats.twinplot.json", text);
  await names(page).first().waitFor();
});
