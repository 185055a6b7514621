import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chip, efficiency } from "./editor.js";
import { button, openLayout } from "./files.js";
import { browserTest, downloaded, hasText } from "./harness.js";

async function address(server) {
  for await (const line of createInterface(server.stdout)) if (line.startsWith("Twinplot is at")) return line.split(" ").at(-1);
  assert.fail("scripts/serve ended without serving anything.");
}

browserTest("what scripts/serve serves is the whole product, and works with the server gone", { serviceWorkers: "allow" }, async ({ page }) => {
  const server = spawn(fileURLToPath(new URL("../../scripts/serve", import.meta.url)), { env: { ...process.env, PORT: "0" }, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  try {
    await page.goto(await address(server));
    await page.locator("#offline").waitFor();
  } finally {
    server.kill();
    await ended;
  }
  await page.reload();
  await chip(page, 3, 1).dragTo(button(page, "B4"), { steps: 3 });
  await hasText(efficiency(page), "0.973");
  await page.locator("#find").click();
  await hasText(efficiency(page), "0.985");
  await page.getByRole("link", { name: "Field", exact: true }).click();
  await button(page, "Randomise and map").click();
  assert.equal((await downloaded(page, () => button(page, "Excel").click())).bytes.subarray(0, 2).toString(), "PK");
  await page.getByRole("link", { name: "Harvest", exact: true }).click();
  await button(page, "Try a simulated harvest").click();
  await hasText(page.locator("#simulation-scores"), /the ranking finds/);
  await openLayout(page, "mine");
  await hasText(page.locator("#trial-name"), /mine/);
});
