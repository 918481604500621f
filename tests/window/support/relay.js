import { once } from "node:events";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { root } from "../../support/paths.js";

/** The addresses that Tauri uses on Windows, and that the content security policy names. */
export const PAGE_HOST = "tauri.localhost";
export const IPC_HOST = "ipc.localhost";

const UI = resolve(root, process.env.TGM_UI_DIR || "ui/dist");
const POLICY = JSON.parse(readFileSync(join(root, "tauri.conf.json"), "utf8")).app.security.csp;
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".woff2": "font/woff2",
};
/** How often to look for events while no command is under way. */
const IDLE_MS = 100;

/** Runs in Chromium before the UI does, in place of what Tauri puts into a page. */
export function standInForTauri(host) {
  const callbacks = new Map();
  const unannounced = [];
  const keep = (callback) => {
    const [id] = crypto.getRandomValues(new Uint32Array(1));
    callbacks.set(id, callback);
    return id;
  };
  const replies = new EventSource(`http://${host}/`);
  replies.onmessage = ({ data }) => {
    const { id, value, isLast } = JSON.parse(data);
    callbacks.get(id)?.(value);
    if (isLast) callbacks.delete(id);
  };
  let sent = new Promise((opened) => replies.addEventListener("open", opened));
  window.__TAURI_INTERNALS__ = {
    transformCallback(callback) {
      unannounced.push(keep(callback));
      return unannounced.at(-1);
    },
    unregisterCallback: (id) => callbacks.delete(id),
    invoke: (command, args) =>
      new Promise((give, fail) => {
        const id = keep((reply) => (reply.isOk ? give(reply.result) : fail(reply.result)));
        const body = JSON.stringify({ id, command, args, listeners: unannounced.splice(0) });
        sent = sent.then(() => fetch(`http://${host}/`, { method: "POST", body }));
      }),
  };
}

/** Runs in the app's own webview. Makes the calls, and gives what Rust has sent since last time. */
function exchange(calls, done) {
  const tauri = window.__TAURI_INTERNALS__;
  window.relay ??= { outbox: [], underWay: 0 };
  const { relay } = window;
  const pass = (message) => relay.outbox.push(JSON.stringify(message));
  for (const { id, command, args, listeners } of calls.map((call) => JSON.parse(call))) {
    // Channels and event handlers keep their ids, so the arguments pass unchanged.
    for (const each of listeners) tauri.callbacks.set(each, (value) => pass({ id: each, value }));
    const settle = (isOk) => (result) => {
      relay.underWay--;
      pass({ id, value: { isOk, result }, isLast: true });
    };
    relay.underWay++;
    tauri.invoke(command, args).then(settle(true), settle(false));
  }
  const answer = () => done({ messages: relay.outbox.splice(0), isBusy: relay.underWay > 0 });
  setTimeout(answer, relay.underWay > 0 ? 15 : 0);
}

/** Serves the UI to Chromium, and passes its commands through `webview` to the real Rust side. */
export class Relay {
  #calls = [];
  #replies;
  #wake;
  #server = createServer((request, response) => {
    const serve = request.headers.host === IPC_HOST ? this.#serveIpc : serveFile;
    serve.call(this, request, response).catch(() => response.writeHead(404).end());
  });

  /** Gives the port. */
  async start(webview) {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.#pump(webview).catch((error) => {
      this.failure = error;
    });
    return this.#server.address().port;
  }

  stop() {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #pump(webview) {
    while (this.#server.listening) {
      const { messages, isBusy } = await webview.executeAsync(exchange, this.#calls.splice(0));
      for (const message of messages) this.#replies?.write(`data: ${message}\n\n`);
      if (isBusy || this.#calls.length > 0) continue;
      await new Promise((wake) => {
        this.#wake = wake;
        setTimeout(wake, IDLE_MS);
      });
    }
  }

  async #serveIpc(request, response) {
    response.setHeader("Access-Control-Allow-Origin", `http://${PAGE_HOST}`);
    if (request.method === "POST") {
      this.#calls.push(await text(request));
      this.#wake?.();
      response.writeHead(204).end();
    } else {
      this.#replies = response;
      response.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
    }
  }
}

async function serveFile(request, response) {
  const { pathname } = new URL(request.url, `http://${PAGE_HOST}`);
  if (pathname === "/favicon.ico") return response.writeHead(204).end();
  const path = join(UI, pathname === "/" ? "index.html" : pathname);
  const body = await readFile(path);
  const headers = { "Content-Type": TYPES[extname(path)], "Content-Security-Policy": POLICY };
  response.writeHead(200, headers).end(body);
}
