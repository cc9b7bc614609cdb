// Site-wide: middleware, routes outside /app/act, and what the framework needs from the site.
import { createApp } from "#waxx";
import { showError } from "./app/error/show.ts";
import { writeLog } from "./app/log/app_log.ts";
import { adminPage } from "./html.ts";
import { gate } from "./usr/gate.ts";
import { started } from "./usr/started.ts";
import { showPage } from "./website/show.ts";

const app = createApp({ layout: adminPage, error: showError, log: writeLog, not_found: showPage, started });

app.use(gate);

export default app;
