// The time from picking up a plot on the map of 1,200 plots to the paint that shades its swaps.
//
//   node benches/shading.js

import { median, pageWithList } from "./runners.js";

/**
 * Runs in the page: moves to the next plot and picks it up at once, so that nothing is scored ahead.
 * @returns {Promise<number>} Milliseconds.
 */
async function timePickUp() {
  const press = (/** @type {string} */ key) =>
    document.querySelector("[role=application]")?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const start = performance.now();
  press("ArrowRight");
  press("Enter");
  while (!document.querySelector("#layer-key")?.textContent) await new Promise(requestAnimationFrame);
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const time = performance.now() - start;
  press("Escape");
  return time;
}

const { page, stop } = await pageWithList(`entry\n${Array.from({ length: 1000 }, (_, line) => `L${line}`).join("\n")}`);
await page.getByRole("button", { name: "Randomise and map" }).click();
await page.locator(".model-figures > .stack:not(.stale) #field-variance").first().waitFor();
await page.getByRole("application").press("ArrowDown");
const times = [];
while (times.length < 11) {
  await page.waitForTimeout(300);
  times.push(await page.evaluate(timePickUp));
}
console.log(`Median ${median(times).toFixed(0)} ms, longest ${Math.max(...times).toFixed(0)} ms.`);
await stop();
