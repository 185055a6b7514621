// The search against the marks. Prints a Markdown table.
//
//   node benches/search.js quick|standard|thorough|mv [--seeds N] [--chromium] [--peer]
//   node benches/search.js memory
//
// Times are medians over the seeds, on one thread. --chromium also runs each search in the built site's worker, and
// --peer runs blocksdesign in R beside it, in place of its recorded times. Both need scripts/build to have run.

import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { MARKS } from "./marks.js";
import { excess, geometricMean, inChromium, median, native } from "./runners.js";

/** @typedef {import("../scripts/compute.js").Runner} Runner */
/** @typedef {{ u: number, b: number, k: number }} Size */

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: { type: "string", default: "5" }, chromium: { type: "boolean" }, peer: { type: "boolean" } },
});
const [mode = "quick"] = positionals;
const seeds = Array.from({ length: Number(flags.seeds) }, (_, index) => index + 1);

/** @type {(run: Runner, size: Size, criterion: string, effort: string, seed: number) => ReturnType<Runner>} */
const build = (run, { u, b, k }, criterion, effort, seed) =>
  run("build", [{ twice: u, block_sizes: Array(b).fill(k), checks: 0 }, { criterion, effort, seed }]);

/**
 * blocksdesign's seconds, and its subdesign filled with unreplicated entries.
 * @param {Size} size
 */
function peer({ u, b, k }) {
  const script = `library(blocksdesign); t <- system.time(d <- blocks(${u}, 2, ${b}, seed = 1)$Design)[["elapsed"]]
    cat(t, rbind(as.integer(d[[1]]), as.integer(d[[ncol(d)]])))`;
  const [seconds, ...plots] = execFileSync("Rscript", ["-e", script], { encoding: "utf8" }).split(" ").map(Number);
  const blocks = Array.from({ length: b }, (_, name) => ({ name: String(name), plots: /** @type {number[]} */ ([]) }));
  for (let at = 0; at < plots.length; at += 2) blocks[plots[at] - 1].plots.push(plots[at + 1] - 1);
  let count = u;
  for (const block of blocks) while (block.plots.length < k) block.plots.push(count++);
  return { seconds, design: { entries: Array.from({ length: count }, (_, name) => String(name)), blocks } };
}

async function memory() {
  const wasm = await inChromium("compute");
  for (const [u, k, criterion] of /** @type {const} */ ([[2_000, 12, "A"], [2_000, 12, "Mv"], [20_000, 200, "A"]])) {
    const { seconds, answer } = await build(wasm.run, { u, b: 1_000, k }, criterion, "Quick", 1);
    await wasm.run("inspect", answer.Ok);
    console.log(`(${u}, 1000, ${k}), ${criterion}: ${seconds.toFixed(1)} s; the worker's peak so far is ${Math.round(await wasm.megabytes())} MB`);
  }
  await wasm.stop();
}

async function table() {
  const [criterion, effort] = mode === "mv" ? ["Mv", "Standard"] : ["A", mode[0].toUpperCase() + mode.slice(1)];
  const [here, wasm] = [native(), flags.chromium ? await inChromium("compute") : undefined];
  /** @param {unknown} design */
  const valueOf = async (design) => {
    const { criteria } = (await here.run("inspect", design)).answer.evaluation;
    return mode === "mv" ? criteria.mv.variance : criteria.a_uu + criteria.a_uw + criteria.a_ww;
  };
  // The browser compiles a function properly only once it has run for a while.
  for (const run of wasm ? [here.run, wasm.run] : []) await build(run, MARKS[13], criterion, "Standard", 1);
  const headings = ["(u, b, k)", "Best found", "Worst seed over the mark", "Seconds"];
  if (mode === "quick") headings.push("Worst seed over the peer", "Peer’s seconds", "Times faster");
  if (wasm) headings.push("Chromium over native");
  console.log(`| ${headings.join(" | ")} |\n|${headings.map((_, index) => (index ? "--:|" : "---|")).join("")}`);
  const [speedUps, slowDowns] = /** @type {number[][]} */ ([[], []]);
  for (const mark of MARKS.filter(({ b }) => mode !== "mv" || b <= 100)) {
    const [values, times, wasmTimes] = /** @type {number[][]} */ ([[], [], []]);
    for (const seed of seeds) {
      const { seconds, answer } = await build(here.run, mark, criterion, effort, seed);
      values.push(await valueOf(answer.Ok));
      times.push(seconds);
      if (wasm) wasmTimes.push((await build(wasm.run, mark, criterion, effort, seed)).seconds);
    }
    const [worst, seconds] = [Math.max(...values), median(times)];
    const best = Math.min(...values).toFixed(mode === "mv" ? 5 : 4);
    const cells = [`(${mark.u}, ${mark.b}, ${mark.k})`, best, excess(worst, mode === "mv" ? mark.mv : mark.a), seconds.toFixed(3)];
    if (mode === "quick" && mark.peerA && mark.peerSeconds) {
      const live = flags.peer ? peer(mark) : undefined;
      const [peerA, peerSeconds] = [Math.min(mark.peerA, live ? await valueOf(live.design) : Infinity), live?.seconds ?? mark.peerSeconds];
      cells.push(excess(worst, peerA), peerSeconds.toFixed(2), (peerSeconds / seconds).toFixed(0));
      if (mark.peerSeconds >= 0.3) speedUps.push(peerSeconds / seconds);
    } else if (mode === "quick") cells.push("", "", "");
    if (wasm) cells.push(slowDowns[slowDowns.push(median(wasmTimes) / seconds) - 1].toFixed(2));
    console.log(`| ${cells.join(" | ")} |`);
  }
  if (speedUps.length) console.log(`\nTimes faster, where the peer's recorded time is 0.3 s or more: geometric mean ${geometricMean(speedUps).toFixed(0)}, least ${Math.min(...speedUps).toFixed(0)}.`);
  if (wasm) console.log(`\nChromium over native: geometric mean ${geometricMean(slowDowns).toFixed(2)}, most ${Math.max(...slowDowns).toFixed(2)}.`);
  here.stop();
  await wasm?.stop();
}

await (mode === "memory" ? memory() : table());
