// The `jcs` suite against npm's `json-canonicalize`.

import { canonicalize } from "json-canonicalize";
import { serveJcs } from "./jcs.mjs";

serveJcs("json-canonicalize", canonicalize);
