import assert from "node:assert/strict";
import { button } from "./files.js";
import { assertAccessible, browserTest, downloaded, eventually, hasText, PHONE } from "./harness.js";

const rowOf = (page, name) => page.locator("tbody tr").filter({ has: page.getByRole("rowheader", { name }) });
const cellsOf = async (row) => (await row.locator("td").allInnerTexts()).slice(2).map((text) => text.trim().replace(/\s+/g, " "));
const section = (page, name) => page.getByRole("navigation", { name: "Library" }).getByRole("link", { name });
const figure = (scope, label) => scope.locator(".card-figures div").filter({ hasText: label }).locator("dd");

async function type(page, label, value) {
  const input = page.locator(".field", { hasText: label }).locator("input");
  await input.fill(String(value));
  await input.press("Enter");
}

browserTest("the paper's tables are computed, with a printed figure only where it differs", async ({ page, visit }) => {
  await visit("#/library");
  await eventually(() => cellsOf(rowOf(page, /\(9, 5\)/)), ["9", "5", "4", "4", "5", "9", "396", "A"]);
  await hasText(rowOf(page, /\(5, 5\)/), /X \(never reached\)/);
  const expected = [
    ["Table 1", 29, []],
    ["Table 2", 12, []],
    ["Table 3", 7, ["0.956"]],
    ["Table A.1", 12, []],
    ["Examples", 11, ["0.84"]],
    ["Section 9", 6, ["0.933", "0.965", "0.956", "0.94"]],
    ["Appendix 1", 4, ["6"]],
    ["Appendix 2", 29, ["0.954", "0.956"]],
  ];
  for (const [name, rows, printed] of expected) {
    await section(page, name).click();
    const table = page.getByRole("table", { name, exact: true });
    await eventually(() => table.locator("tbody tr").count(), rows);
    assert.deepEqual(await table.locator(".printed").allInnerTexts(), printed.map((value) => `paper: ${value}`));
  }
  await visit("#/library/section-9");
  const bStar = ["190", "48", "50", "2,210", "0.91", "0.968", "0.988", "0.932 paper: 0.933", ""];
  await eventually(() => cellsOf(rowOf(page, /\(b\*\)/)), bStar);
  await assertAccessible(page);
});

browserTest("a design's name gives its proof, by keyboard, and its row opens in the editor", async ({ page, visit }) => {
  await visit("#/library/appendix-1");
  await page.getByRole("button", { name: "Appendix 1(A)", exact: true }).press("Enter");
  const dialog = page.getByRole("dialog", { name: "Appendix 1(A)" });
  await hasText(figure(dialog, "(9)"), "0.719");
  await hasText(figure(dialog, "sharper"), "0.996");
  await hasText(dialog, /A-optimal among all designs of this size: every one was compared[^]*bounds are loose/);
  await assertAccessible(page);
  await page.keyboard.press("Escape");
  await section(page, "Section 9").click();
  await rowOf(page, /Section 9\.2/).getByRole("button", { name: /^Open/ }).click();
  await eventually(() => new URL(page.url()).hash, "#/design");
  await hasText(page.locator("#screen"), /0\.961/);
  await hasText(page.locator("#origin"), /added to blocks \{1, 18\} and \{10, 27\}/);
});

browserTest("rows from several tables share one chart, which outlasts a visit to the editor", async ({ page, visit }) => {
  await visit("#/library/table-2");
  await page.getByRole("button", { name: "Clear the chart" }).click();
  await rowOf(page, "Dual of T2").getByRole("checkbox").check();
  await section(page, "Examples").click();
  await rowOf(page, /Example 2\(a\)/).getByRole("checkbox").check();
  for (const legend of [/Dual of T2 \(15, 10\)/, /Example 2\(a\) \(13, 6\)/]) await hasText(page.locator(".chart"), legend);
  const values = await downloaded(page, () => page.getByRole("button", { name: /chart's values/ }).click());
  assert.match(values.text, /^10,[\d.]+,[\d.]+,0\.985152,0\.993465,85,47\r?$/m);
  await rowOf(page, /Example 3/).getByRole("button", { name: /^Open/ }).click();
  await page.goBack();
  await eventually(() => rowOf(page, /Example 2\(a\)/).getByRole("checkbox").isChecked(), true);
  for (const row of await page.locator("tbody tr").filter({ hasText: "Example 1" }).all()) await row.getByRole("checkbox").check();
  await hasText(page.locator(".notice"), /holds 6 designs, so Dual of T2 \(15, 10\) has made way/);
  assert.equal(await page.getByRole("button", { name: /^Take off the chart/ }).count(), 6);
});

browserTest("the form builds every family, and says what is wrong with a parameter", async ({ page, visit }) => {
  await visit("#/library/build");
  const [built, family] = [page.locator(".built"), page.getByLabel("Family")];
  const names = [/^Linked/, /^Catalogue/, /^MV catalogue/, /^LS74/, /T2/, /LS5/, /cyclic/, /M1/, /^EGD/, /^Cycle/, /^Queen/, /^E-optimal/];
  for (const [index, name] of names.entries()) {
    await family.selectOption({ index });
    await hasText(built.locator("h3"), name);
  }
  await family.selectOption("PBIB: cyclic");
  await type(page, "Blocks, b", 15);
  await hasText(built, /prime number of blocks .* not 15/);
  await family.selectOption("Extended group divisible (EGD)");
  await type(page, "Sides of the array", "3, four");
  await hasText(built, /two or more sides/);
  await type(page, "Sides of the array", "2 × 3 × 5");
  await type(page, "Block size", 2);
  await hasText(built, /shown in blocks of 8/);
  await type(page, "Block size", 56);
  await hasText(figure(built, "(9)"), "0.961");
  await type(page, "Add or delete", 300);
  await hasText(built, /from 90 to 120/);
  await type(page, "Add or delete", 103);
  await hasText(built, /EGD\(2, 3, 5\) − 2[^]*2 entries are deleted from blocks/);
  await assertAccessible(page);
});

browserTest("the guideline says what applies and why the rest does not, and loads a design", async ({ page, visit }) => {
  await visit("#/library/guideline");
  await hasText(page.locator(".routes .best"), /Catalogue \(13, 6\)[^]*A-optimal among .* no entry twice in a block/);
  await type(page, "Blocks, b", 27);
  await hasText(page.getByRole("alert"), /takes at least 26 entries/);
  await page.getByRole("button", { name: "26 entries with two plots, 27 blocks of 10" }).click();
  await hasText(page.locator(".routes .best"), /Queen bee[^]*bounds are loose/);
  await type(page, "Entries with two plots", 83);
  await type(page, "Block size", 42);
  const routes = page.locator(".routes > li");
  await hasText(routes.nth(0), /Does not apply.* u = 351/);
  await hasText(routes.nth(1), /Does not apply.* up to 12 blocks/);
  await hasText(routes.nth(2), /Does not apply/);
  await hasText(routes.nth(3), /EGD\(3, 3, 3\) \+ 2 Best of these/);
  await hasText(figure(routes.nth(3), "(9)"), "0.961");
  await page.getByRole("table", { name: /neat design/ }).waitFor();
  await assertAccessible(page);
  await routes.nth(3).getByRole("button", { name: /^Load/ }).click();
  await eventually(() => new URL(page.url()).hash, "#/design");
  await hasText(page.locator("#origin"), /The dual of EGD\(3, 3, 3\)/);
});

browserTest("the Design screen consults the guideline for its size, and loading is one undo step", async ({ page, visit }) => {
  await visit("#/design");
  await page.getByRole("button", { name: /paper’s constructions/ }).click();
  const dialog = page.getByRole("dialog", { name: /guideline/ });
  await dialog.locator(".alternatives").waitFor();
  await assertAccessible(page);
  await dialog.getByRole("button", { name: /^Load: Dual of T2/ }).click();
  await hasText(page.locator("#origin"), /triangular PBIB design/);
  await page.getByRole("button", { name: /^Undo/ }).click();
  await hasText(page.locator("#origin"), /Example 2\(a\)/);
});

browserTest("smaller blocks come with their variance and the fall that would pay for them", async ({ page, visit }) => {
  await visit("#/library/guideline");
  for (const [label, value] of [["Block size", 80], ["Entries with two plots", 100], ["Blocks, b", 20]]) await type(page, label, value);
  // Table 3(d) and (e), whose sums of variances are 2,575,550 and 2,731,550 over 1,124,250 pairs.
  await hasText(page.locator(".alternatives"), /2\.2909 σ² for the best construction/);
  const smaller = page.getByRole("table", { name: /smaller blocks/ }).locator("tr", { hasText: "25 of 64" });
  await hasText(smaller, /0\.979 by \(9\)[^]*2\.4297 σ²\s+5\.7%/);
});

browserTest("the page keeps answering while the guideline works at the limits", async ({ page, visit }) => {
  await visit("#/library/guideline");
  for (const [label, value] of [["Block size", 200], ["Entries with two plots", 7520]]) await type(page, label, value);
  await type(page, "Blocks, b", 1001);
  await hasText(page.locator(".notice"), /limit is 1,000 blocks/);
  await type(page, "Blocks, b", 1000);
  // Had the page done the work itself, it could never be seen waiting.
  await hasText(page.locator(".guideline"), /1,000 blocks of 200[^]*Trying each construction/);
  await hasText(page.locator(".routes .best"), /EGD\(2, 2, 2, 5, 5, 5\) \+ 20/);
  await type(page, "Blocks, b", 123);
  await hasText(page.locator(".routes .best"), /Linked block \(λ = 1\) \+ 17/);
});

browserTest("the Library fits a phone and works by touch", PHONE, async ({ page, visit }) => {
  await visit("#/library");
  await rowOf(page, /\(4, 4\)/).getByRole("checkbox").tap();
  await hasText(page.locator(".chart"), /\(4, 4\)/);
  await assertAccessible(page);
  for (const [name, part] of [["Build a design", ".card-figures"], ["Guideline", ".alternatives"]]) {
    await section(page, name).tap();
    await page.locator(part).first().waitFor();
    await assertAccessible(page);
  }
});

browserTest("the tabs say what they hold, and a filter by size says which of them have such designs", async ({ page, visit }) => {
  await visit("#/library");
  await hasText(page.locator(".comparison .chart"), /Catalogue \(7, 4\)/);
  assert.doesNotMatch(await page.locator("#screen").innerText(), /d_/);
  await page.getByLabel("Blocks, at least").fill("20");
  await page.keyboard.press("Tab");
  await page.getByText("No design here is of that size.").waitFor();
  await page.getByRole("link", { name: "Large trials Table 3 4" }).click();
  await eventually(() => page.locator(".published tbody tr").count(), 4);
  await assertAccessible(page);
  await button(page, "Show every size").click();
  await eventually(() => page.locator(".published tbody tr").count(), 7);
});
