import { expect, test } from "./site.ts";

test("an admin sees the home screen", async ({ page, signIn }) => {
  await signIn("admin");
  await page.goto("/app");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Home");
});
