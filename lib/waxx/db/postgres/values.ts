import { parse as parseArray } from "postgres-array";
import { parseStoredJson } from "../../base/json.ts";
import type { Kind } from "../catalog.ts";

type Decode = (text: string) => unknown;

const same: Decode = (text) => text;
const float: Decode = (text) => (Number.isFinite(Number(text)) && text !== "-0" ? Number(text) : text);
const timestamp: Decode = (text) =>
  text.endsWith(" BC")
    ? text
    : text
        .replace(" ", "T")
        .replace(/\+00$/, "Z")
        .replace(/(?<=[+-]\d\d)$/, ":00");

/** PostgreSQL's built-in types: the type's number, its array's number, its kind, and how its text becomes a value. */
const TYPES: [number, number, Kind, Decode][] = [
  [16, 1000, "boolean", (text) => text === "t" || text === "true"],
  [17, 1001, "binary", same],
  [19, 1003, "text", same],
  [20, 1016, "integer", same],
  [21, 1005, "integer", Number],
  [23, 1007, "integer", Number],
  [25, 1009, "text", same],
  [114, 199, "json", parseStoredJson],
  [700, 1021, "float", float],
  [701, 1022, "float", float],
  [1042, 1014, "text", same],
  [1043, 1015, "text", same],
  [1082, 1182, "date", same],
  [1083, 1183, "time", same],
  [1114, 1115, "timestamp", timestamp],
  [1184, 1185, "timestamptz", timestamp],
  [1700, 1231, "decimal", same],
  [2950, 2951, "uuid", same],
  [3802, 3807, "json", parseStoredJson],
];

const decoders = new Map<number, Decode>();
for (const [oid, arrayOid, , decode] of TYPES) {
  decoders.set(oid, decode).set(arrayOid, (text) => parseArray(text, decode));
}

/** Any type that JavaScript cannot hold exactly stays as text. */
export const decoderOf = (oid: number): Decode => decoders.get(oid) ?? same;

export const kindOf = (oid: number): Kind | undefined => TYPES.find(([known]) => known === oid)?.[2];
