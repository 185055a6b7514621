// What the Design screen shows and what it exports, and the check that the two agree.

import assert from "node:assert/strict";

// Runs in the page before the app. It keeps each download in `window.exported`, since a real one takes far longer.
export function catchDownloads() {
  const { createObjectURL } = URL;
  URL.createObjectURL = (blob) => createObjectURL((window.exported = blob));
  const { click } = HTMLElement.prototype;
  HTMLAnchorElement.prototype.click = function () {
    if (!this.download) click.call(this);
  };
}

// Runs in the page.
export async function readScreen() {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const text = (selector) => document.querySelector(selector)?.textContent.trim();
  const number = (element, name) => Number(element.getAttribute(name));
  const numbers = (path) => path.split("M").slice(1).map((part) => part.match(/-?\d+/g).map(Number));
  // The first download waits for its part of the page.
  const exported = async (selector) => {
    window.exported = undefined;
    document.querySelector(selector).click();
    while (!window.exported) await new Promise((resolve) => setTimeout(resolve));
    return window.exported;
  };
  const blobs = [await exported('[title="Download your work as a file"]'), await exported('[aria-label="Download the design as CSV"]')];
  const chart = document.querySelector("#curve:not([hidden]) .chart-image svg");
  const screen = {
    isBusy: Boolean(document.querySelector(".figures[aria-busy=true], .late")) || text("#find") !== "Find best design",
    rows: all(".block").map((row) => ({
      name: row.getAttribute("aria-label"),
      chips: all(".chip", row).map((chip) => ({ plot: number(chip, "data-plot"), name: chip.textContent, pinned: chip.matches(".pinned") })),
      rest: row.querySelector(".rest").textContent,
      isCutOff: row.matches(".cut-off"),
    })),
    points: [
      ...all('.graph [class="vertex "] circle').map((circle) => [number(circle, "cx") * 10, number(circle, "cy") * 10]),
      ...all(".graph .dots").flatMap((dots) => numbers(dots.getAttribute("d")).map(([x, y, radius]) => [x + radius, y])),
    ],
    lines: all(".graph .edges").flatMap((edges) => numbers(edges.getAttribute("d"))),
    hasAllLines: !text(".design-views figcaption")?.includes("only the worst"),
    hasHeatMap: Boolean(document.querySelector(".variance-map")),
    shades: all(".variance-map .cells").map((cells) => numbers(cells.getAttribute("d"))),
    range: (text(".scale") ?? all("#distribution .apart span").map((end) => end.textContent).join(" ")).match(/\d+\.\d{3}/g),
    figures: ["#mean-variance", "#worst-variance", "#a-eff"].map(text),
    chart: chart && {
      texts: all("text", chart).map((label) => ({ text: label.textContent.trim(), y: number(label, "y"), isTick: label.getAttribute("text-anchor") === "end" })),
      dot: all("circle", chart).map((circle) => number(circle, "cy"))[0],
    },
  };
  const [saved, csv] = await Promise.all(blobs.map((blob) => blob.text()));
  return { ...screen, site: JSON.parse(saved).trial.sites[0], csv };
}

// Each entry's kind, and the blocks of its plots.
function entriesOf({ entries, blocks, checks = [], fillers = [] }) {
  return entries.map((name, entry) => ({
    name,
    kind: checks.includes(entry) ? "check" : fillers.includes(entry) ? "filler" : "test",
    blocks: blocks.flatMap(({ plots }, block) => plots.filter((it) => it === entry).map(() => block)),
  }));
}

function assertRows({ rows, csv }, design, entries, { groups }) {
  const lines = design.blocks.flatMap(({ name, plots }) => plots.map((entry) => `${name},${entries[entry].name},${entries[entry].kind}`));
  assert.deepEqual(csv.trim().split("\n").slice(1), lines, "The two exports differ.");
  const expected = design.blocks.map(({ name, plots, pinned = [] }, block) => {
    const isOpen = rows[block]?.rest.startsWith("−");
    const has = (entry, isSingle) => entries[entry].kind === "test" && (entries[entry].blocks.length === 1) === isSingle;
    const chips = plots.map((entry, plot) => ({ plot, name: entries[entry].name, pinned: pinned.includes(plot) }));
    return {
      name: `Block ${name}`,
      chips: chips.filter(({ plot, pinned }) => isOpen || pinned || has(plots[plot], false)),
      singles: plots.filter((entry) => has(entry, true)).length,
      isCutOff: groups.slice(1).flat().includes(block),
    };
  });
  const shown = rows.map(({ name, chips, rest, isCutOff }) => ({ name, chips: chips.toSorted((a, b) => a.plot - b.plot), singles: Number(rest.match(/(\d+) unrep/)[1]), isCutOff }));
  assert.deepEqual(shown, expected);
}

function assertGraph({ points, lines, hasAllLines }, design, entries) {
  assert.equal(points.length, design.blocks.length, "The graph has other blocks.");
  const blockAt = (x, y) => points.findIndex((point) => Math.hypot(point[0] - x, point[1] - y) < 2);
  const drawn = lines.map(([x, y, , , toX, toY]) => [blockAt(x, y), blockAt(toX, toY)].sort((a, b) => a - b).join("–"));
  const twins = entries.filter(({ kind, blocks }) => kind === "test" && blocks.length === 2).map(({ blocks }) => blocks.join("–"));
  assert.deepEqual(drawn.toSorted(), twins.filter((pair) => hasAllLines || drawn.includes(pair)).sort());
}

function assertHeatMap({ hasHeatMap, shades, range }, map) {
  const values = map && map.side > 1 ? map.cells.filter((value) => value > 0) : [];
  const [least, most] = [Math.min(...values), Math.max(...values)];
  if (values.length) assert.ok(Math.abs(range[0] - least) < 6e-4 && Math.abs(range[1] - most) < 6e-4, `The variances run from ${least} to ${most}, not ${range}.`);
  if (!hasHeatMap) return;
  assert.equal(shades.flat().length, values.length, "The heat map has other cells.");
  for (const [shade, cells] of shades.entries()) {
    for (const [column, row] of cells) {
      const share = most - least < 1e-5 ? 0 : (map.cells[row * map.side + column] - least) / (most - least);
      assert.ok(Math.abs(share * shades.length - shade - 0.5) < 0.51, `The heat map's cell (${row}, ${column}) has the wrong shade.`);
    }
  }
}

function assertFigures({ figures, chart }, design, entries, { criteria, efficiencies, curve }) {
  const compared = entries.filter(({ kind }) => kind === "test").length;
  const variances = criteria && [(criteria.a_uu + criteria.a_uw + criteria.a_ww) / ((compared * (compared - 1)) / 2), criteria.mv.variance];
  const efficiency = (efficiencies.paper ?? efficiencies.sharp)?.a_eff;
  const isNear = (shown, value, slack) => (value === undefined ? shown === "–" : Math.abs(shown - value) <= slack);
  assert.ok(isNear(figures[0], variances?.[0], 5.1e-5) && isNear(figures[1], variances?.[1], 5.1e-5), `The variances are ${variances}, not ${figures}.`);
  assert.ok(isNear(figures[2], efficiency, 1e-3), `The A-efficiency is ${efficiency}, not ${figures[2]}.`);
  assert.equal(Boolean(chart), Boolean(curve), "The chart is there just if the design has a curve.");
  const sizes = design.blocks.map(({ plots }) => plots.length);
  if (!chart || sizes.some((size) => size !== sizes[0])) return;
  assert.ok(chart.texts.some(({ text }) => new RegExp(`^k = ${sizes[0]}\\b`).test(text)), `The chart does not mark k = ${sizes[0]}.`);
  if (chart.dot === undefined) return assert.ok(sizes[0] <= curve.checks + curve.largest_degree, "The chart has no marker.");
  const ticks = chart.texts.filter(({ isTick }) => isTick);
  const [low, high] = [ticks[0], ticks.at(-1)];
  const marked = Number(low.text) + ((chart.dot - low.y) / (high.y - low.y)) * (high.text - low.text);
  assert.ok(Math.abs(marked - efficiency) <= (high.text - low.text) / 200, `The chart marks ${marked}, not ${efficiency}.`);
}

// `inspected` is what a worker of the test's own makes of the exported design.
export function assertAgreement(screen, { evaluation, heat_map: map }) {
  assert.ok(!screen.isBusy, "The page is still at work.");
  const { design } = screen.site;
  const entries = entriesOf(design);
  assertRows(screen, design, entries, evaluation);
  assertGraph(screen, design, entries);
  assertHeatMap(screen, map);
  assertFigures(screen, design, entries, evaluation);
}
