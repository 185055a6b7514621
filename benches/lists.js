// From an entry list to a field book on the command line, for 2,000 and for 20,000 entries. Needs GNU time.
//
//   node benches/lists.js

import { commandLine } from "./runners.js";

const twinplot = commandLine();

/**
 * The median seconds of five runs, and the peak megabytes.
 * @param {number} entries
 * @param {string[]} flags
 */
function measure(entries, flags) {
  const input = `name,family\n${Array.from({ length: entries }, (_, index) => `Line ${index},F${index % 50}`).join("\n")}`;
  const runs = Array.from({ length: 5 }, () => {
    const { seconds, megabytes } = twinplot(["fieldbook", "-", ...flags], input);
    return [seconds, megabytes];
  });
  return runs.sort((a, b) => a[0] - b[0])[2];
}

console.log("| Run | 2,000 entries | 20,000 entries | Ratio of times | Ratio of memory |\n|---|--:|--:|--:|--:|");
for (const [name, flags] of Object.entries({
  "CSV, one block: no search": ["-b", "1"],
  "xlsx, one block: no search": ["-b", "1", "--format", "xlsx"],
  "CSV, the proposed blocks, with their search": [],
})) {
  const [small, large] = [measure(2_000, flags), measure(20_000, flags)];
  const cells = [small, large].map(([seconds, megabytes]) => `${seconds.toFixed(3)} s, ${megabytes.toFixed(0)} MB`);
  console.log(`| ${name} | ${cells.join(" | ")} | ${[0, 1].map((index) => (large[index] / small[index]).toFixed(1)).join(" | ")} |`);
}
