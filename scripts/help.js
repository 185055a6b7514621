// Makes the app's help from the manual: a page in help/ for each Markdown file of docs/, and the README's list of them
// as its contents. As a program it takes the site's folder.

import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { Marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";

const POLICY = "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'";

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

const markdown = new Marked(gfmHeadingId(), {
  walkTokens(token) {
    if (token.type === "link") token.href = token.href.replace(/^([\w./-]+)\.md\b/, "$1.html");
  },
});

/**
 * @param {string} text A page of the manual.
 * @param {string} top The way from it to the folder of the help.
 */
function page(text, top) {
  const body = markdown
    .parse(text, { async: false })
    // What is wider than a phone scrolls, and so must be within reach of the keyboard.
    .replaceAll("<table>", '<div class="scroll" tabindex="0"><table>')
    .replaceAll("</table>", "</table></div>")
    .replaceAll("<pre>", '<pre tabindex="0">')
    .replaceAll(/<img src="([^"]+)"[^>]*>/g, '<a href="$1">$&</a>');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${body.match(/<h1[^>]*>(.*)<\/h1>/)?.[1]} · Twinplot</title>
<link rel="icon" href="${top}/../icon.svg" type="image/svg+xml">
<link rel="stylesheet" href="${top}/help.css">
</head>
<body>
<header class="bar">
<a class="brand" href="${top}/../"><img src="${top}/../icon.svg" alt="" width="24" height="24"><span>Twinplot</span></a>
<nav aria-label="Help"><a href="${top}/index.html">Contents</a><a href="${top}/glossary.html">Glossary</a></nav>
</header>
<main class="help">
${body}</main>
</body>
</html>
`;
}

const help = join(process.argv[2], "help");
rmSync(help, { recursive: true, force: true });
const pages = new Map(readdirSync("docs", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".md")).map((name) => [name, read(join("docs", name))]));
const contents = read("README.md").split("## Manual")[1].split("\n## ")[0];
pages.set("index.md", `# Help\n\n${contents.slice(contents.indexOf("|")).replaceAll("](docs/", "](")}`);
for (const [name, text] of pages) {
  const path = join(help, name.replace(/\.md$/, ".html"));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, page(text, relative(dirname(path), help) || "."));
}
cpSync("docs/guides/pictures", join(help, "guides/pictures"), { recursive: true });
writeFileSync(join(help, "help.css"), read("style/base.css") + read("style/help.css"));
