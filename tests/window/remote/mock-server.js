import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

const TOKENS = "/api/admin/tokens";
/** The vendor does not promise that a PUT keeps a field that is left out, so this one does not. */
const BLANK = {
  name: null,
  description: null,
  expiresAt: null,
  isFullAccess: false,
  permissions: [],
};

/** A JWT that only a mock would accept. `length` pads its signature. */
export function fakeJwt({ seconds = 86_400, length = 0 } = {}) {
  const part = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  const claims = { email: "admin@example.com", exp: Math.floor(Date.now() / 1000) + seconds };
  return `${part({ alg: "HS256" })}.${part(claims)}.c2ln`.padEnd(length, "0123456789abc");
}

/**
 * A remote server in the vendor's dialect, sharing no code with ours.
 *
 * Set `intercept(call, proceed)` to misbehave: it returns `{ status, body }`, or nothing to hang up.
 */
export class MockServer {
  tokens = [];
  calls = [];
  resourceNames = ["inspection", "unit", "outage"];
  pageSize = undefined;
  #issued = 0;
  #server = createServer((request, response) => this.#serve(request, response)).on(
    "connection",
    (socket) => socket.unref(),
  );

  /** Starts one that holds tokens of these names, and lasts as long as the test file. */
  static async start(...names) {
    const mock = new MockServer();
    for (const name of names) mock.add({ name });
    await mock.listen();
    mock.behave();
    return mock;
  }

  async listen() {
    await once(this.#server.listen(this.port ?? 0, "127.0.0.1"), "listening");
    this.#server.unref();
    this.port = this.#server.address().port;
    this.url = `http://127.0.0.1:${this.port}`;
  }

  behave() {
    this.intercept = (_call, proceed) => proceed();
  }

  stop() {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  add(fields) {
    const token = {
      id: (this.tokens.at(-1)?.id ?? 0) + 1,
      status: "ACTIVE",
      isFullAccess: false,
      expiresAt: "2099-01-01T10:30:00",
      permissions: [{ resourceName: "units", canRead: true }],
      ...fields,
    };
    this.#issue(token);
    this.tokens.push(token);
    return token;
  }

  /** The calls that could have changed something. */
  get writes() {
    return this.calls.filter(({ method }) => method !== "GET");
  }

  /** Holds back the replies to matching calls until the function that it returns is called. */
  hold(matches) {
    let release;
    const released = new Promise((resolve) => {
      release = resolve;
    });
    this.intercept = async (call, proceed) => {
      const reply = proceed();
      if (matches(call)) await released;
      return reply;
    };
    return release;
  }

  #issue(token) {
    const serial = String(++this.#issued).padStart(5, "0");
    this.lastValue = `tgm_${"m".repeat(45)}${serial}`;
    token.tokenPreview = `tgm_mmm...${serial}`;
  }

  async #serve(request, response) {
    const { pathname, searchParams } = new URL(request.url, this.url);
    const body = await json(request).catch(() => undefined);
    const { method, headers } = request;
    const call = { method, path: pathname, query: searchParams, headers, body };
    this.calls.push(call);
    const reply = await this.intercept(call, () => structuredClone(this.#answer(call)));
    if (!reply) return request.socket.destroy();
    response.writeHead(reply.status, { "Content-Type": "application/json" });
    response.end(JSON.stringify(reply.body));
  }

  #answer({ method, path, query, headers, body }) {
    const ok = (data) => ({ status: 200, body: { data } });
    if (!path.startsWith(TOKENS)) return { status: 404 };
    if (!headers.authorization) return { status: 401 };
    const [id, action] = path.slice(TOKENS.length + 1).split("/");
    if (id === "resource-names") return ok(this.resourceNames);
    if (id === "" && method === "GET") return { status: 200, body: this.#page(query) };
    if (id === "") return ok({ ...this.add(body), token: this.lastValue });

    const token = this.tokens.find((each) => String(each.id) === id);
    if (!token) return { status: 404 };
    if (action === "regenerate") {
      this.#issue(token);
      return ok({ ...token, token: this.lastValue });
    }
    if (action === "revoke") token.status = "REVOKED";
    if (method === "PUT") Object.assign(token, BLANK, body);
    if (method === "DELETE") this.tokens.splice(this.tokens.indexOf(token), 1);
    // The vendor shows the last use in the list alone.
    return method === "GET" ? ok({ ...token, lastUsedAt: undefined }) : { status: 204 };
  }

  #page(query) {
    const rows = this.tokens.map(({ permissions, description, createdAt, ...row }) => ({
      ...row,
      permissionsSummary: permissions.map(summarise).join(", "),
    }));
    const { pageSize } = this;
    if (!pageSize) return { data: rows };
    const page = Number(query.get("page") ?? 1);
    const pageCount = Math.ceil(rows.length / pageSize);
    return {
      data: rows.slice((page - 1) * pageSize, page * pageSize),
      meta: { pagination: { page, pageSize, pageCount, total: rows.length } },
    };
  }
}

function summarise({ resourceName, ...flags }) {
  const granted = ["Create", "Read", "Update", "Delete", "Publish"].filter(
    (verb) => flags[`can${verb}`],
  );
  return `${resourceName}: ${granted.map((verb) => verb[0]).join("")}`;
}
