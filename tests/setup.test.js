// The scripts' choice of tools, on pretended machines: each is a folder of small programs that stand for its own.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { onPath } from "../scripts/chromium.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

// A home folder with `programs` (path: shell code) in it, and nothing on the PATH but its `system` folder.
function machine(t, programs) {
  const home = mkdtempSync(join(tmpdir(), "twinplot-"));
  t.after(() => rmSync(home, { recursive: true }));
  for (const [path, code] of Object.entries(programs)) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), `#!/bin/sh\n${code}\n`, { mode: 0o755 });
  }
  for (const name of ["sh", "sed", "cut", "grep", "dirname", "mkdir", "cp", "ln"]) symlinkSync(onPath([name]), join(home, "system", name));
  const env = { HOME: home, PATH: `${home}/.cache/twinplot/tools/bin:${home}/system:${home}/.cargo/bin` };
  const run = (program, ...parameters) => execFileSync(program, parameters, { cwd: ROOT, env, stdio: "pipe" }).toString().trim().replaceAll(home, "~");
  return { run, bash: (code) => run(onPath(["bash"]), "-c", `set -euo pipefail; source scripts/tools.sh; ${code}`) };
}

const rustc = (targets) => `case $1 in --version) echo "rustc 1.999.0";; *) echo "$HOME/${targets}";; esac`;

test("with a system's Rust and no rustup, rustup is installed once and its compiler is used", (t) => {
  const { bash } = machine(t, {
    "system/rustc": rustc("nowhere"),
    "system/curl": `echo installed >>"$HOME/installs"; echo 'mkdir -p "$HOME/.cargo/bin"; cp "$HOME/rustup" "$HOME/.cargo/bin"'`,
    rustup: `case $1 in which) echo "$HOME/toolchain/rustc";; target) mkdir "$HOME/wasm";; esac`,
    "toolchain/rustc": rustc("wasm"),
  });
  // The Debian route must not be taken, whatever the real machine has.
  const compiler = () => bash("use_debian_rust() { false; }; as_root() { false; }; set_up_rust; command -v rustc; grep -c . ~/installs");
  assert.deepEqual([compiler(), compiler()], Array(2).fill("~/toolchain/rustc\n1"));
});

test("a system's Node 18 fetches a later one, which is used", (t) => {
  const own = '"$3/node_modules/.bin"';
  const { bash } = machine(t, {
    "system/node": "echo 18",
    "system/npm": `mkdir -p ${own}; cp "$HOME/later" ${own}/node; cp "$HOME/later" ${own}/npm`,
    later: "echo 22",
  });
  assert.equal(bash("set_up_node; node; command -v npm"), "22\n~/.cache/twinplot/node/node_modules/.bin/npm");
});

test("Trunk is the right one on the PATH, or else a packaged one, and is compiled only otherwise", (t) => {
  const chosen = (programs) => machine(t, { "system/cargo": "echo compiled", right: "echo trunk 0.21.14", ...programs }).bash("set_up_trunk 0.21.14; command -v trunk || true");
  const brew = (version) => `case $1 in info) echo "==> trunk: stable ${version} (bottled)";; install) cp "$HOME/right" "$HOME/system/trunk";; esac`;
  const conda = 'mkdir -p "$5/bin"; cp "$HOME/right" "$5/bin/trunk"';
  assert.equal(chosen({ "system/trunk": "echo trunk 0.21.14", "system/conda": conda }), "~/system/trunk");
  assert.equal(chosen({ "system/brew": brew("0.21.14"), "system/conda": conda }), "~/system/trunk");
  assert.equal(chosen({ "system/trunk": "echo trunk 0.20.0", "system/brew": brew("0.22.0"), "system/mamba": conda }), "~/.cache/twinplot/tools/bin/trunk");
  assert.equal(chosen({ "system/brew": brew("0.21.140"), "system/conda": "exit 1" }), "compiled");
});

test("a snap's downloads go where both it and the tests can see them", (t) => {
  const folder = ({ run }) => run(process.execPath, "-e", 'import("./scripts/chromium.js").then((it) => console.log(it.launchOptions().downloadsPath))');
  assert.equal(folder(machine(t, { "system/chromium-browser": 'exec /snap/bin/chromium "$@"' })), "~/snap/chromium/common/twinplot-downloads");
  assert.equal(folder(machine(t, { "system/chromium": 'exec /usr/lib/chromium/chromium "$@"' })), "undefined");
});
