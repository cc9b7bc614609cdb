import { type Html, heading, html, page, sql, type X } from "#waxx";

const SPANS = {
  hour: { label: "Last 48 hours", steps: 48, format: "MM-DD HH24:00" },
  day: { label: "Last 30 days", steps: 30, format: "YYYY-MM-DD" },
};

type Point = { at: string } & Record<"events" | "errors", number>;

function bars(title: string, points: Point[], series: "events" | "errors", unit: string): Html {
  const [top, total] = [
    Math.max(1, ...points.map((point) => point[series])),
    points.reduce((sum, point) => sum + point[series], 0),
  ];
  const rects = points.map(({ at, [series]: count }, i) => {
    const height = count ? Math.max(2, (count / top) * 100) : 0.6;
    return html`<rect x="${i * 10 + 1}" y="${100 - height}" width="8" height="${height}"${!count && html` class="none"`}><title>${at}: ${count}</title></rect>`;
  });
  const summary = `${total.toLocaleString("en")} in all${total ? `, and at most ${top.toLocaleString("en")} in one ${unit}` : ""}`;
  return html`<section class="card"><header class="heading"><h2>${title}</h2><span class="help">${summary}</span></header>
<svg class="chart ${series}" viewBox="0 0 ${points.length * 10} 100" preserveAspectRatio="none" role="img" aria-label="${title}: ${summary}">${rects}</svg>
<p class="heading help"><span>${points[0].at}</span><span>${points.at(-1)?.at}</span></p></section>`;
}

export async function showChart(x: X): Promise<void> {
  const unit = x.text("by") === "hour" ? "hour" : "day";
  const [{ steps, format }, step] = [SPANS[unit], sql`${`1 ${unit}`}::interval`];
  const points = await x.db.app.exec<Point>(sql`select to_char(start, ${format}) as at,
      (select count(*) from app_log where at >= start and at < start + ${step})::int as events,
      (select coalesce(sum(count), 0) from app_error_hour where at >= start and at < start + ${step})::float8 as errors
    from generate_series(date_trunc(${unit}, now()) - ${steps - 1} * ${step}, now(), ${step}) as start order by start`);
  if (x.ext === "json") return x.res.json(points);
  const tabs = Object.entries(SPANS).map(
    ([by, { label }]) =>
      html`<a href="/app_log/chart?by=${by}"${by === unit && html` aria-current="page"`}>${label}</a>`,
  );
  const content = html`<div class="narrow">${heading("Activity")}<nav class="tabs" aria-label="Span">${tabs}</nav>
<div class="stack">${bars("Log entries", points, "events", unit)}${bars("Errors", points, "errors", unit)}</div></div>`;
  await page(x, { title: "Activity", content, crumbs: [{ label: "Log entries", url: "/app_log/list" }] });
}
