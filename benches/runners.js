// What the benchmarks of the searches share: running the worker's jobs natively and in Chromium, and summing up.

import { spawn } from "node:child_process";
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

export async function inChromium() {
  const [browser, site] = await Promise.all([launch(), serve("dist")]);
  const page = await browser.newPage();
  await page.goto(`${site.url}icon.svg`);
  return { ...(await computeWorker(page)), stop: () => Promise.all([browser.close(), site.stop()]) };
}
