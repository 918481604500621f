import { join } from "node:path";
import { Api } from "./api.js";
import { binDir, scratchDir } from "./paths.js";
import { Background, run } from "./process.js";

export const TENANT = "acme-corp";

const binary = join(binDir, "tgmctl");

/** Runs tgmctl on a data folder and returns what it printed. */
export async function tgmctl(dataDir, ...args) {
  return (await run(binary, [...args, "--data-dir", dataDir])).trimEnd();
}

/** The admin's view of a tenant, on the server at `url` that serves `dataDir`. */
export async function adminOf(url, dataDir, tenant = TENANT) {
  return new Api(url, tenant, await tgmctl(dataDir, "jwt", "--client", tenant));
}

export async function createTenants(dataDir, tenants) {
  for (const tenant of tenants) await tgmctl(dataDir, "tenant", "create", tenant);
}

/**
 * Creates `tenants` and starts `tgmctl serve` on a free port. The caller stops it:
 * `t.after(() => server.stop())`. `through` is a command that executes it: `["env", "A=b"]`.
 */
export async function serve({
  dataDir = join(scratchDir(), "data"),
  tenants = [TENANT],
  port = 0,
  args = [],
  through = [],
  input,
} = {}) {
  await createTenants(dataDir, tenants);
  const listen = ["--listen", `127.0.0.1:${port}`, "--data-dir", dataDir];
  const [command, ...commandArgs] = [...through, binary, "serve", ...listen, ...args];
  const child = new Background(command, commandArgs, { input });
  const [, url] = await child.printed(/^Listening on (\S+)\n/m);
  return {
    url,
    dataDir,
    pid: child.pid,
    admin: (tenant) => adminOf(url, dataDir, tenant),
    log: () => child.stderr,
    stop: () => child.stop(),
    kill: () => child.stop("SIGKILL"),
  };
}
