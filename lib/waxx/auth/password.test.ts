import { expect, test } from "vitest";
import { checkPassword, hashPassword, verifyPassword } from "./password.ts";

test.each(["k9#vLq2x", " only lower case ", "пароль на русском", "🐝".repeat(256), "zq".repeat(128)])(
  "password %# is accepted as it is",
  async (password) => expect(await checkPassword(password)).toBe(password),
);

test.each([
  ["k9#vLq2", "at least 8"],
  ["🐝".repeat(7), "at least 8"],
  ["🐝".repeat(257), "at most 256"],
  ["z".repeat(257), "at most 256"],
  ["password", "most common"],
  ["QwertyUiop", "most common"],
  ["ｐａｓｓｗｏｒｄ", "most common"],
])("password %# is refused", (password, reason) => expect(checkPassword(password)).rejects.toThrow(reason));

test("a hash is salted Argon2id, and covers the whole password however it was composed", async () => {
  const password = `caf\u00e9 ${"long ".repeat(40)}`;
  const hash = await hashPassword(password);
  expect(hash.split("$")[1]).toBe("argon2id");
  expect(hash.split("$")[3].split(",").sort()).toEqual(["m=19456", "p=1", "t=2"]);
  expect(await hashPassword(password)).not.toBe(hash);
  expect(await verifyPassword(hash, password.normalize("NFD"))).toBe(true);
  expect(await verifyPassword(hash, password.trim())).toBe(false);
});

test.each([null, "", "plain text"])("%j in a hash's place matches nothing", async (hash) =>
  expect(await verifyPassword(hash, hash ?? "")).toBe(false),
);
