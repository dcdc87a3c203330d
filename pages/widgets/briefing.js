// The keyboard starts at the briefing's own controls, past the page menu, unless the visitor has already moved it.
(() => {
  const start = tries => {
    const button = document.querySelector(".st-key-slide_next button:enabled, .st-key-changing button");
    if (!button) return tries && setTimeout(start, 100, tries - 1);
    if (!document.activeElement.closest('[data-testid="stMain"]')) button.focus({ preventScroll: true });
  };
  start(50);
})();
