// Selecting lines and the trial that follows. Each prints a Markdown table.
//
//   node benches/selection.js weights      How soon the built page shows a moved weight. It needs scripts/build.
//   node benches/selection.js replicates   Complete replicates against blocksdesign, which R must have.

import { execFileSync } from "node:child_process";
import { launch } from "../scripts/chromium.js";
import { serve } from "../scripts/static-server.js";
import { commandLine, excess, median } from "./runners.js";

/** @param {number} key */
const noise = (key) => (Math.abs(Math.sin(12.9898 * key) * 43_758.5453) % 1) - 0.5;

/**
 * A harvest of `count` lines in 100 families at one site, a fifth of them in two plots, with three traits.
 * @param {number} count
 */
function harvest(count) {
  const plots = Array.from({ length: 1.2 * count }, (_, plot) => {
    const line = plot < count ? plot : 5 * (plot - count);
    const values = [8, 100, 5].map((mean, index) => (mean * (1 + 0.3 * noise(3 * line + index) + 0.1 * noise(plot + index / 4 + 0.1))).toFixed(2));
    return `${Math.floor(50 * (noise(plot + 0.7) + 0.5))},L${line},F${line % 100},${values}`;
  });
  return `block,entry,family,yield,height,rust\n${plots.join("\n")}`;
}

/**
 * Runs in the page: the milliseconds from an event of the slider to the frame after the table has changed.
 * @param {HTMLInputElement} slider
 * @param {{ value: number, events: string[] }} move
 */
async function timed(slider, { value, events }) {
  const table = /** @type {Element} */ (document.querySelector(".lines tbody"));
  const [before, start] = [table.textContent, performance.now()];
  slider.value = String(value);
  for (const name of events) slider.dispatchEvent(new Event(name, { bubbles: true }));
  do await new Promise(requestAnimationFrame);
  while (table.textContent === before);
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now() - start;
}

async function weights() {
  const [browser, site] = await Promise.all([launch(), serve(process.env.TWINPLOT_DIST ?? "dist")]);
  console.log("| Lines | Dragging: median, most | A step that is saved: median, most | Jobs sent to fit |\n|--:|--:|--:|--:|");
  for (const count of [800, 5_000]) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
    page.setDefaultTimeout(600_000);
    await page.goto(`${site.url}#/harvest/selection`);
    await page.locator(".harvest input[type=file]").setInputFiles({ name: "Bench.csv", mimeType: "text/csv", buffer: Buffer.from(harvest(count)) });
    await page.getByLabel("At most from one family").fill("8");
    await page.keyboard.press("Tab");
    await page.locator(".selection:not(.stale) figure svg").first().waitFor();
    const fits = await page.evaluateHandle(() => {
      const [sent, post] = [{ count: 0 }, Worker.prototype.postMessage];
      Worker.prototype.postMessage = function (/** @type {any[]} */ ...message) {
        sent.count += Number(JSON.stringify(message[0]).includes('"fit"'));
        Reflect.apply(post, this, message);
      };
      return sent;
    });
    const cells = [];
    for (const events of [["input"], ["input", "change"]]) {
      const times = [];
      for (let step = 1; step <= 20; step++) {
        times.push(await page.getByLabel("Weight of rust").evaluate(timed, { value: step / 10, events }));
        await page.waitForTimeout(events.length > 1 ? 1_500 : 50);
      }
      cells.push(`${median(times).toFixed(0)}, ${Math.max(...times).toFixed(0)} ms`);
    }
    console.log(`| ${count.toLocaleString("en")} | ${cells.join(" | ")} | ${await fits.evaluate(({ count }) => count)} |`);
    await page.close();
  }
  await Promise.all([browser.close(), site.stop()]);
}

function replicates() {
  const run = commandLine();
  /** @param {string} layout */
  const variance = (layout) => JSON.parse(run(["evaluate", "-", "--json"], layout).output).mean_variance;
  console.log("| Entries | Replicates | Blocks in each | Average variance | Over the peer’s | Seconds | Peer’s seconds |\n|--:|--:|--:|--:|--:|--:|--:|");
  for (const [entries, count, blocks] of [[40, 3, 5], [80, 2, 8], [96, 3, 12], [150, 2, 15], [300, 2, 15]]) {
    const list = `entry\n${Array.from({ length: entries }, (_, line) => `L${line}`).join("\n")}`;
    const ours = run(["fieldbook", "-", "-r", String(count), "-b", String(count * blocks)], list);
    const script = `library(blocksdesign); t <- system.time(d <- blocks(${entries}, ${count}, list(${count}, ${blocks}), seed = 1)$Design)
      cat(t[["elapsed"]], "block,entry", paste0(as.integer(d[[2]]), ",L", d[[ncol(d)]]), sep = "\\n")`;
    const [seconds, ...layout] = execFileSync("Rscript", ["-e", script], { encoding: "utf8" }).split("\n");
    const [own, peer] = [ours.output, layout.join("\n")].map(variance);
    console.log(`| ${entries} | ${count} | ${blocks} | ${own.toFixed(6)} | ${excess(own, peer)} | ${ours.seconds.toFixed(2)} | ${Number(seconds).toFixed(2)} |`);
  }
}

await (process.argv[2] === "replicates" ? replicates() : weights());
