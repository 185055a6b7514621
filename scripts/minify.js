// Makes the text files of a release's first load smaller. As a program it takes the site's folder, after `split.js`.

import { createHash } from "node:crypto";
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";

const STYLE_SHEET = /\s*<link rel="stylesheet" href="\.\/([^"]+)"[^>]*>/g;

/**
 * One style sheet packs better than several. Only its spaces and comments go, so that each rule stays as it was written.
 * @param {string} site
 */
function joinStyles(site) {
  const page = readFileSync(join(site, "index.html"), "utf8");
  const sheets = [...page.matchAll(STYLE_SHEET)].map(([, name]) => join(site, name));
  const { code } = transformSync(sheets.map((sheet) => readFileSync(sheet, "utf8")).join("\n"), { loader: "css", minifyWhitespace: true, charset: "utf8" });
  const name = `style-${createHash("sha256").update(code).digest("hex").slice(0, 16)}.css`;
  sheets.forEach((sheet) => rmSync(sheet));
  writeFileSync(join(site, name), code);
  writeFileSync(join(site, "index.html"), page.replace(STYLE_SHEET, "").replace("</head>", `<link rel="stylesheet" href="./${name}"></head>`));
}

/**
 * The page's bindings, and the loader of its parts.
 * @param {string} site
 */
function minifyScripts(site) {
  for (const name of readdirSync(site).filter((name) => /^(page|part)-.*\.js$/.test(name))) {
    writeFileSync(join(site, name), transformSync(readFileSync(join(site, name), "utf8"), { minify: true }).code);
  }
}

joinStyles(process.argv[2]);
minifyScripts(process.argv[2]);
