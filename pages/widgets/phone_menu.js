// On a phone, Streamlit puts a section of the page menu in a plain block inside the menu's list, which fails WCAG 1.3.1.
// These roles make the section one item of that list, with its links inside it.
(() => {
  if (window.rcPhoneMenu) return;  // every page sends this script, and once is enough
  window.rcPhoneMenu = true;
  const SECTION = '[data-testid="stSidebarNavItems"] > div';
  const mend = () => {
    document.querySelectorAll(`${SECTION}:not([role])`).forEach(section => section.setAttribute("role", "listitem"));
    document.querySelectorAll(`${SECTION} > li:not([role])`).forEach(item => item.setAttribute("role", "none"));
  };
  const observer = new MutationObserver(mend);
  const phone = matchMedia("(max-width: 768px)");
  const follow = () => (phone.matches ? observer.observe(document.body, { childList: true, subtree: true }) : observer.disconnect());
  // The menu covers a phone's screen, so choosing a page closes it.
  document.addEventListener("click", event => {
    if (!phone.matches || !event.target.closest('[data-testid="stSidebarNavLink"]')) return;
    const OPEN = '[data-testid="stSidebar"]:is([data-collapsed="false"], [aria-expanded="true"])';
    setTimeout(() => document.querySelector(`${OPEN} [data-testid="stSidebarCollapseButton"] button`)?.click());
  }, true);
  phone.addEventListener("change", follow);
  follow();
  mend();
})();
