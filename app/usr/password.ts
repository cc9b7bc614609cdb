import { credential, flash, html, Problem, signIn, type X } from "#waxx";
import { input, orAgain, wrong } from "../form.ts";
import { accountPage, confirmedAccount } from "./account.ts";
import { type Account, findAccount } from "./login.ts";
import { record } from "./record.ts";
import { rememberDevice } from "./throttle.ts";

export const NEW_PASSWORD = {
  type: "password",
  autocomplete: "new-password",
  help: "At least 8 characters, of any kind. A few words make a good one.",
};

/** The new password in a form. To a record, an empty one would mean "leave it as it is". */
export function newPassword(x: X): string {
  if (!x.text("password").trim()) throw wrong("password", "Choose a password.");
  return x.text("password");
}

/** Stores the form's new password, and gives the account as it then is. */
export const setPassword = (x: X, id: number): Promise<Account> =>
  x.db.app.transaction(async () => {
    await record.put(x, id, { password: newPassword(x), must_change: false });
    const account = await findAccount(x, { id });
    if (!account) throw new Problem(403, "This account is not active, so its password was not changed.");
    return account;
  });

export function showPassword(x: X, problem?: Problem): Promise<void> {
  const body = html`${credential(x)?.due && html`<p class="notice">You must choose a new password before you go on.</p>`}
<form class="gate card stack" method="post" action="/usr/password">
${input(x, "old_password", "Present password", problem, { type: "password", autocomplete: "current-password" })}
${input(x, "password", "New password", problem, NEW_PASSWORD)}<button class="primary">Change the password</button></form>`;
  return accountPage(x, body, problem);
}

export const changePassword = (x: X): Promise<void> =>
  orAgain(x, showPassword, async () => {
    const { id } = await confirmedAccount(x);
    if (newPassword(x).normalize("NFKC") === x.text("old_password").normalize("NFKC"))
      throw wrong("password", "Choose one that is not your present password.");
    rememberDevice(x, await setPassword(x, id));
    await signIn(x, id);
    if (x.ext !== "html") return;
    flash(x, "Your password was changed, and your other sessions and API tokens have ended.");
    x.res.redirect(303, "/app");
  });
