// Links that set a password: single-use, short-lived, and stored only as a hash.
import { hashToken, job, newToken, Problem, siteUrl, sql, type X } from "#waxx";
import { sendMail } from "../mail.ts";

const LIFE = { reset: "1 hour", invitation: "48 hours", setup: "24 hours" };

export async function newLink(x: X, kind: keyof typeof LIFE, usrId: number | null): Promise<string> {
  const token = newToken();
  await x.db.app.exec(
    sql`insert into usr_link values (${hashToken(token)}, ${usrId}, now() + ${LIFE[kind]}::interval)`,
  );
  return `${siteUrl(x)}/usr/${kind === "setup" ? "setup" : "reset"}?token=${token}`;
}

export const deadLink = (): Problem => new Problem(404, "This link has been used or has expired. Ask for a new one.");

/** Whom the request's link is for: null for the first admin. With `spend`, inside a transaction, it is used up. */
export async function linkedUsr(x: X, spend = false): Promise<number | null> {
  const live = sql`usr_link where token_hash = ${hashToken(x.text("token"))} and expires > now()`;
  const [link] = await x.db.app.exec<{ usr_id: number | null }>(
    spend ? sql`delete from ${live} returning usr_id` : sql`select usr_id from ${live}`,
  );
  if (!link) throw deadLink();
  x.res.set("Cache-Control", "no-store");
  return link.usr_id;
}

// The job looks the name up and makes the link, so the queue holds no secret, and the request that queued it took
// the same time whether or not the name is known.
job("usr.link", async (x, { id, name, invited }: { id?: string; name?: string; invited?: boolean }) => {
  const [usr] = await x.db.app.exec<{ id: number; usr_name: string; fresh: boolean }>(
    sql`select id, usr_name, password is null as fresh from usr where active and (id = ${id} or lower(usr_name) = lower(${name}))`,
  );
  if (!usr) return;
  const site = x.config.site.name;
  const kind = invited && usr.fresh ? "invitation" : "reset";
  const [subject, opening] = {
    invitation: [`You are invited to ${site}`, `You have been given an account on ${site}. Choose your password here:`],
    reset: [
      `Set a new password for ${site}`,
      `Someone asked for a new password for your account on ${site}. To choose one, go here:`,
    ],
  }[kind];
  const closing = `The link works once, within ${LIFE[kind]}. If you did not expect this mail, you can ignore it.`;
  await sendMail(x, {
    to: usr.usr_name,
    subject,
    text: `${opening}\n\n${await newLink(x, kind, usr.id)}\n\n${closing}`,
  });
});
