import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { run } from "../support/process.js";
import { PATIENCE_MS } from "../support/wait.js";
import { RUN_SECONDS } from "./options.js";

export const CONNECTIONS = 32;
const SCRIPT = fileURLToPath(new URL("wrk.lua", import.meta.url));

/**
 * Loads `url` and returns `{ requests, perSecond }`. A `body` makes it a POST, and `paths` are
 * taken in turn; `everyTenth` is a body to POST between them. Throws unless every request succeeded, or with `unknownTokens` was refused.
 */
export async function wrk({
  url,
  headers = {},
  body,
  paths = [],
  everyTenth,
  unknownTokens,
  connections = CONNECTIONS,
  seconds = RUN_SECONDS,
}) {
  const all = body || everyTenth ? { ...headers, "Content-Type": "application/json" } : headers;
  const args = [
    ["-t1", `-c${connections}`, `-d${seconds}s`, "-s", SCRIPT],
    Object.entries(all).flatMap(([name, value]) => ["-H", `${name}: ${value}`]),
    [url, "--", body ? "POST" : "GET", body ? JSON.stringify(body) : "", ...paths],
  ];
  const env = {
    PATH: process.env.PATH,
    VARIED: unknownTokens || paths.length > 0 ? "1" : undefined,
    EVERY_TENTH: everyTenth && JSON.stringify(everyTenth),
    UNKNOWN_TOKENS: unknownTokens ? "1" : undefined,
  };
  const output = await run("wrk", args.flat(), { env, timeout: seconds * 1000 + PATIENCE_MS });
  const { requests, microseconds, refused, broken } = JSON.parse(
    output.trimEnd().split("\n").at(-1),
  );
  assert.ok(requests > 0, `${url} answered nothing`);
  assert.deepEqual(
    { refused, broken },
    { refused: unknownTokens ? requests : 0, broken: 0 },
    output,
  );
  return { requests, perSecond: (requests * 1e6) / microseconds };
}

/** Repeats one-second runs until `requests` have been answered. */
export async function wrkAtLeast(requests, load) {
  for (let done = 0; done < requests; ) done += (await wrk({ ...load, seconds: 1 })).requests;
}
