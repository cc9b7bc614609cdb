// The same work as it is usually written: Fastify, a pool, eta, one session query, plain queries and a bare table.
import { createHash } from "node:crypto";
import { parseCookie } from "cookie";
import { Eta } from "eta";
import Fastify from "fastify";
import pg from "pg";
import { LIST, pattern, RECORD, SEARCH } from "./queries.ts";

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });
const eta = new Eta();
const table =
  eta.compile(`<!doctype html><table><% for (const one of it.rows) { %><tr><td><a href="/person/record/<%= one.id %>"><%= one.id %></a></td>
<td><%= one.first_name %></td><td><%= one.last_name %></td><td><%= one.company_name %></td><td><%= one.email %></td></tr><% } %></table>`);

// A table of its own, so that its session costs one look-up by key and no joins.
const SESSION = "select usr_id, is_admin from peer_session where token_hash = $1 and expires > now()";

const app = Fastify();

app.addHook("onRequest", async (request, reply) => {
  const token = parseCookie(request.headers.cookie ?? "").waxx_session ?? "";
  const { rows } = await pool.query(SESSION, [createHash("sha256").update(token).digest("hex")]);
  if (!rows[0]?.is_admin) return reply.code(403).send();
});

app.get<{ Params: { id: string } }>(
  "/person/record/:id.json",
  async ({ params }) => (await pool.query(RECORD, [params.id])).rows[0],
);

app.get<{ Querystring: { q?: string } }>("/person/list", async ({ query: { q } }, reply) => {
  const { rows } = await (q ? pool.query(SEARCH, [pattern(q)]) : pool.query(LIST));
  return reply.type("text/html; charset=utf-8").send(eta.render(table, { rows }));
});

await app.listen({ port: Number(process.env.PORT), host: "127.0.0.1" });
