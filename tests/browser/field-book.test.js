// The field book on the screen, its names and orders, and changes that must move nothing else.

import assert from "node:assert/strict";
import { button, dialog, openTrial, pickFile } from "./files.js";
import { assertAccessible, browserTest, downloaded, eventually, hasText, PHONE } from "./harness.js";

const map = (page) => page.getByRole("application");
const rows = (page) => page.locator(".book tbody tr");
const extent = (page) => map(page).evaluate((it) => it.firstElementChild.offsetWidth);

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function setUp(page, visit, entries, fieldRows, columns) {
  await visit();
  await pickFile(page, "Oats.csv", `name\n${Array.from({ length: entries }, (_, line) => `OT${1000 + line}`).join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await type(page, "Rows", fieldRows);
  await type(page, "Columns", columns);
}

async function mapIt(page) {
  await button(page, "Randomise and map").click();
  await map(page).waitFor();
}

async function fieldBook(page) {
  return (await downloaded(page, () => button(page, "Field book, CSV").click())).text.trim().split(/\r?\n/).map((line) => line.split(","));
}

browserTest("spare plots get twins, the table is the field book, and bare ground is at the end", async ({ page, visit }) => {
  await setUp(page, visit, 384, 20, 25);
  assert.ok(await page.getByLabel("Give two plots to 39 more entries").isChecked());
  await mapIt(page);
  await hasText(page.locator(".site-figures"), /Average variance\s+1\.9[67]/);
  const book = await fieldBook(page);
  const shown = (line) => new RegExp(`^${line[1]}\\s+${line[7]}\\s+${line[3]}\\s+${line[4]}\\s+${line[5]}$`);
  await hasText(rows(page).first(), shown(book[1]));
  await page.getByRole("group", { name: "Field book" }).evaluate((it) => it.scrollTo(0, 1e6));
  await hasText(rows(page).last(), shown(book[500]));
  await rows(page).last().click();
  await hasText(page.locator("#plot-details"), /Plot 500,/);
  await page.getByLabel("Find an entry or a plot").fill(book[7][7]);
  await eventually(() => rows(page).count(), book.filter((line) => line[7] === book[7][7]).length);
  await assertAccessible(page);

  await button(page, "Change entries, sites or blocks").click();
  await page.getByLabel("Leave the ground empty, at the field’s end").check();
  await button(page, "Randomise and map").click();
  await button(page, "Change the layout").click();
  const [, ...plots] = await fieldBook(page);
  assert.deepEqual([plots.length, plots.filter((line) => line[3] <= 18).length], [461, 450]);
});

browserTest("a long field fills its card, names can be chosen, and Ctrl+P prints the map alone", async ({ page, visit }) => {
  await setUp(page, visit, 600, 60, 12);
  await mapIt(page);
  const box = await map(page).boundingBox();
  assert.ok((await extent(page)) > box.width - 5 && box.height > 60 * 14);
  const written = async (labels) => {
    await page.evaluate(() => {
      window.written = [];
      CanvasRenderingContext2D.prototype.fillText = (text) => window.written.push(text);
    });
    await page.getByLabel("Show", { exact: false }).and(page.locator("select")).selectOption(labels);
    await eventually(() => page.evaluate(() => window.written.length >= 720), true);
    return page.evaluate(() => [window.written.includes("720"), window.written.includes("OT1000")]);
  };
  assert.deepEqual([await written("numbers"), await written("names")], [[true, false], [false, true]]);

  await page.keyboard.press("Control+p");
  const pages = await page.locator("#print-frame").getAttribute("srcdoc");
  assert.ok(pages.includes("OT1599") && !pages.includes("<button"));
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator("button:visible, input:visible, select:visible").count(), 0);
  assert.ok(await page.locator("canvas").first().isVisible());
});

browserTest("two fingers zoom the map", PHONE, async ({ page, context, visit }) => {
  await setUp(page, visit, 384, 20, 25);
  await mapIt(page);
  const before = await extent(page);
  const box = await map(page).boundingBox();
  const session = await context.newCDPSession(page);
  const touch = (type, apart) => session.send("Input.dispatchTouchEvent", { type, touchPoints: apart ? [-1, 1].map((side) => ({ x: 200 + side * apart, y: box.y + 100 })) : [] });
  await touch("touchStart", 40);
  for (const apart of [60, 80, 100, 120]) await touch("touchMove", apart);
  await touch("touchEnd");
  await eventually(async () => (await extent(page)) > 2.5 * before, true);
  assert.equal(await page.evaluate(() => visualViewport.scale), 1);
  await assertAccessible(page);
});

browserTest("plots take the user's names and harvest order, and a harvest is joined on those names", async ({ page, visit }) => {
  await setUp(page, visit, 40, 5, 10);
  await mapIt(page);
  await page.getByText("Plot names").click();
  await type(page, "Template", "27 {plot}");
  await hasText(page.getByRole("alert"), /“27 {plot}” cannot be used/);
  await type(page, "Template", "27-{plot:4}");
  await hasText(page.locator("#first-plot"), /^The first plot is 27-0001\./);
  await page.getByLabel("Find an entry or a plot").fill("27-0012");
  await hasText(page.locator("#plot-details"), /Plot 12,/);
  await page.getByText("Harvest order").click();
  await page.getByLabel("Harvest in another order").check();
  await assertAccessible(page);
  const [header, ...plots] = await fieldBook(page);
  assert.deepEqual([header.at(-1), plots[1][2], plots[1].at(-1)], ["harvest_order", "27-0002", "10"]);

  await page.getByRole("link", { name: "Harvest", exact: true }).click();
  const values = `plot_name,yield\n${plots.map((line) => `${line[2]},${Number(line[8]) + (line[1] % 3) / 10}`).join("\n")}`;
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Load a harvest…").click()]);
  await chooser.setFiles({ name: "values.csv", mimeType: "text/csv", buffer: Buffer.from(values) });
  await hasText(page.locator(".ranking tbody th").first(), "OT1039");
  assert.deepEqual(await page.locator(".bar nav .done").allInnerTexts(), ["Design", "Field", "Harvest"]);
});

browserTest("a replaced entry moves nothing else, and nor does a site that is added", async ({ page, visit }) => {
  await setUp(page, visit, 100, 10, 12);
  await type(page, "Number of sites", 2);
  await mapIt(page);
  const before = (await openTrial(page)).sites;
  await page.getByLabel("Find an entry or a plot").fill("OT1007");
  await button(page, "Replace its entry…").click();
  await button(page, "Replace").click();
  await hasText(dialog(page).getByRole("alert"), "Give the name of what is sown instead.");
  await assertAccessible(page);
  await page.getByLabel("Sown instead").fill("Reserve");
  await page.keyboard.press("Enter");
  await page.getByText(/At Site 1, “Reserve” has plots? \d+.* At Site 2.*No other plot there has changed\./).waitFor();
  await hasText(rows(page).first(), /Reserve/);
  const plots = ({ design, field }) => JSON.stringify([design, field.cells, field.numbers]);
  const replaced = before.map((site) => plots(site).replace("OT1007", "Reserve"));
  assert.deepEqual((await openTrial(page)).sites.map(plots), replaced);

  await button(page, "Change entries, sites or blocks").click();
  await type(page, "Number of sites", 3);
  await mapIt(page);
  await page.getByText("No plot has moved at Site 1 and Site 2.").waitFor();
  assert.deepEqual((await openTrial(page)).sites.slice(0, 2).map(plots), replaced);
});
