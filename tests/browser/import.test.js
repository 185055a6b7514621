// The import dialog, from a file or pasted text to the open trial.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { LAYOUT, blocksOf, button, dialog, input, openLayout, openTrial, pickFile } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const found = (page) => page.locator(".import-found");
const refusal = (page) => dialog(page).locator(".callout.error p");
const menu = (page, name) => dialog(page).getByRole("combobox", { name, exact: true });
const chosen = (page, name) => menu(page, name).evaluate((select) => select.selectedOptions[0]?.text);

browserTest("the guessed columns of a layout can be changed, and its names stay text", async ({ page, visit }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  const loadedReader = () => requests.some((url) => url.endsWith("files_bg.wasm"));
  await visit();
  assert.equal(loadedReader(), false);
  const file = "Plan 2027\r\n\r\nLine;Block;Strip\r\n007;1;a\r\n<b>x</b>;1;b\r\n=1+1;2;a\r\nBlé;2;b\r\n007;2;b\r\n";
  await pickFile(page, "North.csv", Buffer.from(file, "latin1"));
  await hasText(found(page), "A layout: 4 entries, 5 plots in 2 blocks.");
  assert.equal(loadedReader(), true);
  assert.deepEqual([await chosen(page, "Entry name"), await chosen(page, "Block"), await chosen(page, "Header")], ["Line", "Block", "Row 3"]);
  await hasText(page.getByLabel("Warnings"), /Windows-1252[^]*row 1, starting “Plan 2027”/);
  assert.deepEqual(await page.locator(".import-preview td:nth-child(2)").allInnerTexts(), ["007", "<b>x</b>", "=1+1", "Blé", "007"]);
  await assertAccessible(page);

  await menu(page, "Block is within").focus();
  await menu(page, "Block is within").selectOption({ label: "Strip" });
  await hasText(found(page), /in 4 blocks/);
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Block is within");
  await button(page, "Open this layout").click();
  const trial = await openTrial(page);
  assert.deepEqual([trial.name, blocksOf(trial.sites[0])], ["North", "a/1: 007 | b/1: <b>x</b> | a/2: =1+1 | b/2: Blé 007"]);
});

browserTest("a file with no block column is dropped, and opens as one block unless its rows are taken as blocks", async ({ page, visit }) => {
  await visit("#/library");
  const file = "UNIT,ID,ENTRY,ROW,RANGE,REP,TRT\n1,Axe,1,1,1,1,1\n2,Bow,2,2,1,1,2\n3,Bow,2,1,2,2,2\n4,Cog,3,2,2,1,3\n";
  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], "digger.csv"));
    return data;
  }, file);
  await page.dispatchEvent("main", "dragover", { dataTransfer });
  await page.locator(".drop-veil").waitFor();
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await hasText(page.locator(".import-found"), /4 plots in 1 block, with a field map/);
  await button(page, "Each field row is a block").click();
  await button(page, "Open this layout").click();
  const [site] = (await openTrial(page)).sites;
  assert.equal(blocksOf(site), "1: Axe Bow | 2: Bow Cog");
  assert.deepEqual(site.field.cells[1], [[2, 1], [2, 2]]);
  assert.match(page.url(), /#\/design$/);
});

browserTest("a pasted list with a repeated name goes on to the field", { permissions: ["clipboard-write"] }, async ({ page, visit }) => {
  await visit();
  await page.evaluate(() => navigator.clipboard.writeText("name\treps\nA\t2\nB\t1\nA\t1\n"));
  await page.keyboard.press("ControlOrMeta+v");
  await hasText(refusal(page), /“A” \(rows 2 and 4\)/);
  await button(page, "Keep all, and rename the later ones").click();
  await hasText(found(page), "An entry list: 3 entries, 4 plots.");
  await button(page, "Use these entries").click();
  await eventually(() => page.url(), /#\/field$/);
});

browserTest("a workbook's sheet can be chosen, on a phone", PHONE, async ({ page, visit }) => {
  await visit();
  await pickFile(page, "sheets.xlsx", await readFile(new URL("../fixtures/sheets.xlsx", import.meta.url)));
  await hasText(found(page), "An entry list: 3 entries, 4 plots.");
  assert.equal(await chosen(page, "Sheet"), "Entries");
  await assertAccessible(page);
  await menu(page, "Sheet").selectOption({ label: "Plan" });
  await hasText(found(page), "A layout: 3 entries, 4 plots in 2 blocks, with a field map.");
  await button(page, "Open this layout").tap();
  assert.equal(blocksOf((await openTrial(page)).sites[0]), "1: 007 =1+1 | 2: 007 Blé");
});

browserTest("a refused file names the cause, and leaves the trial alone", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Kept");
  for (const [name, contents, cause] of [
    ["huge.csv", Buffer.alloc(20_000_001, LAYOUT), "The limit is 20 MB a file, and this has 21 MB."],
    ["cut.xlsx", "PK\x03\x04", /damaged or incomplete/],
    ["later.json", '{"format":"twinplot-trial","version":99}', /newer Twinplot/],
  ]) {
    await pickFile(page, name, contents);
    await hasText(refusal(page), cause);
    await button(page, "Choose another file").click();
    await button(page, "Choose a file").waitFor();
    await page.keyboard.press("Escape");
  }
  assert.equal((await openTrial(page)).name, "Kept");
});

browserTest("the sample list is one click from the dialog", async ({ page, visit }) => {
  await visit();
  await button(page.getByRole("banner"), "Open").click();
  await assertAccessible(page);
  await button(page, "Use a sample list").click();
  await hasText(page.getByRole("main"), /TP-001/);
});

browserTest("each warning has its remedy as a button", PHONE, async ({ page, visit }) => {
  await visit();
  await pickFile(page, "plots.csv", await input("desig-layout.csv"));
  await hasText(found(page), "A layout: 11 entries, 15 plots in 3 blocks.");
  await assertAccessible(page);
  await button(page, "Make them checks").tap();
  await hasText(found(page), /It has 2 checks\.$/);
  await button(page, "Use “ENTRY”").tap();
  await hasText(found(page), "A layout: 15 entries, 15 plots in 3 blocks.");
  await page.keyboard.press("Escape");

  await pickFile(page, "sites.csv", await input("county-sites.csv"));
  await hasText(found(page), /at 2 sites/);
  await button(page, "Read them as one").tap();
  await hasText(found(page), /^A layout: 5 entries, 12 plots in 2 blocks\./);
  await button(page, "Choose: site").tap();
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Site");
});

browserTest("xls and ods workbooks open, and their hidden rows can be left out", async ({ page, visit }) => {
  await visit();
  for (const name of ["hidden-rows.xls", "hidden-rows.ods"]) {
    await pickFile(page, name, await input(name));
    await hasText(found(page), /^An entry list: 8 entries/);
    await button(page, "Leave out the hidden rows").click();
    await hasText(found(page), /^An entry list: 6 entries/);
    await page.keyboard.press("Escape");
  }
});

browserTest("the units that were exported for BrAPI open as the same layout", async ({ page, visit }) => {
  await visit("#/field");
  await button(page, "Randomise and map").click();
  await button(page, "Labels and more…").click();
  const units = await downloaded(page, () => button(page, "JSON").click());
  await page.keyboard.press("Escape");
  await pickFile(page, units.name, units.bytes);
  await hasText(found(page), "A layout: 47 entries, 60 plots in 6 blocks, with a field map.");
});
