import type { Failure } from "../../bindings";

/** Parses a port number, or throws a failure to show beside the `port` field. */
export function parsePort(text: string): number {
  const port = /^\d+$/.test(text.trim()) ? Number(text) : 0;
  if (port >= 1 && port <= 65_535) return port;
  throw {
    kind: "invalid",
    field: "port",
    message: "Port must be a number from 1 to 65535",
  } satisfies Failure;
}
