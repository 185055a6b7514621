// What the benchmarks share: running the worker's jobs, the page and the command line, and summing up.

import { execFileSync, spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { launch } from "../scripts/chromium.js";
import { computeWorker } from "../scripts/compute.js";
import { serve } from "../scripts/static-server.js";

/** @typedef {import("../scripts/compute.js").Runner} Runner */

/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
/** @param {number[]} values */
export const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
/** @type {(value: number, mark: number) => string} */
export const excess = (value, mark) => `${(100 * (value / mark - 1)).toFixed(4).replace(/^-(0\.0+)$/, "$1")}%`;

/** @returns {{ run: Runner, stop: () => void }} */
export function native() {
  const program = spawn("cargo", ["bench", "--quiet", "--no-default-features", "--bench", "jobs"], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: program.stdout })[Symbol.asyncIterator]();
  return {
    run: async (name, request) => {
      program.stdin.write(`${name}\t${JSON.stringify(request)}\n`);
      const [seconds, answer] = (await lines.next()).value.split("\t");
      return { seconds: Number(seconds), answer: JSON.parse(answer) };
    },
    stop: () => program.stdin.end(),
  };
}

/**
 * @param {"compute" | "engines"} program
 * @param {string} [folder] The built site.
 */
export async function inChromium(program, folder = "dist") {
  const [browser, site] = await Promise.all([launch(), serve(folder)]);
  const page = await browser.newPage();
  await page.goto(`${site.url}icon.svg`);
  return { ...(await computeWorker(page, program)), stop: () => Promise.all([browser.close(), site.stop()]) };
}

/**
 * The built site's set-up, on the entry list `text`. `start` is when the file was chosen.
 * @param {string} text
 */
export async function pageWithList(text) {
  const [browser, site] = await Promise.all([launch(), serve("dist")]);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: "block" });
  await page.goto(`${site.url}#/field`);
  await page.getByRole("banner").getByRole("button", { name: "Open" }).click();
  const start = performance.now();
  await page.locator("dialog[open] input[type=file]").setInputFiles({ name: "list.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await page.locator("dialog[open] .actions .primary").click();
  return { page, start, stop: () => Promise.all([browser.close(), site.stop()]) };
}

/** Builds the command line, and returns a function that runs it under GNU time. */
export function commandLine() {
  execFileSync("cargo", ["build", "--quiet", "--release"], { stdio: "inherit" });
  const metadata = execFileSync("cargo", ["metadata", "--no-deps", "--format-version=1"], { encoding: "utf8" });
  const program = join(JSON.parse(metadata).target_directory, "release", "twinplot");
  return (/** @type {string[]} */ flags, /** @type {string} */ input) => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync("time", ["-f", "%M", program, ...flags], { input, maxBuffer: 1e9 });
    if (status !== 0) throw new Error(String(stderr));
    const megabytes = Number(String(stderr).trim().split("\n").at(-1)) / 1000;
    return { seconds: (performance.now() - start) / 1000, megabytes, output: String(stdout) };
  };
}
