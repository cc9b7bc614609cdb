// The acts and bulk actions that publish.
import { type Action, flash, html, type Problem, type X } from "#waxx";
import { formPage, input, orAgain } from "../../form.ts";
import { draftOf, publish, unpublish } from "./publish.ts";
import { record } from "./record.ts";

async function answer(x: X, id: string, message: string): Promise<void> {
  if (x.ext === "json") return x.res.json(await record.byId(x, id));
  flash(x, message);
  x.res.redirect(303, `/website_page/record/${id}`);
}

export async function showSchedule(x: X, id: string, problem?: Problem): Promise<void> {
  const draft = await draftOf(x, id);
  const body = html`<p><b>${draft.title}</b> goes live as it is saved now. Changes that you save later stay in the draft.</p>
${input(x, "at", `When (${x.config.site.timeZone})`, problem, { type: "datetime-local" })}
<footer class="actions"><button class="primary">Schedule</button><a href="/website_page/record/${draft.id}">Cancel</a></footer>`;
  await formPage(x, "Publish later", body, problem);
}

export const publishAct = (x: X, id: string): Promise<void> =>
  orAgain(
    x,
    (x, problem) => showSchedule(x, id, problem),
    async () => answer(x, id, await publish(x, id, (x.param("at") ?? null) === null ? undefined : x.text("at").trim())),
  );

export const unpublishAct = async (x: X, id: string): Promise<void> =>
  answer(x, id, await unpublish(x, id, { onlySchedule: x.text("only") === "schedule" }));

const forEach = (work: (x: X, id: string) => Promise<unknown>) => async (x: X, keys: string[][]) => {
  for (const [id] of keys) await work(x, id);
};

export const actions: Record<string, Action> = {
  publish: { label: "Publish", run: forEach(publish) },
  unpublish: { label: "Take down", run: forEach(unpublish) },
};
