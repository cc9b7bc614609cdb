import { flash, html, type Problem, signOut, type X } from "#waxx";
import { formPage, input, orAgain } from "../form.ts";
import { deadLink, linkedUsr } from "./link.ts";
import { welcome } from "./login.ts";
import { NEW_PASSWORD, setPassword } from "./password.ts";
import { rememberDevice, throttled } from "./throttle.ts";

export function showForgot(x: X, problem?: Problem): Promise<void> {
  const body = html`<p>We will mail you a link that sets a new one.</p>${input(x, "usr_name", "Email", problem, { autocomplete: "username" })}
<button class="primary">Send the link</button><a href="/usr/login">Back to signing in</a>`;
  return formPage(x, "Forgot your password?", body, problem);
}

export const forgot = (x: X): Promise<void> =>
  orAgain(x, showForgot, async () => {
    const name = x.text("usr_name").trim().slice(0, 300);
    // Every request counts, so that nobody's mailbox can be flooded.
    await throttled(x, "reset", name, async () => false);
    await x.job("usr.link", { name });
    const message = "If that address has an account, a link is on its way to it.";
    if (x.ext === "json") return x.res.json(202, { message });
    flash(x, message);
    x.res.redirect(303, "/usr/login");
  });

export async function showReset(x: X, problem?: Problem): Promise<void> {
  if ((await linkedUsr(x)) === null) throw deadLink();
  const body = html`<input type="hidden" name="token" value="${x.text("token")}">${input(x, "password", "New password", problem, NEW_PASSWORD)}
<button class="primary">Set the password</button>`;
  await formPage(x, "Choose a password", body, problem);
}

export const reset = (x: X): Promise<void> =>
  orAgain(x, showReset, async () => {
    const account = await x.db.app.transaction(async () => {
      const id = await linkedUsr(x, true);
      if (id === null) throw deadLink();
      return setPassword(x, id);
    });
    await signOut(x);
    if (!account.totp_secret) return welcome(x, account);
    // A mailbox is not a second step, so the code is still needed.
    rememberDevice(x, account);
    flash(x, "Your password is set. Sign in with it.");
    if (x.ext === "html") x.res.redirect(303, "/usr/login");
  });
