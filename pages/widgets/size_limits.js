// Refuse a paste or a file that is too large, and say why. Streamlit would close the connection on such a paste, and mark
// such a file with no more than an icon.
(() => {
  if (window.rcSizeLimits) return;  // every page sends this script, and once is enough
  window.rcSizeLimits = true;
  const PASTE_MB = 25, FILE_MB = 50;  // see maxWidgetStateSize and maxUploadSize in .streamlit/config.toml
  const refuse = (event, what, bytes, limit, advice) => {
    event.preventDefault();
    event.stopImmediatePropagation();
    alert(`${what} is ${Math.ceil(bytes / 1e6)} MB, and the limit is ${limit} MB. ${advice}`);
  };
  const checkText = (event, text) => {
    const bytes = new Blob([text ?? ""]).size;
    if (bytes <= PASTE_MB * 1e6) return;
    refuse(event, "This paste", bytes, PASTE_MB, "Nothing was pasted. Copy fewer cells, or upload them as a file.");
  };
  const checkFiles = (event, files) => {
    const large = [...files ?? []].find(file => file.size > FILE_MB * 1e6);
    if (!large) return;
    refuse(event, large.name, large.size, FILE_MB, "Nothing was uploaded. Remove the sheets or columns that are not needed.");
    if (event.type === "change") event.target.value = "";
    else event.target.dispatchEvent(new DragEvent("dragleave", { bubbles: true }));
  };
  addEventListener("paste", event => checkText(event, event.clipboardData?.getData("text/plain")), true);
  addEventListener("beforeinput", event => checkText(event, event.data), true);  // text that is dragged in
  addEventListener("change", event => checkFiles(event, event.target.files), true);
  addEventListener("drop", event => checkFiles(event, event.dataTransfer?.files), true);
})();
