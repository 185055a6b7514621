// The time of a spatial fit with random entries, rows, columns and a nugget. Prints a Markdown table.
//
//   node benches/harvest.js            In Chromium's worker and natively. Needs scripts/build.
//   node benches/harvest.js scale      How the command line's whole analysis grows with the plots.
//   node benches/harvest.js nlme N...  Against nlme, on the same model and data, at these numbers of plots. Needs R.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { commandLine, inChromium, median, native } from "./runners.js";

/** @type {Record<number, number>} The columns of each size of field. */
const COLUMNS = { 300: 15, 600: 20, 1200: 30, 5000: 50, 12000: 100 };

/** A standard normal variate that depends only on `key`. */
function normal(/** @type {string} */ key) {
  const bytes = createHash("md5").update(key).digest();
  return Math.sqrt(-2 * Math.log((bytes.readUInt32BE(0) + 1) / 2 ** 32)) * Math.cos((2 * Math.PI * bytes.readUInt32BE(4)) / 2 ** 32);
}

/** A harvest of the usual field, with entries of variance 1, a fifth of them doubled. */
function harvest(/** @type {number} */ count) {
  const columns = COLUMNS[count];
  const plots = Array.from({ length: count }, (_, plot) => plot);
  const trend = plots.map((plot) => normal(`trend ${plot}`));
  for (const plot of plots.filter((plot) => plot % columns > 0)) trend[plot] = 0.5 * trend[plot - 1] + Math.sqrt(0.75) * trend[plot];
  for (const plot of plots.slice(columns)) trend[plot] = 0.5 * trend[plot - columns] + Math.sqrt(0.75) * trend[plot];
  const order = plots.map((plot) => ({ plot, key: normal(`order ${plot}`) })).sort((a, b) => a.key - b.key);
  return order.map(({ plot }, place) => {
    const [row, column, entry] = [Math.floor(plot / columns), plot % columns, place % Math.round(count / 1.2)];
    const others = normal(`row ${row}`) + normal(`column ${column}`) + normal(`plot ${plot}`);
    return { row, column, entry, value: normal(`entry ${entry}`) + trend[plot] + Math.sqrt(0.5) * others };
  });
}

/**
 * Runs the jobs of one fit to their end.
 * @param {import("../scripts/compute.js").Runner} run
 * @param {number} count
 */
async function fit(run, count) {
  const plots = harvest(count);
  const sample = {
    values: plots.map((plot) => plot.value),
    entries: plots.map((plot) => plot.entry),
    entries_are_fixed: false,
    fixed: [],
    random: [["row", plots.map((plot) => plot.row)], ["column", plots.map((plot) => plot.column)]],
    trend: plots.map((plot) => [plot.row + 1, plot.column + 1]),
    of_entries: [],
    fixed_checks: [],
    has_nugget: true,
  };
  let [total, progress] = [0, { values: [], steps: 0 }];
  for (;;) {
    const { seconds, answer } = await run("fit", { Site: [sample, progress] });
    total += seconds;
    if (answer.Site.Finished?.Err) throw new Error(JSON.stringify(answer));
    if (answer.Site.Finished) return total;
    progress = answer.Site.Unfinished;
  }
}

async function times() {
  console.log("| Plots | In Chromium | The worker’s memory | Natively |\n|--:|--:|--:|--:|");
  const here = native();
  for (const count of [1200, 5000]) {
    const wasm = await inChromium("engines");
    const seconds = await fit(wasm.run, count);
    const megabytes = await wasm.megabytes();
    await wasm.stop();
    console.log(`| ${count} | ${seconds.toFixed(2)} s | ${megabytes.toFixed(0)} MB | ${(await fit(here.run, count)).toFixed(2)} s |`);
  }
  here.stop();
}

/** Each run reads the file, fits one model with its heritability's interval, and writes the ranking, on one thread. */
function scale() {
  const twinplot = commandLine();
  const field = (/** @type {number} */ count, step = 1) =>
    `row,column,entry,yield\n${harvest(count).map((it) => `${step * (it.row + 1)},${it.column + 1},E${it.entry},${it.value}`).join("\n")}`;
  const blocks = (/** @type {number} */ count) =>
    `block,entry,yield\n${harvest(count).map((it) => `${it.row},E${it.entry},${it.value}`).join("\n")}`;
  const withTrend = "--random row,column,nugget --spatial ar1";
  /** @type {[string, string, string[]][]} */
  const pairs = [
    ["A trend: 1,200 and 12,000 plots", withTrend, [field(1200), field(12000)]],
    ["Blocks alone: 1,000 and 10,000 lines", "--random block", [blocks(1200), blocks(12000)]],
    ["A trend: rows numbered in ones and in tens", withTrend, [field(1200), field(1200, 10)]],
  ];
  console.log("| Model and sizes | The first | The second | Ratio |\n|---|--:|--:|--:|");
  for (const [name, flags, texts] of pairs) {
    const [first, second] = texts.map((text) => {
      const run = () => twinplot(`analyse - --threads 1 ${flags}`.split(" "), text);
      const { seconds, megabytes } = run();
      return { seconds: seconds > 10 ? seconds : median([seconds, run().seconds, run().seconds]), megabytes };
    });
    const cells = [first, second].map(({ seconds, megabytes }) => `${seconds.toFixed(3)} s, ${megabytes.toFixed(0)} MB`);
    console.log(`| ${name} | ${cells.join(" | ")} | ${(second.seconds / first.seconds).toFixed(1)} |`);
  }
}

/** nlme runs the report's own code, which starts it from our correlations and holds their ratio: that favours it. */
function againstNlme(/** @type {number[]} */ counts) {
  const twinplot = commandLine();
  const folder = mkdtempSync(join(tmpdir(), "twinplot-"));
  console.log("| Plots | Ours | nlme | Times faster | Our log-likelihood | nlme’s |\n|--:|--:|--:|--:|--:|--:|");
  for (const count of counts) {
    const text = `row,column,entry,yield\n${harvest(count).map((it) => `${it.row + 1},${it.column + 1},E${it.entry},${it.value}`).join("\n")}`;
    const analyse = (/** @type {string} */ flags) => twinplot(`analyse - --random row,column,nugget --spatial ar1 ${flags}`.split(" "), text);
    const ours = analyse("--json");
    writeFileSync(join(folder, "Trial_yield_plots.csv"), analyse("--format plots").output);
    const code = analyse("--format report").output.split(/<\/?pre>/)[1].replaceAll("&lt;", "<").replaceAll("&quot;", '"');
    const shown = "cat(proc.time()[[3]] - start, as.numeric(logLik(fits[[1]])) + (nrow(site) - 1) * log(2 * pi) / 2)";
    writeFileSync(join(folder, "fit.R"), `start <- proc.time()[[3]]\n${code}\n${shown}`);
    const [seconds, theirs] = execFileSync("Rscript", ["fit.R"], { cwd: folder, encoding: "utf8" }).split(" ").map(Number);
    const heights = [JSON.parse(ours.output).log_likelihood, theirs].map((height) => height.toFixed(3));
    console.log(`| ${count} | ${ours.seconds.toFixed(2)} s | ${seconds.toFixed(0)} s | ${(seconds / ours.seconds).toFixed(0)} | ${heights.join(" | ")} |`);
  }
  rmSync(folder, { recursive: true });
}

if (process.argv[2] === "nlme") againstNlme(process.argv.slice(3).map(Number));
else if (process.argv[2] === "scale") scale();
else await times();
