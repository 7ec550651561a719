// What every page does: the theme, the menu, tips, and small aids to forms.
(() => {
  "use strict";

  const root = document.documentElement;
  // This file loads before the page is painted, so that a chosen theme does not flash.
  try {
    if (localStorage.theme) root.dataset.theme = localStorage.theme;
  } catch {
    // A saved report may have no storage.
  }

  let tip;
  const within = (value, most) => Math.max(Math.min(value, most - 8), 8);

  window.semweb = {
    number(value, decimals) {
      const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
      return value.toLocaleString("en-IE", { ...digits, signDisplay: "negative" }).replace("-", "−");
    },
    showTip(content, box, placement) {
      tip ??= Object.assign(document.createElement("div"), { className: "tip", role: "status" });
      if (!tip.isConnected) document.querySelector("main").append(tip);
      tip.replaceChildren(content);
      tip.hidden = false;
      const { offsetWidth: width, offsetHeight: height } = tip;
      let [left, top] = [box.left, box.bottom + height + 16 > innerHeight ? box.top - height - 6 : box.bottom + 6];
      if (placement === "beside") {
        left = box.right + width + 24 > root.clientWidth ? box.left - width - 12 : box.right + 12;
        top = box.top - height / 2;
      }
      tip.style.left = `${within(left, root.clientWidth - width)}px`;
      tip.style.top = `${within(top, innerHeight - height)}px`;
    },
    hideTip() {
      if (tip) tip.hidden = true;
    },
  };

  function on(type, selector, handle) {
    document.addEventListener(type, (event) => {
      const target = event.target.closest?.(selector);
      if (target) handle(target, event);
    });
  }

  for (const type of ["mouseover", "focusin", "click"]) {
    on(type, ".term", (term) => semweb.showTip(term.getAttribute("aria-description"), term.getBoundingClientRect()));
  }
  for (const type of ["mouseout", "focusout"]) on(type, ".term", semweb.hideTip);
  addEventListener("scroll", semweb.hideTip, { passive: true });

  on("click", "[data-theme-switch]", () => {
    const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    localStorage.theme = root.dataset.theme = dark ? "light" : "dark";
    dispatchEvent(new Event("semweb:theme"));
  });
  on("click", "[data-menu]", (button) => {
    button.setAttribute("aria-expanded", button.closest(".sidebar").classList.toggle("open"));
  });
  on("click", "[data-copy]", async (button) => {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Press Ctrl+C"; // A page on plain HTTP has no clipboard.
    }
  });
  on("click", "[data-print]", () => print());
  on("click", "[data-confirm]", (button, event) => confirm(button.dataset.confirm) || event.preventDefault());
  on("change", "[data-select-all]", (all) => {
    for (const box of all.closest("table").querySelectorAll("tbody [type=checkbox]:enabled")) box.checked = all.checked;
  });

  // A part that redraws itself holds still while a row is ticked, a chart zoomed or a field in use.
  for (const type of ["htmx:beforeRequest", "htmx:beforeSwap"]) {
    on(type, "[data-live]", (part, event) => {
      if (part.querySelector("input:checked, details:focus-within, [data-reset]:not([hidden])")) event.preventDefault();
    });
  }

  // Browsers break a line between a sign and a currency symbol, and −€100 then reads as €100.
  function keepSigns() {
    const walker = document.createTreeWalker(document.querySelector("main") ?? root, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const text = walker.currentNode;
      if (text.parentElement.closest("script, style, svg, textarea, option, .nowrap, .num:not(.wrap)")) continue;
      const found = /[−+][€£$][\d,.]*\d/.exec(text.data);
      if (!found) continue;
      const figure = new Range();
      figure.setStart(text, found.index);
      figure.setEnd(text, found.index + found[0].length);
      figure.surroundContents(Object.assign(document.createElement("span"), { className: "nowrap" }));
    }
  }
  for (const type of ["DOMContentLoaded", "htmx:afterSettle"]) addEventListener(type, keepSigns);

  addEventListener("DOMContentLoaded", () => {
    for (const wrap of document.querySelectorAll(".table-wrap.tall")) {
      const row = wrap.querySelector("tr.marked");
      if (row) wrap.scrollTop = row.offsetTop - (wrap.querySelector("thead")?.offsetHeight ?? 0) - 2 * row.offsetHeight;
    }
  });

  addEventListener("keydown", (event) => {
    if (event.key === "Escape") semweb.hideTip();
    const search = document.querySelector(".search input");
    if (event.key === "/" && search && !event.target.closest("input, textarea, select")) {
      event.preventDefault();
      search.focus();
    }
  });
})();
