// Arriving, coming back, and finding things on a phone.

import assert from "node:assert/strict";
import { button, dialog, openLayout } from "./files.js";
import { assertAccessible, browserTest, eventually, hasText, PHONE } from "./harness.js";

const isInView = (locator) => locator.evaluate((element) => element.getBoundingClientRect().bottom <= innerHeight && scrollY === 0);
const done = (page) => page.locator(".bar nav .done").allInnerTexts();

browserTest("the first screen says what Twinplot is for, beside the live chart, and each start leads on", async ({ page, visit }) => {
  await visit();
  await hasText(page.locator(".starts p"), /^Twinplot designs field trials/);
  assert.ok((await isInView(page.locator(".hand"))) && (await isInView(page.locator("#curve .chart"))));
  assert.deepEqual(await done(page), []);
  await hasText(page.getByTitle("the paper’s bound (9)"), "by the paper’s bound");
  assert.doesNotMatch(await page.locator(".figures").innerText(), /\(\d+\)/);
  await button(page, "A size").click();
  await page.keyboard.type("53");
  await page.keyboard.press("Tab");
  await eventually(() => page.getByLabel("Block size, k").inputValue(), "11");
  for (const start of ["My entry list", "A layout to audit"]) {
    await button(page, start).click();
    await button(dialog(page), "Choose a file").waitFor();
    await page.keyboard.press("Escape");
  }
  await button(page, "A harvest").click();
  await button(page, "Load a harvest…").waitFor();
});

browserTest("a new tab returns to the last screen, and names the trial and its steps", async ({ page, context, visit }) => {
  await visit("#/field");
  await button(page, "Use a sample list").click();
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  await page.locator('#trials[title*="is saved"]').waitFor();
  const next = await context.newPage();
  await visit("", next);
  await next.getByRole("application").waitFor();
  await hasText(next.locator("#trial-name"), /Sample trial$/);
  assert.deepEqual(await done(next), ["Design", "Field"]);
  await next.getByRole("link", { name: "Design", exact: true }).click();
  await next.getByRole("link", { name: "See the field" }).waitFor();
  assert.ok(await next.locator(".starts").isHidden());
  await assertAccessible(next);
});

browserTest("if the code that opens a stored trial cannot be loaded, the page says so and shows no sample", async ({ page, context, visit }) => {
  await visit();
  await openLayout(page, "Oats");
  await context.route("**/part-*.wasm", (route) => route.abort());
  await page.reload();
  await hasText(page.locator("#loading-text"), /could not start/);
  assert.equal(await page.locator("#screen").count(), 0);
  await context.unroute("**/part-*.wasm");
  await page.reload();
  await hasText(page.locator("#trial-name"), /Oats$/);
});

browserTest("on a phone the set-up's last button has the way to the field's size beside it", PHONE, async ({ page, visit }) => {
  await visit("#/field");
  await button(page, "Use a sample list").tap();
  await button(page, "Set the field’s size").tap();
  await page.keyboard.type("20");
  await page.keyboard.press("Tab");
  await button(page, "Set the field’s size").waitFor({ state: "hidden" });
  assert.equal(await page.getByLabel("Rows", { exact: true }).inputValue(), "20");
  await assertAccessible(page);
});

browserTest("on a phone the size, the audit and the search are on the first screen", PHONE, async ({ page, visit }) => {
  await visit();
  assert.ok((await isInView(page.getByLabel("Block size, k"))) && (await isInView(page.locator("#find"))));
  await assertAccessible(page);
  await openLayout(page, "A trial with a name that is far too long for the header of a phone", "block,entry\n1,A\n1,A\n1,B\n1,C\n2,B\n2,D\n2,E\n2,F\n");
  await button(page, "Use that design").waitFor();
  assert.ok((await isInView(page.locator("#audit"))) && (await isInView(page.locator("#find"))));
  await assertAccessible(page);
});
