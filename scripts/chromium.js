// Finds and starts Chromium, for the tests and benchmarks.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/**
 * The first of `names` that is on the PATH.
 * @param {string[]} names
 * @returns {string | undefined}
 */
export function onPath(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** What Playwright needs to start the browser in `CHROMIUM`, or else the one on the PATH, or else Google Chrome. */
export function launchOptions() {
  const executablePath = process.env.CHROMIUM ?? onPath(["chromium", "chromium-browser", "google-chrome"]);
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return executablePath ? { executablePath, args } : { channel: "chrome", args };
}

/** @returns {Promise<import("playwright-core").Browser>} */
export function launch() {
  return chromium.launch(launchOptions());
}
