import { expect, test } from "vitest";
import type { X } from "../http/x.ts";
import { seal, unseal } from "./seal.ts";

const under = (...secrets: string[]) => ({ config: { secrets } }) as X;
const sealed = seal(under("old"), "ua", { name: "ada" });

test("a sealed value is unreadable, never the same twice, and opens only for its purpose", () => {
  expect(Buffer.from(sealed, "base64url").includes("ada")).toBe(false);
  expect(seal(under("old"), "ua", { name: "ada" })).not.toBe(sealed);
  expect(unseal(under("old"), "ua", sealed)).toEqual({ name: "ada" });
  expect(unseal(under("old"), "flash", sealed)).toBeUndefined();
});

test("a change to any byte, or a cut at any place, is noticed", () => {
  const bytes = Buffer.from(sealed, "base64url");
  for (const [at, byte] of bytes.entries())
    for (const damaged of [Buffer.from(bytes.with(at, byte ^ 1)), bytes.subarray(0, at)])
      expect(unseal(under("old"), "ua", damaged.toString("base64url"))).toBeUndefined();
});

test("an old secret opens for as long as it is listed, and never seals", () => {
  expect(unseal(under("new", "old"), "ua", sealed)).toEqual({ name: "ada" });
  expect(unseal(under("new"), "ua", sealed)).toBeUndefined();
  expect(unseal(under("new"), "ua", seal(under("new", "old"), "ua", 1))).toBe(1);
});
