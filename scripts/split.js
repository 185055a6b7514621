// Cuts a release's page into what the Design screen needs and the parts that `src/app/lazy.rs` loads on demand.
//
// Trunk cannot do this: the cut must come before wasm-bindgen. So the page's two files are made again here from
// cargo's output, under the names that Trunk gave them.

import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const LOADER = "__wasm_split.js";

/** @type {(program: string, ...parameters: string[]) => Promise<string>} */
const run = async (program, ...parameters) => (await promisify(execFile)(program, parameters)).stdout;

/** @param {string} site The folder that Trunk has built. */
export async function splitPage(site) {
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

  // Functions of like names are alike, and pack better side by side.
  /** @type {(from: string, to: string) => Promise<string>} */
  const shrink = (from, to) => run("wasm-opt", "-Oz", "--reorder-functions-by-name", "--strip-producers", from, "-o", join(site, to));
  await Promise.all([shrink(join(site, `${page}_bg.wasm`), `${page}_bg.wasm`), ...parts.map((part) => shrink(join(work, part), prefix + part))]);
  const loader = parts.reduce((text, part) => text.replaceAll(`"./${part}"`, `"./${prefix}${part}"`), readFileSync(join(work, LOADER), "utf8"));
  writeFileSync(join(site, prefix + LOADER), loader);
  const bindings = readFileSync(join(site, `${page}.js`), "utf8");
  writeFileSync(join(site, `${page}.js`), bindings.replaceAll(`from "./${LOADER}"`, `from "./${prefix}${LOADER}"`));
  rmSync(work, { recursive: true });
}
