// Each of these files adds one renderer.
import "./array.ts";
import "./binary.ts";
import "./boolean.ts";
import "./date.ts";
import "./datetime.ts";
import "./email.ts";
import "./html.ts";
import "./id.ts";
import "./json.ts";
import "./money.ts";
import "./multiselect.ts";
import "./number.ts";
import "./password.ts";
import "./relation.ts";
import "./select.ts";
import "./text.ts";
import "./textarea.ts";
import "./time.ts";
import "./url.ts";
import "./uuid.ts";
import { renderers, usualSpellings } from "./renderer.ts";

for (const { text, parse } of renderers.values()) usualSpellings.add(text).add(parse);
