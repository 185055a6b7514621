// A breeding programme's lines, and the harvest sheets that its crew fills in.

import { button, dialog } from "./files.js";
import { noise } from "./growing.js";
import { downloaded } from "./harness.js";

export const CHECKS = ["Alder", "Birch"];

// The list of `count` lines in 20 families, with two checks.
export function programme(count) {
  const line = (_, number) => `W${number},test,F${number % 20},P${number % 20}/Q${number % 4},store ${number % 3}`;
  return `entry,type,family,pedigree,source\n${[...Array.from({ length: count }, line), ...CHECKS.map((name) => `${name},check,,,`)].join("\n")}`;
}

// A line's true yield in t/ha, its height in cm and its rust score. Families differ much in yield.
export function truth(name) {
  const number = CHECKS.includes(name) ? -1 - CHECKS.indexOf(name) : Number(name.slice(1));
  const own = (key) => noise(7 * number + key) + noise(11 * number + key + 0.5);
  return { yield: 8 + (number < 0 ? 0.3 : 1.6 * noise(900 + (number % 20))) + own(1), height: 100 + 18 * own(2), rust: 4.5 + 3.5 * own(3) };
}

// Gives every plot of a harvest sheet what its headers ask for. Plots are 10 m², and their moisture varies.
export function filled(sheet, season) {
  const [header, ...rows] = sheet.trim().split(/\r?\n/).map((row) => row.split(","));
  const fill = (cells, plot) => {
    const [merit, error] = [truth(cells[7]), (key) => noise(season + 13 * plot + key)];
    const moisture = 15 + 4 * error(1);
    const tonnes = merit.yield + 0.02 * cells[4] + cells[0].length / 10 + 1.2 * error(2);
    const values = { yield: tonnes, weight: (tonnes * 86) / (100 - moisture), moisture, height: merit.height + 9 * error(3), rust: merit.rust + 2 * error(4) };
    return cells.map((cell, column) => values[header[column].split(" ")[0]]?.toFixed(2) ?? cell).join(",");
  };
  return [header.join(","), ...rows.map(fill)].join("\n");
}

// A file of the Field screen's dialog.
export async function fieldFile(page, destination, label = "CSV") {
  await button(page, "Labels and more…").click();
  const { text } = await downloaded(page, () => button(dialog(page).getByRole("group", { name: destination }), label).click());
  await page.keyboard.press("Escape");
  return text;
}

// Types into a field, and leaves it.
export async function type(scope, label, value) {
  const field = scope.getByLabel(label, { exact: true });
  await field.fill(String(value));
  await field.press("Tab");
}
