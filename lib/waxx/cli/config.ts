import { stringify } from "yaml";
import { hideUrl } from "../db/connect.ts";
import { loadConfig } from "../site/settings.ts";
import { type Command, ROOT } from "./command.ts";

function hide(key: unknown, value: unknown): unknown {
  if (/secret|pass|token|key|credential|auth/i.test(String(key))) return "(hidden)";
  return typeof value === "string" ? hideUrl(value) : value;
}

export default {
  help: `waxx config

Prints the settings in force, with defaults and overrides applied and secrets hidden. Sizes are in bytes and
lengths of time in milliseconds.`,
  run() {
    const { env, root: _root, ...settings } = loadConfig(ROOT);
    console.log(stringify({ env, ...settings }, hide, { lineWidth: 0 }).trimEnd());
  },
} satisfies Command;
