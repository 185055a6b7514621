// Sends jobs straight to the built site's workers, for the tests and benchmarks.

/** @typedef {(name: string, request: unknown) => Promise<{ seconds: number, answer: any }>} Runner */

/**
 * Starts a worker on a page that is at the site's address.
 * @param {import("playwright-core").Page} page
 * @param {"compute" | "engines"} program
 * @returns {Promise<{ run: Runner, megabytes: () => Promise<number> }>}
 */
export async function computeWorker(page, program) {
  const started = page.waitForEvent("worker");
  const handle = await page.evaluateHandle(async (name) => {
    const worker = new Worker("./worker.js", { name });
    await new Promise((resolve) => (worker.onmessage = resolve));
    return worker;
  }, program);
  const worker = await started;
  return {
    run: async (name, request) => {
      const [seconds, word, text] = await handle.evaluate(async (worker, message) => {
        const start = performance.now();
        worker.postMessage(message);
        const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
        return [(performance.now() - start) / 1000, data[0], data[1]];
      }, [name, JSON.stringify(request)]);
      if (word !== "done") throw new Error(text);
      return { seconds, answer: JSON.parse(text) };
    },
    // A wasm memory never shrinks, so its size is its peak.
    megabytes: () => worker.evaluate("wasm_bindgen().then(({ memory }) => memory.buffer.byteLength / 1e6)"),
  };
}
