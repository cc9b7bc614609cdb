import { readFileSync } from "node:fs";
import { mistake } from "./problem.ts";

/** Reads a file that a person saved, in UTF-8 or UTF-16. Any other encoding is refused, never guessed at. */
export function readText(path: string, shownAs: string): string {
  const bytes = readFileSync(path);
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw mistake(`${shownAs} is not valid UTF-8. Save it again with that encoding.`);
  }
}
