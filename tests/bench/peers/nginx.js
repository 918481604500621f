import assert from "node:assert/strict";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Background, freePort } from "../../support/process.js";
import { eventually } from "../../support/wait.js";

const configuration = (folder, port) => `
  daemon off;
  pid nginx.pid;
  worker_processes auto;
  events {}
  http {
    access_log off;
    keepalive_requests 100000000;
    default_type application/json;
    ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((use) => `${use}_temp_path temp;`).join(" ")}
    server { listen 127.0.0.1:${port}; root ${folder}; }
  }`;

/** Serves `page` as a file, with no log and no authorisation: the ceiling for any server. */
export async function startNginx(page) {
  // Not a private scratch folder: started by root, the workers run as another user.
  const folder = mkdtempSync(join(tmpdir(), "tgm-bench-nginx-"));
  chmodSync(folder, 0o755);
  const port = await freePort();
  writeFileSync(join(folder, "page"), page);
  writeFileSync(join(folder, "nginx.conf"), configuration(folder, port));
  const child = new Background("nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  const url = `http://127.0.0.1:${port}/page`;
  const reply = await eventually(() => fetch(url));
  assert.equal(await reply.text(), page);
  return {
    name: reply.headers.get("Server").replace("/", " "),
    read: { url },
    stop: () => child.stop().finally(() => rmSync(folder, { recursive: true })),
  };
}
