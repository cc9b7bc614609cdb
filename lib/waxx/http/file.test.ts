import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { createApp } from "#waxx";
import { scratchFolder } from "../test/scratch.ts";
import { visit } from "../test/standalone.ts";

const root = scratchFolder({
  "files/digits.txt": "0123456789",
  "files/sub/100% é.pdf": "pdf",
  "files/.env": "secret",
  "files-more/secret.txt": "secret",
});
symlinkSync("digits.txt", join(root, "files/inside.txt"));
symlinkSync("../files-more/secret.txt", join(root, "files/outside.txt"));
symlinkSync("../files-more", join(root, "files/door"));
afterAll(() => rmSync(root, { recursive: true }));

function serving() {
  const app = createApp({ root });
  app.get("/file", (x) => x.res.sendFile(x.text("path"), { root: "files" }));
  app.get("/download", (x) => x.res.download(join(root, "files", x.text("path")), x.text("as") || undefined));
  return visit(app);
}

test.each([
  ["digits.txt", 200],
  ["./digits.txt", 200],
  ["/digits.txt", 200],
  ["sub/100% é.pdf", 200],
  ["inside.txt", 200],
  ["outside.txt", 404],
  ["door/secret.txt", 404],
  ["../files-more/secret.txt", 403],
  ["sub\\..\\digits.txt", 403],
  [".env", 404],
  ["sub", 404],
  ["", 404],
  ["digits.txt/more", 404],
  ["digits.txt\0", 400],
  ["n".repeat(300), 404],
])("sendFile(%j) under a root is %i", async (path, status) => {
  const answer = await (await serving()).get(`/file?path=${encodeURIComponent(path)}`);
  expect(answer).toMatchObject({ status, text: expect.not.stringContaining("secret") });
});

test("ranges and conditions", async () => {
  const web = await serving();
  const { headers } = await web.get("/file?path=digits.txt");
  expect(headers.get("content-type")).toBe("text/plain; charset=utf-8");
  const rows: [Record<string, string>, number, string | null, string?][] = [
    [{ range: "bytes=2-4" }, 206, "bytes 2-4/10", "234"],
    [{ range: "bytes=-2" }, 206, "bytes 8-9/10", "89"],
    [{ range: "bytes=10-" }, 416, "bytes */10"],
    [{ range: "nonsense" }, 200, null, "0123456789"],
    [{ range: "bytes=2-4", "if-range": '"old"' }, 200, null, "0123456789"],
    [{ "if-none-match": headers.get("etag") ?? "" }, 304, null, ""],
    [{ "if-modified-since": headers.get("last-modified") ?? "" }, 304, null, ""],
    [{ "if-match": '"old"' }, 412, null],
  ];
  for (const [sent, status, range, text = expect.any(String)] of rows) {
    // Left alone, fetch adds "no-cache" to a conditional request.
    const answer = await web.get("/file?path=digits.txt", { ...sent, "cache-control": "max-age=0" });
    expect([answer.status, answer.headers.get("content-range"), answer.text]).toEqual([status, range, text]);
  }
});

test.each([
  ["path=digits.txt", 200, 'attachment; filename="digits.txt"'],
  ["path=digits.txt&as=report.pdf", 200, 'attachment; filename="report.pdf"'],
  ["path=missing.txt", 404, null],
])("download with %s", async (query, status, disposition) => {
  const answer = await (await serving()).get(`/download?${query}`);
  expect([answer.status, answer.headers.get("content-disposition")]).toEqual([status, disposition]);
});
