import assert from "node:assert/strict";

const FLAGS = { C: "canCreate", R: "canRead", U: "canUpdate", D: "canDelete", P: "canPublish" };

/** Turns `{ inspections: "CR" }` into the `permissions` of a token. */
export function permissions(letters) {
  return Object.entries(letters).map(([resourceName, granted]) => ({
    resourceName,
    ...Object.fromEntries([...granted].map((letter) => [FLAGS[letter], true])),
  }));
}

/** An instant some days from now, as the API writes it. */
export function inDays(days) {
  return new Date(Date.now() + days * 86_400_000).toISOString().replace(/\.\d+Z$/, "Z");
}

/** Calls one tenant of a server with one credential: an admin JWT or an API token. */
export class Api {
  constructor(url, tenant, credential) {
    Object.assign(this, { url, tenant, credential });
  }

  /** The same tenant, as the holder of another credential. */
  as(credential) {
    return new Api(this.url, this.tenant, credential);
  }

  /** Returns `{ status, headers, body }`, whatever the status. */
  async send(method, path, body, headers = {}) {
    const reply = await fetch(this.url + path, {
      method,
      headers: {
        Authorization: `Bearer ${this.credential}`,
        "X-Client-ID": this.tenant,
        "Content-Type": "application/json",
        ...headers,
      },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await reply.text();
    return { status: reply.status, headers: reply.headers, body: text ? JSON.parse(text) : null };
  }

  async status(method, path, body) {
    return (await this.send(method, path, body)).status;
  }

  /** Returns the `data` of a call that must succeed. */
  async data(method, path, body) {
    const reply = await this.send(method, path, body);
    assert.ok(reply.status < 300, `${method} ${path}: ${JSON.stringify(reply.body)}`);
    return reply.body?.data;
  }

  /** Creates a token, whose value is in `.token`. `grants` is shorthand for `permissions`. */
  createToken({ grants = {}, ...fields }) {
    const body = { permissions: permissions(grants), ...fields };
    return this.data("POST", "/api/admin/tokens", body);
  }

  tokens() {
    return this.data("GET", "/api/admin/tokens");
  }

  token(id) {
    return this.data("GET", `/api/admin/tokens/${id}`);
  }

  updateToken(id, fields) {
    return this.data("PUT", `/api/admin/tokens/${id}`, fields);
  }

  revokeToken(id) {
    return this.data("POST", `/api/admin/tokens/${id}/revoke`);
  }
}
