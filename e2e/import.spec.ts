import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./site.ts";

test.use({ fixture: "import" });

async function preview(page, text) {
  await page.goto("/guest/list");
  await page.getByRole("link", { name: "Import" }).click();
  await page
    .getByLabel("File", { exact: true })
    .setInputFiles({ name: "guests.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await press(page, "Preview");
}
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const accessible = async (page) => expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

test("a question is answered, a column is mapped, and the import is undone", async ({ page, signIn }) => {
  const admin = await signIn("admin");
  await preview(page, "Who;Arrives;Shoe\nAda;03-04-2025;38\nÉmile;05-04-2025;43\n");
  await expect(page.getByRole("alert")).toContainText("could have its day or its month first");
  await page.getByLabel("Date order").selectOption("Day first");
  await press(page, "Preview again");
  await expect(page.getByRole("group", { name: "Faults" })).toContainText("This is required.");
  await accessible(page);
  await page.getByLabel("Field for Who").selectOption("Name");
  await press(page, "Preview again");
  await expect(page.getByText("Left out: “Shoe”")).toBeVisible();
  await press(page, "Import 2 guests");
  await expect(page.getByText("Imported: 2 new")).toBeVisible();
  expect((await admin.get("/guest/list.json?order=id")).json).toMatchObject([
    { name: "Ada", arrives: "2025-04-03" },
    { name: "Émile" },
  ]);
  await press(page, "Undo");
  await expect(page.getByText("The change was undone.")).toBeVisible();
  expect((await admin.get("/guest/list.json")).json).toEqual([]);
});

test("a large file shows its progress", async ({ page, signIn, site }) => {
  const admin = await signIn("admin");
  await preview(page, `name\n${`${"x".repeat(100)}\n`.repeat(2500)}`);
  const confirm = page.getByRole("button", { name: "Import 2,500 guests" });
  await confirm.waitFor();
  // The lock holds the import back for as long as it takes to see the bar.
  await site.x.db.app.transaction(async () => {
    await site.x.db.app.exec("lock table guest");
    await confirm.click({ noWaitAfter: true });
    await expect(page.getByRole("progressbar")).toBeVisible();
  });
  await expect(page.getByText("Imported: 2,500 new")).toBeVisible();
  await expect(page.getByRole("progressbar")).toBeHidden();
  await press(page, "Undo");
  await expect(page.getByText("The change was undone.")).toBeVisible();
  expect((await admin.get("/guest/list.json")).json).toEqual([]);
});

test("the API's page shows an example of each request", async ({ page, signIn }) => {
  await signIn("admin");
  await page.goto("/app/desc");
  await page.getByText("/guest/record.json", { exact: true }).click();
  await expect(page.locator("details[open] pre")).toContainText(`-d '{"name":"text"}'`);
  await accessible(page);
});
