import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import type { Client } from "../lib/waxx/test/client.ts";
import type { DrillSite } from "./site.ts";

const WRITERS = 8;
const MOST_WRITES = 50_000;

/** Adds records without a pause, half on kept connections and half on new ones, and never sends one twice. */
export function writeLoad(site: DrillSite, admin: Client) {
  const acknowledged: string[] = [];
  const failures = new Set<number | "cut" | "hung">();
  let left = MOST_WRITES;

  async function write(connection: string): Promise<void> {
    while (left-- > 0) {
      const name = randomUUID();
      const outcome = await admin
        .fetch("/memo/record.json", {
          method: "POST",
          body: JSON.stringify({ name }),
          headers: { "content-type": "application/json", connection },
          signal: AbortSignal.timeout(30_000),
        })
        .then(
          ({ status }) => status,
          (error) => (error.name === "TimeoutError" ? "hung" : "cut"),
        );
      if (outcome === 201) acknowledged.push(name);
      else await sleep(50, failures.add(outcome));
    }
  }

  const writers = Array.from({ length: WRITERS }, (_, i) => write(i % 2 ? "close" : "keep-alive"));
  async function stop(): Promise<void> {
    left = 0;
    await Promise.all(writers);
  }
  onTestFinished(stop);

  /** Waits for more writes to be acknowledged. */
  const flowing = (wanted = acknowledged.length + 100) =>
    expect.poll(() => acknowledged.length).toBeGreaterThan(wanted);

  return {
    flowing,
    /** Finds each acknowledged write once, and no row without its history. Only the `allowed` failures may have been met. */
    async audit(...allowed: (number | "cut")[]): Promise<void> {
      await flowing();
      await stop();
      const found = await site.query("select name from drill.memo where name = any($1)", [acknowledged]);
      expect(found.sort()).toEqual(acknowledged.sort());
      const unmatched = await site.query(`select coalesce(name, subject) from drill.memo
        full join (select * from app_history where subject like 'memo/%') as history
          on subject = 'memo/' || memo.id and after ->> 'name' = name
        where memo.id is null or history.id is null`);
      expect(unmatched).toEqual([]);
      expect([...failures.difference(new Set(allowed))]).toEqual([]);
    },
  };
}
