// A seeded random walk over a whole trial. After every step the map must be its field book, the ranking must be its
// file, and every value must lie where it was measured.
//
// TWINPLOT_SEED gives another walk.

import assert from "node:assert/strict";
import { button, dialog, pickFile, savedFile } from "./files.js";
import { dice } from "./gestures.js";
import { load, names, saved, screen } from "./growing.js";
import { browserTest, eventually } from "./harness.js";

const STEPS = 45;
const SEED = Number(process.env.TWINPLOT_SEED ?? 1);
const LIST = `entry,type\n${Array.from({ length: 30 }, (_, line) => `L${line},test`).join("\n")}\nStd,check`;

function rows(text) {
  const [header, ...lines] = text.trim().replace("\ufeff", "").split(/\r?\n/).map((line) => line.split(","));
  return lines.map((line) => Object.fromEntries(header.map((name, index) => [name, line[index]])));
}

// Runs in the page before the app. It keeps the names of the map's last painting, with where each was written.
function watchTheMap() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  let isPainting = false;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y, width) {
    if (/^(L\d|N\d|Std|Filler)/.test(text)) {
      if (!isPainting) (window.painted = []), queueMicrotask(() => (isPainting = false));
      isPainting = true;
      window.painted.push({ text, x, y });
    }
    fillText.call(this, text, x, y, width);
  };
}

// Each item's name after its row and column, counted among those that are in use.
function grid(items) {
  const [ys, xs] = [0, 1].map((axis) => [...new Set(items.map((item) => item[axis]))].sort((a, b) => a - b));
  return items.map(([y, x, name]) => `${ys.indexOf(y)} ${xs.indexOf(x)} ${name}`).sort();
}

browserTest(`the map and the ranking are their exports through ${STEPS} changes`, async ({ page, visit }) => {
  const roll = dice(SEED);
  const any = (items) => items[roll(items.length)];
  const map = page.getByRole("application");
  const isReady = async () => (await map.isVisible()) && !(await page.locator("progress:visible").count());
  // Agrees to whatever is asked, until the map is back and no work is under way.
  const settle = () =>
    eventually(async () => {
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
      if (!(await dialog(page).count())) return isReady();
      await dialog(page).locator(".actions .primary").click();
      return false;
    }, true);
  const type = async (label, value) => {
    await page.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press("Tab");
  };
  const revise = async (change) => {
    await button(page, "Change entries, sites or blocks").click();
    await change();
    await page.locator(".finish .primary").click();
  };
  const replace = async (tick) => {
    await button(page, "Replace an entry…").click();
    await page.getByLabel("Entry that goes").fill(any(book.filter(({ site, type }) => site === shown && type === "test")).entry);
    await page.getByLabel("Sown instead").fill(`N${count++}`);
    if (tick) await page.getByLabel(tick).check();
    await button(dialog(page), "Replace").click();
  };
  const design = async (label) => {
    await screen(page, "Design");
    await button(page, label).click();
    await dialog(page).locator(".actions .primary").click();
    await screen(page, "Field");
  };
  const history = async (label) => (await button(page, new RegExp(`^${label}`)).first().getAttribute("aria-disabled")) !== "true" && button(page, new RegExp(`^${label}`)).first().click();

  let [book, shown, count] = [[], "", 1];
  // Where each value was measured. No two are equal.
  const measured = new Map();
  const steps = {
    async "load values"() {
      const lines = book.filter(({ site }) => site === shown).map((plot) => {
        const value = 20 + Number(plot.entry.replace(/\D/g, "")) + roll(30) / 10 + measured.size / 100_000;
        measured.set(value.toFixed(5), [plot.site, plot.row, plot.column].join());
        return `${plot.plot_name},${value.toFixed(5)}`;
      });
      await screen(page, "Harvest");
      await load(page, `plot_name,yield\n${lines.join("\n")}`, /^Load (a harvest|more values)…/);
      await eventually(async () => {
        if (await button(page, "Load and analyse").isVisible()) await button(page, "Load and analyse").click();
        return !(await dialog(page).count()) && (await savedFile(page)).text.includes(Number(lines[1].split(",")[1]));
      }, true);
      await screen(page, "Field");
    },
    "replace an entry": () => replace(),
    "replace it at one site": () => replace("Only at the site on show"),
    "correct a name": () => replace("only its name was wrong"),
    "add an entry": () =>
      revise(async () => {
        await page.getByText("Add an entry", { exact: true }).click();
        await page.getByLabel("Name of the new entry").fill(`N${count++}`);
        await button(page, "Add").click();
      }),
    "add or remove a site": () => revise(async () => ((await page.locator(".fates li").count()) > 2 ? button(page, /^Remove Site/).first().click() : type("Number of sites", 3))),
    "add a plot": () => design("Add an entry with two plots"),
    randomise: () => button(page, "Randomise again").click(),
    "show another site": () => page.getByRole("combobox", { name: "Site", exact: true }).selectOption({ index: roll(2) }),
    undo: () => history("Undo"),
    redo: () => history("Redo"),
    reload: () => page.reload(),
  };
  const drawn = [...Object.keys(steps), "load values", "load values", "undo"];

  let rankings = 0;
  async function assertAgreement() {
    await settle();
    await page.evaluate(() => document.querySelectorAll('.notice [aria-label="Dismiss"]').forEach((it) => it.click()));
    book = rows(await saved(page, "Field book, CSV"));
    shown = await page.getByLabel("Site name").inputValue();
    await page.getByLabel("Show", { exact: false }).and(page.locator("select")).selectOption("names");
    const expected = grid(book.filter(({ site }) => site === shown).map(({ row, column, entry }) => [Number(row), Number(column), entry]));
    await eventually(async () => grid((await page.evaluate(() => window.painted ?? [])).map(({ x, y, text }) => [Math.round(y), Math.round(x), text])), expected);

    await screen(page, "Harvest");
    await page.locator(".harvest h1").waitFor();
    if (await page.locator("#harvest-summary").count()) {
      await names(page).first().waitFor();
      const ranked = rows(await saved(page, "Ranking, CSV")).map(({ entry }) => entry);
      assert.deepEqual((await names(page).allInnerTexts()).map((name) => name.split(/\s/)[0]), ranked);
      const entries = new Map(book.map((plot) => [[plot.site, plot.row, plot.column].join(), plot.entry]));
      const plots = rows(await saved(page, "Plots, CSV")).filter((plot) => plot.value && plot.value !== "NA");
      assert.ok(plots.length > 20);
      for (const plot of plots) {
        const place = [plot.site, plot.row, plot.column].join();
        assert.deepEqual([place, plot.entry], [measured.get(Number(plot.value).toFixed(5)), entries.get(place)]);
      }
      rankings++;
    }
    await screen(page, "Field");
    await map.waitFor();
  }

  await page.addInitScript(watchTheMap);
  await visit("#/field");
  await pickFile(page, "Oats.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
  await type("Randomisation number", 7);
  await type("Number of sites", 2);
  await page.getByLabel("Randomise within blocks").check();
  await button(page, "Randomise and map").click();
  await assertAgreement();
  const done = [];
  while (done.length < STEPS) {
    // Each kind of step comes once, and then any.
    done.push(drawn[done.length] ?? any(drawn));
    await Promise.resolve(steps[done.at(-1)]()).then(assertAgreement).catch((failure) => assert.fail(`After ${done.join(", ")}: ${failure.message}`));
  }
  assert.ok(rankings > STEPS / 2, `Only ${rankings} rankings were compared.`);
});
