import { crud, type LogEntry, runs, sql, table, type X } from "#waxx";
import { list } from "./list.ts";

export const appLog = table(
  "app_log",
  {
    id: { pkey: true, renderer: "id" },
    at: { renderer: "datetime", label: "When" },
    category: {},
    name: { label: "Event" },
    value: {},
    related_id: { label: "About" },
    usr_name: { label: "User" },
    ip: { label: "Address" },
  },
  { label: "Log entry", plural: "Log entries", title: ["category", "name"] },
);

declare module "#waxx" {
  interface Tables {
    app_log: typeof appLog;
  }
}

const brief = (value: unknown, most: number): string | null =>
  value === undefined || value === null
    ? null
    : (typeof value === "object" ? JSON.stringify(value) : String(value))
        .slice(0, most)
        .replaceAll("\0", "")
        .toWellFormed();

/** Where `x.log` goes. Change this to send it somewhere else. */
export async function writeLog(x: X, { category, name, value, id }: LogEntry): Promise<void> {
  await x.db.app.exec(sql`insert into app_log (category, name, value, related_id, usr_name, ip)
    values (${brief(category, 100)}, ${brief(name, 200)}, ${brief(value, 4000)}, ${brief(id, 200)}, ${x.usr.name}, ${brief(x.req.ip, 50)})`);
}

export default runs(crud({ list, acl: ["admin", "dev"], nav: "System/Log" }));
