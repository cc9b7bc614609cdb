import { credential, type Html, heading, html, Problem, page, verifyPassword, type X } from "#waxx";
import { wrong } from "../form.ts";
import { type Account, findAccount } from "./login.ts";
import { throttled } from "./throttle.ts";

// These are short so that all five fit on a phone.
const TABS = {
  account: "Profile",
  password: "Password",
  totp: "Two-step",
  session: "Sessions",
  token: "Tokens",
};
const THEMES = { "": "As the device is", light: "Light", dark: "Dark" };

/** One's own account. An API token does not reach it, so one that leaks cannot be made into more. */
export async function myAccount(x: X): Promise<Account> {
  const account = credential(x)?.kind === "token" ? undefined : await findAccount(x, { id: x.usr.id });
  if (!account) throw new Problem(403, "An API token cannot manage its account. Sign in instead.");
  return account;
}

/** The same, once the request has given the present password, so that an unattended browser is not enough. */
export async function confirmedAccount(x: X): Promise<Account> {
  const account = await myAccount(x);
  const right = await throttled(x, "password", account.usr_name, () =>
    verifyPassword(account.password, x.text("old_password").slice(0, 2000)),
  );
  if (!right) throw wrong("old_password", "This is not your present password.");
  return account;
}

export function accountPage(x: X, body: Html, problem?: Problem): Promise<void> {
  const tabs = Object.entries(TABS).map(
    ([act, label]) => html`<a href="/usr/${act}"${act === x.act && html` aria-current="page"`}>${label}</a>`,
  );
  const content = html`<div class="narrow">${heading("Your account")}${!credential(x)?.due && html`<nav class="tabs" aria-label="Your account">${tabs}</nav>`}
<div class="stack">${problem && !String(body).includes("aria-invalid") && html`<p class="notice bad" role="alert">${problem.message}</p>`}${body}</div></div>`;
  return page(x, { title: TABS[x.act as "account"], content });
}

export function showAccount(x: X): Promise<void> | void {
  const { id, name, grp } = x.usr;
  if (x.ext === "json") return x.res.json({ id, name, grp });
  const themes = Object.entries(THEMES).map(
    ([value, label]) =>
      html`<button name="theme" value="${value}" aria-pressed="${String(value === (x.ua.theme ?? ""))}">${label}</button>`,
  );
  return accountPage(
    x,
    html`<section class="card fields"><div class="field"><span class="label">Email</span><div class="value">${name}</div></div>
<div class="field"><span class="label">Groups</span><div class="value">${grp.join(", ") || "None"}</div></div></section>
<form class="card" method="post" action="/usr/account"><h2>Theme</h2><div class="actions">${themes}</div></form>`,
  );
}

export function setTheme(x: X): void {
  if (!Object.hasOwn(THEMES, x.text("theme"))) throw wrong("theme", "The theme is light, dark or empty.");
  x.ua.theme = x.text("theme") || undefined;
  x.res.redirect(303, "/usr/account");
}
