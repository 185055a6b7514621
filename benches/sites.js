// Sharing entries out among sites. Prints Markdown.
//
//   node benches/sites.js variance   Ours against two simpler allocations.
//   node benches/sites.js size       Time and memory, at one size and at ten times that. Needs GNU time.
//   node benches/sites.js page       From a list to the arranged field book in Chromium. Needs scripts/build.

import { createHash } from "node:crypto";
import { commandLine, geometricMean, pageWithList } from "./runners.js";

/** @typedef {{ entries: number[], twins: number }} Site */

const SEEDS = [1, 2, 3, 4, 5];
const SPARSE = "--sparse --field 20x20 --grams 50 --family family";
const PLANS = [
  { name: "2,004 entries, seven fields of 400", entries: 2004, isShort: true, blocks: "--field 20x20", flags: "--sites 7 --sparse --grams 50" },
  { name: "600 entries, five fields of 300", entries: 600, blocks: "--field 20x15", flags: "--sites 5 --sparse" },
  { name: "300 entries at two of six sites", entries: 300, blocks: "-b 8", flags: "--sites 6 --sites-per-entry 2 --twice 20" },
  { name: "84 entries at three of seven sites", entries: 84, blocks: "-b 3", flags: "--sites 7 --sites-per-entry 3 --twice 12" },
  { name: "100 entries at all five sites", entries: 100, blocks: "-b 6", flags: "--sites 5 --sites-per-entry 5 --twice 20" },
];

/** The plots that a line has the seed for, where seed is short. */
const seedOf = (/** @type {number} */ line) => 2 + (line % 2);
const range = (/** @type {number} */ count) => Array.from({ length: count }, (_, index) => index);
const listOf = (/** @type {number} */ entries) =>
  `entry,family,stock\n${range(entries).map((line) => `L${line},F${line % 21},${50 * seedOf(line)}`).join("\n")}`;

/**
 * `items` in an order that `seed` decides.
 * @param {number[]} items
 * @param {number} seed
 */
function shuffled(items, seed) {
  const key = (/** @type {number} */ item) => createHash("md5").update(`${seed} ${item}`).digest("hex");
  return items.map((item) => ({ item, key: key(item) })).sort((a, b) => a.key.localeCompare(b.key)).map(({ item }) => item);
}

/**
 * Each site's entries, and its number of twins.
 * @param {string} book
 * @returns {Site[]}
 */
function sitesOf(book) {
  /** @type {Record<string, number[]>} */
  const plots = {};
  for (const line of book.trim().split("\n").slice(1)) {
    const cells = line.split(",");
    (plots[cells[0]] ??= []).push(Number(cells[7].slice(1)));
  }
  return Object.values(plots).map((all) => ({ entries: [...new Set(all)], twins: all.length - new Set(all).size }));
}

/**
 * The same numbers of entries and twins, with entries dealt to sites at random. Each keeps its number of sites.
 * @param {Site[]} sites
 * @param {number} seed
 */
function dealt(sites, seed) {
  const places = sites.flatMap(({ entries }, site) => entries.map((entry) => ({ site, entry })));
  const held = sites.map(({ entries }) => new Set(entries));
  for (const round of range(10)) {
    shuffled(range(places.length), 100 * seed + round).forEach((other, index) => {
      const [a, b] = [places[index], places[other]];
      if (held[a.site].has(b.entry) || held[b.site].has(a.entry)) return;
      for (const [from, to] of [[a, b], [b, a]]) held[from.site].add(to.entry).delete(from.entry);
      [a.entry, b.entry] = [b.entry, a.entry];
    });
  }
  return sites.map(({ twins }, site) => ({ entries: [...held[site]], twins }));
}

/**
 * A list with a site column, whose twins are drawn at each site alone from the entries that have the seed.
 * @param {Site[]} sites
 * @param {boolean} isShort
 * @param {number} seed
 */
function withRandomTwins(sites, isShort, seed) {
  /** @type {number[]} */
  const plots = [];
  for (const entry of sites.flatMap(({ entries }) => entries)) plots[entry] = (plots[entry] ?? 0) + 1;
  const rows = sites.flatMap(({ entries, twins }, site) => {
    const able = entries.filter((entry) => !isShort || plots[entry] < seedOf(entry));
    const doubled = new Set(shuffled(able, 1000 * seed + site).slice(0, twins));
    for (const entry of doubled) plots[entry] += 1;
    return entries.map((entry) => `S${site},L${entry},${doubled.has(entry) ? 2 : 1}`);
  });
  return `site,entry,reps\n${rows.join("\n")}`;
}

function variance() {
  const twinplot = commandLine();
  const figures = (/** @type {string} */ book) => JSON.parse(twinplot(["evaluate", "-", "--combined", "--json"], book).output);
  const above = (/** @type {number[]} */ ratios) =>
    [geometricMean(ratios), Math.min(...ratios)].map((ratio) => `${(100 * (ratio - 1)).toFixed(2)}%`).join(" | ");
  console.log("| Plan | Ours | Efficiency | Random | At least | Sites as blocks | At least |\n|---|--:|--:|--:|--:|--:|--:|");
  for (const { name, entries, isShort = false, blocks, flags } of PLANS) {
    const runs = SEEDS.map((seed) => {
      const book = (/** @type {string} */ list, more = "") =>
        twinplot(`fieldbook - --seed ${seed} ${blocks} ${more}`.trim().split(" "), list).output;
      const ours = book(listOf(entries), `${flags} --family family`);
      const { mean_variance: mean, efficiency } = figures(ours);
      const ratio = (/** @type {Site[]} */ sites) => figures(book(withRandomTwins(sites, isShort, seed))).mean_variance / mean;
      return { mean, efficiency, random: ratio(dealt(sitesOf(ours), seed)), asBlocks: ratio(sitesOf(ours)) };
    });
    const ours = [geometricMean(runs.map((run) => run.mean)).toFixed(4), Math.min(...runs.map((run) => run.efficiency)).toFixed(3)];
    console.log(`| ${[name, ...ours, above(runs.map((run) => run.random)), above(runs.map((run) => run.asBlocks))].join(" | ")} |`);
  }
}

function size() {
  const twinplot = commandLine();
  console.log("| Entries, sites | Shared out and randomised | And arranged | Combined figures |\n|---|--:|--:|--:|");
  for (const [entries, sites] of [[2_000, 7], [20_000, 70]]) {
    const book = (more = "") => twinplot(`fieldbook - --sites ${sites} ${SPARSE}${more}`.split(" "), listOf(entries));
    const plain = book();
    const runs = [plain, book(" --model default --threads 1"), twinplot(["evaluate", "-", "--combined"], plain.output)];
    console.log(`| ${entries}, ${sites} | ${runs.map((run) => `${run.seconds.toFixed(2)} s, ${run.megabytes.toFixed(0)} MB`).join(" | ")} |`);
  }
}

async function inPage() {
  const { page, start, stop } = await pageWithList(listOf(2_000));
  for (const [label, value] of Object.entries({ "Number of sites": 7, Rows: 20, Columns: 20, "Grams of seed for one plot": 50 })) {
    await page.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press("Tab");
  }
  await page.getByRole("button", { name: "Fill the fields" }).click();
  await page.getByRole("button", { name: "Randomise and map" }).click();
  await page.getByText("arranged for the field.").waitFor();
  await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: "Field book, CSV" }).click()]);
  console.log(`${((performance.now() - start) / 1000).toFixed(1)} s`);
  await stop();
}

await ({ size, page: inPage }[process.argv[2]] ?? variance)();
