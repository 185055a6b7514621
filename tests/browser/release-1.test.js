// What release 1 stored, opened in today's page. The fixtures were made in that release's page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { button, pickFile } from "./files.js";
import { browserTest, downloaded, hasText } from "./harness.js";

const fixture = (name) => readFileSync(new URL(`../fixtures/release-1/${name}`, import.meta.url), "utf8");
const fieldBook = async (page) => (await downloaded(page, () => button(page, "Field book, CSV").click())).text;

// Fills the browser's storage as release 1 left it, before the page starts.
function restore(page, kinds) {
  const fill = ([storage, kinds]) => kinds.forEach((kind) => Object.assign(window[`${kind}Storage`], storage[kind]));
  return page.addInitScript(fill, [JSON.parse(fixture("storage.json")), kinds]);
}

const WAYS = {
  file: async (page, visit) => {
    await visit();
    await pickFile(page, "Oats_27.twinplot.json", fixture("trial.twinplot.json"));
    await page.getByText("Opened “Oats 27”").waitFor();
    await page.getByRole("link", { name: "Field", exact: true }).click();
  },
  link: (_, visit) => visit(fixture("link.txt")),
  storage: async (page, visit) => {
    await restore(page, ["local"]);
    await visit("#/field");
  },
};

for (const [way, open] of Object.entries(WAYS)) {
  browserTest(`release 1's ${way} gives the same field book, even under a new name`, async ({ page, visit }) => {
    await open(page, visit);
    await hasText(page.locator("#field-summary"), /number 41, then changed by hand/);
    await page.getByLabel("Trial name").fill("Oats 28");
    await page.keyboard.press("Tab");
    await page.getByText("Exported plots keep their names").waitFor();
    assert.equal(await fieldBook(page), fixture("field-book.csv"));
  });
}

browserTest("a set-up that release 1 had in progress makes the same trial", async ({ page, visit }) => {
  await restore(page, ["local", "session"]);
  await visit("#/field");
  await button(page, "Randomise and map").click();
  assert.equal(await fieldBook(page), fixture("set-up-field-book.csv"));
});
