import { BY_TYPE, renderer } from "./renderer.ts";
import { selectTag } from "./select.ts";

// A screen looks up the rows to choose from, and shows the chosen row's title in place of its key.
export const relation = renderer("relation", { ...BY_TYPE, input: (control) => selectTag(control), filter: "choice" });
