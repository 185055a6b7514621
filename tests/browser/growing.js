// Designing a trial in the page, giving it yields and loading them.

import { button, dialog, pickFile } from "./files.js";
import { downloaded } from "./harness.js";

export const LIST = `entry,type,family\n${Array.from({ length: 80 }, (_, line) => `L${line},test,F${line % 4}`).join("\n")}\nAlder,check,Old`;

export const screen = (page, name) => page.getByRole("link", { name, exact: true }).click();
export const names = (page) => page.locator(".harvest-columns:not(.stale) .ranking tbody th");
export const saved = async (page, name) => (await downloaded(page, () => button(page, name).click())).text;
export const noise = (key) => (Math.abs(Math.sin(12.9898 * key) * 43_758.5453) % 1) - 0.5;

export async function load(page, text, label = "Load a harvest…") {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, label).click()]);
  await chooser.setFiles({ name: "Yields.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
}

// Designs a trial, and returns its field book with yields. L79 is far the best and L78 next, and the soil rises down
// the field by more than that.
export async function grown(page, visit, sites = 1) {
  await visit("#/field");
  await pickFile(page, "Oats.csv", LIST);
  await dialog(page).locator(".actions .primary").click();
  for (const [label, value] of [["Randomisation number", 7], ["Number of sites", sites]]) {
    await page.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press("Tab");
  }
  await button(page, "Randomise and map").click();
  await page.getByRole("application").waitFor();
  const [header, ...lines] = (await saved(page, "Field book, CSV")).trim().split(/\r?\n/);
  const plots = lines.map((line, index) => {
    const cells = line.split(",");
    const merit = { L79: 6, L78: 4.5, Alder: 1 }[cells[7]] ?? Number(cells[7].slice(1)) / 40;
    return { line, name: cells[2], entry: cells[7], value: 20 + merit + 0.8 * cells[3] + 0.4 * noise(index) };
  });
  await screen(page, "Harvest");
  return { plots, book: () => `${header},yield\n${plots.map(({ line, value }) => `${line},${value.toFixed(2)}`).join("\n")}` };
}
