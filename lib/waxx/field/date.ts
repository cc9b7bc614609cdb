import { invalid } from "../base/problem.ts";
import { inputTag, renderer, scalar } from "./renderer.ts";

/** Whether text is a day of the calendar, as YYYY-MM-DD. */
export function isDate(text: string): boolean {
  const [, year, month, day] = (/^(\d{4})-(\d\d)-(\d\d)$/.exec(text) ?? []).map(Number);
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return year > 0 && day > 0 && day <= [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
}

export const isEndless = (text: string): boolean => /^-?infinity$/.test(text);

renderer("date", {
  // A date picker would blank a value that it cannot show, such as "infinity".
  input: (control) =>
    inputTag(control, !control.text || isDate(control.text) ? { type: "date", max: "9999-12-31" } : {}),
  check(value) {
    const text = scalar(value).trim();
    if (!isDate(text) && !isEndless(text)) throw invalid("Enter a real date as YYYY-MM-DD, such as 2025-03-01.");
    return text;
  },
  schema: () => ({ type: "string", format: "date" }),
  filter: "range",
});
