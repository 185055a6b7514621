// The search in the quick build that scripts/serve serves, against the release's. Both must have been built.
//
//   node benches/served.js

import { inChromium, median } from "./runners.js";

const sites = [await inChromium("compute", "target/site"), await inChromium("compute", "dist")];
console.log("| (u, b, k) | Criterion | Served | Release | Ratio |\n|---|---|--:|--:|--:|");
for (const [u, b, k, criterion] of /** @type {const} */ ([[13, 6, 10, "A"], [83, 27, 42, "A"], [83, 27, 42, "Mv"], [190, 48, 50, "A"], [600, 200, 18, "A"]])) {
  /** @type {number[][]} */
  const times = [[], []];
  for (const seed of [1, 2, 3]) {
    const request = [{ twice: u, block_sizes: Array(b).fill(k), checks: 0 }, { criterion, effort: "Standard", seed }];
    for (const [index, { run }] of sites.entries()) times[index].push((await run("build", request)).seconds);
  }
  const [served, release] = times.map(median);
  console.log(`| (${u}, ${b}, ${k}) | ${criterion.toUpperCase()} | ${served.toFixed(2)} s | ${release.toFixed(2)} s | ${(served / release).toFixed(2)} |`);
}
await Promise.all(sites.map((site) => site.stop()));
