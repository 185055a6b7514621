import assert from "node:assert/strict";
import { block, centre, chip, chips, efficiency, type } from "./editor.js";
import { button } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const thresholds = (page) => page.locator("#curve .chart-image").getAttribute("aria-label");
const sizes = (page) => page.locator(".size-inputs input").evaluateAll((inputs) => inputs.map(({ value }) => Number(value)));

// Example 2(a) of the paper, and the same with entry 1 moved from block 3 to block 4. The second's figures come from
// inverting its full information matrix.
async function assertSample(page) {
  await hasText(efficiency(page), "0.985");
  await eventually(() => thresholds(page), /k₀ = 5, k₀.₉₀ = 5, k₀.₉₅ = 5, k₀.₉₈ = 8\./);
}

async function assertMoved(page) {
  await hasText(efficiency(page), "0.973");
  await eventually(() => thresholds(page), /k₀ = 6, k₀.₉₀ = 6, k₀.₉₅ = 6, k₀.₉₈ = X \(reached at \d+\)\./);
  assert.deepEqual(await chips(page, 4), ["1", "2", "6", "9", "12", "13"]);
}

browserTest("a plot is dragged, the figures follow, and undo takes it back", async ({ page, visit }) => {
  await visit();
  await assertSample(page);
  const [from, to] = [await centre(chip(page, 3, 1)), await centre(block(page, 4).locator(".effect"))];
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 4 });
  await hasText(block(page, 4).locator(".effect"), "▼ 0.0124");
  await hasText(block(page, 2).locator(".effect"), "no change");
  assert.match(await chip(page, 1, 1).getAttribute("class"), /twin/);
  await page.mouse.up();
  await assertMoved(page);
  await hasText(page.locator("#spoken"), /A-efficiency 0\.973/);
  await button(page, "Undo").click();
  await assertSample(page);
  await button(page, "Redo").click();
  await assertMoved(page);
});

browserTest("the keyboard makes the same move, and keeps the focus", async ({ page, visit }) => {
  await visit();
  await button(page, "Type blocks…").focus();
  for (const key of ["Tab", "ArrowDown", "ArrowDown", "ArrowDown", "Enter", "ArrowDown"]) await page.keyboard.press(key);
  await hasText(page.locator("#hand"), "Drop in block 4: A-efficiency 0.9728 (▼ 0.0124).");
  await page.keyboard.press("Enter");
  await assertMoved(page);
  await eventually(() => chip(page, 4, 1).evaluate((it) => it === document.activeElement), true);
  await page.keyboard.press("Control+z");
  await assertSample(page);
});

browserTest("a finger makes it by two taps, or by a drag", PHONE, async ({ page, context, visit }) => {
  await visit();
  await chip(page, 3, 1).tap();
  await assertAccessible(page);
  await button(page, "B4").tap();
  await assertMoved(page);
  await button(page, "Undo").tap();
  await assertSample(page);
  await button(page, "B6").scrollIntoViewIfNeeded();
  const [from, to, input] = [await centre(chip(page, 3, 1)), await centre(button(page, "B4")), await context.newCDPSession(page)];
  const touch = (type, ...touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", from);
  for (const point of [{ ...from, x: from.x - 20 }, { ...from, x: to.x }, to]) await touch("touchMove", point);
  await touch("touchEnd");
  await assertMoved(page);
});

browserTest("a drop on a plot swaps the two, and the best single move mends the damage", async ({ page, visit }) => {
  await visit();
  await chip(page, 3, 1).dragTo(chip(page, 1, 3), { steps: 3 });
  await hasText(efficiency(page), "0.906");
  assert.deepEqual(await chips(page, 1), ["1", "1", "2", "4"]);
  await button(page, "Best move").click();
  await hasText(page.locator("#hand"), /^Best move: swap .* A-efficiency 0\.9852/);
  await button(page, "Make this move").click();
  await hasText(efficiency(page), "0.985");
});

browserTest("a link builds its design, which beats the paper's 0.961", async ({ page, visit }) => {
  await visit("#/design?u=83&b=27&k=42");
  await hasText(efficiency(page), /^0\.97\d$/);
  assert.deepEqual(await sizes(page), [1051, 83, 27, 42, 0]);
  await assertAccessible(page);
  await visit("#/design?u=1&b=5000&k=2");
  await hasText(page.getByRole("alert"), /The limit is 1,000 blocks a site/);
});

browserTest("the size inputs stay consistent, and an impossible size offers possible ones", async ({ page, visit }) => {
  await visit();
  await type(page, "Block size, k", 20);
  await eventually(() => sizes(page), [107, 13, 6, 20, 0]);
  assert.deepEqual(await chips(page, 1), ["1", "2", "3", "4"]);
  await type(page, "Entries, v", 48);
  await page.getByText("1 block of 11, and 5 of 10").waitFor();
  await type(page, "With two plots, u", 3);
  await hasText(page.locator("#impossible"), /Linking 6 blocks takes at least 5 entries/);
  await assertAccessible(page);
  await button(page, "5 entries with two plots, 6 blocks of 9").click();
  await eventually(() => sizes(page), [49, 5, 6, 9, 0]);
  await hasText(page.locator("#remarks"), /A-optimal among all designs of this size, by listing[^]*bounds are loose/);
});

browserTest("entries and blocks come and go, and a block that is cut off is named and repaired", async ({ page, visit }) => {
  await visit();
  await button(page, "Add an entry with two plots").click();
  await eventually(() => sizes(page), [46, 14, 6, 10, 0]);
  await button(page, "Add a block").click();
  await hasText(page.locator("#disconnected"), /share no entry with the rest.*: block 7\./);
  await hasText(efficiency(page), "–");
  assert.doesNotMatch(await page.locator("main").innerHTML(), /NaN|\binf\b/);
  await assertAccessible(page);
  await button(page, "Repair").click();
  await hasText(efficiency(page), /^0\.\d{3}$/);
  await button(page, "Remove block 7").click();
  await chip(page, 3, 9).click();
  await button(page, "Remove entry").click();
  await eventually(() => sizes(page), [48, 12, 6, 10, 0]);
  await block(page, 2).getByRole("button", { name: "+ 6 unrep." }).click();
  await eventually(async () => (await chips(page, 2)).length, 10);
});

browserTest("blocks are typed as the paper writes them, or as their dual", async ({ page, visit }) => {
  await visit();
  await button(page, "Type blocks…").click();
  await page.getByRole("textbox", { name: "Blocks" }).fill("{1, 2}, {2, 3}, {1, 3");
  assert.ok(await button(page, "Use these blocks").isDisabled());
  await button(page, "Its dual").click();
  await page.getByRole("textbox", { name: "Blocks" }).fill("{1, 2}, {2, 3}, {1, 3}");
  await button(page, "Use these blocks").click();
  await hasText(efficiency(page), "1.000");
  await hasText(page.locator("#remarks"), /A-optimal among all designs of this size: it attains the paper’s bound \(9\)/);
});

browserTest("the chart reads out, sets k, keeps a pinned design and downloads", async ({ page, visit }) => {
  await visit();
  const chart = page.locator("#curve .chart-image");
  const position = { x: (await chart.boundingBox()).width - 37, y: 80 };
  await chart.hover({ position });
  await hasText(page.locator(".chart-readout"), /k = 20\s+This design, v = 107\s+0\.989/);
  await chart.click({ position });
  await eventually(() => sizes(page), [107, 13, 6, 20, 0]);
  await button(page, "Pin to compare").click();
  await type(page, "With two plots, u", 15);
  await eventually(() => chips(page, 1).then(({ length }) => length), 5);
  const svg = await downloaded(page, () => button(page, "Download the chart as SVG").click());
  assert.match(svg.text, /^<svg[^]*Pinned: u = 13, b = 6/);
  const table = await downloaded(page, () => button(page, "Download the chart's values").click());
  assert.match(table.text, /\n10,0\.\d{6},1\.000000,0\.985152,0\.993465,45,47\n/);
  await page.getByText("All the terms").click();
  await hasText(page.locator("#terms"), /Equation \(20\) holds from\s+6/);
  const design = await downloaded(page, () => button(page, "Download the design as CSV").click());
  assert.deepEqual([design.text.split("\n")[0], design.text.trim().split("\n").length], ["block,entry,type", 121]);
});

browserTest("a search leaves a pinned plot alone, and is one undo step", async ({ page, visit }) => {
  await visit();
  await chip(page, 3, 1).dragTo(chip(page, 1, 3), { steps: 3 });
  await chip(page, 1, 4).click();
  await button(page, "Pin").click();
  await page.locator("#find").click();
  await hasText(page.locator("#verdict"), "The average variance fell by 8.0%.");
  await hasText(efficiency(page), "0.985");
  assert.match(await chip(page, 1, 4).getAttribute("class"), /pinned/);
  assert.match(await page.locator(".trace").innerHTML(), /The paper’s guideline|The tightest proved bound/);
  await button(page, "Undo").click();
  await hasText(efficiency(page), "0.906");
});

browserTest("stopping a search keeps the best so far", async ({ page, visit }) => {
  await visit("#/design?u=300&b=100&k=18");
  await hasText(efficiency(page), "0.947");
  await block(page, 1).locator(".chip").first().click();
  await hasText(block(page, 2).locator(".effect"), /▼/);
  await button(page, "B2").click();
  await page.getByText("Search options").click();
  await button(page, "Thorough").click();
  await page.locator("#find").click();
  await eventually(() => page.locator("progress[aria-label=Search]").evaluate(({ value }) => value > 0.2), true, 120);
  await page.locator("#find").click();
  await hasText(page.locator("#verdict"), /^Stopped\. The average variance fell/);
});

browserTest("where A and MV disagree, both designs are shown", async ({ page, visit }) => {
  await visit("#/design?u=8&b=6&k=12");
  await hasText(page.locator("#remarks"), /^A-optimal/);
  await hasText(page.locator("#worst-variance"), "4.5000");
  await page.locator("#find").click();
  await button(page, "Use the other design").click();
  await hasText(page.locator("#worst-variance"), "4.0000");
  await hasText(page.locator("#remarks"), /MV-optimal among all designs of this size: it attains the paper’s bound \(21\)/);
});

browserTest("a loaded layout is audited, and can take the better design", async ({ page, visit }) => {
  await visit();
  // Three blocks in a chain, where a triangle would do better.
  const blocks = { north: "a b p q", middle: "a b c r", south: "c s t w" };
  const rows = Object.entries(blocks).flatMap(([name, entries]) => entries.split(" ").map((entry) => `${name},${entry}`));
  await button(page, "Open").click();
  await page.locator("dialog[open] input[type=file]").setInputFiles({ name: "old.csv", mimeType: "text/csv", buffer: Buffer.from(`block,entry\n${rows.join("\n")}`) });
  await page.locator("dialog[open] footer .primary").click();
  await hasText(page.locator("#audit"), /the average variance could be \d+\.\d% lower/);
  await button(page, "Use that design").click();
  await hasText(efficiency(page), "1.000");
  assert.deepEqual((await page.locator(".blocks .chip").allInnerTexts()).sort(), ["a", "a", "b", "b", "c", "c"]);
});

browserTest("an audit lists its findings, worst first, and each shows its plots", async ({ page, visit }) => {
  await visit();
  const blocks = { 1: "x a a p", 2: "b x c q", 3: "x b c d", 4: "r d s t", 5: "x y z w" };
  const row = ([name, entries]) => entries.split(" ").map((entry, index) => `${name},${entry},${name},${index + 1}`);
  const text = `block,entry,row,column\n${Object.entries(blocks).flatMap(row).join("\n")}`;
  await button(page, "Open").click();
  await page.locator("dialog[open] input[type=file]").setInputFiles({ name: "old.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await page.locator("dialog[open] footer .primary").click();
  await visit("#/design");
  const audit = page.locator("#audit");
  await hasText(audit, /One lost plot[^]*block 4, on d[^]*like a check[^]*x, with 4 plots[^]*a in block 1[^]*Side by side[^]*c, at row 2 column 3 and row 3 column 3/);
  await hasText(audit, /could be \d+\.\d% lower[^]*At most [\d.]+% more could then be saved, as our replication bound proves/);
  await hasText(efficiency(page), /^0\.\d{3}$/);
  await assertAccessible(page);
  await button(page, "block 4, on d").click();
  await eventually(() => page.locator(".chip.pointed").allInnerTexts(), ["d", "d"]);
  await chip(page, 1, "a").first().dragTo(block(page, 4).locator(".block-name"), { steps: 3 });
  await hasText(audit, /^Audit(?![^]*(block 4, on d|a in block 1))[^]*block 5, on x/);
  assert.equal(await page.locator(".chip.pointed").count(), 0);
});

browserTest("a search that attains the neighbour bound has its proof", async ({ page, visit }) => {
  await visit("#/design?u=15&b=10&k=20");
  await hasText(efficiency(page), "0.924");
  await hasText(page.locator("#remarks"), /^A-optimal among all designs of this size: it attains our sharper bound/);
});

browserTest("in a large design, a search for the other criterion waits to be asked", async ({ page, visit }) => {
  await visit("#/design?u=60&b=50&k=22");
  await hasText(efficiency(page), /^0\.6/);
  await page.getByText("Search options").click();
  await button(page, "Quick").click();
  await page.locator("#find").click();
  await button(page, "Look for a lower worst variance").waitFor();
  assert.equal(await page.locator("#rival").count(), 0);
  await button(page, "Look for a lower worst variance").click();
  await hasText(page.locator("#rival"), /Another design has a worst variance [\d.]+% lower/);
});

browserTest("a long row is cut short, but still shows the twin of the plot in hand", async ({ page, visit }) => {
  await visit("#/design?u=80&b=2&k=90");
  await block(page, 1).getByRole("button", { name: /more, 10 unrep\.$/ }).click();
  assert.ok(!(await chips(page, 2)).includes("80"));
  await chip(page, 1, 80).click();
  await eventually(() => chip(page, 2, 80).getAttribute("class"), /twin/);
});
