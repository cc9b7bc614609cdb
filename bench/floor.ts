// The least that could do the work: node:http, a pool, named statements, no session and a bare table.
import { createServer } from "node:http";
import pg from "pg";
import { LIST, type Person, pattern, RECORD, SEARCH } from "./queries.ts";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });

const safe = (text: string): string => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
const rowOf = (one: Person): string =>
  `<tr><td><a href="/person/record/${one.id}">${one.id}</a></td><td>${safe(one.first_name)}</td><td>${safe(one.last_name)}</td><td>${safe(one.company_name)}</td><td>${safe(one.email)}</td></tr>`;

createServer(async ({ url = "" }, res) => {
  if (url.startsWith("/person/record/")) {
    const { rows } = await pool.query({ name: "record", text: RECORD, values: [Number.parseInt(url.slice(15), 10)] });
    return res.setHeader("Content-Type", "application/json").end(JSON.stringify(rows[0]));
  }
  const q = new URLSearchParams(url.split("?")[1]).get("q");
  const { rows } = await pool.query(
    q ? { name: "search", text: SEARCH, values: [pattern(q)] } : { name: "list", text: LIST },
  );
  res
    .setHeader("Content-Type", "text/html; charset=utf-8")
    .end(`<!doctype html><table>${rows.map(rowOf).join("")}</table>`);
}).listen(Number(process.env.PORT), "127.0.0.1");
