// Finds and starts Chromium, for the tests and benchmarks.

import { existsSync, mkdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, join } from "node:path";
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

/**
 * Whether a program is a snap, or the short script with which Ubuntu starts one.
 * @param {string} program
 * @returns {boolean}
 */
function isSnap(program) {
  if (!existsSync(program)) return false;
  const isScript = statSync(program).size < 20_000;
  return basename(realpathSync(program)) === "snap" || (isScript && readFileSync(program, "utf8").includes("/snap/bin/"));
}

/**
 * A snap has a /tmp of its own, so the tests would not find what it downloads there. Both can see this folder.
 * @returns {string}
 */
function snapDownloads() {
  const folder = join(homedir(), "snap", "chromium", "common", "twinplot-downloads");
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** What Playwright needs to start the browser in `CHROMIUM`, or else the one on the PATH, or else Google Chrome. */
export function launchOptions() {
  const executablePath = process.env.CHROMIUM ?? onPath(["chromium", "chromium-browser", "google-chrome"]);
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  if (!executablePath) return { channel: "chrome", args };
  return isSnap(executablePath) ? { executablePath, args, downloadsPath: snapDownloads() } : { executablePath, args };
}

/** @returns {Promise<import("playwright-core").Browser>} */
export function launch() {
  return chromium.launch(launchOptions());
}
