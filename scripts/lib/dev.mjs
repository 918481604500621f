// Runs the Vite dev server for as long as the app, whose path is the one argument, is open.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const root = resolve("ui");
const vitePath = createRequire(resolve(root, "package.json")).resolve("vite");
const { createServer } = await import(pathToFileURL(vitePath));

const vite = await createServer({ root, clearScreen: false, server: { host: "127.0.0.1" } });
await vite.listen();

// Vite takes the next port if its usual one is in use, so the app is told which it got.
const env = { ...process.env, TGM_UI_URL: vite.resolvedUrls.local[0] };
const app = spawn(process.argv[2], { env, stdio: "inherit" });
process.on("exit", () => app.kill());
console.error(`==> Serving ui/ at ${env.TGM_UI_URL} until the window is closed`);

const [code] = await once(app, "exit");
await vite.close();
process.exit(code ?? 1);
