// The `jcs` suite against npm's `canonicalize`.

import canonicalize from "canonicalize";
import { serveJcs } from "./jcs.mjs";

serveJcs("canonicalize", canonicalize);
