// Serves one release, whole, from a cache of its own. A newer release waits until a page asks it to take over.

/** @type {{ id: string, files: [name: string, integrity: string][] }} Filled in by scripts/seal.js. */
const RELEASE = { id: "", files: [] };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
// An origin's caches are shared by every site on it, and by copies of this one at other paths.
const PREFIX = `twinplot ${scope} `;
const CACHE = PREFIX + RELEASE.id;

/** @param {string} name */
const isPage = (name) => name.endsWith(".html");

async function store() {
  // The hashes refuse a mixture from a host that is half-way through an update. Hosts may add to a page as they send
  // it, so pages have none, and the app's own is checked by what it refers to.
  const requests = RELEASE.files.map(
    ([name, integrity]) => new Request(scope + name, { cache: "no-cache", integrity: isPage(name) ? "" : integrity }),
  );
  const cache = await caches.open(CACHE);
  await cache.addAll(requests);
  const page = (await (await cache.match(`${scope}index.html`))?.text()) ?? "";
  if (!RELEASE.files.every(([name]) => !/^page-|^[^/]*\.css$/.test(name) || page.includes(name))) {
    throw new Error("The page belongs to another release.");
  }
  // A browser refuses a stored page that came through a redirect, as index.html does on some hosts.
  for (const [name] of RELEASE.files.filter(([name]) => isPage(name))) {
    const text = await (await cache.match(scope + name))?.text();
    await cache.put(scope + name, new Response(text, { headers: { "content-type": "text/html; charset=utf-8" } }));
  }
}

async function takeOver() {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const [address] = request.url.split(/[?#]/);
  const stored = await caches.match(address === scope ? `${scope}index.html` : address, { cacheName: CACHE, ignoreVary: true });
  return stored ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(store()));
worker.addEventListener("activate", (event) => event.waitUntil(takeOver()));
worker.addEventListener("message", (event) => event.data === "take over" && worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(answer(event.request));
});
