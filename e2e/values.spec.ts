import { button, expect, field, submit, test } from "./library.ts";

const [BARE, FULL] = ["9007199254740992", "9007199254740993"];

test("changing one field leaves every other column identical as text", async ({ page, stored }) => {
  const rows = () => stored("select specimen::text from specimen order by id");
  for (const [id, note] of [
    [BARE, "bare"],
    [FULL, "full"],
  ]) {
    const before = await rows();
    await page.goto(`/specimen/record/${id}`);
    await field(page, "note").fill("changed");
    await submit(page);
    expect(await rows()).toEqual(before.map((row) => row.replace(`${id},${note},`, `${id},changed,`)));
    await page.goto(`/specimen/history/${id}`);
    await expect(page.locator(".changes dt")).toHaveText(["Note"]);
  }
});

test("numbers and JSON are stored as meant, or refused with the text kept", async ({ page, stored }) => {
  await page.goto(`/specimen/record/${BARE}`);
  for (const [name, typed, meant] of [
    ["worth", "987654321098765432.654321", "987654321098765432.654321"],
    ["worth", " 1,234.50 ", "1234.500000"],
    ["worth", "$12", "12.000000"],
    ["worth", "1.234,50", "1234.500000"],
    ["worth", "12 345", "12345.000000"],
    ["facts", '["x"]', '["x"]'],
    ["facts", "null", "null"],
  ]) {
    await field(page, name).fill(typed);
    await submit(page, "Save and keep editing");
    expect(await stored(`select ${name}::text from specimen where id = ${BARE}`), typed).toEqual([meant]);
    await expect(field(page, name)).toHaveValue(meant);
  }
  const refused = Object.entries({ worth: "1,234", facts: "{bad" });
  for (const [name, typed] of refused) await field(page, name).fill(typed);
  await submit(page);
  for (const [name, typed] of refused) {
    await expect(field(page, name)).toHaveValue(typed);
    await expect(field(page, name)).toHaveAccessibleDescription(/could mean|not valid JSON/);
  }
});

test("an unticked box is false, and an unanswered question stays NULL", async ({ page, stored }) => {
  await page.goto(`/specimen/record/${BARE}`);
  await field(page, "shown").uncheck();
  await submit(page);
  expect(await stored(`select (shown, checked)::text from specimen where id = ${BARE}`)).toEqual(["(f,)"]);
});

test("a half-typed date is not saved as no date", async ({ page, stored }) => {
  await page.goto("/book/record/2");
  await field(page, "published").press("Backspace");
  await button(page, "Save").click();
  await expect(field(page, "published")).toBeFocused();
  expect(await stored("select published::text from book where id = 2")).toEqual(["1885-03-02"]);
});

test("a broken database rule is a message beside its field", async ({ page, stored }) => {
  for (const [name, typed] of Object.entries({ isbn: "111", pages: "0", name: "n".repeat(41) })) {
    await page.goto("/book/record/2");
    await field(page, name).fill(typed);
    await submit(page);
    await expect(page.locator(`#field-${name}-error`)).toBeVisible();
    await expect(field(page, name)).toHaveValue(typed);
  }
  await field(page, "name").fill("Germinal");
  await field(page, "author_id").selectOption("4");
  await stored("delete from author where id = 4");
  await submit(page);
  await expect(page.locator("#field-author_id-error")).toBeVisible();
});

for (const timezoneId of ["Pacific/Auckland", "America/Los_Angeles"])
  test.describe(`with server and browser in ${timezoneId}`, () => {
    const { TZ } = process.env;
    test.use({ timezoneId });
    test.beforeAll(() => Object.assign(process.env, { TZ: timezoneId }));
    test.afterAll(() => (TZ ? Object.assign(process.env, { TZ }) : delete process.env.TZ));

    test("a date stays its date, and a moment is in the zone that its input names", async ({ page, stored }) => {
      await page.goto(`/specimen/record/${BARE}`);
      await expect(page.locator("#field-logged + .unit")).toHaveText("Pacific/Auckland");
      await field(page, "found").fill("2025-03-01");
      await field(page, "logged").fill("2025-03-01T09:00");
      await submit(page);
      await expect(page.locator("tbody")).toContainText("2025-03-012025-03-01 09:00");
      const kept = await stored(`select found || ' ' || (logged at time zone 'UTC') from specimen where id = ${BARE}`);
      expect(kept).toEqual(["2025-03-01 2025-02-28 20:00:00"]);
    });
  });
