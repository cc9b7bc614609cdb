import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { type Html, html, type X } from "#waxx";

const AROUND = 4;

function excerpt(x: X, place: string, line: number): Html | undefined {
  try {
    const file = place.startsWith("file:") ? fileURLToPath(place) : place;
    const lines = readFileSync(file, "utf8")
      .split("\n")
      .map((text, i) => `${String(i + 1).padStart(4)}  ${text}\n`);
    const [above, below] = [lines.slice(Math.max(0, line - 1 - AROUND), line - 1), lines.slice(line, line + AROUND)];
    return html`<section class="card"><h2>${relative(x.config.root, file)}:${line}</h2><pre>${above}<mark>${lines[line - 1]}</mark>${below}</pre></section>`;
  } catch {
    return undefined;
  }
}

/** For dev: the lines of the site's own code that the error passed through, then the stack and any SQL. */
export function detailOf(x: X, stack: string): Html {
  const frames = [...stack.matchAll(/^\s+at (?:.*?\(|async )?((?:file:|\/).*?):(\d+):\d+\)?$/gm)].filter(
    ([, file]) => !file.includes("node_modules"),
  );
  const own = frames.filter(([, file]) => !file.includes("/lib/waxx/"));
  return html`${(own.length ? own : frames).slice(0, 3).map(([, file, line]) => excerpt(x, file, Number(line)))}<section class="card"><pre>${stack}</pre></section>`;
}
