// Labels as a printer gets them: printed to PDF, made into dots, and scanned.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { button, dialog, pickFile } from "./files.js";
import { saved } from "./growing.js";
import { assertAccessible, browserTest, downloaded } from "./harness.js";

// From the makers' templates, in mm: the page, a label, the columns and rows, the first corner, and the step across.
const SHEETS = {
  L7160: { page: [210, 297], label: [63.5, 38.1], grid: [3, 7], corner: [7.2, 15.15], pitch: 66.04 },
  L7163: { page: [210, 297], label: [99.1, 38.1], grid: [2, 7], corner: [4.65, 15.15], pitch: 101.6 },
  L7651: { page: [210, 297], label: [38.1, 21.2], grid: [5, 13], corner: [4.7, 10.7], pitch: 40.64 },
  5160: { page: [215.9, 279.4], label: [66.675, 25.4], grid: [3, 10], corner: [4.76, 12.7], pitch: 69.85 },
  5163: { page: [215.9, 279.4], label: [101.6, 50.8], grid: [2, 5], corner: [3.97, 12.7], pitch: 106.36 },
};
const DOTS_A_MM = 300 / 25.4;
// Ink must stay this far inside its label.
const CLEAR = 1.2;
const NAMES = ["<img src=x onerror=alert(1)>", "=1+1", "CMSS08Y00140S-099Y-099M-099NJ-29WGY-0B/KACHU#1//WBLL1*2", "小麦一号", "WWWWWWWWWWWW"];

// Each page of a PDF, as grey dots.
async function printedPages(pdf, folder) {
  await writeFile(join(folder, "labels.pdf"), pdf);
  execFileSync("pdftoppm", ["-r", "300", "-gray", "labels.pdf", "page"], { cwd: folder });
  const files = (await readdir(folder)).filter((name) => name.endsWith(".pgm")).sort();
  return Promise.all(files.map(async (name) => {
    const bytes = await readFile(join(folder, name));
    await rm(join(folder, name));
    const [width, height] = bytes.subarray(0, 30).toString("latin1").split(/\s+/).slice(1, 3).map(Number);
    return { width, height, dots: bytes.subarray(bytes.length - width * height) };
  }));
}

// What the code in each of a page's cells says, or nothing for a blank cell. No ink may lie outside the cells.
async function scanned({ width, height, dots }, sheet, folder) {
  assert.ok([width, height].every((side, axis) => Math.abs(side / DOTS_A_MM - sheet.page[axis]) < 0.5), "The page has another size.");
  const codes = [];
  for (let place = 0; place < sheet.grid[0] * sheet.grid[1]; place++) {
    const corner = [sheet.corner[0] + (place % sheet.grid[0]) * sheet.pitch, sheet.corner[1] + Math.floor(place / sheet.grid[0]) * sheet.label[1]];
    const [left, top] = corner.map((mm) => Math.round((mm + CLEAR) * DOTS_A_MM));
    const [wide, high] = sheet.label.map((mm) => Math.round((mm - 2 * CLEAR) * DOTS_A_MM));
    const rows = Array.from({ length: high }, (_, row) => dots.subarray((top + row) * width + left, (top + row) * width + left + wide));
    const cell = Buffer.concat(rows);
    rows.forEach((row) => row.fill(255));
    if (cell.every((dot) => dot === 255)) {
      codes.push("");
    } else {
      await writeFile(join(folder, "cell.pnm"), Buffer.concat([Buffer.from(`P5 ${wide} ${high} 255\n`), cell]));
      const flags = ["--quiet", "--raw", "--oneshot", "--nodbus", "-Sdisable", "-Sqrcode.enable", "-Sbinary", "cell.pnm"];
      codes.push(execFileSync("zbarimg", flags, { cwd: folder, encoding: "utf8" }));
    }
  }
  assert.equal(dots.findIndex((dot) => dot < 250), -1, "There is ink outside the labels.");
  return codes;
}

browserTest("on every sheet, the labels fall within their cells and their codes are the plots' names", async ({ page, context, visit }) => {
  await visit("#/field");
  await pickFile(page, "Blé d’hiver, second stage 2027.csv", `entry\n${[...NAMES, ...Array.from({ length: 22 }, (_, line) => `L${line}`)].join("\n")}`);
  await dialog(page).locator(".actions .primary").click();
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  const plotNames = (text) => text.match(/Blé_d_hiver_second_stage_2027_Site_1_\d+/g);
  const inWalkingOrder = plotNames(await saved(page, "Field book, CSV"));
  await button(page, "Labels and more…").click();
  await assertAccessible(page);
  const [packing, labels] = ["Seed packing", "Labels"].map((name) => dialog(page).getByRole("group", { name }));
  const byEntry = plotNames((await downloaded(page, () => button(packing, "CSV").click())).text);
  const [printer, folder] = [await context.newPage(), await mkdtemp(join(tmpdir(), "labels-"))];
  printer.on("dialog", () => assert.fail("A name was run."));
  for (const [index, [code, sheet]] of Object.entries(SHEETS).entries()) {
    const [kind, used] = [index % 2 ? "Stakes" : "Packets", 2 * index];
    await labels.getByLabel("Sheet").selectOption(await labels.getByRole("option", { name: code }).innerText());
    await labels.getByLabel("Labels already used").fill(String(used));
    await page.keyboard.press("Tab");
    await printer.setContent((await downloaded(page, () => button(labels, kind).click())).text);
    const text = (await printer.locator("svg").allTextContents()).join("\n");
    assert.deepEqual(NAMES.filter((name) => !text.includes(name)), []);
    const pages = await printedPages(await printer.pdf({ preferCSSPageSize: true }), folder);
    const codes = [];
    for (const printed of pages) codes.push(...(await scanned(printed, sheet, folder)));
    const expected = [...Array(used).fill(""), ...(kind === "Stakes" ? inWalkingOrder : byEntry)];
    assert.equal(pages.length, Math.ceil(expected.length / (sheet.grid[0] * sheet.grid[1])), code);
    assert.deepEqual(codes, [...expected, ...Array(codes.length - expected.length).fill("")], code);
  }
  await rm(folder, { recursive: true });
});
