// The page's side of the service worker. `src/app/offline.rs` calls these, and decides what to tell the user.
//
// It is no module of that file's, since the workers cannot have modules and a quick build gives them the same library.

/* exported watchReleases, takeUpdate */

/** @type {ServiceWorkerRegistration | undefined} */
let registration;
let reloadsOnTakeOver = false;

/**
 * Registers the service worker.
 * @param {(news: "stored" | "ready" | "update") => void} tell "stored" when this visit has made the app work offline,
 *   "ready" when an earlier one did, and "update" when a newer release is at hand.
 */
async function watchReleases(tell) {
  const { serviceWorker } = navigator;
  let isControlled = Boolean(serviceWorker?.controller);
  if (isControlled) tell("ready");
  serviceWorker?.addEventListener("controllerchange", () => {
    if (reloadsOnTakeOver) location.reload();
    else tell(isControlled ? "update" : "stored");
    isControlled = true;
  });
  // Plain http, a private window and a watched build have no service worker, and work online without one.
  registration = await serviceWorker?.register("./sw.js").catch(() => undefined);
  const check = () => registration?.waiting && registration.active && tell("update");
  const follow = () => registration?.installing?.addEventListener("statechange", check);
  registration?.addEventListener("updatefound", follow);
  follow();
  check();
  // An installed app may stay open for days, and the browser looks for updates only when a page loads.
  document.addEventListener("visibilitychange", () => document.hidden || registration?.update().catch(() => {}));
}

/** Reloads into the newest release. */
function takeUpdate() {
  reloadsOnTakeOver = true;
  if (registration?.waiting) registration.waiting.postMessage("take over");
  else location.reload();
}
