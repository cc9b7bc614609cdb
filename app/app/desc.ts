import { type Html, heading, html, type OpenApi, openApi, page, siteUrl, type X } from "#waxx";
import { plainTable } from "../form.ts";

type Operation = OpenApi["paths"][string][string];
type Property = { type?: string | string[]; format?: string; enum?: unknown[]; description?: string };
type Shape = { properties: Record<string, Property>; required: string[] };

const SAMPLES: Record<string, unknown> = {
  email: "name@example.com",
  date: "2030-01-31",
  "date-time": "2030-01-31T09:00:00Z",
  decimal: "9.50",
  int64: "1",
  integer: 1,
  number: 1,
  boolean: true,
  array: [],
};

const typeOf = ({ type }: Property): string => [type ?? "any"].flat()[0];

/** The fields that an operation is sent, or else those that it answers with. */
function fieldsOf(api: OpenApi, { requestBody, responses }: Operation): Shape | undefined {
  const [, name] = /schemas\/(\w+)/.exec(JSON.stringify(requestBody ?? responses[200] ?? "")) ?? [];
  return api.components.schemas[name] as Shape | undefined;
}

function curl(x: X, path: string, meth: string, operation: Operation, fields?: Shape): string {
  const names = fields?.required.length ? fields.required : Object.keys(fields?.properties ?? {}).slice(0, 1);
  const sample = (property: Property): unknown =>
    property.enum?.[0] ?? SAMPLES[property.format ?? ""] ?? SAMPLES[typeOf(property)] ?? "text";
  const body = JSON.stringify(Object.fromEntries(names.map((name) => [name, sample(fields?.properties[name] ?? {})])));
  const inPath = (_: string, name: string): string =>
    String((operation.parameters?.find((one) => one.name === name)?.schema.enum as string[] | undefined)?.[0] ?? 1);
  const sent = operation.requestBody?.content["multipart/form-data"]
    ? "-F file=@rows.csv -F dry_run=true"
    : `-H 'Content-Type: application/json' -d '${body.replaceAll("'", "'\\''")}'`;
  const parts = [
    `curl${meth === "get" ? "" : ` -X ${meth.toUpperCase()}`} '${siteUrl(x)}${path.replace(/{([^}]*)}/g, inPath)}'`,
    operation.security ? [] : '-H "Authorization: Bearer $TOKEN"',
    operation.requestBody ? sent : [],
  ];
  return parts.flat().join(" \\\n  ");
}

function entry(x: X, api: OpenApi, path: string, meth: string, operation: Operation): Html {
  const fields = fieldsOf(api, operation);
  const query = operation.parameters?.filter((parameter) => parameter.in === "query").map(({ name }) => name) ?? [];
  const rows = Object.entries(fields?.properties ?? {}).map(([name, property]) => [
    html`<code>${name}</code>`,
    [
      [property.type ?? "any"].flat().join(" or "),
      property.format ?? [],
      operation.requestBody && fields?.required.includes(name) ? "required" : [],
    ]
      .flat()
      .join(", "),
    property.enum?.filter((value) => value !== null).join(", ") ?? property.description,
  ]);
  return html`<details class="endpoint"><summary><span class="badge">${meth.toUpperCase()}</span> <code>${path}</code> <span class="help">${operation.summary}</span></summary>
<div class="stack"><pre class="secret">${curl(x, path, meth, operation, fields)}</pre>${query.length > 0 && html`<p class="help">The query can have ${query.join(", ")}.</p>`}
${rows.length > 0 && plainTable("Fields", ["Field", "Type", "Notes"], rows)}</div></details>`;
}

export async function showDesc(x: X): Promise<void> {
  const api = await openApi(x);
  const operations = Object.entries(api.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([meth, operation]) => ({ path, meth, operation })),
  );
  const sections = [...Map.groupBy(operations, ({ operation }) => operation.tags[0])].map(
    ([app, group]) =>
      html`<section class="card"><h2>${app}</h2>${group.map(({ path, meth, operation }) => entry(x, api, path, meth, operation))}</section>`,
  );
  const content = html`<div class="narrow">${heading("API", html`<a class="button" href="/app/openapi.json">OpenAPI</a>`)}
<div class="stack"><p>These are the requests that your account may make. For <code>$TOKEN</code>, <a href="/usr/token">make an API token</a>.</p>${sections}</div></div>`;
  await page(x, { title: "API", content });
}
