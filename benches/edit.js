// The time from an edit on the built site to the next paint, and to the paint that has the new figures.
//
//   node benches/edit.js

import { launch } from "../scripts/chromium.js";
import { serve } from "../scripts/static-server.js";

const EDITS = 11;

/**
 * Runs in the page: drops the held plot on a block.
 * @param {number} block
 * @returns {Promise<number[]>} Milliseconds to the two paints, and of the longest gap between frames.
 */
async function timeDrop(block) {
  // A message that is posted in a frame's callback arrives once that frame has been drawn.
  const painted = () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(performance.now());
      requestAnimationFrame(() => port2.postMessage(null));
    });
  const start = await painted();
  /** @type {HTMLElement} */ (document.querySelector(`[data-block="${block}"] .block-name`)).click();
  const first = await painted();
  let [last, gap] = [first, first - start];
  while (document.querySelector(".figures[aria-busy=true]")) {
    const now = await painted();
    [last, gap] = [now, Math.max(gap, now - last)];
  }
  return [first - start, last - start, gap];
}

const [browser, site] = await Promise.all([launch(), serve("dist")]);
console.log("| (u, b, k) | Next paint | New figures | Longest frame |\n|---|--:|--:|--:|");
for (const [u, b, k] of [[13, 6, 10], [190, 48, 50], [600, 200, 18], [2_000, 1_000, 12]]) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  await page.goto(`${site.url}#/design?u=${u}&b=${b}&k=${k}`);
  await page.getByText("Found by a quick search").waitFor({ timeout: 120_000 });
  /** @type {number[][]} */
  const times = [];
  for (let edit = 0; edit < EDITS; edit++) {
    const [from, to] = [edit % 6, (edit + 1) % 6];
    await page.locator(`[data-block="${from}"] .chip`).first().click();
    await page.locator(`[data-block="${to}"] .effect`).getByText(/\S/).waitFor();
    times.push(await page.evaluate(timeDrop, to));
  }
  const median = (/** @type {number} */ column) => times.map((row) => row[column]).sort((a, b) => a - b)[EDITS >> 1];
  console.log(`| (${u}, ${b}, ${k}) | ${[0, 1, 2].map((column) => `${median(column).toFixed(0)} ms`).join(" | ")} |`);
  await page.close();
}
await Promise.all([browser.close(), site.stop()]);
