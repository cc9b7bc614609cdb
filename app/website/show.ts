import { html, sanitize, sql, type X } from "#waxx";

/** Shows the page at this address, if there is one. */
export async function showPage(x: X, uri = decodeURI(x.req.path)): Promise<void> {
  const [found] =
    x.meth === "get"
      ? await x.db.app.exec<{ title: string; content: string | null }>(
          sql`select title, content from website_page where uri = ${uri}`,
        )
      : [];
  if (found)
    x.out(
      html`<!doctype html><html lang="en"><meta charset="utf-8"><title>${found.title}</title><main><h1>${found.title}</h1>${sanitize(found.content ?? "")}</main></html>`,
    );
}
