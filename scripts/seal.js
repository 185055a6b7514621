// Finishes a build of the site: adds the Content-Security-Policy, and last writes the service worker with the list of
// files. As a program it takes the site's folder.

import { createHash } from "node:crypto";
import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

/** @param {string | Buffer} contents */
const hash = (contents) => `sha256-${createHash("sha256").update(contents).digest("base64")}`;

/** @param {string} folder */
function addPolicy(folder) {
  const page = readFileSync(join(folder, "index.html"), "utf8");
  // A static host fills in no nonce, so Trunk's inline boot script is allowed by its hash.
  const inline = [...page.matchAll(/<script\b[^>]*>([^]*?)<\/script>/g)].map(([, code]) => code).filter(Boolean);
  const policy = [
    "default-src 'none'",
    `script-src 'self' 'wasm-unsafe-eval' ${inline.map((code) => `'${hash(code)}'`).join(" ")}`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "worker-src 'self'",
    "manifest-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const tag = `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
  writeFileSync(join(folder, "index.html"), page.replace(/<meta charset[^>]*>/, (charset) => charset + tag));
}

/**
 * Writes `sw.js` for the files now in `folder`.
 * @param {string} folder
 */
export function addServiceWorker(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = names
    .filter((name) => name !== "sw.js" && statSync(join(folder, name)).isFile())
    .map((name) => [name.replaceAll(sep, "/"), hash(readFileSync(join(folder, name)))]);
  const source = readFileSync(new URL("../src/service-worker.js", import.meta.url), "utf8");
  const release = JSON.stringify({ id: hash(source + files.join()), files });
  writeFileSync(join(folder, "sw.js"), source.replace('{ id: "", files: [] }', () => release));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  addPolicy(process.argv[2]);
  addServiceWorker(process.argv[2]);
}
