// How long an edit on the built site takes to be painted, beside a frame in which nothing happens.
//
//   node benches/edit.js [FOLDER]

import { launch } from "../scripts/chromium.js";
import { serve } from "../scripts/static-server.js";
import { median } from "./runners.js";

const EDITS = 21;

/**
 * Runs in the page: drops the held plot on a block, and times every frame until the page is at rest.
 * @param {number} block
 * @returns {Promise<Record<string, number>>} Milliseconds.
 */
async function timeDrop(block) {
  // A message that is posted in a frame's callback arrives once that frame has been drawn.
  /** @type {() => Promise<number>} */
  const painted = () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(performance.now());
      requestAnimationFrame(() => port2.postMessage(null));
    });
  // Picking the plot up has frames of its own.
  for (let frame = 0; frame < 10; frame++) await painted();
  const [before, start] = [await painted(), await painted()];
  /** @type {HTMLElement} */ (document.querySelector(`[data-block="${block}"] .block-name`)).click();
  const first = await painted();
  let [last, figures, longest, changed] = [first, first, first - start, first];
  const observer = new MutationObserver(() => (changed = performance.now()));
  observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
  for (let isBusy; (isBusy = document.querySelector(".figures[aria-busy=true]")) || last - changed < 400; ) {
    const now = await painted();
    [last, figures, longest] = [now, isBusy ? now : figures, Math.max(longest, now - last)];
  }
  observer.disconnect();
  return { idle: start - before, first: first - start, figures: figures - start, longest };
}

const [browser, site] = await Promise.all([launch(), serve(process.argv[2] ?? "dist")]);
console.log("| (u, b, k) | Idle frame | Next paint | Over idle | New figures | Longest frame | The longest of all |\n|---|--:|--:|--:|--:|--:|--:|");
for (const [u, b, k] of [[13, 6, 10], [190, 48, 50], [600, 200, 18], [2_000, 1_000, 12]]) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  await page.goto(`${site.url}#/design?u=${u}&b=${b}&k=${k}`);
  await page.getByText("Found by a quick search").waitFor({ timeout: 120_000 });
  /** @type {Record<string, number>[]} */
  const times = [];
  for (let edit = 0; edit < EDITS; edit++) {
    const [from, to] = [edit % 6, (edit + 1) % 6];
    await page.locator(`[data-block="${from}"] .chip`).first().click();
    await page.locator(`.scored [data-block="${to}"] .effect`).getByText(/\S/).waitFor();
    times.push(await page.evaluate(timeDrop, to));
  }
  const [idle, first, figures, longest] = ["idle", "first", "figures", "longest"].map((key) => median(times.map((time) => time[key])));
  const worst = Math.max(...times.map((time) => time.longest));
  const ms = (/** @type {number} */ time) => `${time.toFixed(1)} ms`;
  console.log(`| (${u}, ${b}, ${k}) | ${[ms(idle), ms(first), (first / idle).toFixed(2), ms(figures), ms(longest), ms(worst)].join(" | ")} |`);
  await page.close();
}
await Promise.all([browser.close(), site.stop()]);
