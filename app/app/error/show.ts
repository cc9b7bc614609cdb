import { STATUS_CODES } from "node:http";
import { heading, html, isFragment, type Problem, page, sendProblem, type X } from "#waxx";
import { askToSignIn } from "../../usr/login.ts";
import { showNotFound } from "../../website/visit.ts";
import { describe } from "./describe.ts";
import { detailOf } from "./detail.ts";
import { storeError } from "./store.ts";

const TITLES: Record<number, string> = {
  403: "Not allowed",
  404: "Not found",
  409: "That could not be done",
  500: "Sorry, that did not work",
  503: "Back in a moment",
};

/** Answers a request that failed, in the format that it asked for. Only dev is shown an unexpected error's detail. */
export async function showError(x: X, problem: Problem): Promise<void> {
  const { status } = problem;
  const error = status === 500 || (status > 500 && problem.cause) ? describe(x, problem.cause) : undefined;
  if (error) await storeError(x, error);
  if (status === 403) await x.log("access", "refused", `${x.meth.toUpperCase()} ${x.req.path}`);
  const reference = error && `${error.reference}-${x.req.id}`;
  const stack = x.config.server.debug ? error?.stack : undefined;
  const said = stack && error ? error.message.replace(/(?<![.?!])$/, ".") : problem.message;
  const message = reference ? `${said} The reference is ${reference}.` : said;
  const title = TITLES[status] ?? STATUS_CODES[status] ?? "Error";

  if (x.ext === "json") return sendProblem(x, problem, { reference, stack });
  if (x.ext === "xml" && x.app)
    return x.res.type("application/problem+xml").send(html`<?xml version="1.0" encoding="UTF-8"?>
<problem xmlns="urn:ietf:rfc:7807"><status>${status}</status><detail>${message.replace(/\p{Cc}/gu, " ")}</detail></problem>\n`);
  // A browser that followed a link to a download is shown a page.
  if (x.ext !== "html" && !x.req.headers.accept?.includes("text/html")) return x.res.type("text").send(`${message}\n`);
  if (status === 401) return askToSignIn(x);
  if (isFragment(x))
    return x.res
      .set({ "HX-Retarget": "#toasts", "HX-Reswap": "innerHTML" })
      .send(html`<div class="toast bad" role="alert"><span>${message}</span></div>`);
  if (status === 404 && (x.usr.id === null || !x.app)) return showNotFound(x);
  const content = stack
    ? html`<div class="narrow">${heading(title)}<div class="stack"><p class="notice bad">${message}</p>${detailOf(x, stack)}</div></div>`
    : html`<div class="gate card stack"><h1>${title}</h1><p>${message}</p><a href="${x.usr.id === null ? "/" : "/app"}">Go to the home page</a></div>`;
  await page(x, { title, content });
}
