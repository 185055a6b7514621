// What a user does next is in view, and what stands in the way is said briefly and goes when it is mended.

import assert from "node:assert/strict";
import { button, dialog, pickFile } from "./files.js";
import { PHONE, assertAccessible, browserTest, downloaded, eventually, hasText } from "./harness.js";

const LIST = `entry,check,family\nAlder,yes,\nBirch,yes,\n${Array.from({ length: 120 }, (_, line) => `L${line},,F${line % 4}`).join("\n")}`;

async function type(page, values) {
  for (const [label, value] of Object.entries(values)) {
    await page.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press("Tab");
  }
}

async function setUp(page, visit) {
  await visit("#/field");
  await pickFile(page, "Oats.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
}

browserTest("the next steps are beside the map, and a new line can take its sister's family", { viewport: { width: 1280, height: 720 } }, async ({ page, visit }) => {
  await setUp(page, visit);
  await button(page, "Randomise and map").click();
  await page.locator(".site-figures .lead").waitFor();
  assert.equal(await page.getByText("Average variance", { exact: true }).count(), 1);
  for (const control of [button(page, "Change entries, sites or blocks"), button(page, "Name the traits"), page.getByLabel("Start at")]) {
    const { y, height } = await control.boundingBox();
    assert.ok(y + height < 720);
  }

  await button(page, "Replace an entry…").click();
  await type(page, { "Entry that goes": "L6", "Sown instead": "Reserve" });
  await button(page, /^It is a sister/).click();
  await assertAccessible(page);
  await button(dialog(page), "Replace").click();
  assert.match((await downloaded(page, () => button(page, "Field book, CSV").click())).text, /,Reserve,\d+,test,F2\r?\n/);

  await button(page, "Name the traits").click();
  const add = (title) => page.getByLabel("A trait to record").fill(title).then(() => page.keyboard.press("Enter"));
  await add("block");
  await hasText(page.locator(".notice.error"), /is a column of the field book/);
  await add("height (cm)");
  await eventually(() => page.locator(".notice.error").count(), 0);
});

browserTest("on a phone an error shows one remedy until asked, and each card has its entries", PHONE, async ({ page, visit }) => {
  await setUp(page, visit);
  await type(page, { "Number of sites": 3 });
  await page.getByLabel("Sparse testing").check();
  await type(page, { Rows: 8, Columns: 10 });
  const remedies = page.locator(".finish .remedies button:not(.other-ways):visible");
  await eventually(() => remedies.count(), 1);
  assert.ok((await page.locator(".finish").boundingBox()).height < 844 / 4);
  await button(page, /^\d more…$/).tap();
  await button(page, "Fill the fields, as the seed allows").tap();

  const other = page.locator(".ground-card:has(.entries)").last();
  const promised = (await other.locator(".entries").innerText()).split(" ")[0];
  const entries = page.locator(".site-table tbody tr").first().locator("td.number").first();
  assert.notEqual(await entries.innerText(), promised);
  await other.tap();
  await hasText(entries, promised);
});
