import { STATUS_CODES } from "node:http";
import { html, isFragment, type Problem, page, sendProblem, type X } from "#waxx";
import { askToSignIn } from "../../usr/login.ts";
import { showNotFound } from "../../website/visit.ts";

/** Answers a request that failed, in the format that it asked for. */
export async function showError(x: X, problem: Problem): Promise<void> {
  const { status, message } = problem;
  if (status >= 500) console.error(problem.cause ?? problem);
  if (status === 403) await x.log("access", "refused", `${x.meth.toUpperCase()} ${x.req.path}`);
  const stack =
    x.config.server.debug && status === 500 && problem.cause instanceof Error ? problem.cause.stack : undefined;
  if (x.ext === "json") return sendProblem(x, problem, { stack });
  if (x.ext !== "html") return x.res.type("text").send(`${message}\n`);
  if (status === 401) return askToSignIn(x);
  if (isFragment(x))
    return x.res
      .set({ "HX-Retarget": "#toasts", "HX-Reswap": "innerHTML" })
      .send(html`<div class="toast bad" role="alert"><span>${message}</span></div>`);
  if (status === 404 && (x.usr.id === null || !x.app)) return showNotFound(x);
  const title = STATUS_CODES[status] ?? "Error";
  await page(x, {
    title,
    content: html`<div class="gate card stack"><h1>${title}</h1><p>${message}</p>${stack && html`<pre>${stack}</pre>`}</div>`,
  });
}
