// Messages, failed requests, pop-overs and the Ctrl-K search.
const toasts = document.getElementById("toasts");

function closable() {
  for (const toast of toasts.querySelectorAll(".toast:not(:has([data-close]))"))
    toast.insertAdjacentHTML(
      "beforeend",
      '<button type="button" class="link" data-close aria-label="Dismiss">✕</button>',
    );
}
closable();
new MutationObserver(closable).observe(toasts, { childList: true });

function warn(text) {
  toasts.innerHTML = '<div class="toast bad" role="alert"><span></span></div>';
  toasts.querySelector("span").textContent = text;
}

// The site's own errors say where they go. Any other, such as a proxy's page, must not replace what is on the screen.
document.addEventListener("htmx:before:response", (event) => {
  const { status, headers } = event.detail.ctx.response;
  if (status < 400) toasts.querySelector(".bad")?.remove();
  if (status < 400 || headers.has("HX-Retarget") || headers.has("HX-Redirect") || status === 409 || status === 422)
    return;
  event.preventDefault();
  warn(`The server answered with an error (${status}). What you typed is still here, so try again.`);
});
document.addEventListener("htmx:error", () =>
  warn("The server cannot be reached. What you typed is still here, so try again."),
);

let palette;

function openPalette() {
  if (!palette) {
    palette = Object.assign(document.createElement("dialog"), { className: "palette", ariaLabel: "Search everything" });
    palette.innerHTML = `<form class="everywhere" action="/app/search" hx-get="/app/search" hx-trigger="input delay:120ms, load"
      hx-target="next .found" hx-sync="this:replace"><input type="search" name="q" aria-label="Search everything"
      placeholder="Search everything" autocomplete="off"></form><div class="found menu" aria-live="polite"></div>`;
    htmx.process(document.body.appendChild(palette));
  }
  palette.showModal();
  palette.querySelector("input").select();
}

document.addEventListener("keydown", (event) => {
  if (event.key === "k" && (event.ctrlKey || event.metaKey) && document.querySelector("[data-palette]")) {
    event.preventDefault();
    openPalette();
  }
  if (palette?.open && /^Arrow(Up|Down)$/.test(event.key)) {
    event.preventDefault();
    const stops = [...palette.querySelectorAll("input, a")];
    stops.at((stops.indexOf(event.target) + (event.key === "ArrowUp" ? -1 : 1)) % stops.length).focus();
  }
  if (event.key !== "Escape" || event.defaultPrevented) return;
  palette?.close();
  const open = event.target.closest(".popover[open]");
  open?.removeAttribute("open");
  open?.querySelector("summary").focus();
});

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.closest("[data-close]")) target.closest(".toast").remove();
  if (target === palette) palette.close();
  if (target.closest("[data-palette]")) {
    event.preventDefault();
    openPalette();
  }
  for (const open of document.querySelectorAll(".popover[open]"))
    if (!event.composedPath().includes(open)) open.open = false;
});
