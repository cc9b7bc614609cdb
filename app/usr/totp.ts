import { credential, flash, hashToken, html, Problem, seal, sql, unseal, type X } from "#waxx";
import { input, orAgain, postedText, wrong } from "../form.ts";
import { accountPage, confirmedAccount, myAccount } from "./account.ts";
import { endSessions } from "./hooks.ts";
import type { Account } from "./login.ts";

const RECOVERY_CODES = 10;
const PRESENT = { type: "password", autocomplete: "current-password" };

const bare = (code: string): string => code.replace(/[\s-]/g, "").toUpperCase();

/** The 30-second step that a code belongs to, if it is this one or a neighbour. */
async function stepOf(key: string, code: string): Promise<number | undefined> {
  const { TOTP } = await import("otpauth");
  const timestamp = Date.now();
  const offset = /^\d{6}$/.test(code)
    ? new TOTP({ secret: key }).validate({ token: code, window: 1, timestamp })
    : null;
  return offset === null ? undefined : Math.floor(timestamp / 30_000) + offset;
}

/** Whether a TOTP or recovery code is right. Either kind works once. */
export async function checkCode(x: X, { id, totp_secret: sealed }: Account, code: string): Promise<boolean> {
  const key = unseal<string>(x, "totp", sealed);
  const step = key && (await stepOf(key, bare(code)));
  const hash = hashToken(bare(code));
  const spent = await x.db.app.exec(
    step
      ? sql`update usr set totp_step = ${step} where id = ${id} and coalesce(totp_step, 0) < ${step} returning id`
      : sql`update usr set totp_recovery = array_remove(totp_recovery, ${hash})
          where id = ${id} and ${hash} = any(totp_recovery) returning id`,
  );
  return spent.length > 0;
}

export async function removeTotp(x: X, id: number | string): Promise<void> {
  await x.db.app.exec(sql`update usr set totp_secret = null, totp_step = null, totp_recovery = null where id = ${id}`);
}

const required = (x: X): boolean =>
  x.config.security.totp.some((group) => group === "user" || x.usr.grp.includes(group));

/** The key that is being set up. It travels sealed in the form, so nothing is stored until a code has proved it. */
const offeredKey = (x: X): string | undefined => unseal<string>(x, `totp offer ${x.usr.id}`, postedText(x, "offer"));

export async function showTotp(x: X, problem?: Problem): Promise<void> {
  const { id, usr_name, totp_secret } = await myAccount(x);
  const password = input(x, "old_password", "Your password", problem, PRESENT);
  if (totp_secret) {
    const [{ left }] = await x.db.app.exec(sql`select cardinality(totp_recovery) as left from usr where id = ${id}`);
    if (x.ext === "json") return x.res.json({ on: true, recovery_codes: left });
    const body = html`<form class="gate card stack" method="post" action="/usr/totp"><p class="notice good">Two-step sign-in is on. Recovery codes left: ${left}.</p>
<p>To move to another phone or get new codes, turn it off and set it up again.${required(x) && " Your group requires it, so you will be asked to at once."}</p>
${password}<button class="danger" name="_method" value="delete">Turn it off</button></form>`;
    return accountPage(x, body, problem);
  }
  const [{ Secret, TOTP }, { renderSVG }] = await Promise.all([import("otpauth"), import("uqr")]);
  const key = offeredKey(x) ?? new Secret().base32;
  const [uri, offer] = [
    new TOTP({ issuer: x.config.site.name, label: usr_name, secret: key }).toString(),
    seal(x, `totp offer ${id}`, key),
  ];
  if (x.ext === "json") return x.res.json({ on: false, uri, offer });
  const body = html`${credential(x)?.due && html`<p class="notice">Your group must use two-step sign-in. Set it up to go on.</p>`}
<form class="gate card stack" method="post" action="/usr/totp"><p>Scan this with an authenticator app, or type the key into it.</p>
<div class="qr" role="img" aria-label="A QR code of the key below">${html.raw(renderSVG(uri, { border: 3 }))}</div><pre class="secret">${key}</pre>
<input type="hidden" name="offer" value="${offer}">${input(x, "code", "The code that it shows", problem, { autocomplete: "one-time-code" })}${password}
<button class="primary">Turn it on</button></form>`;
  await accountPage(x, body, problem);
}

export const enableTotp = (x: X): Promise<void> =>
  orAgain(x, showTotp, async () => {
    const { id } = await confirmedAccount(x);
    const key = offeredKey(x);
    const step = key && (await stepOf(key, bare(x.text("code"))));
    if (!step) throw wrong("code", "That code is wrong. Check that the phone's clock is right.");
    const { Secret } = await import("otpauth");
    const codes = Array.from({ length: RECOVERY_CODES }, () => new Secret({ size: 10 }).base32);
    await x.db.app.transaction(async (db) => {
      const set = sql`update usr set totp_secret = ${seal(x, "totp", key)}, totp_step = ${step},
        totp_recovery = ${codes.map(hashToken)}::text[] where id = ${id} and totp_secret is null returning id`;
      if (!(await db.exec(set)).length) throw new Problem(409, "Two-step sign-in is already on.");
      await endSessions(x, id);
    });
    await x.log("account", "turned TOTP on", undefined, id);
    const shown = codes.map((code) => code.toLowerCase().replace(/.{4}(?=.)/g, "$&-"));
    if (x.ext === "json") return x.res.json({ recovery_codes: shown });
    const body = html`<section class="gate card stack"><h2>Two-step sign-in is on</h2>
<p>Keep these recovery codes somewhere safe. Each signs you in once without your phone, and they are not shown again.</p>
<pre class="secret">${shown.join("\n")}</pre><a class="button primary" href="/app">I have kept them</a></section>`;
    await accountPage(x, body);
  });

export const disableTotp = (x: X): Promise<void> =>
  orAgain(x, showTotp, async () => {
    const { id } = await confirmedAccount(x);
    await removeTotp(x, id);
    await x.log("account", "turned TOTP off", undefined, id);
    if (x.ext !== "html") return;
    flash(x, "Two-step sign-in is off.");
    x.res.redirect(303, "/usr/totp");
  });
