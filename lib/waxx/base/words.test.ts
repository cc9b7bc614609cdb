import { expect, test } from "vitest";
import { pluralize } from "./words.ts";

test.each([
  ["Company", "Companies"],
  ["Person", "People"],
  ["Box", "Boxes"],
  ["News", "News"],
  ["Café", "Cafés"],
  ["Table 2", "Table 2s"],
  ["Заказы", "Заказы"],
  ["注文", "注文"],
])("the plural of %s is %s", (one, many) => expect(pluralize(one)).toBe(many));
