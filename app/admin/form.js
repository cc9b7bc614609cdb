// A record's form: child rows, half-typed dates, and the warning before unsaved changes are left.
const form = document.querySelector("form.record");

const contents = () =>
  JSON.stringify(
    [...new FormData(form)]
      .filter(([name]) => !name.startsWith("_find."))
      .map(([name, value]) => [name, value.name ?? value]),
  );

// A date that is only half typed would be sent as no date at all.
document.addEventListener(
  "submit",
  (event) => {
    const broken = [...event.target.elements].find((input) => input.validity?.badInput);
    if (!broken) return;
    event.preventDefault();
    event.stopPropagation();
    broken.reportValidity();
  },
  true,
);

if (form) {
  const start = form.hasAttribute("data-unsaved") ? "" : contents();
  let sent = "";
  form.addEventListener("submit", () => {
    sent = contents();
  });
  addEventListener("beforeunload", (event) => {
    if (contents() !== start && contents() !== sent) event.preventDefault();
  });

  for (const button of form.querySelectorAll("[data-add-row]")) {
    button.type = "button";
    button.addEventListener("click", () => {
      const [template, body] = ["template", "tbody"].map((tag) => button.closest("section").querySelector(tag));
      body.insertAdjacentHTML("beforeend", template.innerHTML.replaceAll(".#.", `.${template.dataset.next++}.`));
      setTimeout(() => body.lastElementChild.querySelector(":is(input, select, textarea):not([hidden])").focus());
    });
  }
  form.querySelector("button.default")?.remove();
  form.querySelector("[aria-invalid]")?.focus();
}
