// Refuse a paste that is too large before it enters a box or a grid. Sent to the server, it could close the connection.
(() => {
  if (window.rcPasteLimit) return;  // every page sends this script, and once is enough
  window.rcPasteLimit = true;
  const LIMIT_MB = 25;  // well under maxWidgetStateSize in .streamlit/config.toml
  const refuseIfLarge = (event, text) => {
    const megabytes = new Blob([text ?? ""]).size / 1e6;
    if (megabytes <= LIMIT_MB) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    alert(
      `This paste is ${Math.ceil(megabytes)} MB, and the limit is ${LIMIT_MB} MB. Nothing was pasted. ` +
      "Copy fewer cells, or upload them as a file."
    );
  };
  addEventListener("paste", event => refuseIfLarge(event, event.clipboardData?.getData("text/plain")), true);
  addEventListener("beforeinput", event => refuseIfLarge(event, event.data), true);  // text that is dragged in
})();
