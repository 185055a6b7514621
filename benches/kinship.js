// What markers add to the accuracy of a ranking, and how long a fit with them takes. Prints a Markdown table.
//
//   node benches/kinship.js accuracy
//   node benches/kinship.js speed      With --peer, beside rrBLUP where its model is the same. That needs R and rrBLUP.
//   node benches/kinship.js page       The same trials in Chromium.
//   node benches/kinship.js file       Chromium reads a file of 1 GB.

import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch } from "../scripts/chromium.js";
import { serve } from "../scripts/static-server.js";
import { commandLine } from "./runners.js";

const [FAMILIES, LINES, CHROMOSOMES, MARKERS] = [25, 1000, 20, 2000];
const SEEDS = [1, 2, 3, 4];

const folder = mkdtempSync(join(tmpdir(), "twinplot-"));
let state = 1;
const unit = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
const normal = () => Math.sqrt(-2 * Math.log(unit())) * Math.cos(2 * Math.PI * unit());
/** @type {<T>(count: number, make: (index: number) => T) => T[]} */
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
/** @param {number[]} values */
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** With a mean of 0 and a variance of 1. */
function standard(/** @type {number[]} */ values) {
  const centre = mean(values);
  const spread = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
  return values.map((value) => (value - centre) / spread);
}

/** Doubled haploids from crosses among as many parents as there are families. Each chromosome is 1.5 morgans long. */
function genotypes() {
  const parents = times(FAMILIES, () => times(MARKERS, () => (unit() < 0.5 ? 0 : 2)));
  const length = MARKERS / CHROMOSOMES;
  return times(LINES, (line) => {
    let side = 0;
    return times(MARKERS, (marker) => {
      if (unit() < (marker % length ? 1.5 / length : 0.5)) side = 1 - side;
      return parents[((line % FAMILIES) + 7 * side) % FAMILIES][marker];
    });
  });
}

/** Each line's value, with a variance of 1, of which 80% comes from a tenth of its markers. */
function merits(/** @type {number[][]} */ lines) {
  const effects = times(MARKERS, () => (unit() < 0.1 ? normal() : 0));
  const additive = standard(lines.map((line) => mean(line.map((dosage, marker) => dosage * effects[marker]))));
  return additive.map((value) => Math.sqrt(0.8) * value + Math.sqrt(0.2) * normal());
}

/**
 * The rows of a site with a fifth more plots than `lines`. Half of its `error` variance is a trend.
 * @param {{ name: string, lines: number[], columns: number, values: number[], error: number }} site
 */
function site({ name, lines, columns, values, error }) {
  const sown = times(Math.round(1.2 * lines.length), (plot) => ({ line: lines[plot % lines.length], key: unit() })).sort((a, b) => a.key - b.key);
  const trend = sown.map(normal);
  for (const stride of [1, columns]) {
    for (let plot = stride; plot < sown.length; plot++) {
      if (stride > 1 || plot % columns) trend[plot] = 0.6 * trend[plot - stride] + 0.8 * trend[plot];
    }
  }
  const value = (/** @type {number} */ plot) => values[sown[plot].line] + Math.sqrt(error / 2) * (trend[plot] + normal());
  return sown.map(({ line }, plot) => [name, 1 + Math.floor(plot / columns), 1 + (plot % columns), `L${line}`, value(plot).toFixed(4)].join());
}

/** @param {string[]} rows */
const harvest = (rows) => `site,row,column,entry,yield\n${rows.join("\n")}\n`;

/** Writes a marker file, and returns the flags that name it. */
function markerFlags(/** @type {number[][]} */ lines) {
  const rows = times(MARKERS, (marker) => `m${marker},${lines.map((line) => line[marker]).join()}`);
  writeFileSync(join(folder, "markers.csv"), `marker,${times(LINES, (line) => `L${line}`).join()}\n${rows.join("\n")}\n`);
  return ["--markers", join(folder, "markers.csv")];
}

function accuracy() {
  const twinplot = commandLine();
  console.log("| A plot's heritability | Spatial model | With markers | With unrelated markers |\n|--:|--:|--:|--:|");
  for (const heritability of [0.25, 0.5]) {
    const found = SEEDS.map((seed) => {
      state = 1_000_003 * seed;
      const lines = genotypes();
      const values = merits(lines);
      const text = harvest(site({ name: "A", lines: times(LINES, (line) => line), columns: 24, values, error: 1 / heritability - 1 }));
      const correlation = (/** @type {string[]} */ flags) => {
        /** @type {{ entry: string, effect: number }[]} */
        const entries = JSON.parse(twinplot(["analyse", "-", "--json", ...flags], text).output).entries;
        const truth = standard(entries.map(({ entry }) => values[Number(entry.slice(1))]));
        return mean(standard(entries.map(({ effect }) => effect)).map((effect, index) => effect * truth[index]));
      };
      const unrelated = genotypes().map((line) => ({ line, key: unit() })).sort((a, b) => a.key - b.key).map(({ line }) => line);
      return [correlation([]), correlation(markerFlags(lines)), correlation(markerFlags(unrelated))];
    });
    console.log(`| ${heritability} | ${times(3, (column) => mean(found.map((row) => row[column])).toFixed(3)).join(" | ")} |`);
  }
}

/** Its seconds, from reading the markers to the predictions. It has no independent part of a line's value. */
function rrBlup(/** @type {string} */ text) {
  writeFileSync(join(folder, "harvest.csv"), text);
  const code = `start <- proc.time()[[3]]; k <- rrBLUP::A.mat(t(read.csv("markers.csv", row.names = 1)) - 1)
    fit <- rrBLUP::kin.blup(read.csv("harvest.csv"), "entry", "yield", K = k, PEV = TRUE); cat(proc.time()[[3]] - start)`;
  return Number(execFileSync("Rscript", ["-e", code], { cwd: folder, encoding: "utf8", env: { ...process.env, OPENBLAS_NUM_THREADS: "1" } }));
}

/** The harvests of one site and of five, and the flags for their markers. */
function trials() {
  const lines = genotypes();
  const [values, flags] = [merits(lines), markerFlags(lines)];
  const one = harvest(site({ name: "A", lines: times(LINES, (line) => line), columns: 24, values, error: 1 }));
  const ofSite = (/** @type {number} */ at) =>
    site({ name: `S${at}`, lines: times(333, (line) => (200 * at + line) % LINES), columns: 20, values: values.map((value) => value + 0.5 * normal()), error: 1 });
  return { one, five: harvest(times(5, ofSite).flat()), flags };
}

function speed() {
  const [twinplot, { one, five, flags }] = [commandLine(), trials()];
  console.log("| Trial and model | Seconds | Memory | rrBLUP's seconds |\n|---|--:|--:|--:|");
  for (const [name, text, model] of [
    ["1,000 lines on 1,200 plots, with no trend", one, "--random none"],
    ["The same, with the field's model chosen by AIC", one, ""],
    ["Five sites of 400 plots, compound", five, "--between compound"],
    ["The same, with the structure chosen by AIC", five, ""],
  ]) {
    const { seconds, megabytes } = twinplot(["analyse", "-", "--threads", "1", ...flags, ...model.split(" ").filter(Boolean)], text);
    const peer = process.argv.includes("--peer") && model === "--random none" ? rrBlup(text).toFixed(1) : "";
    console.log(`| ${name} | ${seconds.toFixed(1)} | ${megabytes.toFixed(0)} MB | ${peer} |`);
  }
}

/**
 * Analyses a harvest in the page, and then loads the file of markers. Gives the seconds until the first ranking, from
 * then until the markers are read, and from then until the ranking with kinship; and the workers' greatest memory.
 * @param {string} text
 */
async function inPage(text) {
  const [browser, server] = await Promise.all([launch(), serve("dist")]);
  const page = await browser.newPage({ serviceWorkers: "block" });
  page.setDefaultTimeout(3_600_000);
  await page.goto(`${server.url}#/harvest`);
  await page.getByRole("button", { name: "Load a harvest…" }).waitFor();
    /** @type {number[]} */
  const marks = [];
  const until = (/** @type {string} */ selector) => page.locator(selector).first().waitFor().then(() => marks.push(performance.now()));
  await page.locator(".harvest input[type=file]").setInputFiles({ name: "harvest.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  // The file has no blocks, which the page points out.
  await page.getByRole("button", { name: "Load and analyse", exact: true }).click();
  marks.push(performance.now());
  await until(".ranking tbody th");
  await page.locator(".kinship input[type=file]").setInputFiles(join(folder, "markers.csv"));
  await until(".kinship .matched");
  await until(".harvest-columns:not(.stale) #kinship-gain");
  // A wasm memory never shrinks. The worker that read the file has gone by now.
  const sizes = await Promise.all(page.workers().map((worker) => worker.evaluate("wasm_bindgen().then(({ memory }) => memory.buffer.byteLength / 1e6)")));
  await Promise.all([browser.close(), server.stop()]);
  const seconds = marks.slice(1).map((mark, index) => `${((mark - marks[index]) / 1000).toFixed(1)} s`);
  return `${seconds.join(" | ")} | ${sizes.map(Number).reduce((sum, size) => sum + size).toFixed(0)} MB`;
}

const PAGE_HEADINGS = "| Trial | Without kinship | Reading the markers | The fit with them | The workers' memory |\n|---|--:|--:|--:|--:|";

async function page() {
  const { one, five } = trials();
  console.log(`${PAGE_HEADINGS}\n| 1,000 lines on 1,200 plots | ${await inPage(one)} |\n| Five sites of 400 plots | ${await inPage(five)} |`);
}

/** 5,000 lines, of which 1,000 are in the field, and 100,000 markers: a thousand, a hundred times over. */
async function file() {
  const [{ one }, path] = [trials(), join(folder, "markers.csv")];
  const calls = times(1000, () => times(5000, () => (unit() < 0.5 ? 0 : 2)).join());
  writeFileSync(path, `marker,${times(5000, (line) => `L${line}`).join()}\n`);
  times(100, (part) => appendFileSync(path, calls.map((row, marker) => `m${part}_${marker},${row}\n`).join("")));
  console.log(`${PAGE_HEADINGS}\n| With a file of ${(statSync(path).size / 1e6).toFixed(0)} MB | ${await inPage(one)} |`);
}

await ({ accuracy, page, file }[process.argv[2]] ?? speed)();
rmSync(folder, { recursive: true });
