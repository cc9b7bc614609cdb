import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { ROOT, scratchDatabase, scratchSite, waxx, writeFiles } from "../test/scratch.ts";

const NOTE = `import { runs, table } from "#waxx";
export const note = table("note", { id: { pkey: true, renderer: "id" }, body: {} });
export default runs({ mine: { acl: "user", get: (x) => x.out(x.usr.name) } });`;

const root = scratchSite({
  "opt/test/config.yaml": "mail:\n  url: smtp://me:hunter2@localhost\ncustom:\n  apiKey: hunter2\n",
  "db/app/1-note.sql": `create table note (id serial primary key, body text);
    insert into note (body) values ('first'); insert into usr (usr_name) values ('ada@example.com')`,
  "app/note/note.ts": `import "./list.ts";\n${NOTE}`,
  "app/note/list.ts": 'import { view } from "#waxx";\nexport const list = view("note", { has: ["id", "body"] });',
});
afterAll(() => rmSync(root, { recursive: true }));
const DATABASE_URL = await scratchDatabase();
const run = (line: string, input?: string) => waxx(root, line.split(" "), { DATABASE_URL }, input).done;
const says = (status: number, text: string) => ({ status, output: expect.stringContaining(text) });

test.each([
  ["--help", 0, "Usage: waxx COMMAND"],
  ["restart --help", 0, "Usage: waxx buff"],
  ["migration --help", 0, "Usage: waxx migration NAME"],
  ["migrat", 1, 'Did you mean "migrate"?'],
  ["get", 1, "Usage: waxx get PATH"],
  ["config --all", 1, "Unknown option '--all'"],
  ["get /note/mine.json", 1, "401 Unauthorized"],
  ["get /note/mine --as ada@example.com", 0, "ada@example.com"],
  ["get /note/mine --as nobody@example.com", 1, "nobody@example.com"],
])("waxx %s", async (line, status, text) => expect(await run(line)).toEqual(says(status, text)));

test("config hides every secret", async () => {
  const vars = { DATABASE_URL: "postgres://me:hunter2@localhost/site", WAXX_SECRET: "hunter2".repeat(5) };
  const result = await waxx(root, ["config"], vars).done;
  expect(result).toEqual(says(0, "postgres://me:***@localhost/site"));
  expect(result.output).not.toContain("hunter2");
});

test("console runs piped lines in turn, and fails if one does", async () => {
  const lines =
    "const rows = await note.list.get(x)\nfor (const row of rows) {\n console.log('<' + row.body + '>')\n}\n";
  expect(await run("console", lines)).toEqual(says(0, "<first>"));
  expect(await run("console", "await x.db.app.exec('nonsense')\n1\n")).toEqual(says(1, "syntax error"));
});

test("an app in one file has its views in the console, and check names a group that does not exist", async () => {
  writeFiles(root, {
    "app/memo/memo.ts": `import { crud, table, view } from "#waxx";
      table("memo", { id: { pkey: true }, body: {} }, { table: "note" });
      export default crud({ list: view("memo", { has: ["id"] }), record: view("memo", { has: ["body"] }), acl: ["admin", "admn"] });`,
  });
  const line = "console.log(JSON.stringify([await memo.list.get(x), await memo.record.byId(x, 1)]))\n";
  expect(await run("console", line)).toEqual(says(0, '[[{"id":1}],{"body":"first"}]'));
  const config = readFileSync(join(root, "opt/test/config.yaml"), "utf8");
  writeFiles(root, { "opt/test/config.yaml": `${config}\nsecurity:\n  totp: [editors]\n` });
  const { output } = await run("check");
  writeFiles(root, { "opt/test/config.yaml": config });
  expect(output.match(/(?<=names the group ")\w+/g)).toEqual(["admn", "editors"]);
});

test("a new field: check objects until its migration is made and run", async () => {
  const file = (await run("migration Add title")).output.trim();
  expect(file).toMatch(/^db\/app\/\d{12}-add-title.sql$/);
  writeFiles(root, {
    [file]: "alter table note add title text",
    "app/note/note.ts": NOTE.replace("body: {}", "body: {}, title: {}"),
  });
  const before = await run("check");
  expect(before).toEqual(says(1, "app/note/note.ts"));
  expect(before.output).toContain(`${file} has not run. Run waxx migrate.`);
  expect(await run("migrate")).toEqual(says(0, "Ran 1 migration."));
  expect(await run("check")).toEqual(says(0, "agree with the database"));
});

test("usr add takes the password from standard input, and refuses a name that is taken", async () => {
  const vars = { DATABASE_URL: await scratchDatabase("migrated") };
  const add = () =>
    waxx(ROOT, ["usr", "add", "ada@example.com", "--grp", "admin"], vars, "a long enough phrase\n").done;
  expect(await add()).toEqual(says(0, "Added ada@example.com to admin."));
  expect(await add()).toEqual(says(1, "already"));
});
