import { spawnSync } from "node:child_process";
import { join } from "node:path";
import * as v from "valibot";
import { parse } from "yaml";
import { messageOf, mistake } from "../base/problem.ts";
import { readText } from "../base/text.ts";
import { suggest } from "../base/words.ts";
import { type Command, ROOT } from "./command.ts";

const FILE = "opt/deploy.yaml";

const plan = v.strictObject({
  hosts: v.array(v.pipe(v.string(), v.regex(/^[^-\s]\S*$/))),
  command: v.pipe(v.string(), v.nonEmpty()),
  ssh: v.optional(v.array(v.pipe(v.union([v.string(), v.number()]), v.transform(String))), []),
});

function planFor(env: string): v.InferOutput<typeof plan> {
  let all: Record<string, unknown>;
  try {
    all = { ...parse(readText(join(ROOT, FILE), FILE)) };
  } catch (error) {
    throw mistake(`${FILE} cannot be read: ${messageOf(error)}`);
  }
  if (!Object.hasOwn(all, env)) throw mistake(`${FILE} has no "${env}".${suggest(env, Object.keys(all))}`);
  const { success, output, issues } = v.safeParse(plan, all[env]);
  if (!success)
    throw mistake(
      `${FILE}: ${env}.${v.getDotPath(issues[0]) ?? ""} is wrong. Give hosts (a list of user@host), a command, and if need be ssh (a list of options).`,
    );
  if (!output.hosts.length) throw mistake(`${FILE} names no hosts for ${env}. Add them under ${env}.hosts.`);
  return output;
}

export default {
  help: `waxx deploy ENV

Runs the command that ${FILE} names for ENV on each of its hosts over ssh, one after another, and stops at the
first that fails.`,
  args: [1, 1],
  run([env]) {
    const { hosts, command, ssh } = planFor(env);
    for (const [i, host] of hosts.entries()) {
      console.log(`== ${host}`);
      const { status, error } = spawnSync("ssh", [...ssh, "--", host, command], {
        cwd: ROOT,
        stdio: ["ignore", "inherit", "inherit"],
      });
      if (status === 0) continue;
      const rest = hosts.slice(i + 1);
      throw mistake(
        `The deploy failed on ${host} (${error?.message ?? `status ${status}`}).${rest.length ? ` These were not touched: ${rest.join(", ")}.` : ""}`,
      );
    }
    console.log(`Deployed to ${hosts.join(", ")}.`);
  },
} satisfies Command;
