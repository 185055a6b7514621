// Kinship, structures between sites, and several years, on the Harvest screen.

import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { button, native, openTrial, savedFile } from "./files.js";
import { grown, load, names, noise, saved, screen } from "./growing.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const [LINES, MARKERS, FAMILIES] = [66, 120, 6];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const hasAllele = (line, marker) => noise(1 + marker * 13 + ((line + (noise(line * 977 + (marker >> 3)) > 0)) % FAMILIES) * 3001) > 0;
const merit = (line) => times(MARKERS, (marker) => hasAllele(line, marker) * noise(marker + 0.5)).reduce((sum, part) => sum + part);

// Sixty lines from `first` on, a third of them twice, at each of `sites`.
function harvest(sites, first = 0, season = 0) {
  const plot = (site, at) => {
    const line = first + (at % 60);
    const value = 30 + site + merit(line) + 2 * noise(line * 7 + site * 1009) + 4 * noise(at + site * 503 + season * 7919 + 0.25);
    return `${sites[site]},${1 + ((at + (at >= 60)) % 2)},Oat-${line},F${line % FAMILIES},${value.toFixed(2)}`;
  };
  return `site,block,entry,family,yield\n${sites.flatMap((_, site) => times(80, (at) => plot(site, at))).join("\n")}\n`;
}

function vcf(spelling = {}) {
  const samples = times(LINES, (line) => spelling[line] ?? `Oat-${line}`);
  const row = (marker) => `1\t${marker + 1}\tm${marker}\tA\tG\t.\t.\t.\tGT\t${times(LINES, (line) => (hasAllele(line, marker) ? "1/1" : "0/0")).join("\t")}`;
  return `##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t${samples.join("\t")}\n${times(MARKERS, row).join("\n")}\n`;
}

async function give(page, label, name, contents) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, label).click()]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(contents) });
}

const panel = (page) => page.getByRole("region", { name: "Kinship", exact: true });
const settled = (page) => page.locator(".harvest-columns:not(.stale):not([hidden])").waitFor();
const column = (csv, index) => csv.trim().split(/\r?\n/).slice(1).map((row) => row.split(",")[index]);
const shown = async (page) => (await names(page).allInnerTexts()).map((text) => text.replace(/ (no plot|check)$/, ""));

// What the page ranks once it shows so many lines, after comparing that with the file that it saves.
async function ranking(page, count) {
  await eventually(() => names(page).count(), count);
  const csv = await saved(page, "Ranking, CSV");
  assert.deepEqual(await shown(page), column(csv, 1));
  return csv;
}

browserTest("a gzipped VCF's misspelt names are mended, and the ranking over sites survives a restart", async ({ page, context, visit }) => {
  await visit("#/harvest");
  await load(page, harvest(["North", "South", "East"]));
  const plain = await ranking(page, 60);
  assert.doesNotMatch(plain, /breeding_value/);

  await give(page, "Load markers…", "lab.vcf.gz", gzipSync(vcf({ 3: "OAT_003", 17: "oat 17", 40: "Oat40", 41: "Sample X" })));
  await hasText(panel(page).locator(".matched"), "It has 56 of the 60 entries.");
  await panel(page).getByText(/^Kinship of 66 lines from \d+ markers, at a ploidy of 2/).waitFor();
  assert.match(await ranking(page, 70), /,OAT_003,untested,/);
  await assertAccessible(page);
  await button(page, "Yes: Is its “OAT_003” your “Oat-3”?").click();
  await button(page, "Yes to all 2 near names").click();
  await hasText(panel(page).locator(".matched"), "It has 59 of the 60 entries.");
  await panel(page).getByText("See them all, or match by hand").click();
  await page.getByLabel("Its line").selectOption({ label: "Sample X" });
  await button(page, "They are the same line").click();
  const mended = await ranking(page, 66);
  assert.equal(await names(page).filter({ hasText: "no plot" }).count(), 6);
  await hasText(page.locator("#kinship-gain"), /^The AIC is [\d.]+ lower with kinship[^]*mean reliability is 0\.\d\d without it/);
  assert.match((await downloaded(page, () => button(page, "Save as SVG").first().click())).text, /<svg[^]*First component[^]*F\d/);

  const file = (await savedFile(page)).text;
  assert.doesNotMatch(file, /m119/);
  const onCommandLine = native("analyse -", file);
  assert.deepEqual(column(onCommandLine, 1), column(mended, 1));
  column(mended, 3).forEach((value, row) => assert.ok(Math.abs(value - column(onCommandLine, 3)[row]) < 1e-3));

  await button(page, /^Undo/).click();
  await ranking(page, 67);
  await button(page, /^Redo/).click();
  assert.equal(await ranking(page, 66), mended);
  await page.close();
  const again = await context.newPage();
  await visit("#/harvest", again);
  assert.equal(await ranking(again, 66), mended);

  await again.getByLabel("Lines to rank").selectOption({ label: "Lines with plots" });
  assert.doesNotMatch(await ranking(again, 60), /untested/);
  await button(again, "Remove: lab.vcf.gz").click();
  await again.locator("#kinship-gain").waitFor({ state: "detached" });
  await settled(again);
  assert.equal(await ranking(again, 60), plain);
  assert.equal((await openTrial(again)).kinship, undefined);
});

browserTest("the list's families are used with one click, and a bad file or fixed entries are explained", PHONE, async ({ page, visit }) => {
  const { book } = await grown(page, visit);
  await load(page, book());
  await button(page, "Use the families under “family”").tap();
  await page.locator("#kinship-gain p").first().waitFor();
  assert.equal(await ranking(page, 81).then((csv) => column(csv, 1).join()), column(native("analyse - --family family", book()), 1).join());
  await assertAccessible(page);

  await panel(page).getByText("Other sources and settings").tap();
  await give(page, "Load a pedigree file…", "loop.csv", "line,mother,father\nL1,L2,A\nL2,L1,B\n");
  await hasText(panel(page).getByRole("alert"), /^“loop.csv” was not used. The pedigree has a loop: “L1”, from “L2”, from “L1”/);
  assert.deepEqual((await openTrial(page)).kinship.expected, { families: "family" });
  await page.getByText("Change the model", { exact: true }).tap();
  await page.locator(".fit-figures .model-editor select").first().selectOption("fixed");
  await page.getByText("This ranking is without kinship. Kinship is for entries that are random.").waitFor();
  assert.doesNotMatch(await ranking(page, 81), /breeding_value/);
});

browserTest("two stored trials are ranked together, by locations, and the ranking is limited to one year", async ({ page, visit }) => {
  const [earlier, later] = [harvest(["North 2023", "South 2023", "East 2023"]), harvest(["North 2024", "South 2024", "East 2024"], 6, 1)];
  await visit("#/harvest");
  await give(page, "Load a harvest…", "Earlier.csv", earlier);
  await ranking(page, 60);
  await give(page, "Load more values…", "Later.csv", later);
  await page.getByLabel("Open it as a trial of its own").check();
  await button(page, "Load and analyse").click();
  await page.getByRole("heading", { name: "Later" }).waitFor();
  await page.getByText("Analyse with other years’ trials").click();
  await page.getByLabel(/^Earlier/).check();
  const together = await ranking(page, 66);
  assert.deepEqual(column(together, 1), column(native("analyse -", later + earlier.replace(/.*\n/, "")), 1));
  await hasText(page.locator("#second-stage"), /between the 3 locations, each over its years/);
  await page.getByText("How the sites agree").click();
  await eventually(() => page.locator("#site-correlations tbody th").allInnerTexts(), ["North", "South", "East"]);
  await assertAccessible(page);

  await page.getByLabel("Lines to rank").selectOption({ label: "Lines of 2024" });
  const ofYear = await ranking(page, 60);
  assert.deepEqual(column(ofYear, 1), column(together, 1).filter((name) => name.slice(4) >= 6));
  await page.reload();
  assert.equal(await ranking(page, 60), ofYear);
  assert.equal((await openTrial(page)).sites.length, 3);
  
  await button(page, "Trials").click();
  await page.getByRole("dialog").getByRole("button", { name: /^Delete/ }).last().click();
  await page.locator("#undo-delete").waitFor();
  await page.keyboard.press("Escape");
  const doubt = page.getByText("“Earlier” is left out. It is not stored in this browser.");
  await doubt.waitFor();
  await page.getByLabel("Lines to rank").waitFor({ state: "hidden" });
  await page.getByLabel(/^Earlier Not in this browser/).click();
  await doubt.waitFor({ state: "detached" });
});

browserTest("a simulated harvest has families and markers, which stay out of the trial", async ({ page, visit }) => {
  await grown(page, visit);
  await button(page, "Try a simulated harvest").click();
  await button(page, "Use the simulated markers").click();
  await hasText(panel(page).locator(".matched"), "It has 81 of the 81 entries.");
  await button(page, "Use the families under “Simulated family”").click();
  await button(page, "Another season").click();
  await page.getByRole("img", { name: /^Second component/ }).waitFor();
  assert.match(await ranking(page, 81), /breeding_value/);
  await screen(page, "Field");
  assert.equal((await openTrial(page)).kinship, undefined);
});
