import * as fc from "fast-check";
import { expect, test } from "vitest";
import { html } from "../../http/html.ts";
import { steady } from "./steady.ts";

test("it gives what rendering afresh would, whatever was asked before", () => {
  const owners = [{ name: "a" }, { name: "b" }];
  const render = (owner, ...rest) => html`${owner.name}${JSON.stringify(rest)}`;
  const leaf = fc.constantFrom("", "1", 1, false, null);
  const input = fc.oneof(leaf, fc.array(fc.oneof(leaf, fc.array(leaf, { maxLength: 1 })), { maxLength: 2 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(1), input), { minLength: 30 }), (calls) => {
      const kept = steady(render);
      for (const [at, value] of calls) expect(String(kept(owners[at], value))).toBe(String(render(owners[at], value)));
    }),
    { seed: 1 },
  );
});

test("it renders again only when an argument changes", () => {
  const [owner, seen] = [{}, []];
  const kept = steady((_, names) => html`${seen.push(names.join())}`);
  for (const names of [["a"], ["a"], ["a", "b"], ["a", "b"], ["a"]]) kept(owner, names);
  expect(seen).toEqual(["a", "a,b", "a"]);
});
