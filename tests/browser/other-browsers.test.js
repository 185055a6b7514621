// The main job in Firefox and WebKit: load, edit, reload, search, download. Each is skipped where its browser is missing.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { onPath } from "../../scripts/chromium.js";
import { serve } from "../../scripts/static-server.js";
import { DIST, eventually } from "./harness.js";

// `browser` has go(url), click(selector) and run(expression).
async function mainJob(browser) {
  const site = await serve(DIST, "/trials/");
  const text = (selector) => () => browser.run(`document.querySelector('${selector}')?.textContent ?? ""`);
  try {
    await browser.go(site.url);
    await eventually(text("#a-eff"), "0.985");
    await browser.click('[data-block="2"] .chip');
    await browser.click('[data-block="3"] .block-name');
    await eventually(text("#a-eff"), "0.973");
    await eventually(() => browser.run('document.querySelector("#trials").title'), /is saved/);
    await browser.go(`${site.url}?again`);
    await eventually(text("#a-eff"), "0.973");
    await browser.click("#find");
    await eventually(text("#a-eff"), "0.985");
    // Neither driver reports downloads, so the file is read on its way to the browser.
    await browser.run(`void (URL.createObjectURL = ((make) => (blob) => (blob.text().then((it) => (window.saved = it)), make(blob)))(URL.createObjectURL))`);
    await browser.click('[aria-label="Download the design as CSV"]');
    await eventually(() => browser.run('window.saved ?? ""'), /^block,entry,type\n(\d,\d+,test\n){60}$/);
  } finally {
    await site.stop();
  }
}

const firefox = onPath(["firefox-esr", "firefox"]);

test("Firefox does the main job", { skip: !firefox && "Firefox is not installed" }, async () => {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: firefox,
    defaultViewport: { width: 1440, height: 900 },
    extraPrefsFirefox: { "browser.download.start_downloads_in_tmp_dir": true },
  });
  try {
    const page = await browser.newPage();
    await mainJob({ go: (url) => page.goto(url), click: (selector) => page.click(selector), run: (code) => page.evaluate(code) });
  } finally {
    await browser.close();
  }
});

const hasWebKit = onPath(["WebKitWebDriver"]) && onPath(["xvfb-run"]);

test("WebKit does the main job", { skip: !hasWebKit && "WebKitWebDriver or xvfb-run is not installed" }, async () => {
  const unused = await serve(DIST);
  await unused.stop();
  const address = new URL(unused.url);
  const driver = spawn("xvfb-run", ["-a", "-s", "-screen 0 1440x1000x24", "WebKitWebDriver", `--port=${address.port}`], { detached: true, stdio: "ignore" });
  const send = async (path, body) => {
    const { value } = await (await fetch(address.origin + path, { method: "POST", body: JSON.stringify(body) })).json();
    assert.ok(!value?.error, `${path}: ${value?.error}: ${value?.message}`);
    return value;
  };
  try {
    await eventually(async () => (await fetch(`${address.origin}/status`)).ok, true);
    const session = `/session/${(await send("/session", { capabilities: {} })).sessionId}`;
    const run = (code) => send(`${session}/execute/sync`, { script: `return ${code}`, args: [] });
    await mainJob({
      go: (url) => send(`${session}/url`, { url }),
      run,
      click: async (value) => {
        const [element] = Object.values(await send(`${session}/element`, { using: "css selector", value }));
        await send(`${session}/element/${element}/click`, {});
      },
    });
  } finally {
    process.kill(-driver.pid);
  }
});
