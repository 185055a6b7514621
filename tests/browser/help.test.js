// The help: the manual's own pages, beside the app.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { DIST, PHONE, assertAccessible, browserTest, hasText } from "./harness.js";

const HELP = join(DIST, "help");

test("every link and picture of the help leads somewhere, and the contents list every page", () => {
  const pages = readdirSync(HELP, { recursive: true }).filter((name) => name.endsWith(".html"));
  const read = (path) => readFileSync(path, "utf8");
  const broken = [];
  for (const name of pages) {
    for (const [link, file, anchor] of read(join(HELP, name)).matchAll(/(?:href|src)="(?!https?:)([^"#]*)#?([^"]*)"/g)) {
      const target = file ? join(HELP, dirname(name), file) : join(HELP, name);
      if (!existsSync(target) || (anchor && !read(target).includes(` id="${decodeURI(anchor)}"`))) broken.push(`${name}: ${link}`);
    }
  }
  assert.deepEqual(broken, []);
  assert.ok(pages.length > 20);
  assert.deepEqual(pages.filter((name) => name !== "index.html" && !read(join(HELP, "index.html")).includes(`href="${name}"`)), []);
});

browserTest("each screen opens its own help, which loads only then", PHONE, async ({ page, context, visit }) => {
  const asked = [];
  context.on("request", (request) => asked.push(request.url()));
  await visit("#/field");
  assert.deepEqual(asked.filter((url) => url.includes("/help/")), []);
  const link = page.getByRole("link", { name: "Help" });
  const [help] = await Promise.all([context.waitForEvent("page"), link.tap()]);
  await hasText(help.locator("h1"), "A first trial");
  await assertAccessible(help);
  for (const [route, title] of [["harvest", /^From the harvest/], ["harvest/selection", /^Selecting/], ["design", /^Help/], ["library", /onstructions/], ["learn", /^Glossary/]]) {
    await visit(`#/${route}`);
    await link.tap();
    await hasText(help.locator("h1"), title);
  }
  await assertAccessible(help);
});

browserTest("the help works offline, with its pictures", { serviceWorkers: "allow" }, async ({ page, context, site, visit }) => {
  await visit();
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  await Promise.all([context.setOffline(true), site.stop()]);
  await page.goto(`${site.url}help/index.html`);
  await page.getByRole("link", { name: "Selecting, and next season" }).click();
  await page.waitForFunction(() => document.images.length > 1 && [...document.images].every((image) => image.naturalWidth > 0));
});
