import { flash, html, type Problem, type X } from "#waxx";
import { formPage, input, orAgain } from "../form.ts";
import { record } from "./record.ts";

const ticked = (x: X): unknown[] => [x.req.post.groups ?? []].flat();

export async function showInvite(x: X, problem?: Problem): Promise<void> {
  const groups = await x.db.app.exec<{ id: number; name: string }>("select id, name from grp order by name");
  const boxes = groups.map(
    ({ id, name }) =>
      html`<label class="choice"><input type="checkbox" name="groups" value="${id}"${ticked(x).includes(String(id)) && html` checked`}> ${name}</label>`,
  );
  const body = html`<p>They get a link by mail, and choose their own password.</p>${input(x, "usr_name", "Email", problem, { type: "email", autocomplete: "off" })}
<div class="field"><span class="label" id="groups">Groups</span><div class="choices" role="group" aria-labelledby="groups">${boxes}</div></div>
<footer class="actions"><button class="primary">Send the invitation</button><a href="/usr/list">Cancel</a></footer>`;
  await formPage(x, "Invite someone", body, problem);
}

export const invite = (x: X): Promise<void> =>
  orAgain(x, showInvite, async () => {
    const usr = await x.db.app.transaction(async () => {
      const made = await record.post(x, { usr_name: x.text("usr_name"), groups: ticked(x) });
      await x.job("usr.link", { id: made.id, invited: true });
      return made;
    });
    if (x.ext === "json") return x.res.json(201, usr);
    flash(x, `An invitation is on its way to ${usr.usr_name}.`);
    x.res.redirect(303, "/usr/list");
  });
