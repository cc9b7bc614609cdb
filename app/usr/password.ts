import { credential, flash, html, type Problem, signIn, type X } from "#waxx";
import { input, orAgain, wrong } from "../form.ts";
import { accountPage, confirmedAccount } from "./account.ts";
import { record } from "./record.ts";

export const NEW_PASSWORD = {
  type: "password",
  autocomplete: "new-password",
  help: "At least 8 characters, of any kind. A few words make a good one.",
};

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
    if (x.text("password") === x.text("old_password"))
      throw wrong("password", "Choose one that is not your present password.");
    await record.put(x, id, { password: x.text("password"), must_change: false });
    await signIn(x, id);
    if (x.ext !== "html") return;
    flash(x, "Your password was changed, and your other sessions have ended.");
    x.res.redirect(303, "/app");
  });
