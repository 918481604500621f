import { once } from "node:events";
import { connect } from "node:net";

/** The head of a request as `api` would send it. */
export function head(api, requestLine, headers = {}) {
  const all = {
    Host: "127.0.0.1",
    "X-Client-ID": api.tenant,
    Authorization: `Bearer ${api.credential}`,
    ...headers,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `${requestLine} HTTP/1.1\r\n${lines.join("")}\r\n`;
}

/** A bare connection to a test's server, for what no HTTP library would send. */
export class Wire {
  received = "";
  isClosed = false;

  constructor(url) {
    const { hostname, port } = new URL(url);
    this.socket = connect(Number(port), hostname).setEncoding("latin1");
    this.socket.on("data", (text) => {
      this.received += text;
    });
    // A server that refuses a request in mid-flight resets the connection.
    this.socket.on("error", () => {});
    this.socket.on("close", () => {
      this.isClosed = true;
    });
  }

  static async open(t, url) {
    const wire = new Wire(url);
    t.after(() => wire.socket.destroy());
    await once(wire.socket, "connect");
    return wire;
  }

  /** Resolves to false if the server no longer takes any. */
  send(bytes) {
    return new Promise((resolve) => this.socket.write(bytes, (error) => resolve(!error)));
  }

  get statuses() {
    return [...this.received.matchAll(/HTTP\/1\.1 (\d{3}) /g)].map(([, status]) => Number(status));
  }
}
