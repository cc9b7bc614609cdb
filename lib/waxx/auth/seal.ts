import { createCipheriv, createDecipheriv, createHash, hkdfSync, randomBytes } from "node:crypto";
import { mistake } from "../base/problem.ts";
import type { X } from "../http/x.ts";

const keyFor = (secret: string, purpose: string): Buffer =>
  Buffer.from(hkdfSync("sha256", secret, "waxx", purpose, 32));

/**
 * Encrypts a value so that only this site can read it and nobody can alter it. It opens only for the same `purpose`.
 *
 *     const ticket = seal(x, "ticket", { seat: 12 });
 */
export function seal(x: X, purpose: string, value: unknown): string {
  const [secret] = x.config.secrets;
  if (!secret) throw mistake("Sealing needs a secret. Set WAXX_SECRET.");
  const nonce = randomBytes(12);
  const cipher = createCipheriv("aes-256-gcm", keyFor(secret, purpose), nonce);
  const text = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), text]).toString("base64url");
}

/** What `seal` was given, under the present secret or an earlier one. Undefined if the text is damaged or forged. */
export function unseal<T>(x: X, purpose: string, sealed: string | null | undefined): T | undefined {
  if (!sealed) return undefined;
  const bytes = Buffer.from(sealed, "base64url");
  for (const secret of x.config.secrets) {
    try {
      const decipher = createDecipheriv("aes-256-gcm", keyFor(secret, purpose), bytes.subarray(0, 12), {
        authTagLength: 16,
      });
      decipher.setAuthTag(bytes.subarray(12, 28));
      return JSON.parse(Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]).toString());
    } catch {}
  }
  return undefined;
}

/** 256 random bits, fit for a URL. */
export const newToken = (): string => randomBytes(32).toString("base64url");

/** What is stored in a token's place. A token is random, so a fast hash is enough. */
export const hashToken = (token: string): string => createHash("sha256").update(token).digest("hex");
