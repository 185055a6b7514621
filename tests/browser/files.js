// Opening and saving files, as the tests of importing and of saved work both do.

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { downloaded } from "./harness.js";

export const LAYOUT = "block,entry\n1,A\n1,B\n1,C\n2,A\n2,B\n2,D\n";

export function button(scope, name) {
  return scope.getByRole("button", { name, exact: typeof name === "string" });
}

// The dialog in front: a question can stand over a form.
export function dialog(page) {
  return page.locator("dialog[open]").last();
}

// Picks a file in the import dialog.
export async function pickFile(page, name, contents) {
  await button(page.getByRole("banner"), "Open").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(dialog(page), "Choose a file").click()]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(contents) });
}

// Opens a layout whose columns need no choosing.
export async function openLayout(page, name, contents = LAYOUT) {
  await pickFile(page, `${name}.csv`, contents);
  await button(page, "Open this layout").click();
  await dialog(page).waitFor({ state: "hidden" });
}

// The file that the header's Save button downloads.
export function savedFile(page) {
  return downloaded(page, () => button(page.getByRole("banner"), "Save").click());
}

// The open trial, as it is saved.
export async function openTrial(page) {
  return JSON.parse((await savedFile(page)).text).trial;
}

// A site's blocks, as "1: A B | 2: A C".
export function blocksOf({ design }) {
  return design.blocks.map(({ name, plots }) => `${name}: ${plots.map((entry) => design.entries[entry]).join(" ")}`).join(" | ");
}

// One of the small files that are easily misread.
export function input(name) {
  return readFile(new URL(`../fixtures/inputs/${name}`, import.meta.url));
}

// What the command line prints.
export const native = (flags, input) => execFileSync("cargo", ["run", "--quiet", "--profile", "test", "--", ...flags.split(" ")], { input, encoding: "utf8", stdio: "pipe" });
