// Says why, if the app cannot start or stops dead. It runs before the app, and in browsers that are too old for it.

/** @param {string} sentence */
function explain(sentence) {
  var text = document.getElementById("loading-text");
  if (text) text.textContent = sentence;
}

function explainFailure() {
  explain(
    typeof WebAssembly === "object"
      ? "Twinplot could not start. Check the connection and reload the page, or try a more recent browser."
      : "Twinplot needs WebAssembly, which this browser lacks or has switched off. Please use a recent Chrome, Edge, Firefox or Safari."
  );
}

/**
 * Shows the crash notice after a trap. The app shows it itself after a panic, but cannot once memory has run out.
 * @param {unknown} error
 */
function noticeTrap(error) {
  var dialog = /** @type {HTMLDialogElement | null} */ (document.getElementById("crash"));
  var cause = document.getElementById("crash-cause");
  var isTrap = typeof WebAssembly === "object" && error instanceof WebAssembly.RuntimeError;
  if (!isTrap || !dialog || !cause || dialog.open || document.getElementById("loading")) return;
  cause.textContent = cause.textContent || "The page may have run out of memory (" + error + ").";
  dialog.showModal();
  dialog.dispatchEvent(new Event("stopped"));
}

if (typeof WebAssembly !== "object") explainFailure();
addEventListener("error", function (event) {
  noticeTrap(event.error);
});
addEventListener("unhandledrejection", function (event) {
  noticeTrap(event.reason);
});
addEventListener("error", explainFailure, true);
addEventListener("unhandledrejection", explainFailure);
