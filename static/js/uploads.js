// Files are previewed as soon as they are chosen or dropped. The input covers the whole zone.
for (const form of document.querySelectorAll("[data-drop]")) {
  const status = form.querySelector("[role=status]");
  form.addEventListener("change", () => {
    status.hidden = !form.checkValidity();
    form.requestSubmit();
  });
  form.addEventListener("dragenter", () => form.classList.add("over"));
  for (const type of ["dragleave", "drop"]) form.addEventListener(type, () => form.classList.remove("over"));
  // Coming back to the page, the same file must be able to go again.
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted) form.reset();
    status.hidden = true;
  });
}
