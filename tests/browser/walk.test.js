// A seeded random walk over the block editor. After every step, what the page shows must be what it exports.
//
// TWINPLOT_STEPS and TWINPLOT_SEED give a longer or another walk.

import assert from "node:assert/strict";
import { computeWorker } from "../../scripts/compute.js";
import { openLayout } from "./files.js";
import { dice, gestures } from "./gestures.js";
import { DESKTOP, PHONE, browserTest, eventually, hasText } from "./harness.js";
import { assertAgreement, catchDownloads, readScreen } from "./shown.js";

const STEPS = Number(process.env.TWINPLOT_STEPS ?? 500);
const SEED = Number(process.env.TWINPLOT_SEED ?? 1);
// How often a gesture is drawn, if more than once.
const WEIGHTS = { drag: 6, tap: 5, keys: 4, undo: 9, redo: 4, repair: 4, "type a size": 2, "add an entry": 2, "pin by key": 2 };

// Five blocks of eight in a field, with a check in each and eight entries with two plots; and a sixth that nothing links.
const BLOCKS = ["a b c", "a d e", "b d f g", "c f h", "e g h"].map((twins, block) => {
  const singles = Array.from({ length: 7 }, (_, single) => `s${block}${single}`);
  return ["Std", ...twins.split(" "), ...singles].slice(0, 8);
}).concat([Array.from({ length: 8 }, (_, single) => `s5${single}`)]);
const LAYOUT = ["block,entry,type,row,column", ...BLOCKS.flatMap((names, block) => names.map((name, plot) => [`R${block + 1}`, name, name === "Std" ? "check" : "test", block + 1, plot + 1].join()))].join("\n");

async function walk({ page, context, site }, { seed, steps, hasTouch, without = [], seldom = [] }) {
  const other = await context.newPage();
  await other.goto(`${site.url}icon.svg`);
  const worker = await computeWorker(other, "compute");
  await page.bringToFront();
  const roll = dice(seed);
  const { all, press } = await gestures(page, roll, hasTouch);
  const names = Object.keys(all).filter((name) => !without.includes(name));
  const drawn = names.flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name));
  // Where a search is stopped depends on the clock, and so does the rest of the walk. So each gesture is tried before that.
  const opening = [...new Set(["repair", "click the chart", ...names.filter((name) => name !== "stop early")])].filter((name) => names.includes(name));
  const done = [];
  const history = () => `after ${done.length} steps, the last being ${done.slice(-5).join(", ")}`;

  let screen;
  const agreement = async () => {
    // A question is answered either way, and notices are closed before they cover the editor.
    if (await page.evaluate(() => (document.querySelectorAll('.notice [aria-label="Dismiss"]').forEach((it) => it.click()), Boolean(document.querySelector("dialog[open]"))))) {
      await press(`dialog[open] .actions button:${roll(3) ? "last" : "first"}-child`);
      return "A question was open.";
    }
    screen = await page.evaluate(readScreen);
    try {
      return assertAgreement(screen, (await worker.run("inspect", screen.site.design)).answer);
    } catch (failure) {
      return `The page is wrong ${history()}: ${failure.message}`;
    }
  };
  await eventually(agreement, undefined);

  const seen = new Set([JSON.stringify(screen.site)]);
  while (done.length < steps) {
    const [name, before] = [opening.shift() ?? drawn[roll(drawn.length)], screen.site];
    // What is left in hand would turn the next gesture into a drop.
    if (!["undo", "redo", "search", "type a size"].includes(name)) await press(".hand button", "Put back");
    const failed = (cause) => assert.fail(`${name} failed ${history()}: ${cause.message}`);
    if ((await Promise.resolve(all[name](screen)).catch(failed)) === false) continue;
    done.push(name);
    await eventually(agreement, undefined);
    if (name === "reload") assert.deepEqual(screen.site, before, "A reload changed the design.");
    if (name === "undo" || name === "redo") assert.ok(seen.has(JSON.stringify(screen.site)), `Step ${done.length}, ${name}, made a new design.`);
    seen.add(JSON.stringify(screen.site));
  }
  assert.ok(seen.size > steps / 4, `Only ${seen.size} designs were seen.`);
  if (steps >= 500) assert.deepEqual(names.filter((name) => !done.includes(name) && !seldom.includes(name)), [], "Some gestures were never made.");
}

for (const [index, [width, options]] of Object.entries({ desktop: DESKTOP, phone: PHONE }).entries()) {
  const settings = { seed: SEED * 10 + index, steps: STEPS, hasTouch: options.hasTouch };

  browserTest(`a sketch shows what it exports through ${STEPS} steps, on a ${width}`, options, async (app) => {
    await app.page.addInitScript(catchDownloads);
    await app.visit();
    // A sketch has too many links to fall apart in every walk.
    await walk(app, { ...settings, seldom: ["repair"] });
  });

  browserTest(`so does an imported layout, on a ${width}`, options, async (app) => {
    await app.page.addInitScript(catchDownloads);
    await app.visit();
    await openLayout(app.page, "layout", LAYOUT);
    await app.visit("#/design");
    await walk(app, { ...settings, seed: settings.seed + 2, without: ["type a size", "click the chart"] });
  });
}

browserTest("so does a design whose figures come from a worker", async (app) => {
  await app.page.addInitScript(catchDownloads);
  await app.visit("#/design?u=95&b=54&k=8");
  await hasText(app.page.locator("#origin"), /Found by/);
  await walk(app, { seed: SEED * 10 + 4, steps: Math.ceil(STEPS / 5), without: ["type a size"] });
});
