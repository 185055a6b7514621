import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { computeWorker } from "../../scripts/compute.js";
import { browserTest, downloaded, hasText } from "./harness.js";

const native = (flags) => execFileSync("cargo", ["run", "--quiet", "--profile", "test", "--", "design", ...flags.split(" ")], { encoding: "utf8", stdio: "pipe" });
const blocksOf = (csv) => csv.trim().split("\n").slice(1).map((line) => line.split(",").slice(0, 2).join());

browserTest("wasm and native code find the same design from the same seed", async ({ page, site }) => {
  await page.goto(`${site.url}icon.svg`);
  const worker = await computeWorker(page, "compute");
  for (const [twice, blocks, size, checks, criterion, effort] of [
    [83, 27, 42, 0, "A", "Quick"],
    [30, 14, 9, 0, "A", "Standard"],
    [60, 50, 22, 0, "Mv", "Quick"],
    [25, 20, 12, 2, "A1", "Quick"],
    [41, 17, 8, 0, "A2", "Quick"],
  ]) {
    const request = [{ twice, block_sizes: Array(blocks).fill(size), checks }, { criterion, effort, seed: 7 }];
    const { entries, blocks: found } = (await worker.run("build", request)).answer.Ok;
    const flags = `-u ${twice} -b ${blocks} -k ${size} --checks ${checks} --criterion ${criterion} --effort ${effort} --seed 7 --threads 3`;
    assert.deepEqual(found.flatMap(({ name, plots }) => plots.map((entry) => `${name},${entries[entry]}`)), blocksOf(native(flags)));
  }
});

browserTest("the page's search does not depend on the number of cores", async ({ context, visit }) => {
  const designs = [];
  for (const cores of [1, 5]) {
    const page = await context.newPage();
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), cores);
    await visit("#/design?u=86&b=38&k=12", page);
    await hasText(page.locator("#a-eff"), "0.919");
    await page.locator("#find").click();
    await hasText(page.locator("#verdict"), /fell by/);
    designs.push((await downloaded(page, () => page.getByRole("button", { name: "Download the design as CSV" }).click())).text);
    await page.close();
  }
  assert.equal(designs[0], designs[1]);
});
