// Generated input for the parsers that are written here. DRILL_SEED and DRILL_RUNS make a wider search.
import { once } from "node:events";
import { get } from "node:http";
import * as fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import type { Answer, Client } from "../lib/waxx/test/client.ts";
import { drillSite, expectStatus } from "./site.ts";

const site = drillSite();
let url: string;
let admin: Client;

beforeAll(async () => {
  ({ url } = await site.start());
  admin = await site.admin(url);
  for (const name of ["one", "two", "three"])
    await expectStatus(admin.post("/memo/record.json", { name, lines: [{ count: 1 }] }), 201);
});

const words = (list: string) => fc.constantFrom(...list.split(" "));
const joined = (part: fc.Arbitrary<string>, maxLength: number, between = "") =>
  fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(between));

// Random characters seldom get past a parser's first check, so most input is made of pieces that mean something to one.
const piece = fc.oneof(
  words("0 1 2 -1 00 12 31 999 1,234 1.234,5 1e9 1e999 1e-999 1e99999999 2147483648 9223372036854775808 NaN Infinity"),
  words("2024-02-29 2023-02-29 0000-01-01 9999-12-31 03/04/2025 23.4.2025 Mar T 24:00 23:59:60 12:30 pm Z +25:00 BC"),
  words(`. .. , ; : - + _ ~ / \\ % %00 %ff %2F %25 ? # & = ' " ( ) [ ] { } $ − ٣ é İ 😀 .json \\u0000 \\ud800`),
  words("null true __proto__ constructor toString length"),
  fc.constantFrom("", " ", "\n", "\t", "\0", "\u00a0", "\ufeff", "9".repeat(400)),
  fc.string({ unit: "binary", maxLength: 3 }),
);
const value = fc.oneof(piece, joined(piece, 5));
const anything = fc.oneof(value, fc.array(value, { maxLength: 3 }), fc.jsonValue({ maxDepth: 3 }));
const field = words("id name body count big amount ratio day clock at tags scores data done");
const escaped = fc.oneof(
  value.map(encodeURIComponent),
  piece.map(encodeURIComponent),
  words("% %f %ff %c0%80 %ed%a0%80 %00 . .. ~ + ; \\"),
);
const format = fc.constantFrom("", ".json");
const pairs = (name: fc.Arbitrary<string>) =>
  joined(
    fc.tuple(name, escaped).map((pair) => pair.join("=")),
    3,
    "&",
  );

function drill<T>(name: string, input: fc.Arbitrary<T>, send: (input: T) => Promise<{ status: number }>): void {
  test(name, async () => {
    const statuses = new Set<number>();
    const property = fc.asyncProperty(input, async (given) => {
      const { status } = await send(given);
      statuses.add(Math.floor(status / 100));
      expect(status).toBeLessThan(500);
    });
    const { DRILL_SEED = 1, DRILL_RUNS = 300 } = process.env;
    await fc.assert(property, { seed: Number(DRILL_SEED), numRuns: Number(DRILL_RUNS), plugins: [fc.timeout(20_000)] });
    // Input that was all refused would have tried only the first check.
    expect(statuses).toContain(2);
  });
}

const send = (path: string, body: RequestInit["body"], type?: string): Promise<Answer> =>
  admin.fetch(path, { method: "POST", body, headers: { origin: url, ...(type && { "content-type": type }) } });

/** `fetch` would tidy the path first. */
async function getRaw(path: string): Promise<{ status: number }> {
  const cookie = [...admin.cookies].map((pair) => pair.join("=")).join("; ");
  const [answer] = await once(get(url, { path, headers: { cookie } }), "response");
  await once(answer.resume(), "end");
  return { status: answer.statusCode };
}

const act = words(
  "/ /memo/ /memo/record/ /memo/history/ /drill/record/ /file/get/ /file/image/ /website_page/preview/",
);
drill("paths", fc.tuple(act, joined(fc.oneof(escaped, words("1 2")), 3, "/"), format), (parts) =>
  getRaw(parts.join("")),
);

drill("a key leads back to its record", fc.record({ shelf: value, code: value }), async (key) => {
  const made = await admin.post("/drill/record.json", key);
  if (made.status !== 201) return made;
  expect((await admin.get(made.headers.get("location") ?? "")).json).toEqual(made.json);
  return made;
});

const filter = fc.tuple(field, fc.constantFrom("", ".from", ".to", ".is", ".empty")).map((parts) => parts.join(""));
const screen = words("/memo/list /memo/list.json /memo/list.csv /memo/record /memo/record/1 /search /app/search");
const param = fc.oneof(filter, filter, words("q order limit _after _copy _cell _confirm _download"), escaped);
drill("queries and filters", fc.tuple(screen, pairs(param)), (parts) => getRaw(parts.join("?")));

const cursor = fc
  .tuple(fc.oneof(fc.nat(5), fc.maxSafeInteger()), fc.array(fc.option(value), { maxLength: 3 }))
  .map((parts) => Buffer.from(JSON.stringify(parts.flat())).toString("base64url"));
drill("cursors", fc.tuple(format, field, words("_after _before"), cursor), ([ext, order, side, text]) =>
  admin.get(`/memo/list${ext}?order=${order}&${side}=${text}`),
);

drill("values in JSON", fc.tuple(fc.oneof(field, field, words("lines")), anything), ([name, given]) =>
  admin.post("/memo/record.json", { name: "json", [name]: given }),
);

drill("values as typed", fc.tuple(field, value), async ([name, typed]) => {
  const answer = await admin.form("/memo/record", { name: "typed", [name]: typed });
  return answer.status === 303 ? admin.get(answer.headers.get("location") ?? "") : answer;
});

const inner = words("_key _was _delete count id memo_id _keep.count _ref.memo");
const input = fc.oneof(
  field,
  words("_key _was _method _keep.name _had.lines lines"),
  fc.tuple(words("0 1 999999999 x"), inner).map((parts) => `lines.${parts.join(".")}`),
  escaped,
);
drill("form drafts", fc.tuple(words("/memo/record /memo/record/1"), pairs(input)), async ([path, body]) => {
  const answer = await send(path, `name=draft&${body}`, "application/x-www-form-urlencoded");
  return answer.status === 303 ? admin.get(answer.headers.get("location") ?? "") : answer;
});

const sheet = fc.record({
  column: field,
  cells: fc.array(
    fc.oneof(
      value,
      value.map((cell) => `"${cell.replaceAll('"', '""')}"`),
    ),
    { maxLength: 3 },
  ),
  separator: fc.constantFrom(",", ";", "\t", "|"),
  top: fc.oneof(fc.constantFrom("", "\ufeff", "sep=;\n"), value),
  encoding: fc.constantFrom<BufferEncoding>("utf8", "utf8", "latin1", "utf16le"),
  option: fc.option(fc.tuple(words("encoding separator header decimal dates sheet map.1"), value), { freq: 2 }),
  ext: format,
});
drill("imports", sheet, ({ column, cells, separator, top, encoding, option, ext }) => {
  const rows = [`name${separator}${column}`, ...cells.map((cell) => `imported${separator}${cell}`)];
  const form = new FormData();
  if (option) form.append(...option);
  form.append("file", new Blob([Buffer.from(top + rows.join("\n"), encoding)]), "file.csv");
  return send(`/memo/import${ext}`, form);
});

drill("page addresses", fc.record({ title: value, uri: joined(value, 3, "/") }), async (page) => {
  const made = await admin.post("/website_page/record.json", page);
  if (made.status !== 201) return made;
  const { id, uri } = made.json as { id: number; uri: string };
  const published = await admin.post(`/website_page/publish/${id}.json`, {});
  if (published.status !== 200) return published;
  return expectStatus(admin.get(encodeURI(uri).replace(/%25(?=[0-9a-f]{2})/gi, "%")), 200);
});
