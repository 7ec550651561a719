// What test_every_form.py does in a page.
window.walk = {
  // Finds the button that sends a form to `path`, and fills that form in.
  prepare: ([path, values, typed, file]) => {
    const leads = (b) => new URL(b.hasAttribute("formaction") ? b.formAction : b.form.getAttribute("action") ?? "", location);
    const buttons = [...document.querySelectorAll("button")].filter(
      (b) => b.type === "submit" && !b.hidden && b.form?.getAttribute("method") === "post" && leads(b).pathname === path);
    const form = buttons[0]?.form ?? [...document.forms].find((f) => f.getAttribute("action")?.split("?")[0] === path);
    const fields = [...form.elements].filter((f) => f.name && f.matches("input:not([type=hidden]), select, textarea"));
    for (const field of fields) {
      if (field.name in values) field.value = values[field.name];
      else if (field.type === "file" && field.required) {
        const chosen = new DataTransfer();
        chosen.items.add(new File([file], "day.json"));
        field.files = chosen.files;
      } else if (field.matches("textarea, [type=text][required]") && !field.value) field.value = typed;
      else if (field.name === "event") field.checked = true;
    }
    window.confirm = () => true;
    window.walked = { form, fields, button: buttons[0], url: buttons[0] ? leads(buttons[0]) : form.getAttribute("action") };
  },
  // Gives one field a value that it does not take. False if the form has no such field.
  spoil: () => {
    const { form, fields } = walked;
    const field = ["[type=number], [type^=date], [type=email]", "select", "[type=password]", "[maxlength]"]
      .flatMap((kind) => fields.filter((f) => f.matches(kind)))[0];
    if (!field) return false;
    if (field.options) field.add(new Option("", "nonsense", true, true));
    else if (field.matches("textarea, [type=text]")) field.value += "x".repeat(field.maxLength);
    else Object.assign(field, { type: "text", value: "nonsense" });
    form.noValidate = true;
    return true;
  },
  sent: () => [...new FormData(walked.form, walked.button)]
    .filter(([name, value]) => typeof value === "string" && name !== "csrfmiddlewaretoken")
    .map(([name, value]) => [name, value.replaceAll("\r", "")]).sort(),
  // The first of two clicks, whose answer the browser throws away. True if it acted.
  firstClick: async () => {
    const body = new FormData(walked.form, walked.button);
    const answer = await fetch(walked.url, { method: "POST", body, redirect: "manual" });
    return answer.type === "opaqueredirect" || answer.headers.has("Location");
  },
  holds: (typed) => [...document.querySelectorAll("input, textarea")].some((f) => f.value.includes(typed)),
};
