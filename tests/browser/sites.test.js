// Several sites as one design: sharing entries out, comparing plans, and the combined figures.

import assert from "node:assert/strict";
import { button, dialog, native, openLayout, openTrial, pickFile } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

// Seed for two plots or three, at 50 g each.
const LIST = `entry,family,stock\n${Array.from({ length: 120 }, (_, line) => `L${line},F${line % 4},${100 + 50 * (line % 2)}`).join("\n")}`;
const SITES = "site,rows,columns\nNorth,8,10\nSouth,6,10\nHill,6,10\nCoast,6,10\n";

const rowsOf = (book) => book.trim().split(/\r?\n/).slice(1).map((line) => line.split(","));
const together = (page) => page.getByRole("region", { name: "The sites together" });

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function combinedVariance(page) {
  return Number(await page.locator(".combined-figures:not(.stale) dd").first().innerText());
}

async function shareOut(page, visit) {
  await visit("#/field");
  await pickFile(page, "Wheat.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
  await type(page, "Grams of seed for one plot", 50);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Load sites…").click()]);
  await chooser.setFiles({ name: "sites.csv", mimeType: "text/csv", buffer: Buffer.from(SITES) });
  await hasText(page.locator(".finish .callout.error"), /there is seed for only 0/);
  await button(page, "Fill the fields, as the seed allows").click();
  await hasText(page.locator(".finish b"), "260 plots at 4 sites");
  assert.equal(await page.getByLabel("Percentage with two plots").inputValue(), "20");
}

browserTest("a list with short stocks is shared out among its sites, and exported within its seed", async ({ page, visit }) => {
  await shareOut(page, visit);
  await page.getByText("Families and site restrictions").click();
  await page.getByLabel("An entry or a family", { exact: true }).fill("F2");
  await page.getByLabel("Where it goes").selectOption("is kept from");
  await page.getByLabel("The site of the restriction").selectOption("Hill");
  await button(page, "Add the restriction").click();
  await page.getByText("See who goes where").click();
  await hasText(page.locator("#overview-summary"), /Plots in all\s+Entries\s+2 plots\s+100\s+3 plots\s+20\s[^]*Seed used\s+13,000 g\s+Seed left\s+2,000 g/);
  await assertAccessible(page);
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();

  const book = (await downloaded(page, () => button(page, "Field book, CSV").click())).text;
  const plots = rowsOf(book).map((cells) => ({ site: cells[0], line: Number(cells[7].slice(1)) }));
  const count = (has) => plots.filter(has).length;
  assert.deepEqual(["North", "South", "Hill", "Coast"].map((name) => count(({ site }) => site === name)), [80, 60, 60, 60]);
  assert.equal(count(({ site, line }) => site === "Hill" && line % 4 === 2), 0);
  for (let entry = 0; entry < 120; entry++) assert.ok([2, 2 + (entry % 2)].includes(count(({ line }) => line === entry)), `L${entry}`);

  await page.getByText("Combined figures").click();
  for (const interaction of [0.5, 2]) {
    await type(page, "G×E variance, γ", interaction);
    const { mean_variance: mean } = JSON.parse(native(`evaluate - --combined --interaction ${interaction} --json`, book));
    await eventually(() => combinedVariance(page), Number(mean.toFixed(4)));
  }
  await together(page).getByText("See who goes where").click();
  await assertAccessible(page);
  const table = rowsOf((await downloaded(page, () => button(page, "CSV of entries by sites").click())).text);
  assert.deepEqual(table.map((row) => Number(row[3])), table.map((_, entry) => count(({ site, line }) => site === "Hill" && line === entry)));
  await button(page, "Labels and more…").click();
  const report = await downloaded(page, () => button(page.getByRole("group", { name: "Design report", exact: true }), "HTML").click());
  assert.match(report.text, /G×E variance of 0\.5, average variance over sites: \d[^]*to spread each value of “family”/);
});

browserTest("a compared plan can be taken, and gives the variance that it promised", PHONE, async ({ page, visit }) => {
  await shareOut(page, visit);
  await page.getByText("Compare plans:").click();
  const plan = page.getByRole("row", { name: /^2 sites of/ });
  await hasText(plan.locator("td").first(), /^\d\.\d{3}$/);
  const promised = Number(await plan.locator("td").first().innerText());
  await page.locator(".plans .chart svg").waitFor();
  await assertAccessible(page);
  await plan.getByRole("button").tap();
  await hasText(page.locator(".finish b"), /at 2 sites$/);
  await button(page, "Go back").tap();
  await hasText(page.locator(".finish b"), "260 plots at 4 sites");
  await plan.getByRole("button").tap();
  await button(page, "Randomise and map").tap();
  await page.getByText("Combined figures").tap();
  assert.ok(Math.abs((await combinedVariance(page)) - promised) < 0.001);
  assert.equal((await openTrial(page)).plan.sharing.coverage, "fill");
});

browserTest("a loaded layout has combined figures, or names the site that is not linked", async ({ page, visit }) => {
  const layout = (third) => `site,block,entry\n${["A,1,x", "A,1,y", "B,1,x", "B,1,y", `C,1,${third}`, "C,1,w"].join("\n")}`;
  await visit();
  await openLayout(page, "Apart", layout("z"));
  await page.getByRole("link", { name: "Field", exact: true }).click();
  await page.getByText("Combined figures").click();
  await hasText(together(page), /No entry links C to A and B\./);
  await openLayout(page, "Linked", layout("x"));
  await page.getByRole("link", { name: "Field", exact: true }).click();
  await page.getByText("Combined figures").click();
  // The three differences have variances of 1.5, 3 and 4.5.
  await eventually(() => combinedVariance(page), 3);
});

browserTest("each site's size is typed in the table, and one that is typed as proposed is held", PHONE, async ({ page, visit }) => {
  await visit("#/field");
  await pickFile(page, "Barley.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
  await type(page, "Number of sites", 3);
  const size = (site) => Promise.all(["Rows", "Columns"].map((side) => page.getByLabel(`${side} of site ${site}`).inputValue()));
  const proposed = await size(3);
  await type(page, "Rows of site 1", 20);
  await type(page, "Columns of site 1", 10);
  await type(page, "Rows of site 2", proposed[0]);
  await type(page, "Entries with two plots, u", 2);
  assert.deepEqual([await size(1), await size(2)], [["20", "10"], proposed]);
  assert.notDeepEqual(await size(3), proposed);
  await assertAccessible(page);
  await button(page, "Randomise and map").tap();
  await hasText(page.locator("#field-summary"), /on 20 rows × 10 columns/);
});
