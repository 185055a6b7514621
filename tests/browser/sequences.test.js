// One thing after another on the Design, Library and Learn screens: an undo, a reload, a visit elsewhere.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { block, centre, chip, chips, efficiency, type } from "./editor.js";
import { button, dialog, openLayout, openTrial } from "./files.js";
import { DIST, PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const goTo = (page, name) => page.getByRole("banner").getByRole("link", { name }).click();
const legend = async (scope) => (await scope.locator(".chart-image text").allTextContents()).join(" ").replace(/\s+/g, " ");
const inField = (blocks) => `block,entry,row,column\n${blocks.flatMap((names, row) => names.split(" ").map((name, column) => [row + 1, name, row + 1, column + 1])).join("\n")}`;

browserTest("a swap that is undone leaves the rows, and the design's origin, as they were", async ({ page, visit }) => {
  await visit("#/design?u=13&b=6&k=10");
  await hasText(page.locator("#origin"), /^Found by a quick search/);
  const before = await chips(page, 1);
  await chip(page, 1, before[0]).dragTo(chip(page, 5, 10), { steps: 3 });
  await eventually(() => chips(page, 1), [...before.slice(1), "10"]);
  await hasText(page.locator("#origin"), /^Edited\. Before that: Found by a quick search/);
  assert.match((await openTrial(page)).sites[0].origin, /^Edited\./);
  await button(page, "Undo").click();
  await eventually(() => chips(page, 1), before);
  await hasText(page.locator("#origin"), /^Found by a quick search/);
});

browserTest("a search that is stopped at once loses nothing, and its trace names its bound", async ({ page, visit }) => {
  await visit("#/design?u=83&b=27&k=42");
  await hasText(efficiency(page), "0.971");
  for (const wait of [400, 0, 10, 30, 60, 100, 150]) {
    await page.locator("#find").evaluate(async (find, wait) => {
      const started = new Promise((resolve) => new MutationObserver(resolve).observe(find, { characterData: true, childList: true, subtree: true }));
      find.click();
      await started.then(() => new Promise((resolve) => setTimeout(resolve, wait)));
      if (find.textContent.startsWith("Stop")) find.click();
    }, wait);
    await hasText(page.locator("#verdict"), /\S/);
    assert.equal(await efficiency(page).innerText(), "0.971");
  }
  await page.locator("#find").click();
  await hasText(page.locator(".trace"), /A-efficiency, by our sharper bound/);
});

browserTest("pins that a new size takes away are mentioned", async ({ page, visit }) => {
  await visit();
  for (const entry of [1, 2]) await chip(page, 1, entry).press("p");
  await type(page, "With two plots, u", 15);
  await hasText(page.locator(".notice"), "This change has removed 2 pins. Undo brings them back.");
  await button(page, "Undo").click();
  await button(page, "Unpin 2").waitFor();
  assert.equal(await page.locator(".notice").count(), 0);
});

browserTest("after a long press a finger drags a chip straight down, and without one it scrolls", PHONE, async ({ page, context, visit }) => {
  await visit();
  const input = await context.newCDPSession(page);
  const touch = (type, ...touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  const slide = async (hold) => {
    await chip(page, 3, 1).evaluate((it) => it.scrollIntoView({ block: "center" }));
    const [from, to, top] = [await centre(chip(page, 3, 1)), await centre(chip(page, 4, 2)), await page.evaluate(() => scrollY)];
    await touch("touchStart", from);
    await hold();
    for (const share of [0.25, 0.5, 0.75, 1]) await touch("touchMove", { x: from.x, y: from.y + share * (to.y - from.y) });
    await touch("touchEnd");
    return top;
  };
  const held = await slide(() => page.locator(".ghost").waitFor());
  await eventually(() => chips(page, 4), ["1", "6", "9", "12", "13"]);
  assert.equal(await page.evaluate(() => scrollY), held);
  await button(page, "Undo").click();
  const unheld = await slide(() => {});
  await eventually(() => page.evaluate((top) => scrollY < top, unheld), true);
  assert.deepEqual(await chips(page, 4), ["2", "6", "9", "12", "13"]);
});

browserTest("a slow, unsteady tap is a tap: it scrolls nothing, and finishes a move", PHONE, async ({ page, context, visit }) => {
  await visit("#/design?u=83&b=27&k=42");
  await hasText(efficiency(page), "0.971");
  const input = await context.newCDPSession(page);
  const touch = (type, ...touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  const scrolled = () => page.locator(".blocks").evaluate((list) => list.scrollTop);
  const slowTap = async (number) => {
    const target = block(page, number).locator(".chip").first();
    await page.locator(".blocks").evaluate((list) => list.scrollIntoView({ block: "center" }));
    await target.evaluate((it) => (it.closest(".blocks").scrollTop += it.getBoundingClientRect().bottom - it.closest(".blocks").getBoundingClientRect().bottom));
    const [name, at, before] = [await target.innerText(), await centre(target), await scrolled()];
    await touch("touchStart", at);
    await page.locator(".ghost").waitFor();
    await touch("touchMove", { ...at, x: at.x + 6 });
    await page.waitForTimeout(200);
    assert.equal(await scrolled(), before);
    await touch("touchEnd");
    return name;
  };
  const first = await slowTap(10);
  await hasText(page.locator("#hand"), new RegExp(`^Holding entry ${first} in block 10`));
  await slowTap(11);
  await eventually(async () => (await chips(page, 11)).includes(first), true);
});

browserTest("typed blocks are audited", async ({ page, visit }) => {
  await visit();
  await button(page, "Type blocks…").click();
  await page.getByRole("textbox", { name: "Blocks" }).fill("{1,2,3},{1,2,3,8},{4,5},{4,5,6},{6,7},{7,8}");
  await button(page, "Use these blocks").click();
  await hasText(page.locator("#audit"), /One lost plot/);
});

browserTest("the chart names its designs, says that v grows with k, and can be enlarged", async ({ page, visit }) => {
  await visit();
  const curve = page.locator("#curve");
  await hasText(curve.locator(".chart-key"), /smallest block size that holds.*efficiency is at least α.*v, grows with k/);
  await eventually(() => legend(curve), /k = 10, v = 47/);
  await button(page, "Pin to compare").click();
  await chip(page, 3, 1).dragTo(button(page, "B4"), { steps: 3 });
  await eventually(() => legend(curve), /This design · u = 13, b = 6 · Example 2\(a\) of the paper, edited k₀ = 6 .*Pinned: u = 13, b = 6 · Example 2\(a\) of the paper k₀ = 5/);
  await button(page, "Enlarge").click();
  const large = dialog(page).locator(".chart-image");
  await eventually(async () => (await large.locator("svg").boundingBox()).width > 900, true);
  await assertAccessible(page);
  await large.focus();
  for (const key of [...Array(4).fill("ArrowRight"), "Enter"]) await page.keyboard.press(key);
  await eventually(() => legend(dialog(page)), /k = 14, v = 71/);
  await hasText(page.locator(".chart-readout"), /k = 14\s+This design, v = 71/);
});

browserTest("no two labels of the chart overlap on the narrowest phone", { ...PHONE, viewport: { width: 320, height: 640 } }, async ({ page, visit }) => {
  for (const address of ["#/design?u=9&b=8&k=3", "#/design?u=83&b=27&k=42", "#/library", "#/learn/block-size"]) {
    await visit(address);
    if (address.includes("?")) await eventually(() => legend(page), new RegExp(`u = ${address.match(/\d+/)}`));
    await page.locator(".chart-image text").first().waitFor();
    const faults = await page.locator(".chart-image svg").evaluate((chart) => {
      const labels = [...chart.querySelectorAll("text")].map((text) => ({ text: text.textContent.trim(), box: text.getBoundingClientRect() }));
      const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
      const isFaulty = (label) => label.box.right > chart.getBoundingClientRect().right + 1 || labels.some((other) => other !== label && overlap(label.box, other.box));
      return labels.filter(isFaulty).map(({ text }) => text);
    });
    assert.deepEqual(faults, [], address);
  }
});

browserTest("the search's options outlast a visit to another screen", async ({ page, visit }) => {
  await visit();
  await page.getByText("Search options").click();
  await page.getByLabel("Lower").selectOption("Worst variance, MV");
  await goTo(page, "Learn");
  await goTo(page, "Design");
  assert.equal(await page.getByLabel("Lower").inputValue(), "Worst variance, MV");
});

browserTest("each site's design is downloaded under its own name", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "two", `site,block,entry\n${["North", "South"].flatMap((site) => ["1,A", "1,B", "2,A", "2,C"].map((plot) => `${site},${plot}`)).join("\n")}`);
  await visit("#/design");
  for (const site of ["North", "South"]) {
    await page.getByLabel("Site").selectOption(site);
    const { name, text } = await downloaded(page, () => button(page, "Download the design as CSV").click());
    assert.deepEqual([name, ...text.split("\n").slice(0, 2)], [`two_${site}_design.csv`, "block,entry,type,site", `1,A,test,${site}`]);
  }
});

browserTest("a repair asks before it moves a field's plots", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "apart", inField(["a b p", "a b q", "r s t"]));
  await visit("#/design");
  await button(page, "Repair").click();
  await hasText(dialog(page), /Move plots in the field\?[^]*2 plots will hold another entry/);
  await button(page, "Cancel").click();
  assert.deepEqual(await chips(page, 3), []);
  await button(page, "Repair").click();
  await button(page, "Move the plots").click();
  await hasText(efficiency(page), /^\d/);
});

browserTest("the audit comes back with the layout that it was of, also after a reload", async ({ page, visit }) => {
  await visit();
  await openLayout(page, "chain", "block,entry\n1,a\n1,b\n1,p\n1,q\n2,a\n2,b\n2,c\n2,r\n3,c\n3,s\n3,t\n3,w");
  await button(page, "Use that design").click();
  await hasText(efficiency(page), "1.000");
  await goTo(page, "Learn");
  await goTo(page, "Design");
  await button(page, "Undo").click();
  await hasText(page.locator("#audit"), /could be \d+\.\d% lower/);
  await page.reload();
  await hasText(page.locator("#audit"), /could be \d+\.\d% lower/);
});

browserTest("in the Library, each design has its own thresholds, and one that is opened outlasts a reload", { viewport: { width: 1280, height: 800 } }, async ({ page, visit }) => {
  await visit();
  await openLayout(page, "earlier");
  for (const table of ["table-1", "table-2", "table-3", "table-a1", "section-9", "appendix-1", "appendix-2", "examples"]) {
    await visit(`#/library/${table}`);
    const [open, frame] = [await button(page, /^Open: /).first().boundingBox(), await page.locator(".published").boundingBox()];
    assert.ok(open.x + open.width <= frame.x + frame.width, `The buttons of ${table} are out of sight.`);
  }
  await page.getByLabel(/^On the chart: Example 2\(a\)/).check();
  await eventually(() => legend(page), /Example 2\(a\) \(13, 6\) k₀ = 5 k0\.90 = 5 k0\.95 = 5 k0\.98 = 8/);
  assert.match((await downloaded(page, () => button(page, "Download the chart as SVG").click())).text, /Example 2\(a\)/);
  await button(page, /^Open: Example 2\(a\)/).click();
  await hasText(page.locator("#trial-name"), /Example 2\(a\)/);
  await page.reload();
  await hasText(page.locator("#trial-name"), /Example 2\(a\)/);
  await eventually(() => legend(page), /This design · u = 13, b = 6 · Example 2\(a\) k₀/);
  await page.locator("#trials").click();
  await button(dialog(page), /earlier/).first().click();
  await hasText(page.locator("#trial-name"), /earlier/);
  await page.reload();
  await hasText(page.locator("#trial-name"), /earlier/);
});

browserTest("the next lesson's question is closed, and a projected chart takes a click near its foot", { viewport: { width: 1920, height: 1080 } }, async ({ page, visit }) => {
  await visit("#/learn/bound/present");
  await page.getByText("Guess first.").click();
  assert.equal(await page.locator(".guess[open]").count(), 1);
  await page.keyboard.press("PageDown");
  await hasText(page.locator(".lesson h1"), "Efficiency grows with k");
  assert.equal(await page.locator(".guess[open]").count(), 0);
  const tick = await centre(page.locator(".chart-image text", { hasText: /^\s*16\s*$/ }));
  await page.mouse.click(tick.x, tick.y - 30);
  await hasText(page.locator(".slider b"), "16");
});

browserTest("a puzzle on a phone: a line is put back, a new start is clean, and the board outlasts a visit to the editor", PHONE, async ({ page, visit }) => {
  await visit("#/learn/puzzles");
  const vertex = (block) => centre(page.locator(".graph circle").nth(block));
  const tap = ({ x, y }) => page.touchscreen.tap(x, y);
  const lift = async () => {
    const [from, to] = [await vertex(0), await vertex(1)];
    await tap({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 });
    await hasText(page.locator(".prompt p"), /^Now tap the first/);
  };
  await lift();
  await button(page, "Put it back").tap();
  await hasText(page.locator(".prompt p"), /^Tap a line/);
  await lift();
  await tap(await vertex(2));
  await hasText(page.locator(".prompt p"), "And the second.");
  await button(page, "Start again").tap();
  await eventually(() => page.locator(".vertex.lit").count(), 0);
  await button(page, "Show the answer").tap();
  await hasText(page.locator("#gap"), "none: solved!");
  await button(page, "Open this design in the editor").tap();
  await efficiency(page).waitFor();
  await page.goBack();
  await hasText(page.locator("#gap"), "none: solved!");
  await page.evaluate(() => scrollTo(0, 0));
  const [gap, graph] = [await page.locator("#gap").boundingBox(), await page.locator(".graph").boundingBox()];
  assert.ok(Math.max(gap.y + gap.height, graph.y + graph.height) < 664, "The verdict and the graph are not in sight together.");
});

test("every rule against selecting text has Safari's form too", () => {
  const styles = readdirSync(DIST).filter((name) => name.endsWith(".css")).map((name) => readFileSync(join(DIST, name), "utf8")).join("");
  const [plain, prefixed] = [/[^-]user-select/g, /-webkit-user-select/g].map((rule) => styles.match(rule).length);
  assert.equal(prefixed, plain);
});
