import { TOTP } from "otpauth";
import { PASSWORD } from "#waxx/test";
import { expect, test } from "./site.ts";

test("a user signs in, makes a token, turns on TOTP and comes back with a recovery code", async ({ page, site }) => {
  const { usr } = await site.as("user");
  const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
  async function signIn(password: string): Promise<void> {
    await page.getByLabel("Email", { exact: true }).fill(usr.name);
    await page.getByLabel("Password").fill(password);
    await page.keyboard.press("Enter");
  }

  await page.goto("/usr/token");
  await signIn("not this one");
  await expect(page.getByRole("alert").filter({ hasText: "do not match" })).toBeVisible();
  await signIn(PASSWORD);

  await page.getByLabel("Name", { exact: true }).fill("Nightly export");
  await press("Make the token");
  await expect(page.locator(".secret")).toContainText("waxx_");
  await press("Revoke");
  await expect(page.getByText("“Nightly export” was revoked")).toBeVisible();

  await page.getByRole("link", { name: "Two-step" }).click();
  await expect(page.getByRole("img", { name: "QR code" })).toBeVisible();
  const secret = await page.locator(".secret").innerText();
  await page.getByLabel("The code that it shows").fill(new TOTP({ secret }).generate());
  await page.getByLabel("Your password").fill(PASSWORD);
  await press("Turn it on");
  await expect(page.getByRole("heading", { name: "Two-step sign-in is on" })).toBeVisible();
  const [code] = (await page.locator(".secret").innerText()).split("\n");

  await page.context().clearCookies();
  await page.goto("/usr/session");
  await signIn(PASSWORD);
  await page.getByLabel("Code").fill(code);
  await press("Sign in");
  await press("End all the others");
  await expect(page.getByRole("row")).toHaveCount(2);
});
