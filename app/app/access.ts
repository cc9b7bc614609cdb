import { accessMap, heading, html, Problem, page, type X } from "#waxx";
import { plainTable } from "../form.ts";

export async function showAccess(x: X): Promise<void> {
  const group = x.text("grp");
  const known = await x.db.app.exec<{ name: string }>("select name from grp order by name");
  const tabs = new Map([
    ["", "Everything"],
    ["public", "Guests"],
    ["user", "Any user"],
    ...known.map(({ name }) => [name, name] as const),
  ]);
  if (!tabs.has(group)) throw new Problem(400, `There is no group named "${group}".`);
  const map = accessMap(x, group);
  if (x.ext === "json") return x.res.json(map);

  const rows = [
    ...Map.groupBy(map, ({ path, who, desc, publicWrite }) => `${path} ${who} ${desc} ${publicWrite}`).values(),
  ].map((same) => {
    const [{ path, who, desc, publicWrite }] = same;
    const open = publicWrite ? html`<span class="badge bad">public write</span>` : who;
    return [html`<code>${path}</code>`, html`<small>${same.map(({ method }) => method).join(" ")}</small>`, open, desc];
  });
  const links = [...tabs].map(
    ([name, label]) =>
      html`<a href="/app/access?grp=${encodeURIComponent(name)}"${name === group && html` aria-current="page"`}>${label}</a>`,
  );
  const content = html`${heading("Access map")}<nav class="tabs" aria-label="Who">${links}</nav>
${plainTable("Acts and routes", ["Address", "Methods", "Who may call it", "What it does"], rows)}
<footer class="pager">${map.filter((entry) => entry.publicWrite).length} of these are writes that are open to the public.</footer>`;
  await page(x, { title: "Access map", content });
}
