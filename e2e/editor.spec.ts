import { button, expect, field, submit, test } from "./library.ts";

const body = "select body from review";
const editor = (page, name = "Body") => page.getByRole("textbox", { name });
const tool = (page, name) => button(page.locator(".editor").last(), name);

test.beforeEach(async ({ page }) => {
  await page.goto("/review/record/1");
  await expect(page.locator(".editor")).toHaveCount(2);
});

test("untouched content stays identical, and changing one word changes only that", async ({ page, stored }) => {
  const [before] = await stored(body);
  await editor(page).getByText("Dover").click();
  await field(page, "name").fill("Ebb");
  await submit(page, "Save and keep editing");
  expect(await stored(body)).toEqual([before]);
  await editor(page).getByText("High").click();
  await page.keyboard.press("End");
  await page.keyboard.type("!");
  await submit(page);
  expect(await stored(body)).toEqual([before.replace("today", "today!")]);
});

test("a table is made and grown, and Tab leaves the editor", async ({ page, stored }) => {
  await editor(page, "Reply").click();
  await page.keyboard.type("See ");
  await tool(page, "Bold").click();
  await page.keyboard.type("this");
  await tool(page, "Table").click();
  await page.keyboard.type("Port");
  await tool(page, "Add row").click();
  await tool(page, "Add column").click();
  await page.keyboard.press("Tab");
  await expect(button(page, "Save")).toBeFocused();
  await submit(page);
  const row = `<tr>${"<td></td>".repeat(3)}</tr>`;
  expect(await stored("select reply from review")).toEqual([
    `<p>See <b>this</b></p><table><thead><tr><th>Port</th><th></th><th></th></tr></thead><tbody>${row}${row}</tbody></table>`,
  ]);
});

test("a paste from a word processor keeps its meaning and loses its styling", async ({ page, stored }) => {
  const item = (text) =>
    `<p class=MsoListParagraph style='mso-list:l0 level1 lfo1'><span style='mso-list:Ignore'>·<span>&nbsp;</span></span>${text}<o:p></o:p></p>`;
  const pasted = `<html><head><style>p { color: red }</style></head><body><!--StartFragment-->
<p class=MsoNormal style="margin:0"><span lang=EN-GB style="font-family:Calibri;font-weight:700">Agenda</span></p><p class=MsoNormal><o:p>&nbsp;</o:p></p>
${item("Tea")}${item("Cake")}<table width=600 style="border:1px"><tr><td width=300>Cost</td></tr></table><!--EndFragment--></body></html>`;
  await editor(page, "Reply").click();
  await editor(page, "Reply").evaluate((root, html) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/html", html);
    root.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, pasted);
  await expect(editor(page, "Reply").getByRole("listitem")).toHaveCount(2);
  await submit(page);
  expect(await stored("select reply from review")).toEqual([
    "<p><b>Agenda</b></p><ul><li>Tea</li><li>Cake</li></ul><table><tbody><tr><td>Cost</td></tr></tbody></table>",
  ]);
});

test("the HTML can be edited by hand, and counts as an unsaved change", async ({ page }) => {
  await tool(page, "HTML").click();
  await field(page, "reply").fill("<h2>By hand</h2>");
  await tool(page, "HTML").click();
  await expect(editor(page, "Reply").getByRole("heading")).toHaveText("By hand");
  const [dialog] = await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  expect(dialog.type()).toBe("beforeunload");
  await dialog.accept();
});
