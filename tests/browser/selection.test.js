// Selecting lines, and sowing them next season.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { button, dialog, native, openTrial, pickFile, savedFile } from "./files.js";
import { load, names, saved, screen } from "./growing.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";
import { CHECKS, fieldFile, filled, programme, truth, type } from "./seasons.js";

const cells = (text) => text.trim().split(/\r?\n/).slice(1).map((row) => row.split(","));
const aim = (page, name) => page.getByRole("region", { name: "Rules" }).getByRole("group", { name, exact: true });
const ready = (page) => page.locator(".selection:not(.stale)").waitFor({ timeout: 600_000 });
const chosenInFile = async (page) => cells(await saved(page, "Chosen lines, CSV")).map(([name]) => name);
const groups = (rows, key) => [...new Set(rows.map(key))].map((own) => rows.filter((row) => key(row) === own));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

// The ticked lines, but for the checks, in the order of the table. Only its rows near the view are on the page.
function ticked(page) {
  return page.getByRole("group", { name: "The lines", exact: true }).evaluate(async (area) => {
    const found = new Map();
    for (let top = 0; top < area.scrollHeight; top += area.clientHeight) {
      area.scrollTop = top;
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
      for (const row of area.querySelectorAll("tbody tr:not(.check):has(:checked)")) found.set(Number(row.ariaRowIndex), row.cells[1].textContent);
    }
    area.scrollTop = 0;
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    return [...found].sort((a, b) => a[0] - b[0]).map(([, name]) => name);
  });
}

// The first column of a workbook's first sheet, under its header.
function namesInWorkbook(bytes) {
  const script = `import sys, io, zipfile, re
book = zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read()))
texts = re.findall('<t[^>]*>(.*?)</t>', book.read('xl/sharedStrings.xml').decode(), re.S)
print(*[texts[int(at)] for at in re.findall('<c r="A[0-9]+"[^>]*><v>([0-9]+)', book.read('xl/worksheets/sheet1.xml').decode())][1:])`;
  return execFileSync("python3", ["-c", script], { input: bytes, encoding: "utf8" }).trim().split(" ");
}

// Makes a trial of the programme's lines with these traits to record, and leaves it on the Field screen.
async function sown(page, visit, { lines, sites, traits }) {
  await visit("#/field");
  await pickFile(page, "Wheat 2027.csv", programme(lines));
  await dialog(page).locator(".actions .primary").click();
  await type(page, "Randomisation number", 7);
  await type(page, "Number of sites", sites);
  await page.getByLabel("Randomise within blocks").check();
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  await page.getByText("Traits to record", { exact: true }).click();
  for (const title of traits) {
    await page.getByLabel("A trait to record").fill(title);
    await page.keyboard.press("Enter");
  }
}

async function harvested(page, season, change = (sheet) => sheet) {
  const sheet = change(filled(await fieldFile(page, "Harvest sheet"), season));
  await screen(page, "Harvest");
  await load(page, sheet);
  await names(page).first().waitFor({ timeout: 600_000 });
  return sheet;
}

browserTest("800 lines become 80 in two replicates, and are ranked over both years", async ({ page, visit }) => {
  await sown(page, visit, { lines: 800, sites: 3, traits: ["yield (t/ha)", "height (cm)", "rust"] });
  await page.getByRole("group", { name: "rust" }).getByLabel("Lower is better").check();
  await page.getByText("Location and year").click();
  await page.getByLabel("The year is that of every site").check();
  await type(page, "Year of the harvest", 2027);
  assert.match(await fieldFile(page, "Field Book app", "Traits"), /\nyield,numeric,,,,t\/ha,,true,1\nheight,.*\nrust,/);
  const sheet = await harvested(page, 1);

  await button(page, "Select lines").click();
  await ready(page);
  await hasText(page.locator("#decision"), /^80 of 800 lines chosen, from \d+ of 20 families\.$/);
  const byYield = await chosenInFile(page);
  await aim(page, "rust").getByRole("slider").fill("0.5");
  await type(aim(page, "height"), "At most", 110);
  await type(page, "At most from one family", 8);
  await hasText(page.locator("#cost-of-cap"), /^The limit of 8 per family keeps out \d+ of the 80 lines/);
  await assertAccessible(page);

  const list = await saved(page, "Chosen lines, CSV");
  const chosen = cells(list).map(([name]) => name);
  const families = groups(cells(list), (row) => row[5]);
  assert.deepEqual([chosen.length, Math.max(...families.map((lines) => lines.length))], [80, 8]);
  assert.ok(cells(list).every((row) => row[3] <= 110));
  const [trueYield, trueRust] = ["yield", "rust"].map((name) => (lines) => mean(lines.map((line) => truth(line)[name])));
  assert.ok(trueYield(chosen) > 8.5 && trueRust(chosen) < trueRust(byYield) - 0.5);
  assert.deepEqual(await ticked(page), chosen);
  assert.deepEqual(namesInWorkbook((await downloaded(page, () => button(page, "Excel").click())).bytes), chosen);
  const report = await saved(page, "Selection report");
  assert.match(report, /They were compared at Site 1, Site 2 and Site 3\.[^]*: [\d,]+ plots in use[^]*The best that a limit keeps out<\/h3>[^]*its family is full/);
  const inReport = report.split("The chosen lines</h3>")[1].split("</table>")[0];
  assert.deepEqual(inReport.match(/(?<=<th scope="row">)[^<]+/g), chosen);
  assert.equal(native("select -", (await savedFile(page)).text), list);
  const family = (line, row) => `${line},${row ? `F${line.split(",")[7].slice(1) % 20}` : "family"}`;
  const flags = "--weights yield=1,rust=-0.5 --require height<=110 --keep 80 --family family --per-family 8";
  assert.deepEqual(cells(native(`select - ${flags}`, sheet.split("\n").map(family).join("\n"))).map(([name]) => name), chosen);

  await button(page, "Advance to next season").click();
  await hasText(page.locator("#inherited"), /chosen in “Wheat 2027”.* the year 2028\./);
  await page.reload();
  await hasText(page.locator(".finish b"), /^492 plots at 3 sites, in 2 replicates/);
  await button(page, "Randomise and map").click();
  await hasText(page.locator("#field-summary"), /^164 plots in \d+ blocks and 2 replicates/);
  const book = cells(await saved(page, "Field book, CSV"));
  for (const replicate of groups(book, (row) => `${row[0]} ${row[6]}`)) {
    assert.deepEqual(replicate.map((row) => row[7]).sort(), [...chosen, ...CHECKS].sort());
  }
  assert.ok(book.every((row) => CHECKS.includes(row[7]) || row[10] === `F${row[7].slice(1) % 20}`));

  await harvested(page, 2);
  await page.getByText("Analyse with other years’ trials").click();
  await page.getByRole("checkbox", { name: /^Wheat 2027/ }).check();
  await page.getByText("Now: 6 sites at 3 locations in 2 seasons.").waitFor();
  await page.getByLabel("Lines to rank").selectOption("Lines of 2028", { timeout: 600_000 });
  await eventually(() => names(page).count(), 82, 600);
  const ranking = cells(await saved(page, "Ranking, CSV")).filter((row) => row[2] === "test");
  assert.ok(ranking.every((row) => row[8] >= 9 && row.slice(11, 17).every(Number)), "Each line has both years' plots and sites.");
  assert.ok(trueYield(ranking.slice(0, 10).map((row) => row[1])) > trueYield(chosen) + 0.3);
  await button(page, "Select lines").click();
  await ready(page);
  await hasText(page.locator("#decision"), /^8 of 80 lines chosen/);
  assert.equal(await aim(page, "rust").getByRole("slider").inputValue(), "0.5");
  await page.locator(".lines tbody button").first().click();
  await hasText(dialog(page).getByRole("group", { name: "Years" }).locator("tbody"), /^2027\s+3\s.*\n2028\s+3\s/);
  await page.keyboard.press("Escape");
  await page.getByLabel("Lines to rank").selectOption("All lines");
  await eventually(() => page.locator("#selection-cautions").innerText(), /chosen lines were not sown in 2028/, 600);
});

browserTest("the choice follows a slider, a hand and an undo, and is stored as it is shown", PHONE, async ({ page, visit }) => {
  await sown(page, visit, { lines: 100, sites: 2, traits: ["rust"] });
  await page.getByText("Derive yield in t/ha from plot weights").click();
  await type(page, "Area of a plot, m²", 10);
  await button(page, "Derive the yield").tap();
  await assertAccessible(page);
  // W7 has no rust score in any plot.
  await harvested(page, 1, (sheet) => sheet.replaceAll(/(,W7,test,)[^,]+/g, "$1"));
  await hasText(page.getByRole("combobox", { name: "Trait", exact: true }).locator("option:checked"), "yield");
  await button(page, "Select lines").tap();
  await ready(page);
  const first = await ticked(page);
  await aim(page, "rust").getByText("No limit").tap();
  await aim(page, "rust").getByLabel("Direction").selectOption("Lower is better");
  await ready(page);

  const slider = aim(page, "rust").getByRole("slider");
  await slider.evaluate((input) => Object.assign(input, { value: 2 }).dispatchEvent(new Event("input", { bubbles: true })));
  const dragged = await ticked(page);
  assert.notDeepEqual(dragged, first);
  assert.equal((await openTrial(page)).selection.aims[1][1], 0);
  await slider.fill("2");
  assert.deepEqual(await chosenInFile(page), dragged);
  assert.equal(await page.locator(".fitting:visible").count(), 0);

  await page.getByLabel("Filter by Line").fill("=w7");
  await hasText(page.locator(".lines tbody"), /^W7\s+-?[\d.]+\*\s.*lacks rust, counted as average.*\sF7\s/s);
  await button(page, "Clear the filters").tap();
  await page.getByLabel(`Keep ${dragged[0]}`, { exact: true }).tap();
  await button(page.locator(".lines"), dragged[0]).tap();
  await hasText(page.locator("#why"), "Out: dropped by hand");
  await type(dialog(page), "Note", "<b>lodged</b>");
  await hasText(dialog(page).getByRole("group", { name: /^Its family/ }).locator("tbody"), /<b>lodged<\/b>/);
  await assertAccessible(page);
  await page.keyboard.press("Escape");
  const byHand = await ticked(page);
  assert.deepEqual([byHand.length, byHand.slice(0, 9)], [10, dragged.slice(1)]);
  for (let step = 0; step < 2; step++) await button(page.getByRole("banner"), /^Undo/).tap();
  assert.deepEqual(await ticked(page), dragged);
  for (let step = 0; step < 2; step++) await button(page.getByRole("banner"), /^Redo/).tap();

  await page.reload();
  await ready(page);
  assert.deepEqual([await ticked(page), await chosenInFile(page)], [byHand, byHand]);
  assert.match(await saved(page, "Selection report"), /Dropped by hand<\/h3>[^]*&lt;b&gt;lodged[^]*“yield” is derived from “weight” in kg on 10 m²/);
  await assertAccessible(page);

  // A picture and the table point at each other.
  const leaders = page.getByRole("figure", { name: "The leading lines" });
  assert.match(await saved(page, "Download “The leading lines” as SVG"), new RegExp(`^<svg[^]*\\s${byHand[0]}\\s`));
  await button(page.locator(".lines"), byHand[0]).hover();
  await hasText(leaders.locator(".ring"), byHand[0]);
  const place = await leaders.locator(".ring").evaluate(({ offsetLeft, offsetTop }) => ({ x: offsetLeft, y: offsetTop }));
  await leaders.locator(".chart").tap({ position: place });
  await hasText(dialog(page).getByRole("heading", { level: 2 }), byHand[0]);
  await page.keyboard.press("Escape");
  await page.getByRole("figure", { name: "The families" }).locator(".chart").tap({ position: { x: 25, y: 14 } });
  await hasText(page.locator("#row-count"), "5 of 102 rows");
});

browserTest("the number to keep is followed as it is typed, and a late line is given its family", async ({ page, visit }) => {
  await sown(page, visit, { lines: 60, sites: 1, traits: ["yield"] });
  await button(page, "Replace an entry…").click();
  await type(dialog(page), "Entry that goes", "W7");
  await type(dialog(page), "Sown instead", "W70");
  await button(dialog(page), "Replace").click();
  await harvested(page, 1, (sheet) => sheet.replaceAll(/(,W70,test,)[^,\n]+/g, "$111"));
  await button(page, "Select lines").click();
  await ready(page);
  await page.getByLabel("Lines to keep").fill("21");
  await eventually(async () => (await ticked(page)).length, 21);
  await type(page, "At most from one family", 1);
  await button(page, "Give W70 a family…").click();
  await type(dialog(page), "family", "F3");
  await hasText(dialog(page).getByRole("heading", { name: /^Its family/ }), /^Its family, F3: 4 lines/);
  await assertAccessible(page);
  await page.keyboard.press("Escape");
  await ready(page);
  assert.equal((await ticked(page)).length, 20);
  await page.reload();
  await ready(page);
  assert.deepEqual(cells(await saved(page, "Chosen lines, CSV")).filter((row) => row.includes("F3")).map(([name]) => name), ["W70"]);
  await screen(page, "Field");
  assert.match(await saved(page, "Field book, CSV"), /,W70,\d+,test,F3,/);
});
