// Arranging for the field, against the best layouts known and the peers'. Prints a Markdown table.
//
//   node benches/field.js quick|standard|thorough [--seeds N] [--only ROW,ROW] [--chromium]
//   node benches/field.js size
//
// Times are medians over the seeds, on one thread. --chromium and size need scripts/build to have run.

import { parseArgs } from "node:util";
import { excess, geometricMean, inChromium, median, native } from "./runners.js";

/** @typedef {import("../scripts/compute.js").Runner} Runner */
/** @typedef {{ rows: number, columns: number, u: number, blocks: number, model: string }} Field */

// `best` is the lowest average variance that long runs of a prototype found; none is proved optimal. With two blocks,
// they are the upper and the lower half, and each twin has a plot in each. DiGGer's times are CPU seconds on a machine
// like the one in docs/performance.md, and odw's are as published.
const MARKS = [
  { rows: 12, columns: 10, u: 24, blocks: 1, model: "digger", best: 2.061898, peer: "corDiGGer", value: 2.117165, seconds: 13 },
  { rows: 20, columns: 15, u: 60, blocks: 1, model: "digger", best: 1.913624, peer: "corDiGGer", value: 1.94881, seconds: 81 },
  { rows: 60, columns: 12, u: 144, blocks: 1, model: "digger", best: 1.886046, peer: "prDiGGer", value: 1.956419, seconds: 225 },
  { rows: 60, columns: 12, u: 144, blocks: 2, model: "brien", best: 2.711889, peer: "odw", value: 2.727551, seconds: 124 },
  { rows: 30, columns: 5, u: 30, blocks: 2, model: "default", best: 2.891111 },
  { rows: 20, columns: 18, u: 60, blocks: 2, model: "default", best: 2.970079 },
  { rows: 16, columns: 12, u: 96, blocks: 2, model: "default", best: 1.267135 },
  { rows: 24, columns: 20, u: 160, blocks: 1, model: "default", best: 2.022719 },
  { rows: 50, columns: 24, u: 200, blocks: 2, model: "default", best: 2.812429 },
  { rows: 80, columns: 30, u: 400, blocks: 2, model: "default", best: 2.732116 },
];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: { type: "string", default: "5" }, only: { type: "string" }, chromium: { type: "boolean" } },
});
const [mode = "quick"] = positionals;

/**
 * The field in bands of whole rows, with each twin's plots in neighbouring bands.
 * @param {Field} field
 */
function layoutOf({ rows, columns, u, blocks: count }) {
  const size = (rows * columns) / count;
  const blocks = Array.from({ length: count }, (_, name) => ({ name: String(name), plots: /** @type {number[]} */ ([]) }));
  for (let plot = 0; plot < 2 * u; plot++) blocks[plot % count].plots.push(plot >> 1);
  let entries = u;
  for (const block of blocks) while (block.plots.length < size) block.plots.push(entries++);
  const cell = (/** @type {number} */ plot) => [1 + Math.floor(plot / columns), 1 + (plot % columns)];
  const cells = blocks.map(({ plots }, block) => plots.map((_, plot) => cell(block * size + plot)));
  return { design: { entries: Array.from({ length: entries }, (_, name) => String(name)), blocks }, cells };
}

/** @type {(run: Runner, field: Field, effort: string, seed: number) => ReturnType<Runner>} */
const arrange = (run, field, effort, seed) =>
  run("arrange", [layoutOf(field), { model: field.model, reach: "WithinBlocks", twin_distance: 2, effort }, seed]);

/** @type {(run: Runner, field: Field, design: unknown) => ReturnType<Runner>} */
const evaluate = (run, field, design) => run("field variances", [{ ...layoutOf(field), design }, field.model]);

async function table() {
  const effort = mode[0].toUpperCase() + mode.slice(1);
  const here = native();
  const wasm = flags.chromium ? await inChromium("engines") : undefined;
  // The browser compiles a function properly only once it has run for a while.
  for (const run of wasm ? [here.run, wasm.run] : []) await arrange(run, MARKS[2], "Quick", 1);
  const headings = ["Field, replicated entries, blocks, model", "Best found", "Worst seed over the mark", "Seconds"];
  if (mode === "quick") headings.push("Worst seed over the peer", "Times faster");
  if (wasm) headings.push("Chromium over native");
  console.log(`| ${headings.join(" | ")} |\n|${headings.map((_, index) => (index ? "--:|" : "---|")).join("")}`);
  const slowDowns = [];
  for (const mark of MARKS.filter((_, row) => flags.only?.split(",").includes(String(row + 1)) ?? true)) {
    const [values, times, wasmTimes] = /** @type {number[][]} */ ([[], [], []]);
    for (let seed = 1; seed <= Number(flags.seeds); seed++) {
      const { seconds, answer } = await arrange(here.run, mark, effort, seed);
      values.push((await evaluate(here.run, mark, answer.Ok)).answer.Ok.mean);
      times.push(seconds);
      if (wasm) wasmTimes.push((await arrange(wasm.run, mark, effort, seed)).seconds);
    }
    const worst = Math.max(...values);
    const seconds = median(times);
    const name = `${mark.rows} × ${mark.columns}, ${mark.u}, ${mark.blocks}, ${mark.model}`;
    const cells = [name, Math.min(...values).toFixed(6), excess(worst, mark.best), seconds.toFixed(3)];
    if (mode === "quick") {
      cells.push(...(mark.peer ? [`${excess(worst, mark.value)}, ${mark.peer}`, (mark.seconds / seconds).toFixed(0)] : ["", ""]));
    }
    if (wasm) {
      slowDowns.push(median(wasmTimes) / seconds);
      cells.push(slowDowns[slowDowns.length - 1].toFixed(2));
    }
    console.log(`| ${cells.join(" | ")} |`);
  }
  if (wasm) console.log(`\nChromium over native: geometric mean ${geometricMean(slowDowns).toFixed(2)}, most ${Math.max(...slowDowns).toFixed(2)}.`);
  here.stop();
  await wasm?.stop();
}

// A quick arranging and an exact evaluation in Chromium's worker, at one size and at ten times that.
async function size() {
  console.log("| Plots | Replicated entries | Arranging | Evaluating | The worker’s memory |\n|--:|--:|--:|--:|--:|");
  for (const [rows, columns, u] of [[25, 20, 100], [100, 50, 1_000]]) {
    const wasm = await inChromium("engines");
    await arrange(wasm.run, MARKS[1], "Quick", 1);
    const field = { rows, columns, u, blocks: 2, model: "default" };
    const arranged = await arrange(wasm.run, field, "Quick", 1);
    const evaluated = await evaluate(wasm.run, field, arranged.answer.Ok);
    const times = [arranged, evaluated].map(({ seconds }) => `${seconds.toFixed(2)} s`);
    console.log(`| ${[rows * columns, u, ...times, `${Math.round(await wasm.megabytes())} MB`].join(" | ")} |`);
    await wasm.stop();
  }
}

await (mode === "size" ? size() : table());
