// A plain static file server. As a program it takes a folder and a port.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webmanifest": "application/manifest+json",
};

/**
 * Serves a folder to this machine alone. Assign to `folder` to serve another at the same address.
 * @param {string} folder
 * @param {string} [path] Where the site is on the server, with a slash at each end.
 * @param {number} [wantedPort] Any free port, unless one is given.
 * @returns {Promise<{ url: string, folder: string, stop: () => Promise<void> }>}
 */
export async function serve(folder, path = "/", wantedPort = 0) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "/", "http://localhost");
    const name = pathname.slice(path.length) || "index.html";
    const body = pathname.startsWith(path) && (await readFile(join(site.folder, name)).catch(() => null));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(body || "Not found");
  });
  await new Promise((resolve) => server.listen(wantedPort, "127.0.0.1", () => resolve(null)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const site = {
    url: `http://127.0.0.1:${port}${path}`,
    folder,
    /** @returns {Promise<void>} */
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
  return site;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve(process.argv[2], "/", Number(process.argv[3]));
  console.log(`Twinplot is at ${url}`);
}
