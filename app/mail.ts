import { job, siteUrl, type X } from "#waxx";

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

// Jobs run one at a time, so a mail server that hangs would hold up the rest.
const PATIENCE = { connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 60_000 };

/** Sends a message now. Call it from a job, which is tried again if the mail server is away. */
export async function sendMail(x: X, { to, subject, text }: Mail): Promise<void> {
  const { url, from, print } = x.config.mail;
  if (!url && print) return console.log(`\nMail to ${to}: ${subject}\n\n${text}\n`);
  if (!url) throw new Error(`Mail to ${to} cannot be sent, since no mail server is set. Set WAXX_SMTP_URL.`);
  const { createTransport } = await import("nodemailer");
  const sender = from ?? { name: x.config.site.name, address: `noreply@${new URL(siteUrl(x)).hostname}` };
  await createTransport({ url, ...PATIENCE }).sendMail({ from: sender, to: { name: "", address: to }, subject, text });
}

// x.job("mail", { to, subject, text }) keeps the text in the queue, so it is not for secrets.
job("mail", sendMail);
