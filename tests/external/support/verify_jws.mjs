// verify_jws.mjs ARTIFACT JWKS: verifies the artifact's JWS with npm `jose`, and prints its payload.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const require = createRequire(new URL("../../../adapters/", import.meta.url));
const jose = await import(pathToFileURL(require.resolve("jose")).href);

const [artifact, jwks] = process.argv.slice(2).map((path) => JSON.parse(readFileSync(path, "utf8")));
const { payload } = await jose.compactVerify(artifact.signature.jws, jose.createLocalJWKSet(jwks));
process.stdout.write(payload);
