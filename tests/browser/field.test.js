// The Field screen, from a list to the files that leave it.

import assert from "node:assert/strict";
import { button, dialog, pickFile } from "./files.js";
import { assertAccessible, browserTest, downloaded, eventually, hasText, PHONE } from "./harness.js";

const map = (page) => page.getByRole("application");
const details = (page) => page.locator("#plot-details");
const variance = (page) => page.locator(".site-figures div.field", { hasText: "Average variance" }).locator("dd");

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

// The rows of a CSV file, as objects.
function rows(text) {
  const cells = (line) => [...line.matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)].map((cell) => cell[1]?.replaceAll('""', '"') ?? cell[2]);
  const [header, ...lines] = text.trim().split(/\r?\n/).map(cells);
  return lines.map((line) => Object.fromEntries(header.map((name, index) => [name, line[index]])));
}

async function fieldBook(page) {
  return rows((await downloaded(page, () => button(page, "Field book, CSV").click())).text);
}

async function upload(page, name, text) {
  await pickFile(page, name, text);
  await dialog(page).locator(".actions .primary").click();
}

async function mapIt(page) {
  await button(page, "Randomise and map").click();
  await map(page).waitFor();
}

async function sample(page, visit) {
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await type(page, "Randomisation number", 7);
}

async function more(page, destination, label) {
  return downloaded(page, () => page.getByRole("group", { name: destination, exact: true }).getByRole("button", { name: label }).click());
}

browserTest("a list of four sites becomes one field book in three clicks", async ({ page, visit }) => {
  const listed = [..."ABCD"].flatMap((site, at) =>
    Array.from({ length: 90 }, (_, line) => ({ site, number: 500 - line, name: `L;${line}`, plots: line % 4 === at || line < at ? 2 : 1 })),
  );
  await visit("#/field");
  await upload(page, "oats 27.csv", `\ufeffLOCATION,ENTRY,NAME,REPS\r\n${listed.map((row) => Object.values(row).join()).join("\r\n")}`);
  await mapIt(page);
  const book = await fieldBook(page);

  assert.equal(book.length, listed.reduce((sum, row) => sum + row.plots, 0));
  for (const { site, number, name, plots } of listed) {
    const numbers = book.filter((plot) => plot.site === site && plot.entry === name).map((plot) => plot.entry_number);
    assert.deepEqual(numbers, Array(plots).fill(String(number)));
  }
  assert.equal(new Set(book.map((plot) => plot.plot_name)).size, book.length);
  assert.equal(new Set(book.map((plot) => [plot.site, plot.row, plot.column].join())).size, book.length);
  assert.equal(book[0].plot_name, "oats_27_A_1");

  await page.getByRole("region", { name: "All sites" }).getByRole("button", { name: "C" }).click();
  for (const { plot, row, column, block, entry } of book.filter(({ site, plot }) => site === "C" && plot % 25 === 0)) {
    await page.getByLabel("Find an entry or a plot").fill(plot);
    await hasText(details(page), new RegExp(`^${entry} Plot ${plot}, row ${row}, column ${column}, block ${block}\\.`));
  }
  await hasText(page.locator(".all-sites tbody tr").last(), /\d\.\d{4}/);
  await assertAccessible(page);
});

browserTest("a field that is too small offers one that fits, and spare plots can be filled", async ({ page, visit }) => {
  await sample(page, visit);
  await page.getByLabel("Randomise within blocks").check();
  await type(page, "Rows", 8);
  await hasText(page.locator(".finish .callout.error"), /A field of 8 rows × 14 columns has 112 plots/);
  await assertAccessible(page);
  await button(page, "Use 12 rows × 14 columns").click();
  await type(page, "Columns", 15);
  await page.getByRole("radio", { name: /12 blocks.*One row each/ }).check();
  await page.getByRole("radio", { name: /Spread 12 fillers/ }).check();
  const chosen = page.locator(".ground-card:has(:checked) .variance");
  await hasText(chosen, /Average variance \d\.\d{3}/);
  const promised = Number((await chosen.innerText()).split(" ").at(-1));
  await assertAccessible(page);
  await mapIt(page);
  await eventually(async () => Math.abs(parseFloat(await variance(page).innerText()) - promised) < 0.001, true);

  const book = await fieldBook(page);
  assert.equal(book.length, 180);
  assert.equal(new Set(book.filter((plot) => plot.type === "filler").map((plot) => plot.block)).size, 12);
  assert.ok(book.every((plot) => plot.block === plot.row));
});

browserTest("ticks in the list decide the checks and who has two plots", async ({ page, visit }) => {
  await sample(page, visit);
  await page.getByRole("radio", { name: "Those ticked in the list" }).check();
  await page.getByLabel("two plots for TP-002").check();
  await page.getByLabel("TP-003 is a check").check();
  await type(page, "Plots of TP-003", 2);
  await type(page, "Blocks, b", 4);
  await page.getByRole("link", { name: "Design", exact: true }).click();
  await page.getByRole("link", { name: "Field", exact: true }).click();
  await mapIt(page);
  const book = await fieldBook(page);
  const plots = (name) => book.filter((plot) => plot.entry === name).map((plot) => plot.type);
  assert.deepEqual(["TP-001", "TP-002", "TP-003"].map(plots), [["test"], ["test", "test"], Array(8).fill("check")]);
});

browserTest("a swap by keyboard updates the figures, asks after an export, and can be undone", async ({ page, visit }) => {
  await visit("#/field");
  await type(page, "Randomisation number", 3);
  await mapIt(page);
  const [before, figure] = [await fieldBook(page), await variance(page).innerText()];
  const twin = before.find((plot) => plot.rep === "2");
  const mate = before.find((plot) => plot.entry === twin.entry);
  const single = before.find((plot) => plot.block === mate.block && Number(plot.entry) > 13);

  await page.getByLabel("Find an entry or a plot").fill(twin.entry);
  await hasText(details(page), new RegExp(`Its other plot is ${twin.plot}\\.`));
  await page.keyboard.press("Enter");
  await map(page).press("Enter");
  for (const [line, less, more] of [["row", "ArrowUp", "ArrowDown"], ["column", "ArrowLeft", "ArrowRight"]]) {
    for (let step = Math.abs(single[line] - twin[line]); step > 0; step--) await page.keyboard.press(+single[line] < +twin[line] ? less : more);
  }
  await page.keyboard.press("Enter");
  await button(page, "Change the layout").click();
  await hasText(page.locator(".site-figures .callout"), /raised the average variance/);
  await hasText(page.locator("#field-summary"), /number 3, then changed by hand/);
  const swapped = await fieldBook(page);
  assert.deepEqual([twin, single].map(({ plot }) => swapped[plot - 1].entry), [single.entry, twin.entry]);

  await page.getByRole("button", { name: /^Undo/ }).click();
  await button(page, "Change the layout").click();
  await hasText(variance(page), figure);
  assert.deepEqual(await fieldBook(page), before);
});

browserTest("a seed brings its layout back, and numbering moves no entry", async ({ page, visit }) => {
  await sample(page, visit);
  await mapIt(page);
  const first = await fieldBook(page);
  await button(page, "Randomise again").click();
  await button(page, "Change the layout").click();
  await eventually(async () => (await page.locator("#field-summary").innerText()).includes("number 7 "), false);
  await type(page, "Randomisation number", 7);
  await hasText(page.locator("#field-summary"), /number 7 and arranged/);
  await page.getByLabel("Start at").selectOption("bottom right");
  await page.getByLabel("By block").check();
  const renumbered = await fieldBook(page);
  const ground = (book) => book.map(({ row, column, entry }) => [row, column, entry].join()).sort();
  assert.deepEqual(ground(renumbered), ground(first));
  assert.deepEqual([renumbered[0].plot, renumbered[0].row, renumbered[0].column, renumbered[0].block], ["101", "12", "14", "1"]);
});

browserTest("a change to the set-up asks about an exported layout, and is one undo step", async ({ page, visit }) => {
  await sample(page, visit);
  await mapIt(page);
  await fieldBook(page);
  await button(page, "Change entries, sites or blocks").click();
  await type(page, "Number of sites", 2);
  await type(page, "Randomisation number", 8);
  await button(page, "Randomise and map").click();
  await hasText(dialog(page), /The plots of “Site 1” will no longer match the field book that was exported/);
  await button(page, "Change the layout").click();
  await hasText(page.getByRole("region", { name: "All sites" }), /Site 2\s+168\s+120\s+24\s/);
  await page.getByText("See who goes where").click();
  await hasText(page.locator("#overview-summary"), /Replicated at\s+Entries\s+no site\s+72\s+1 site\s+48\s/);
  await page.getByRole("button", { name: /^Undo/ }).click();
  await page.getByRole("region", { name: "All sites" }).waitFor({ state: "detached" });
});

browserTest("every file can be taken away, and names stay text", async ({ page, visit }) => {
  const names = ["=1+1", "007", "<b>x</b>", ...Array.from({ length: 17 }, (_, line) => `L${line}`)];
  await visit("#/field");
  await upload(page, "odd.csv", `name,check\n${names.map((name) => `${name},${name[0] === "<" ? "yes" : ""}`).join("\n")}`);
  await mapIt(page);
  for (const name of names.slice(0, 3)) {
    await page.getByLabel("Find an entry or a plot").fill(name);
    await hasText(details(page).locator("b").first(), name);
  }
  await button(page, "Labels and more…").click();
  await assertAccessible(page);
  const texts = (file, type, selector) =>
    page.evaluate(([text, type, selector]) => [...new DOMParser().parseFromString(text, type).querySelectorAll(selector)].map((it) => it.textContent), [file.text, type, selector]);
  assert.deepEqual(new Set(await texts(await more(page, "Map", "SVG"), "image/svg+xml", "tspan, parsererror")), new Set(names));
  assert.match((await texts(await more(page, "Design report", "HTML"), "text/html", "p")).join(), /Check plots \(<b>x<\/b>\)/);
  const png = await more(page, "Map", "PNG");
  assert.deepEqual([png.name, png.bytes.toString("latin1", 1, 4)], ["odd_map.png", "PNG"]);
  assert.equal((await more(page, "Field book", "Excel")).bytes.toString("latin1", 0, 2), "PK");
  assert.equal(rows((await more(page, "Seed packing", "CSV")).text)[0].entry, "'=1+1");
  assert.match((await more(page, "Field Book app", "CSV")).text, /^plot_name,/);
  assert.ok(JSON.parse((await more(page, "BrAPI 2.1", "JSON")).text).some((unit) => unit.germplasmName === "007"));
  await button(page, "All sites").click();
  await hasText(page.locator(".export-failure"), "Breedbase needs the name of your breeding program.");
  await type(page, "Breeding program", "Oats");
  assert.equal(rows((await more(page, "Breedbase", "All sites")).text)[0].breeding_program, "Oats");
  await page.getByRole("group", { name: "Design report" }).getByRole("button", { name: "Print" }).click();
  await eventually(() => page.evaluate(() => document.querySelector("#print-frame")?.contentDocument.title), "odd: trial report");
});

browserTest("a loaded layout keeps its positions and numbers until it is randomised", async ({ page, visit }) => {
  const plots = [..."abcadbec"].map((entry, at) => ({ plot: `${900 - at}`, row: `${3 + (at >> 2)}`, column: `${7 + (at % 4)}`, block: at < 3 ? "I" : "II", entry }));
  await visit("#/field");
  await upload(page, "old.csv", `plot,row,column,block,entry\n${plots.map((plot) => Object.values(plot).join()).join("\n")}`);
  await page.getByRole("link", { name: "Field", exact: true }).click();
  await hasText(page.locator("#field-summary"), /In the order given/);
  const book = await fieldBook(page);
  assert.deepEqual(book.map(({ plot, row, column, block, entry }) => ({ plot, row, column, block, entry })), plots.toReversed());
});

browserTest("on a phone the map zooms, and two taps swap two plots", PHONE, async ({ page, visit }) => {
  await visit("#/field");
  await assertAccessible(page);
  await button(page, "Use a sample list").tap();
  await assertAccessible(page);
  await mapIt(page);
  await button(page, "Zoom in").tap();
  assert.ok(await map(page).evaluate((scroller) => scroller.scrollWidth > scroller.clientWidth));
  const name = () => details(page).locator("b").first().innerText();
  await map(page).tap({ position: { x: 100, y: 60 } });
  await hasText(details(page), /Plot \d+/);
  const first = await name();
  await page.getByRole("button", { name: /^Swap plot/ }).tap();
  await map(page).tap({ position: { x: 250, y: 200 } });
  await eventually(name, first);
  await assertAccessible(page);
});

browserTest("a set-up whose tab was closed is offered until it is finished or discarded", PHONE, async ({ page, context, visit }) => {
  const newTab = async () => {
    const tab = await context.newPage();
    await visit("#/field", tab);
    await tab.getByRole("heading", { level: 1 }).waitFor();
    return tab;
  };
  await sample(page, visit);
  await page.close();
  const second = await newTab();
  await assertAccessible(second);
  await button(second, "Go on with it").tap();
  await eventually(() => second.getByLabel("Randomisation number").inputValue(), "7");
  await mapIt(second);
  assert.equal(await second.locator(".unfinished").count(), 0);

  await upload(second, "Next.csv", "name\nA\nB\nC\nD");
  await second.getByLabel("Randomisation number").waitFor();
  await second.close();
  const third = await newTab();
  await hasText(third.locator(".unfinished p"), "The set-up of “Next”, from a list of 4 rows, is not finished.");
  await button(third, "Discard it").tap();
  await button(third, "Discard").tap();
  await map(third).waitFor();
  assert.equal(await (await newTab()).locator(".unfinished").count(), 0);
});

browserTest("a reload in the middle of the set-up keeps the list and the choices", async ({ page, visit }) => {
  await sample(page, visit);
  await page.reload();
  await eventually(() => page.getByLabel("Randomisation number").inputValue(), "7");
  await mapIt(page);
  await page.reload();
  await map(page).waitFor();
});
