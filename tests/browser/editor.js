// The Design screen's parts, as several files of tests find them.

import { button } from "./files.js";

export const block = (page, number) => page.locator(`[data-block="${number - 1}"]`);
export const chip = (page, number, entry) => block(page, number).getByRole("button", { name: new RegExp(`^Entry ${entry}( pinned)?$`) });
export const chips = (page, number) => block(page, number).locator(".chip").allInnerTexts();
export const removeBlock = (page) => button(page, "Remove block 2").click();
export const efficiency = (page) => page.locator("#a-eff");

export async function type(page, label, value) {
  await page.getByLabel(label).fill(String(value));
  await page.getByLabel(label).press("Enter");
}

export async function centre(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}
