import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { getCallSites } from "node:util";

/** The file that called the function that calls this, so that an error can say where a declaration is. */
export function callerFile(): string {
  const name = getCallSites(3)[2]?.scriptName ?? "";
  return name.startsWith("file:") ? fileURLToPath(name) : name;
}

export const shortPath = (file: string): string => relative(process.cwd(), file);
