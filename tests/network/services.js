import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { scratchDir } from "../support/paths.js";
import { Background, freePort } from "../support/process.js";
import { eventually } from "../support/wait.js";

export const PROXY_USER = "operator";
export const PROXY_PASSWORD = "s3cret-of-the-proxy";

/** Starts a program on loopback, and waits until it listens. The caller stops it. */
async function listening(port, command, args) {
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const child = new Background(command, args, { env });
  await eventually(async () => {
    const probe = connect(port, "127.0.0.1");
    await once(probe, "connect").catch((error) => {
      throw new Error(`${command} is not listening: ${child.stderr}`, { cause: error });
    });
    probe.destroy();
  });
  return {
    port,
    address: `127.0.0.1:${port}`,
    log: () => child.stdout + child.stderr,
    stop: () => child.stop(),
  };
}

/** tinyproxy. `rules` are more lines of its configuration. */
export async function startHttpProxy({ hasPassword = false, rules = [] } = {}) {
  const [port, file] = [await freePort(), join(scratchDir(), "tinyproxy.conf")];
  const signIn = hasPassword ? [`BasicAuth ${PROXY_USER} ${PROXY_PASSWORD}`] : [];
  const lines = [`Port ${port}`, "Listen 127.0.0.1", "LogLevel Connect", ...signIn, ...rules];
  writeFileSync(file, `${lines.join("\n")}\n`);
  return listening(port, "tinyproxy", ["-d", "-c", file]);
}

/** microsocks, which speaks SOCKS 5. */
export async function startSocksProxy(password) {
  const port = await freePort();
  const signIn = password ? ["-u", PROXY_USER, "-P", password] : [];
  return listening(port, "microsocks", ["-i", "127.0.0.1", "-p", String(port), ...signIn]);
}

/** nginx with TLS before `upstream`. It sends its own certificate alone, without the issuer's. */
export async function startGateway(at, upstream, { clientCertificate = "off" } = {}) {
  const [port, folder] = [await freePort(), scratchDir()];
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off;
    master_process off;
    pid nginx.pid;
    events {}
    http {
      access_log off;
      ${temporary.map((use) => `${use}_temp_path temp;`).join(" ")}
      server {
        listen 127.0.0.1:${port} ssl;
        ssl_protocols TLSv1.2 TLSv1.3;
        ssl_certificate ${at("gateway.pem")};
        ssl_certificate_key ${at("gateway.key")};
        ssl_client_certificate ${at("root.pem")};
        ssl_verify_client ${clientCertificate};
        location / { proxy_pass ${upstream}; }
      }
    }`,
  );
  const nginx = await listening(port, "nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  return { ...nginx, url: `https://localhost:${port}` };
}
