// What holds for every form that changes something: it is sent once, and it keeps what was typed.
(() => {
  "use strict";

  const user = document.body.dataset.user;
  const isPosted = (form) => form?.getAttribute("method") === "post";

  // The server too acts once, but only the first answer can carry a secret or start a session.
  const PATIENCE_MS = 20000;
  const sentAt = new WeakMap();
  addEventListener("pageshow", () => {
    for (const form of document.forms) sentAt.delete(form);
  });

  // Drafts are kept for the tab, by user and form, until the form has been acted on.
  const stored = {
    get(key) {
      try {
        return JSON.parse(sessionStorage.getItem(key));
      } catch {
        return null;
      }
    },
    set(key, value) {
      try {
        if (value) sessionStorage.setItem(key, JSON.stringify(value));
        else sessionStorage.removeItem(key);
      } catch {
        // Storage is off or full, and the form works without it.
      }
    },
  };
  const isTick = (field) => field.type === "checkbox" || field.type === "radio";
  const typedIn = (form) =>
    [...form.elements].filter((field) => field.name && field.matches("textarea, select, input:not([type=hidden], [type=password], [type=file])"));
  const nameOf = (field) => (isTick(field) ? `${field.name}=${field.value}` : field.name);
  const valueOf = (field) => (isTick(field) ? field.checked : field.value);
  function firstValueOf(field) {
    if (!field.options) return isTick(field) ? field.defaultChecked : field.defaultValue;
    return ([...field.options].find((option) => option.defaultSelected) ?? field.options[0])?.value;
  }
  function keyOf(form) {
    const fields = typedIn(form);
    if (!user || !isPosted(form) || form.matches("[data-unsent]") || fields.every(isTick)) return null;
    return `draft ${user} ${form.getAttribute("action") ?? location.pathname + location.search} ${fields[0].name}`;
  }

  function keep({ target: { form } }) {
    const key = form && keyOf(form);
    if (!key) return;
    const changed = typedIn(form).filter((field) => valueOf(field) !== firstValueOf(field));
    const fields = Object.fromEntries(changed.map((field) => [nameOf(field), { typed: valueOf(field), over: firstValueOf(field) }]));
    const earlier = stored.get(key);
    // A draft that was begun on other stored values goes on answering for those.
    for (const name in fields) fields[name].over = earlier?.fields[name]?.over ?? fields[name].over;
    stored.set(key, changed.length && { fields, shown: form.elements.shown?.value });
  }

  function restore(form) {
    const key = keyOf(form);
    const draft = key && stored.get(key);
    if (!draft || form.querySelector("[data-kept]")) return;
    const fields = typedIn(form).filter((field) => nameOf(field) in draft.fields);
    const shown = form.elements.shown;
    const shownNow = shown?.value;
    for (const field of fields) {
      const { typed, over } = draft.fields[nameOf(field)];
      field[isTick(field) ? "checked" : "value"] = typed;
      field.closest("details")?.setAttribute("open", "");
      // Someone has since changed this very field, so saving must show both texts.
      if (shown && over !== firstValueOf(field)) shown.value = draft.shown;
    }
    if (!fields.length) return;
    for (const field of fields) field.dispatchEvent(new Event("input", { bubbles: true }));
    const notice = Object.assign(document.createElement("p"), { className: "notice info no-print", role: "status" });
    const discard = Object.assign(document.createElement("button"), { type: "button", className: "button small", textContent: "Discard it" });
    discard.onclick = () => {
      stored.set(key, null);
      form.reset();
      if (shown) shown.value = shownNow;
      notice.remove();
      for (const field of fields) field.dispatchEvent(new Event("input", { bubbles: true }));
    };
    notice.dataset.kept = "";
    notice.append("What you typed here is kept, and is not saved yet. ", discard);
    form.append(notice);
    const focused = fields.find((field) => field.id && field.id === stored.get("focus"));
    focused?.focus();
  }
  const restoreAll = () => [...document.forms].forEach(restore);

  // A page that hands a form back has not acted on it. Nor has one that tells of an error.
  const lastSent = stored.get("sent");
  const handedBack = document.querySelector("[data-unsent]");
  if (lastSent && !handedBack && !document.querySelector(".notice.bad[role=status]")) stored.set(lastSent, null);
  stored.set("sent", null);
  restoreAll();
  stored.set("focus", null);

  for (const type of ["input", "change"]) document.addEventListener(type, keep);
  document.addEventListener("htmx:afterSettle", restoreAll);
  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!isPosted(form) || event.defaultPrevented) return;
    if (Date.now() - sentAt.get(form) < PATIENCE_MS) return event.preventDefault();
    sentAt.set(form, Date.now());
    stored.set("sent", form === handedBack ? lastSent : keyOf(form));
    if (form.matches("[data-sign-out]")) sessionStorage.clear();
  });

  // Work that ends reloads its page. That waits while a file is chosen, which no draft can hold.
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
    if ([...document.querySelectorAll("[type=file]")].some((field) => field.files.length)) event.preventDefault();
    else stored.set("focus", document.activeElement.id);
  });
})();
