import { randomBytes } from "node:crypto";
import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, join } from "node:path";
import proxyAddr from "proxy-addr";
import * as v from "valibot";
import { LineCounter, parseDocument } from "yaml";
import { type Config, defaults, schema } from "../base/config.ts";
import { isObject } from "../base/json.ts";
import { messageOf, mistake } from "../base/problem.ts";
import { readText } from "../base/text.ts";
import { listed, suggest } from "../base/words.ts";

/** The environment variables that override settings. */
const OVERRIDES = {
  PORT: "server.port",
  HOST: "server.host",
  WAXX_WORKERS: "server.workers",
  WAXX_URL: "site.url",
  WAXX_SMTP_URL: "mail.url",
};

export function activeEnv(root: string): string {
  const link = join(root, "opt/active");
  try {
    return basename(readlinkSync(link));
  } catch {
    try {
      symlinkSync("dev", link);
    } catch {
      // A read-only checkout, or Windows without the right to make links.
    }
    return "dev";
  }
}

/** The names that can stand beside a setting. */
function siblings(path: string[]): string[] {
  if (path[0] === "databases") return ["url", "env", "pool", "pooler"];
  const { env: _env, root: _root, secrets: _secrets, ...all } = defaults();
  const optional = { site: ["url", "pdfFont"], mail: ["url", "from", "errors"] }[path[0]] ?? [];
  return path.length === 1 ? Object.keys(all) : [...Object.keys(all[path[0] as "site"]), ...optional];
}

function parse(path: string, file: string, vars: NodeJS.ProcessEnv): v.InferOutput<typeof schema> {
  const lineCounter = new LineCounter();
  const document = parseDocument(readText(path, file).replace(/\r\n?/g, "\n"), { lineCounter, prettyErrors: false });
  const at = (offset?: number): string => (offset === undefined ? file : `${file}:${lineCounter.linePos(offset).line}`);
  const [error] = document.errors;
  if (error)
    throw mistake(
      `${at(error.pos[0])} is not valid YAML: ${error.message}.\nCorrect that line. Indent with spaces, and quote text that holds a colon.`,
    );
  let given: Record<string, object | null>;
  try {
    given = document.toJS() ?? {};
  } catch (error) {
    throw mistake(`${file} is not valid YAML: ${messageOf(error)}.`);
  }
  if (typeof given !== "object" || Array.isArray(given))
    throw mistake(`${file} must hold settings, such as "site:" with "name: My site" indented under it.`);
  const overridden = Object.entries(OVERRIDES).filter(([name]) => vars[name]);
  for (const [name, setting] of overridden) {
    const [section, key] = setting.split(".");
    if (!isObject(given[section] ?? {})) continue;
    given[section] = { ...given[section], [key]: vars[name] };
  }
  const result = v.safeParse(schema, given);
  if (result.success) return result.output;
  const faults = result.issues.map((issue) => {
    const path = issue.path?.map((step) => String(step.key)) ?? [];
    const variable = overridden.find(([, setting]) => setting === path.join("."))?.[0];
    const where = at((document.getIn(path, true) as { range?: number[] } | undefined)?.range?.[0]);
    if (issue.expected === "never")
      return `${where}: ${path.join(".")} is not a setting.${suggest(path.at(-1) ?? "", siblings(path))}`;
    const value = issue.path?.at(-1)?.value;
    return `${variable ?? `${where}: ${path.join(".")}`} ${issue.message}, but it is ${value === null ? "empty" : JSON.stringify(value)}.`;
  });
  throw mistake([...new Set(faults)].join("\n"));
}

function secretsFor(root: string, env: string, vars: NodeJS.ProcessEnv): string[] {
  const older = vars.WAXX_OLD_SECRETS?.split(/\s+/).filter(Boolean) ?? [];
  const make = `Make one with: node -p "crypto.randomBytes(32).toString('hex')"`;
  if (vars.WAXX_SECRET && vars.WAXX_SECRET.length < 32)
    throw mistake(`WAXX_SECRET must have at least 32 characters. ${make}`);
  if (vars.WAXX_SECRET) return [vars.WAXX_SECRET, ...older];
  if (env !== "dev" && env !== "test")
    throw mistake(`The ${env} environment needs WAXX_SECRET, and it is not set. ${make}`);
  const file = join(root, "var", env, "secret");
  if (!existsSync(file)) {
    // Linking is all or nothing, so two commands that start together end with one secret.
    const draft = `${file}.${process.pid}`;
    mkdirSync(join(file, ".."), { recursive: true });
    writeFileSync(draft, randomBytes(32).toString("hex"), { mode: 0o600 });
    try {
      linkSync(draft, file);
    } catch {}
    rmSync(draft);
  }
  return [readFileSync(file, "utf8").trim(), ...older];
}

/** Reads and checks `opt/ENV/config.yaml`, with the environment's overrides. */
export function loadConfig(root: string, vars = process.env): Config {
  const env = vars.WAXX_ENV || activeEnv(root);
  const file = `opt/${env}/config.yaml`;
  if (!existsSync(join(root, file))) {
    const known = readdirSync(join(root, "opt")).filter(
      (name) => name !== "active" && existsSync(join(root, "opt", name, "config.yaml")),
    );
    throw mistake(`${file} does not exist. Set WAXX_ENV to ${listed(known, "or")}.`);
  }
  const settings = parse(join(root, file), file, vars);
  try {
    proxyAddr.compile(settings.server.proxies);
  } catch (error) {
    throw mistake(
      `${file}: server.proxies must list addresses, ranges such as 10.0.0.0/8, or loopback (${messageOf(error)}).`,
    );
  }
  const { app = { pool: 10, pooler: false }, ...others } = settings.databases;
  const databases: Config["databases"] = { app: { url: "embedded", env: "DATABASE_URL", ...app }, ...others };
  if (vars.DATABASE_URL) databases.app.env = "DATABASE_URL";
  for (const [name, database] of Object.entries(databases)) {
    database.url = (database.env && vars[database.env]) || database.url;
    if (!database.url)
      throw mistake(
        `${file}: databases.${name} has no address. ${database.env ? `Set ${database.env}` : "Give it a url"}.`,
      );
  }
  return { ...settings, databases, env, root, secrets: secretsFor(root, env, vars) };
}
