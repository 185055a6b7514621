// Says why, if the app cannot start. It runs before the app, and in browsers that are too old for it.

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

if (typeof WebAssembly !== "object") explainFailure();
addEventListener("error", explainFailure, true);
addEventListener("unhandledrejection", explainFailure);
