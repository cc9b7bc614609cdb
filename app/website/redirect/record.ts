import { view } from "#waxx";

export const record = view("website_redirect", { has: ["id", "source", "website_id", "page_id", "target"] });
