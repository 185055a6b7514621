// Every gesture of the block editor, aimed at random, with a real mouse, finger or keyboard.

import { setTimeout as pause } from "node:timers/promises";

// A seeded source of numbers from 0 up to, but not with, `count`.
export function dice(seed) {
  let state = seed;
  return (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}

// Runs in the page: the middle of each element, with the first brought into view. Null for one that is missing or covered.
function locate(selectors) {
  const elements = selectors.map(([selector, text]) => [...document.querySelectorAll(selector)].find((it) => it.checkVisibility() && it.textContent.includes(text ?? "")));
  const middle = (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const point = { x: x + width / 2, y: y + height / 2 };
    return element.contains(document.elementFromPoint(point.x, point.y)) ? point : null;
  };
  if (elements[0] && (elements.length > 1 || !middle(elements[0]))) elements[0].scrollIntoView({ block: "center" });
  return elements.map((element) => (element ? middle(element) : null));
}

// The gestures, by name. Each is given what is on the screen, and returns false if it had nothing to act on.
export async function gestures(page, roll, hasTouch) {
  const input = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  const any = (list) => list[roll(list.length)];
  const press = async (selector, text) => {
    const [point] = await page.evaluate(locate, [[selector, text]]);
    if (point) await (hasTouch ? page.touchscreen.tap(point.x, point.y) : page.mouse.click(point.x, point.y));
    return Boolean(point);
  };
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  const row = (block) => `[data-block="${block}"]`;
  const chipIn = (rows, block) => rows[block].chips.length > 0 && `${row(block)} [data-plot="${any(rows[block].chips).plot}"]`;
  // A chip, and another chip or a block that is near enough to be in sight with it.
  const move = ({ rows }) => {
    const from = roll(rows.length);
    const to = any([-3, -2, -1, 1, 2, 3].map((step) => from + step).filter((block) => rows[block])) ?? from;
    return [chipIn(rows, from), (roll(2) && chipIn(rows, to)) || `${row(to)} .block-name`];
  };
  const pickUp = async (screen) => {
    const [chip] = move(screen);
    return chip && press(chip);
  };
  const withKeys = (...names) => async (screen) => {
    const [chip] = move(screen);
    if (!chip) return false;
    await page.focus(chip);
    await keys(...names);
  };
  const type = async (index, least, most) => {
    const field = page.locator(".size-inputs input").nth(index);
    if (!(await field.count())) return false;
    await field.fill(String(least + roll(most - least + 1)));
    await keys("Enter");
    await press("#impossible button", roll(2) ? "Keep the current design" : "with two plots");
  };
  const search = async (effort) => {
    await page.locator(".design-trial details").evaluate((options) => (options.open = true));
    await press(".design-trial .segmented button", effort);
    // Its code is loaded at the first press, and a small search may be over at once.
    const ended = await page.evaluateHandle(() => ({
      started: new Promise((resolve) => new MutationObserver(resolve).observe(document.querySelector("#find"), { characterData: true, childList: true, subtree: true })),
    }));
    await press("#find");
    await ended.evaluate(({ started }) => started.then(() => null));
  };
  const all = {
    async drag(screen) {
      const selectors = move(screen);
      const [from, to] = selectors[0] ? await page.evaluate(locate, selectors.map((it) => [it])) : [];
      if (!from || !to) return false;
      if (hasTouch) {
        await touch("touchStart", from);
        // A finger drags if it sets off sideways, or after a long press.
        await (roll(4) ? touch("touchMove", { ...from, x: from.x + 25 }) : page.locator(".ghost").waitFor());
        await touch("touchMove", to);
        // A finger that lifts while it moves is a fling, and the browser takes the next tap to stop that.
        await pause(100);
        await touch("touchEnd");
      } else {
        await page.mouse.move(from.x, from.y);
        await page.mouse.down();
        await page.mouse.move(to.x, to.y, { steps: 2 });
        await page.mouse.up();
      }
      // The editor takes a click straight after a drop for the browser's own.
      await pause(60);
    },
    async tap(screen) {
      const [chip, target] = move(screen);
      return chip && (await press(chip)) && press(target);
    },
    keys: (screen) => withKeys("Enter", ...Array(1 + roll(2)).fill(any(["ArrowDown", "ArrowUp"])), ...Array(roll(2)).fill("ArrowRight"), "Enter")(screen),
    "pin by key": withKeys("p"),
    "delete by key": withKeys("Delete"),
    "pick up": pickUp,
    "act on a plot": async (screen) => (await pickUp(screen)) && press(".hand button", any(["in", "plot", "plot", "Remove entry"])),
    "unpin all": () => press(".design-blocks > .row button", "Unpin"),
    "open a row": ({ rows }) => press(`${row(roll(rows.length))} .rest`),
    "add an entry": ({ rows }) => rows.every(({ chips }) => chips.length < 12) && press('[aria-label="Add an entry with two plots"]'),
    "add a block": () => press('[aria-label="Add a block"]'),
    "remove a block": ({ rows }) => rows.length > 4 && press(`${row(roll(rows.length))} .remove`),
    repair: () => press("#disconnected button"),
    async "best move"() {
      await press(".design-blocks button", "Best move");
      await page.getByText(/Make this move|No one move|Link the blocks first/).first().waitFor();
      return press(".hand button", "Make this move");
    },
    "type a size": () => any([() => type(0, 30, 70), () => type(1, 6, 18), () => type(2, 4, 9), () => type(3, 7, 13), () => type(4, 0, 2)])(),
    "click the chart": () => press("#curve .chart-image"),
    search: () => search("Quick"),
    async "stop early"() {
      await search("Thorough");
      await page.locator("#find").evaluate((button) => button.textContent.startsWith("Stop") && button.click());
    },
    undo: () => (roll(2) ? press('[aria-label="Undo"]') : keys("Control+z")),
    redo: () => (roll(2) ? press('[aria-label="Redo"]') : keys("Control+Shift+z")),
    async reload() {
      await page.reload();
      await page.locator(".block").first().waitFor();
    },
  };
  return { all, press };
}
