// Takes the guides' pictures from the built site, by doing what the guides say.

import { readFile } from "node:fs/promises";
import { launch } from "./chromium.js";
import { serve } from "./static-server.js";

/** @typedef {import("playwright-core").Locator} Locator */

const [browser, site] = await Promise.all([launch(), serve(process.env.TWINPLOT_DIST ?? "dist")]);
const page = await browser.newPage({ viewport: { width: 1280, height: 760 }, serviceWorkers: "block", reducedMotion: "reduce" });

/** @param {string} name */
const button = (name) => page.getByRole("button", { name, exact: true });
/** @param {string} name */
const region = (name) => page.getByRole("region", { name, exact: true });
/** @param {number} key */
const noise = (key) => (Math.abs(Math.sin(12.9898 * key) * 43_758.5453) % 1) - 0.5;

/**
 * @param {Record<string, string | number>} values By their labels.
 * @param {Locator} [scope]
 */
async function type(values, scope = page.locator("body")) {
  for (const [label, value] of Object.entries(values)) {
    await scope.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press("Tab");
  }
}

/**
 * @param {string} name
 * @param {Locator} [part] Without it, the top of the page.
 */
async function picture(name, part) {
  await page.locator(".stale:visible, progress:visible").first().waitFor({ state: "hidden" });
  await page.evaluate(() => (/** @type {HTMLElement} */ (document.activeElement).blur(), scrollTo(0, 0)));
  await page.mouse.move(0, 0);
  await page.waitForTimeout(1_500);
  const style = `.notices { display: none; } ${part ? ".bar, .finish { position: static; }" : ""}`;
  await (part ?? page).screenshot({ path: `docs/guides/pictures/${name}.png`, style });
}

/**
 * @param {string} label That of the button that asks for the file.
 * @param {string} name
 * @param {string[]} rows
 */
async function load(label, name, rows) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(label).click()]);
  await chooser.setFiles({ name, mimeType: "text/csv", buffer: Buffer.from(rows.join("\n")) });
}

async function sampleList() {
  await page.getByRole("banner").getByRole("button", { name: "Open" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Use a sample list" }).click();
  await type({ "Trial name": "Oats 2027", "Randomisation number": 2027 });
}

// Made-up lines: 15 sisters a cross, with 150 markers, of which the first 30 make the yield.
const LINES = Array.from({ length: 120 }, (_, line) => `TP-${String(line + 1).padStart(3, "0")}`);
/** @param {number} line */
const markers = (line) => Array.from({ length: 150 }, (_, marker) => {
  const parent = Math.floor(line / 15) + Number(noise(150 * line + marker) > 0);
  return 2 * Number(noise(1e5 + 150 * parent + marker) > 0);
});

/**
 * A row of the harvest sheet, filled in.
 * @param {string} row
 * @param {number} plot
 */
function harvested(row, plot) {
  const cells = row.split(",").slice(0, 9);
  const line = LINES.indexOf(cells[7]);
  const merit = line < 0 ? 0.3 : 0.09 * markers(line).slice(0, 30).reduce((sum, dose, marker) => sum + (dose - 1) * (marker % 2 ? 1 : -1), 0);
  const patch = Array.from({ length: 16 }, (_, near) => noise(50 * (Number(cells[4]) + (near % 4)) + Number(cells[5]) + Math.floor(near / 4) + 0.6));
  const soil = 0.4 * patch.reduce((sum, part) => sum + part);
  const values = [7 + merit + soil + 0.7 * noise(plot + 0.1), 100 + 24 * noise(line + 0.2) + 6 * noise(plot + 0.3), 4 + 5 * noise(line + 0.4) + 1.5 * noise(plot + 0.5)];
  return [...cells, ...values.map((value) => value.toFixed(2))].join(",");
}

await page.goto(`${site.url}#/design?u=13&b=6&k=10`);
await page.getByText("optimal", { exact: true }).first().waitFor();
await picture("editor");

await sampleList();
await type({ "Number of sites": 3 });
for (const [index, [name, rows, columns]] of [["Coast", 12, 12], ["Valley", 10, 12], ["Hill", 8, 10]].entries()) {
  await type({ [`Name of site ${index + 1}`]: name, [`Rows of site ${index + 1}`]: rows, [`Columns of site ${index + 1}`]: columns });
}
await page.getByLabel("Fill the fields, as the seed allows").check();
await picture("sites", region("Sites"));
await button("Cancel").click();
await button("Discard it").click();

await sampleList();
await type({ Rows: 12, Columns: 15 });
await picture("set-up");
await button("Randomise and map").click();
await page.getByRole("application").waitFor();
await picture("map");

await button("Replace an entry…").click();
await type({ "Entry that goes": "TP-017", "Sown instead": "TP-121" });
await picture("replace", page.locator("dialog[open]"));
await page.keyboard.press("Escape");
await button("Change entries, sites or blocks").click();
await type({ "Number of sites": 2 });
await picture("revision", region("Sites"));
await button("Cancel").click();
await button("Discard it").click();

await button("Name the traits").click();
for (const title of ["yield (t/ha)", "height (cm)", "rust"]) {
  await page.getByLabel("A trait to record").fill(title);
  await page.keyboard.press("Enter");
}
await page.getByRole("group", { name: "rust" }).getByLabel("Lower is better").check();
await page.getByRole("link", { name: "Harvest", exact: true }).click();
const [download] = await Promise.all([page.waitForEvent("download"), button("Harvest sheet, CSV").click()]);
const [header, ...plots] = (await readFile(await download.path(), "utf8")).trim().split("\n");
await load("Load a harvest…", "Oats.csv", [header, ...plots.map(harvested)]);
await page.locator(".ranking tbody th").first().waitFor();
await picture("ranking");
await picture("field-maps", page.locator(".harvest-maps"));

await load("Load markers…", "Markers.csv", [`line,${markers(0).map((_, marker) => `m${marker}`)}`, ...LINES.map((name, line) => `${name},${markers(line)}`)]);
await region("What kinship changed").waitFor();
await picture("kinship", region("Kinship"));
await picture("kinship-gain", region("What kinship changed"));

await button("Select lines").click();
await type({ "Lines to keep": 24, "At most from one family": 5 });
await type({ Weight: 0.5 }, region("Rules").getByRole("group", { name: "rust" }));
await type({ "At most": 108 }, region("Rules").getByRole("group", { name: "height" }));
await picture("selection");
await picture("selection-pictures", page.locator(".three-pictures"));

await Promise.all([browser.close(), site.stop()]);
