// Shows the price per MWh of each penalty factor as it is typed.
document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-factor]")) return;
  const { pricePerFactor, currencySymbol } = target.form.dataset;
  const price = target.valueAsNumber * pricePerFactor;
  const text = price > 0 ? `${currencySymbol}${semweb.number(price, 2)}/MWh` : "Must be above 0";
  document.getElementById(`${target.id}_helptext`).textContent =
    target.value || target.validity.badInput ? text : "A hard limit";
});
