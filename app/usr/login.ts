import {
  flash,
  hashToken,
  html,
  isFragment,
  localPath,
  Problem,
  signIn,
  signOut,
  sql,
  verifyPassword,
  withQuery,
  type X,
} from "#waxx";
import { formPage, input, orAgain, postedText } from "../form.ts";
import { rememberDevice, throttled } from "./throttle.ts";
import { checkCode } from "./totp.ts";

export interface Account {
  id: number;
  usr_name: string;
  password: string | null;
  totp_secret: string | null;
}

/** A sign-in that has its password and still needs its code. */
interface Pending {
  id: number;
  /** Of the password's hash, so that a change of password ends it. */
  proof: string;
  until: number;
  next: string;
}

const noMatch = (): Problem => new Problem(401, "That email and password do not match an account.");

export async function findAccount(x: X, { id, name }: { id?: unknown; name?: string }): Promise<Account | undefined> {
  const query = sql`select id, usr_name, password, totp_secret from usr
    where active and (id = ${id} or lower(usr_name) = lower(${name}))`;
  return (await x.db.app.exec<Account>(query))[0];
}

export function showLogin(
  x: X,
  problem?: Problem,
  carried = { return_to: x.text("return_to"), unsent: postedText(x, "unsent") },
): Promise<void> {
  const remembered = typeof x.ua.usr_name === "string" ? x.ua.usr_name : "";
  const body = html`${carried.unsent && html`<p class="notice">Your session has ended. Sign in, and what you typed will be there.</p>`}
${input(x, "usr_name", "Email", problem, { value: remembered, autocomplete: "username" })}
${input(x, "password", "Password", problem, { type: "password", autocomplete: "current-password" })}
<label class="choice"><input type="checkbox" name="remember" value="1"${(remembered || x.req.post.remember) && html` checked`}> Remember my email here</label>
${Object.entries(carried).map(([name, value]) => value && html`<input type="hidden" name="${name}" value="${value}">`)}
<button class="primary" type="submit">Sign in</button><a href="/usr/forgot">Forgot your password?</a>`;
  x.res.set("Cache-Control", "no-store");
  return formPage(x, "Sign in", body, problem, "/usr/login");
}

/** Answers a guest who asked for something that needs a user, in the way that loses the least. */
export async function askToSignIn(x: X): Promise<void> {
  const from = URL.parse(x.req.header("hx-current-url") ?? x.req.header("referer") ?? "");
  const screen = from ? from.pathname + from.search : "";
  const reading = x.meth === "get";
  const login = withQuery("/usr/login", {
    return_to: reading && (!isFragment(x) || x.req.header("hx-target") === "div#results") ? x.req.url : screen,
  });
  if (!isFragment(x) && reading) return x.res.redirect(303, login);
  if (reading) return x.res.set("HX-Redirect", login).send();
  if (isFragment(x))
    return x.res
      .set({ "HX-Retarget": "#toasts", "HX-Reswap": "innerHTML" })
      .send(html`<div class="toast bad" role="alert">
<span>Your session has ended, so this was not saved. Sign in, then save it again.</span><a href="/usr/login" target="_blank">Sign in</a></div>`);
  // A record's form is carried through the sign-in, all but any password in it.
  const post = Object.fromEntries(Object.entries(x.req.post).filter(([name]) => !/pass(word|phrase)/i.test(name)));
  const kept = "_was" in post && !("_action" in post);
  x.req.post = {};
  await showLogin(x, undefined, { return_to: kept ? x.req.url : screen, unsent: kept ? JSON.stringify(post) : "" });
}

/** Starts the session of someone who has proved who they are. */
export async function welcome(x: X, account: Account, next = "/app"): Promise<void> {
  const { id, usr_name: name, password, totp_secret: key } = account;
  delete x.usr.pending;
  // Checking a password takes time. A change made meanwhile ended the other sessions, and must not miss this one.
  await x.db.app.transaction(async (db) => {
    const [same] = await db.exec(sql`update usr set last_login = now(), last_ip = ${x.req.ip}
      where id = ${id} and active and password = ${password} and (totp_secret is null or ${key !== null}) returning id`);
    if (!same) throw noMatch();
    await signIn(x, id);
  });
  await x.log("sign-in", "signed in", undefined, id);
  rememberDevice(x, account);
  if (x.ext === "json") x.res.json({ id, name, grp: x.usr.grp });
  else x.res.redirect(303, next);
}

async function requireCode(x: X, account: Account): Promise<void> {
  if (await throttled(x, "code", account.usr_name, () => checkCode(x, account, x.text("code")))) return;
  await x.log("sign-in", "wrong code", account.usr_name, account.id);
  throw new Problem(401, "That code is wrong, or has been used.");
}

function keepUnsent(x: X, next: string): void {
  try {
    if (postedText(x, "unsent"))
      x.usr.unsent = { path: next.split("?")[0], post: { ...JSON.parse(postedText(x, "unsent")) } };
  } catch {
    // It was damaged on the way, which is no reason to refuse the sign-in.
  }
}

export const login = (x: X): Promise<void> =>
  orAgain(x, showLogin, async () => {
    const name = x.text("usr_name").trim().slice(0, 300);
    const account = await findAccount(x, { name });
    const right = await throttled(x, "password", name, () =>
      verifyPassword(account?.password, x.text("password").slice(0, 2000)),
    );
    if (!right || !account?.password) {
      // A name that is nobody's is not logged, since it is often a password typed in the wrong box.
      await x.log("sign-in", "failed", account?.usr_name, account?.id);
      throw noMatch();
    }
    const next = localPath(x.text("return_to"), "/app");
    x.ua.usr_name = x.param("remember") ? account.usr_name : undefined;
    if (x.usr.id !== null && x.usr.id !== account.id) await signOut(x);
    keepUnsent(x, next);
    if (account.totp_secret && !x.text("code")) {
      x.usr.pending = {
        id: account.id,
        proof: hashToken(account.password),
        until: Date.now() + 300_000,
        next,
      } satisfies Pending;
      if (x.ext === "html") return x.res.redirect(303, "/usr/code");
      throw new Problem(401, "This account also needs a code.", {
        errors: { code: "Send the code from the authenticator app." },
      });
    }
    if (account.totp_secret) await requireCode(x, account);
    await welcome(x, account, next);
  });

export function showCode(x: X, problem?: Problem): Promise<void> | void {
  if (!x.usr.pending) {
    if (problem) flash(x, problem.message);
    return x.res.redirect(303, "/usr/login");
  }
  const help = "The six digits from your authenticator app, or one of your recovery codes.";
  x.req.post = {};
  return formPage(
    x,
    "Two-step sign-in",
    html`${input(x, "code", "Code", problem, { autocomplete: "one-time-code", help })}<button class="primary">Sign in</button>`,
    problem,
  );
}

export const takeCode = (x: X): Promise<void> =>
  orAgain(x, showCode, async () => {
    const pending = x.usr.pending as Pending | undefined;
    const account = pending && pending.until > Date.now() ? await findAccount(x, { id: pending.id }) : undefined;
    if (!account || hashToken(account.password ?? "") !== pending?.proof) {
      delete x.usr.pending;
      throw new Problem(401, "Begin again with your password.");
    }
    await requireCode(x, account);
    await welcome(x, account, pending.next);
  });

export async function logout(x: X): Promise<void> {
  if (x.usr.id !== null) await x.log("sign-in", "signed out", undefined, x.usr.id);
  await signOut(x);
  if (x.ext === "html") x.res.redirect(303, "/usr/login");
}
