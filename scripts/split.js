// Cuts a release's page into what the Design screen needs and the parts that `src/app/lazy.rs` loads on demand.
//
// Trunk cannot do this: the cut must come before wasm-bindgen. So the page's two files are made again here from
// cargo's output, under the names that Trunk gave them. As a program it takes the site's folder.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const LOADER = "__wasm_split.js";
/** In bytes. Most parts are smaller, and wasm-opt takes half a second to start for the little that it saves on one. */
const WORTH_OPTIMISING = 40_000;

/** @type {(program: string, ...parameters: string[]) => Promise<string>} */
const run = async (program, ...parameters) => (await promisify(execFile)(program, parameters)).stdout;

/**
 * A module without its custom sections, which hold the functions' names.
 * @param {Buffer} module
 */
function stripped(module) {
  const kept = [module.subarray(0, 8)];
  for (let start = 8, end; start < module.length; start = end) {
    // A section is its id, its length in groups of seven bits, and its contents.
    let length = 0;
    end = start + 1;
    do length += (module[end] & 127) << (7 * (end - start - 1));
    while (module[end++] & 128);
    end += length;
    if (module[start] !== 0) kept.push(module.subarray(start, end));
  }
  return Buffer.concat(kept);
}

/**
 * @param {string} from
 * @param {string} to
 */
async function shrink(from, to) {
  const module = readFileSync(from);
  if (module.length < WORTH_OPTIMISING) return writeFileSync(to, stripped(module));
  // Functions of like names are alike, and pack better side by side.
  await run("wasm-opt", "-Oz", "--reorder-functions-by-name", "--strip-producers", from, "-o", to);
}

/** @param {string} site The folder that Trunk has built. */
async function splitPage(site) {
  const { target_directory: target } = JSON.parse(await run("cargo", "metadata", "--no-deps", "--format-version=1"));
  const whole = join(target, "wasm32-unknown-unknown", "small", "page.wasm");
  const page = readdirSync(site).flatMap((name) => name.match(/^(page-\w+)\.js$/)?.[1] ?? [])[0];
  // The parts of one build fit no other, so each has the build's hash in its name.
  const prefix = `part-${createHash("sha256").update(readFileSync(whole)).digest("hex").slice(0, 12)}-`;
  const work = mkdtempSync(join(tmpdir(), "twinplot-"));
  await run("wasm-split-cli", whole, work, "--out-name", page);
  const parts = readdirSync(work).filter((name) => name.endsWith(".wasm") && !name.startsWith(page));
  const flags = ["--target=web", "--no-typescript", "--no-demangle", "--keep-lld-exports", `--out-name=${page}`];
  await run("wasm-bindgen", ...flags, `--out-dir=${site}`, join(work, `${page}.wasm`));

  const main = join(site, `${page}_bg.wasm`);
  await Promise.all([shrink(main, main), ...parts.map((part) => shrink(join(work, part), join(site, prefix + part)))]);
  const loader = parts.reduce((text, part) => text.replaceAll(`"./${part}"`, `"./${prefix}${part}"`), readFileSync(join(work, LOADER), "utf8"));
  writeFileSync(join(site, prefix + LOADER), loader);
  const bindings = readFileSync(join(site, `${page}.js`), "utf8");
  writeFileSync(join(site, `${page}.js`), bindings.replaceAll(`from "./${LOADER}"`, `from "./${prefix}${LOADER}"`));
  rmSync(work, { recursive: true });
}

await splitPage(process.argv[2]);
