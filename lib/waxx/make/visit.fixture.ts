// Run in a scratch site. It uses each app that is named, and prints what went wrong.
import { readFileSync } from "node:fs";
import { testSite } from "#waxx/test";
import { inputsIn } from "../view/form.fixture.ts";

const [dump, ...names] = process.argv.slice(2);
const site = await testSite({ sql: readFileSync(dump, "utf8") });
const admin = await site.as("admin");
const faults: unknown[] = [];

async function visit(path: string) {
  const answer = await admin.get(path);
  if (answer.status !== 200 || /hush|undefined|\[object/.test(answer.text))
    faults.push([path, answer.status, answer.text]);
  return answer;
}

for (const app of names.map(encodeURIComponent)) {
  await visit(`/${app}/list.json?q=a`);
  const list = await visit(`/${app}/list`);
  for (const [, order] of list.text.matchAll(/href="([^"]*\?order=[^"]*)"/g)) await visit(order);
  for (const [, path] of list.text.matchAll(/class="open" href="([^"]*)"/g)) {
    await visit(`/${app}/record`);
    const { status } = await admin.form(path, inputsIn(await visit(path)));
    if (status !== 303) faults.push([path, status]);
  }
}
faults.push(...(await site.x.db.app.exec("select subject, after from app_history")));
await site.close();
console.log(JSON.stringify(faults));
