// Starts the wasm program that this worker is named after. Unlike Trunk's own loader, it reports a failure to load,
// so that the page does not wait for ever.

/** @type {(options: { module_or_path: string }) => Promise<unknown>} */
let start;

try {
  importScripts(`./${self.name}.js`);
  // @ts-expect-error The script above declares it.
  start = wasm_bindgen; // eslint-disable-line no-undef
  start({ module_or_path: `./${self.name}_bg.wasm` }).catch(fail);
} catch (error) {
  fail(error);
}

/** @param {unknown} error */
function fail(error) {
  postMessage([error instanceof WebAssembly.CompileError ? "unsupported" : "unavailable", String(error)]);
}
