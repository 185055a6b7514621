import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "target/"] },
  js.configs.recommended,
  { files: ["public/boot.js", "public/offline.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["public/worker.js", "src/service-worker.js"], languageOptions: { globals: { ...globals.worker, ...globals.serviceworker } } },
  // These run in Node, and pass functions to a page.
  { files: ["scripts/**", "tests/**", "benches/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
