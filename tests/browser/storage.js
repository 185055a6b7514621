// Looking into the browser's storage, filling it, and making it fail.

import { button } from "./files.js";

export const showTrials = (page) => button(page.getByRole("banner"), /^Trials/).click();
export const listed = (page) => page.locator("button.trial-name").allInnerTexts();
export const notices = (page) => page.getByLabel("Notices");

// What the database has under the keys of one kind: each a `{ key, card, body }`.
export function stored(page, kind = "trial") {
  return page.evaluate(async (prefix) => {
    if (!(await indexedDB.databases()).some(({ name }) => name === "twinplot")) return [];
    const answer = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await answer(indexedDB.open("twinplot"));
    const transaction = database.transaction(["cards", "bodies"]);
    database.close();
    const [cards, bodies] = ["cards", "bodies"].map((name) => transaction.objectStore(name));
    const [keys, lines, files] = await Promise.all([cards.getAllKeys(), cards.getAll(), bodies.getAll()].map(answer));
    return keys.map((key, index) => ({ key, card: JSON.parse(lines[index]), body: files[index] })).filter(({ key }) => key.startsWith(prefix));
  }, `twinplot/${kind}/`);
}

export const storedNames = async (page, kind) => (await stored(page, kind)).map(({ card }) => card.name).sort();

// Puts such records in the database.
export function store(page, records) {
  return page.evaluate(async (records) => {
    const opening = indexedDB.open("twinplot", 3);
    opening.onupgradeneeded = () => ["cards", "bodies"].forEach((name) => opening.result.createObjectStore(name));
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction(["cards", "bodies"], "readwrite");
    opening.result.close();
    for (const { key, card, body } of records) {
      transaction.objectStore("cards").put(JSON.stringify(card), key);
      transaction.objectStore("bodies").put(body, key);
    }
    await new Promise((resolve) => (transaction.oncomplete = resolve));
  }, records);
}

// The trials and changes that wait in local storage, by key.
export function waiting(page) {
  return page.evaluate(() => Object.fromEntries(Object.entries(localStorage).filter(([key]) => /^twinplot\/(trial|journal)\//.test(key))));
}

// A tab on the site's origin that does not run Twinplot.
export async function bystander(context, site) {
  const tab = await context.newPage();
  await tab.goto(`${site.url}icon.svg`);
  return tab;
}

// To be run in the page: the database has no room until something is deleted from it.
export function fillDatabase() {
  const { put, delete: remove } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = () => {
    throw new DOMException("No room.", "QuotaExceededError");
  };
  IDBObjectStore.prototype.delete = function (key) {
    IDBObjectStore.prototype.put = put;
    return remove.call(this, key);
  };
}

// To be run in the page: the database never answers again, as when the page is ended first.
export function stallDatabase() {
  IDBFactory.prototype.open = () => ({});
}

// Whether the browser would ask before the page is left.
export function asksBeforeLeaving(page) {
  return page.evaluate(() => !window.dispatchEvent(new Event("beforeunload", { cancelable: true })));
}
