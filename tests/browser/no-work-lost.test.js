// What must never cost the user their work: an edit to a mapped trial, a number that is too large, another trial.

import assert from "node:assert/strict";
import { removeBlock } from "./editor.js";
import { blocksOf, button, dialog, input, openLayout, openTrial } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";
import { fillDatabase } from "./storage.js";

const go = (page, screen) => page.getByRole("link", { name: screen, exact: true }).click();
const notices = (page) => page.getByRole("region", { name: "Notices" });
const fieldOf = async (page) => (await openTrial(page)).sites[0].field;
const MAPPED = "row,column,block,entry\n1,1,1,K\n1,2,1,A\n1,3,1,B\n2,1,2,C\n2,2,2,K\n2,3,2,D\n";

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(String(value));
  await page.keyboard.press("Tab");
}

async function mapSampleList(page, visit) {
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
}

browserTest("adding a plot or a block keeps every other plot where it is, and says where the new ones lie", async ({ page, visit }) => {
  await mapSampleList(page, visit);
  const ground = async () => {
    const [{ design, field }] = (await openTrial(page)).sites;
    return design.blocks.flatMap(({ plots }, block) => plots.map((entry, at) => `${field.cells[block][at]} ${field.numbers[block][at]} ${design.entries[entry]}`));
  };
  await go(page, "Design");
  for (const edit of ["Add an entry with two plots", "Add a block"]) {
    const before = await ground();
    await button(page, edit).click();
    await hasText(notices(page), /No other plot there has changed/);
    const after = await ground();
    assert.deepEqual([before.filter((plot) => !after.includes(plot)), after.length > before.length], [[], true]);
  }
});

browserTest("removing a block discards a field only with consent, and a reload still finds it", async ({ page, visit }) => {
  await mapSampleList(page, visit);
  const planted = await openTrial(page);
  await go(page, "Design");
  await removeBlock(page);
  await hasText(dialog(page), /Discard the field\?[^]*its positions and plot numbers will go/);
  await button(dialog(page), "Cancel").click();
  assert.deepEqual(await openTrial(page), planted);

  await removeBlock(page);
  await button(page, "Discard the field").click();
  assert.equal(await fieldOf(page), undefined);
  await page.reload();
  assert.equal(await fieldOf(page), undefined);
  await page.locator("#trials").click();
  const earlier = page.getByRole("region", { name: "Earlier versions" });
  await hasText(earlier.locator(".badge:visible"), "before removing a block");
  await assertAccessible(page);
  await button(earlier, "Sample trial").click();
  await earlier.waitFor({ state: "hidden" });
  assert.deepEqual(await openTrial(page), planted);
});

browserTest("with no room for an earlier version, it is downloaded", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Planted", MAPPED);
  const field = await fieldOf(page);
  await page.evaluate(fillDatabase);
  await removeBlock(page);
  const file = await downloaded(page, () => button(page, "Discard the field").click());
  assert.deepEqual([file.name, JSON.parse(file.text).trial.sites[0].field], ["Planted_before_removing_a_block.twinplot.json", field]);
});

browserTest("an entry that is removed leaves a hole, and the rest of the field stays", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Planted", MAPPED);
  await page.locator('[data-block="0"] .rest').click();
  await button(page, "Entry A").click();
  await button(page, "Remove entry").click();
  await hasText(dialog(page), /No plot will be left for “A”\. The field will lose 1 plot\./);
  await button(dialog(page), "Remove").click();
  assert.deepEqual((await fieldOf(page)).cells[0], [[1, 1], [1, 3]]);
});

browserTest("entries that are named by numbers are not a sketch, even after a reload", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Numbers", await input("numbers-as-names.csv"));
  const { entries } = (await openTrial(page)).sites[0].design;
  await page.reload();
  await page.locator('[data-block="0"] .rest').click();
  await button(page, "Entry 201").click();
  await button(page, "Add a second plot").click();
  const [site] = (await openTrial(page)).sites;
  assert.deepEqual([site.design.entries, blocksOf(site).match(/201/g).length], [entries, 2]);

  await button(page, "Copy it, to try other sizes").click();
  await type(page, "Block size, k", 9);
  await eventually(async () => (await openTrial(page)).sites[0].design.blocks[0].plots.length, 9);
  await page.reload();
  assert.equal(await page.getByLabel("Block size, k").inputValue(), "9");
});

// Keeps hold of the page's memory, to measure it and to use it up.
function watchMemory(page) {
  return page.addInitScript(() => {
    const instantiate = WebAssembly.instantiateStreaming;
    WebAssembly.instantiateStreaming = async (...parameters) => {
      const made = await instantiate(...parameters);
      window.memory ??= made.instance.exports.memory;
      return made;
    };
  });
}

browserTest("no number that is typed makes the page allocate past the limits", async ({ page, visit }) => {
  await watchMemory(page);
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await type(page, "Columns", 15);
  await page.getByRole("radio", { name: /Spread \d+ fillers/ }).check();
  await type(page, "Rows", 99999);
  await type(page, "Columns", 99999);
  await hasText(page.locator(".finish .callout.error p"), "The limit is 200,000 plots in all, and this has 9,999,800,001 plots.");
  await type(page, "Randomisation number", 4_000_000_000);
  await type(page, "Randomisation number", 5_000_000_000);
  await hasText(notices(page), /“Randomisation number” takes at most 4,294,967,295, not 5000000000\./);
  assert.equal(await page.getByLabel("Randomisation number").inputValue(), "4000000000");

  const typeEverywhere = async () => {
    const inputs = page.locator("main input[type=number]:visible:enabled");
    await inputs.first().waitFor();
    for (const value of ["99999", "200000", "4294967297"]) {
      for (let index = 0; index < (await inputs.count()); index++) {
        await inputs.nth(index).evaluate((input, value) => {
          input.value = value;
          input.dispatchEvent(new Event("change", { bubbles: true }));
        }, value);
      }
    }
  };
  await typeEverywhere();
  await button(page, "Cancel").click();
  await button(page, "Discard it").click();
  await typeEverywhere();
  for (const screen of ["#/design", "#/library/guideline", "#/library/build"]) {
    await visit(screen);
    await typeEverywhere();
  }
  assert.ok((await page.evaluate(() => window.memory.buffer.byteLength)) < 300e6);
});

browserTest("running out of memory shows the crash notice, with the work", async ({ page, visit, errors }) => {
  await watchMemory(page);
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await button(page, "Randomise and map").click();
  await button(page, "Change entries, sites or blocks").click();
  await type(page, "Columns", 15);
  await page.getByRole("radio", { name: /Spread \d+ fillers/ }).check();
  await page.evaluate(() => window.memory.grow(65_536 - window.memory.buffer.byteLength / 65_536));
  await type(page, "Rows", 13_000);
  await hasText(page.locator("#crash"), /Twinplot has stopped[^]*run out of memory/);
  const work = await downloaded(page, () => page.getByRole("link", { name: "Download my work" }).click());
  assert.equal(JSON.parse(work.text).trial.name, "Sample trial");
  assert.match(errors.splice(0).join(), /unreachable/);
});

browserTest("a search ends with its trial, and nothing of it lands on the next", async ({ page, visit }) => {
  await visit("#/design?u=190&b=48&k=50");
  await page.locator('[data-block="47"]').waitFor();
  await page.getByText("Search options").click();
  await button(page, "Thorough").click();
  await page.locator("#find").click();
  await page.locator(".trace svg").waitFor();
  await page.locator('[data-block="0"] .rest').click();
  await openLayout(page, "Next");
  await hasText(page.locator("#find"), "Find best design");
  await page.locator("#audit").waitFor();
  assert.deepEqual([await page.locator("#verdict").textContent(), await page.locator(".trace").isVisible()], ["", false]);
  assert.equal(await page.locator('[data-block="0"] .rest').getAttribute("aria-expanded"), "false");
  assert.equal(blocksOf((await openTrial(page)).sites[0]), "1: A B C | 2: A B D");
});

browserTest("the map's search is not carried to another trial", async ({ page, visit }) => {
  await mapSampleList(page, visit);
  await page.getByLabel("Find an entry or a plot").fill("TP-00");
  await hasText(page.locator("#found-plots"), /\d+ plots/);
  await openLayout(page, "Planted", MAPPED);
  await hasText(page.getByRole("heading", { level: 1 }), "Planted");
  assert.deepEqual([await page.getByLabel("Find an entry or a plot").inputValue(), await page.locator("#found-plots").textContent()], ["", ""]);
});

browserTest("with one block, the search and the audit say that there is nothing to do", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "One", "block,entry\n1,A\n1,A\n1,B\n1,C\n");
  await hasText(page.locator("#audit"), /With one block there is nothing to arrange/);
  await page.locator("#find").click();
  await hasText(page.locator("#verdict"), "With one block there is nothing to arrange, so no search was run.");
});

browserTest("with no singles, the heat map shows no pair of them", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Doubled", "block,entry\n1,A\n1,B\n2,B\n2,C\n3,C\n3,A\n");
  await hasText(page.locator("#worst-pair"), /^With no unreplicated entries to compare, these are differences between the blocks themselves\..* 1\.333 σ²\.$/);
});

browserTest("an audit offers nothing that would not show in the figures", async ({ page, visit }) => {
  // Each pair of three blocks shares about 100 entries. Exactly 100 would be better, by under 0.001%.
  const pairs = [[1, 2, 101], [2, 3, 100], [1, 3, 99]];
  const twins = pairs.flatMap(([first, second, count]) => Array.from({ length: count }, (_, line) => [first, second].map((block) => `${block},T${first}${second}-${line}`)));
  const singles = [[1, 3], [2, 2], [3, 4]].flatMap(([block, count]) => Array.from({ length: count }, (_, line) => `${block},S${block}-${line}`));
  await visit();
  await openLayout(page, "Nearly", ["block,entry", ...twins.flat(), ...singles].join("\n"));
  await hasText(page.locator("#audit"), /nothing better to four decimals/);
  assert.equal(await button(page, "Use that design").isVisible(), false);
});

browserTest("any entry of a layout can be marked as a check or a filler", PHONE, async ({ page, visit }) => {
  await visit();
  await openLayout(page, "Augmented", await input("desig-layout.csv"));
  await button(page, "Mark checks and fillers…").tap();
  const mark = (name, kind) => button(page.getByRole("group", { name, exact: true }), kind).tap();
  await mark("Alder", "Check");
  await mark("Birch", "Check");
  await page.getByLabel("Find an entry").fill("l9");
  await mark("L9", "Filler");
  await hasText(dialog(page).getByRole("status"), "2 checks, 1 filler");
  await assertAccessible(page);
  await button(page, "Done").tap();
  const { entries, checks, fillers } = (await openTrial(page)).sites[0].design;
  assert.deepEqual([checks, fillers].map((marked) => marked.map((index) => entries[index])), [["Alder", "Birch"], ["L9"]]);
  await hasText(page.locator("#a-eff"), /^[01]\.\d{3}$/);
  await button(page, "Undo").tap();
  assert.equal((await openTrial(page)).sites[0].design.fillers, undefined);
});
