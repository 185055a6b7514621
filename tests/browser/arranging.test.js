// Arranging for the field: the set-up's ground and model, the map's layers, and the audit.

import assert from "node:assert/strict";
import { computeWorker } from "../../scripts/compute.js";
import { button, dialog, native, openTrial, pickFile } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const LIST = `entry\n${Array.from({ length: 90 }, (_, line) => `L${line + 1}`).join("\n")}`;

const map = (page) => page.getByRole("application");
const fieldBook = async (page) => (await downloaded(page, () => button(page, "Field book, CSV").click())).text;
const rowsOf = (book) => book.trim().split(/\r?\n/).slice(1).map((line) => line.split(","));

async function fieldVariance(page) {
  await page.locator(".model-figures > .stack:not(.stale) #field-variance").waitFor();
  return Number(await page.locator("#field-variance").innerText());
}

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function setUp(page, visit) {
  await visit("#/field");
  await pickFile(page, "Oats.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
  await type(page, "Randomisation number", 7);
}

async function mapIt(page) {
  await button(page, "Randomise and map").click();
  await map(page).waitFor();
}

async function openGround(page, rows, columns) {
  await type(page, "Rows", rows);
  await type(page, "Columns", columns);
  await page.getByText("Irregular ground, guards and fillers").click();
}

browserTest("a list becomes an arranged L-shaped field with a border, and its exports agree with the map", async ({ page, visit }) => {
  await setUp(page, visit);
  await openGround(page, 14, 16);
  const ground = page.getByRole("group", { name: "The ground" });
  await ground.scrollIntoViewIfNeeded();
  const box = await ground.boundingBox();
  const position = (row, column) => ({ x: ((column - 0.5) * box.width) / 16, y: ((row - 0.5) * box.height) / 14 });
  await ground.dragTo(ground, { sourcePosition: position(1, 9), targetPosition: position(7, 16) });
  await type(page, "Border, plots deep", 1);
  await type(page, "Variety of guards and fillers", "Alder");
  await page.getByLabel("Spread 4 fillers over the blocks").check();
  await assertAccessible(page);
  await mapIt(page);
  await hasText(page.locator("#field-summary"), /^112 plots in \d+ blocks, with 56 guards, on 14 rows × 16 columns.* arranged for the field\.$/);
  await page.getByText("Where the replicated entries lie").click();
  await hasText(page.locator(".model-figures"), /An entry’s plots are at least \d+ rows or columns apart/);

  const book = await fieldBook(page);
  const plots = rowsOf(book).map(([, plot, , row, column, , , entry]) => ({ plot, row: Number(row), column: Number(column), entry }));
  const isInside = ({ row, column }) => row >= 2 && row <= 13 && column >= 2 && column <= (row <= 8 ? 7 : 15);
  assert.ok(plots.every(isInside));
  assert.equal(new Set(plots.map(({ row, column }) => `${row} ${column}`)).size, 112);
  assert.equal(plots.filter(({ entry }) => entry === "Alder").length, 4);

  for (const { plot, row, column, entry } of plots.filter((_, index) => index % 20 === 0)) {
    await page.getByLabel("Find an entry or a plot").fill(plot);
    await hasText(page.locator("#plot-details"), new RegExp(`^${entry} Plot ${plot}, row ${row}, column ${column},`));
  }
  const { field } = JSON.parse(native("evaluate - --model default --json", book));
  assert.equal(await fieldVariance(page), Number(field.mean_variance.toFixed(4)));

  await button(page, "Labels and more…").click();
  const file = (group, name) => downloaded(page, () => button(page.getByRole("group", { name: group, exact: true }), name).click());
  const svg = (await file("Map", "SVG")).text;
  const drawn = [...svg.matchAll(/data-plot="(\d+)" data-row="(\d+)" data-column="(\d+)">.*>([^<]+)<\/tspan>/g)].map((found) => found.slice(1).join());
  assert.deepEqual(drawn.sort(), plots.map((plot) => Object.values(plot).join()).sort());
  assert.deepEqual(["guard", "unusable"].map((name) => svg.split(`class="${name}"`).length - 1), [56, 56]);
  assert.match(svg, />Guard<\/text>.*>Unusable ground</);
  assert.match((await file("Design report", "HTML")).text, /Guard plots \(Alder\).*arranged the plots within their blocks[^]*nlme::lme[^]*asreml::asreml/);
});

browserTest("the page arranges as the command line does, and lower than plain randomisation", async ({ page, visit }) => {
  await setUp(page, visit);
  await page.getByLabel("Strong stripes").check();
  await mapIt(page);
  assert.deepEqual(rowsOf(await fieldBook(page)), rowsOf(native("fieldbook - --name Oats --seed 7 --model digger", LIST)));
  await page.getByText("Against plain randomisation").click();
  await hasText(page.locator(".gains tbody"), /^This model\s+\d+\.\d% lower\s+A weak trend.*\s+This model, random entries/);
  const arranged = await fieldVariance(page);
  const blockFigures = await page.locator(".site-figures .lead").innerText();

  await button(page, "Randomise only, with no arranging").click();
  await button(page, "Change the layout").click();
  await hasText(page.locator("#field-summary"), /Randomised with number 7\.$/);
  await eventually(async () => (await fieldVariance(page)) > 1.05 * arranged, true);
  await button(page, "Arrange for the field").click();
  await eventually(() => fieldVariance(page), arranged);
  assert.equal(await page.locator(".site-figures .lead").innerText(), blockFigures);
});

browserTest("a plot in hand shows what each swap would do, and the swap does it", async ({ page, visit }) => {
  await setUp(page, visit);
  await mapIt(page);
  const before = await fieldVariance(page);
  await page.getByLabel("Show where comparisons are weakest").check();
  await hasText(page.locator("#layer-key"), /^The darker a plot, the weaker/);

  const entries = rowsOf(await fieldBook(page)).map((plot) => plot[7]);
  const plotOf = (copies) => 1 + entries.findIndex((entry) => entries.filter((other) => other === entry).length === copies);
  await page.getByLabel("Find an entry or a plot").fill(String(plotOf(2)));
  await button(page, /^Swap plot/).click();
  await hasText(page.locator("#layer-key"), /a swap with a teal plot is a gain/);
  await page.getByLabel("Find an entry or a plot").fill(String(plotOf(1)));
  await hasText(page.locator("#plot-details"), /would be \d\.\d+% higher/);
  const promised = Number((await page.locator("#plot-details").innerText()).match(/([\d.]+)% higher/)[1]);
  await map(page).press("Enter");
  await button(page, "Change the layout").click();
  await eventually(async () => Math.abs(100 * ((await fieldVariance(page)) / before - 1) - promised) < (promised < 1 ? 0.01 : 0.06), true);
});

browserTest("a long arranging can be stopped, and keeps the best so far", async ({ page, visit }) => {
  await setUp(page, visit);
  await mapIt(page);
  await page.getByText("Model: A usual field").click();
  await page.getByText("Numbers and options").click();
  await type(page, "Correlation from row to row", 2);
  await page.getByText("rho_row must be a correlation from -0.99 to 0.99, not “2”.").waitFor();
  await type(page, "Correlation from row to row", 0.7);
  await page.getByLabel("Effort").selectOption({ index: 2 });
  await button(page, "Arrange for the field").click();
  await page.locator('progress[aria-label="Arranging"][value]').waitFor();
  await button(page, "Stop, and keep the best so far").click();
  await page.getByText("The best arrangement so far is kept.").waitFor();
  const { rules, stopped } = (await openTrial(page)).sites[0].field.arranged;
  assert.deepEqual([stopped, rules.effort, rules.model.split(",")[1]], [true, "thorough", "rho_row=0.7"]);
});

browserTest("a grid gives the ground on a phone, where the keyboard paints it too", PHONE, async ({ page, visit }) => {
  await setUp(page, visit);
  await openGround(page, 11, 11);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Load a grid…").tap()]);
  await chooser.setFiles({ name: "ground.txt", mimeType: "text/plain", buffer: Buffer.from(`${"..........\n".repeat(11)}.......xxx\n`) });
  await page.getByText("The grid is read as 12 rows × 10 columns, with 3 plots that cannot be used.").waitFor();
  for (const key of ["Enter", "ArrowRight", "Enter"]) await page.getByRole("group", { name: "The ground" }).press(key);
  await mapIt(page);
  await type(page, "Plot length, m", 4);
  await type(page, "Plot width, m", "1,5");
  await assertAccessible(page);
  const trial = await openTrial(page);
  assert.deepEqual(trial.plan.sites[0].terrain.unusable, [[1, 1], [1, 2], [12, 8], [12, 9], [12, 10]]);
  assert.deepEqual(trial.plot_size, { length: 4, width: 1.5 });
});

browserTest("a book with no block column opens at once, and its audit says what arranging would gain", async ({ page, visit }) => {
  const plots = Array.from({ length: 48 }, (_, plot) => `${plot + 1},G${plot < 24 ? plot >> 1 : plot},${1 + (plot >> 3)},${1 + (plot % 8)}`);
  await visit();
  await pickFile(page, "digger.csv", `UNIT,ID,ROW,RANGE\n${plots.join("\n")}`);
  await button(page, "Open this layout").click();
  await hasText(page.locator("#audit-field"), /arranging the plots within their blocks would lower the average variance by \d/);
});

browserTest("wasm and native code give the same field variances, to the last bit", async ({ page, site }) => {
  await page.goto(`${site.url}icon.svg`);
  const worker = await computeWorker(page, "engines");
  const plots = Array.from({ length: 60 }, (_, plot) => plot % 40);
  const cells = plots.map((_, plot) => [1 + Math.floor(plot / 6), 1 + (plot % 6)]);
  const design = { entries: Array.from({ length: 40 }, (_, entry) => `E${entry}`), blocks: [{ name: "1", plots }] };
  const layout = `row,column,entry\n${plots.map((entry, plot) => `${cells[plot]},E${entry}`).join("\n")}`;
  const { mean_variance: mean, mv } = JSON.parse(native("evaluate - --json --model brien,rho_row=-0.3", layout)).field;
  const { answer } = await worker.run("field variances", [{ design, cells: [cells] }, "brien,rho_row=-0.3"]);
  assert.deepEqual([answer.Ok.mean, answer.Ok.worst], [mean, mv]);
});
