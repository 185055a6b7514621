import assert from "node:assert/strict";
import { button } from "./files.js";
import { PHONE, assertAccessible, browserTest, eventually, hasText } from "./harness.js";

browserTest("links: each cut costs more, and the last costs the comparison", async ({ page, visit }) => {
  await visit("#/learn/links");
  // 2 + 2Ω. With one link left, two sides of a triangle (2/3 each) and the link itself are in series.
  await page.getByLabel("Blocks 3 and 4 share an entry").uncheck();
  await page.getByLabel("Blocks 1 and 6 share an entry").uncheck();
  await hasText(page.locator("#link-variance"), "6.667 σ²");
  await page.getByLabel("Blocks 2 and 5 share an entry").uncheck();
  await hasText(page.locator("#link-variance"), "none: it cannot be estimated");
  await button(page, "Open this design in the editor").click();
  await hasText(page.locator("#disconnected"), /blocks 4, 5 and 6/);
});

browserTest("resistance: a lone path of two entries is two ohms", async ({ page, visit }) => {
  await visit("#/learn/resistance");
  await page.getByLabel("Compare").selectOption("an unreplicated entry in block 5");
  await hasText(page.locator("#resistance"), "2.000 ohms");
  await hasText(page.locator("#pair-variance"), "6.000 σ²");
  await page.getByText("What the symbols mean").click();
  await page.getByText("The variance of one plot’s yield.").waitFor();
  assert.equal(await page.locator("math").evaluate((it) => it instanceof MathMLElement), true);
});

browserTest("worst case: the MV design has the lower worst and the higher average", async ({ page, visit }) => {
  await visit("#/learn/worst-case");
  await hasText(page.locator("#lesson-worst"), "4.500 σ²");
  const mean = async () => parseFloat(await page.locator("#lesson-mean").innerText());
  const before = await mean();
  await button(page, "Best worst case").click();
  await hasText(page.locator("#lesson-worst"), "4.000 σ²");
  assert.ok((await mean()) > before);
});

browserTest("bound: the queen bee is optimal at the paper's 0.719", async ({ page, visit }) => {
  await visit("#/learn/bound");
  await hasText(page.locator("#left-to-gain"), /^\d+\.\d%$/);
  await page.getByRole("slider").fill("8");
  await hasText(page.locator("#lesson-efficiency"), "0.719");
  await hasText(page.locator("#left-to-gain"), "nothing: it is optimal");
});

browserTest("block size: the slider passes through the paper's figures", async ({ page, visit }) => {
  await visit("#/learn/block-size");
  for (const [k, printed] of [["5", "0.952"], ["7", "0.978"]]) {
    await page.getByRole("slider").fill(k);
    await hasText(page.locator("#lesson-efficiency"), printed);
  }
});

browserTest("simulation: a thousand harvests scatter as computed", async ({ page, visit }) => {
  await visit("#/learn/simulate");
  await button(page, "Grow it 1,000 times").click();
  await hasText(page.locator("#harvests"), "1,001 trials so far.");
  for (const [id, computed] of [["#adjusted-variance", 3], ["#raw-variance", 10]]) {
    await hasText(page.locator(id), new RegExp(`computed ${computed}\\.00`));
    assert.ok(Math.abs(parseFloat(await page.locator(id).innerText()) / computed - 1) < 0.15);
  }
});

browserTest("puzzles: linking every two of four blocks solves the first", async ({ page, visit }) => {
  await visit("#/learn/puzzles");
  await hasText(page.locator("#gap"), /%$/);
  await page.getByLabel("Entry 4, second block").selectOption({ label: "3" });
  await page.getByLabel("Entry 5, second block").selectOption({ label: "4" });
  await page.getByLabel("Entry 6, first block").selectOption({ label: "1" });
  await hasText(page.locator("#gap"), "none: solved!");
  for (const puzzle of ["6 blocks", "7 blocks"]) {
    await button(page, puzzle).click();
    await hasText(page.locator("#gap"), /%$/);
    await button(page, "Show the answer").click();
    await hasText(page.locator("#gap"), "none: solved!");
  }
});

browserTest("presentation mode has a link of its own, and pages through the lessons", async ({ page, visit }) => {
  await visit("#/learn/bound/present");
  await page.getByRole("link", { name: "Stop presenting" }).waitFor();
  assert.equal(await page.getByRole("navigation", { name: "Screens" }).isVisible(), false);
  await page.keyboard.press("PageDown");
  await hasText(page.locator("h1"), "Efficiency grows with k");
  await page.keyboard.press("Escape");
  await page.getByRole("navigation", { name: "Screens" }).waitFor();
  await page.goBack();
  await page.getByRole("link", { name: "Stop presenting" }).waitFor();
});

browserTest("every lesson fits a phone and passes axe", PHONE, async ({ page, visit }) => {
  await visit("#/learn");
  await page.locator(".lesson").waitFor();
  const links = await page.locator(".lessons a").all();
  assert.equal(links.length, 10);
  for (const link of links) {
    await link.tap();
    await hasText(page.locator("h1"), (await link.innerText()).replace(/^\d+\s*/, ""));
    await assertAccessible(page);
  }
});

browserTest("the lesson on trend lowers the errors as the twins are spread and then arranged", async ({ page, visit }) => {
  await visit("#/learn/trend");
  const expected = async () => parseFloat(await page.locator("#trend-expected").innerText());
  await hasText(page.locator("#trend-expected"), /\d/);
  for (const placing of ["At random", "Arranged"]) {
    const before = await expected();
    await page.getByRole("button", { name: placing }).click();
    await eventually(async () => (await expected()) < before, true);
  }
  const [seen, average] = [await page.locator("#trend-seen").innerText(), await expected()];
  await page.getByRole("button", { name: "Sow another field" }).click();
  await eventually(async () => (await page.locator("#trend-seen").innerText()) !== seen, true);
  assert.equal(await expected(), average);
});

browserTest("the lesson on sites prefers a second site, until it is noisy and entries rank alike", async ({ page, visit }) => {
  await visit("#/learn/sites");
  await hasText(page.locator("#two-sites"), "1.500 σ²");
  await hasText(page.locator("#one-site"), "2.000 σ²");
  await page.getByRole("slider").first().fill("0");
  await page.getByRole("slider").last().fill("3");
  await hasText(page.locator("#two-sites"), "1.500 σ²");
  await hasText(page.locator("#one-site"), "1.000 σ²");
});

browserTest("sisters: they raise a line's accuracy, and with none it is the root of the heritability", async ({ page, visit }) => {
  await visit("#/learn/sisters");
  await page.getByRole("slider").first().fill("25");
  await hasText(page.locator("#alone"), "0.500");
  await hasText(page.locator("#with-sisters"), "0.693");
  await page.getByRole("slider").last().fill("0");
  await hasText(page.locator("#with-sisters"), "0.500");
});

browserTest("every slide fits a projector with its answer open, and the arrows turn them", async ({ page, visit }) => {
  for (const [width, height] of [[1024, 768], [1280, 720], [1366, 768], [1440, 900], [1920, 1080]]) {
    await page.setViewportSize({ width, height });
    await visit("#/learn/links/present");
    for (let slide = 1; slide <= 10; slide++) {
      await hasText(page.locator("#counter"), `${slide} / 10`);
      await page.locator(".picture svg").first().waitFor();
      await page.locator(".guess").evaluate((guess) => (guess.open = true));
      const size = await page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]);
      assert.deepEqual(size, [width, height], `Slide ${slide}`);
      await page.keyboard.press("ArrowRight");
    }
  }
  await page.keyboard.press("ArrowLeft");
  await page.getByRole("slider").first().press("ArrowRight");
  await hasText(page.locator(".slider b").first(), "51");
  await hasText(page.locator("#counter"), "9 / 10");
  await assertAccessible(page);
});
