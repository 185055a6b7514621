// The Design screen's editor and pictures, with many blocks.

import assert from "node:assert/strict";
import { button } from "./files.js";
import { assertAccessible, browserTest, eventually, hasText } from "./harness.js";

const lines = async (page) => (await page.locator(".graph .edges").getAttribute("d")).split("M").length - 1;

browserTest("a sparse design has its hubs drawn inside, its weakest blocks named, and its rows side by side", async ({ page, visit }) => {
  await visit("#/design?u=100&b=80&k=15");
  await page.locator("#distribution").waitFor();
  // Each dot starts at its left edge, in tenths.
  const dots = async () => [...(await page.locator(".graph .dots").first().getAttribute("d")).matchAll(/M(-?\d+) (-?\d+)/g)];
  await eventually(async () => Math.min(...(await dots()).map(([, x, y]) => Math.hypot(x, y) / 10)) < 60, true);
  assert.equal(await lines(page), 100);

  const top = async (block) => (await page.locator(`[data-block="${block}"]`).boundingBox()).y;
  assert.equal(await top(0), await top(1));
  const weakest = page.locator(".weakest button").first();
  const [, name] = (await weakest.innerText()).match(/Block (\d+)/);
  await weakest.click();
  await page.mouse.move(0, 0);
  await hasText(page.locator(".block.lit .block-name"), `B${name}`);
  await assertAccessible(page);

  await button(page, "Scroll for more, or show all 80 blocks").click();
  assert.ok(await page.locator(".blocks").evaluate((list) => list.scrollHeight <= list.clientHeight + 1));
});

browserTest("a dense design draws only its worst pair's lines, and still has its heat map", async ({ page, visit }) => {
  await visit();
  await page.locator(".variance-map").waitFor();
  assert.ok(await page.locator("#more-blocks").isHidden());
  await visit("#/design?u=190&b=48&k=50");
  await page.locator("#distribution").waitFor();
  await eventually(async () => (await lines(page)) >= 13 && (await lines(page)) <= 16, true);
  await button(page, "Pair by pair").click();
  await hasText(page.locator("#worst-pair"), /worst pair, outlined/);
});

browserTest("the chart has the mean block size of unequal blocks", async ({ page, visit }) => {
  await visit("#/design?u=13&k=90,90,90,90,90,84");
  await hasText(page.locator("#curve .chart"), /k = 89/);
});
