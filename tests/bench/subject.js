import assert from "node:assert/strict";
import { serve } from "../support/tgmctl.js";
import { inspections, PAGE_SIZE, SMALL_TABLE } from "./records.js";
import { CONNECTIONS, wrk } from "./wrk.js";

export const FIRST_PAGE = `/api/inspections?page=1&pageSize=${PAGE_SIZE}`;

/** A load for wrk, as `api` would send it. */
export function loadOf({ url, tenant, credential }, path) {
  return {
    url: url + path,
    headers: { Authorization: `Bearer ${credential}`, "X-Client-ID": tenant },
  };
}

/** A tenant under measurement, with inspections and a token that may read and create them. */
export class Subject {
  static async start(records = inspections(SMALL_TABLE)) {
    const server = await serve();
    return Object.assign(await Subject.on(await server.admin(), records), { server });
  }

  static async on(admin, records = inspections(SMALL_TABLE)) {
    await admin.data("POST", "/_local/records", { inspections: records });
    const { id, token } = await admin.createToken({ name: "Load", grants: { inspections: "CR" } });
    const caller = admin.as(token);
    const { body } = await caller.send("GET", FIRST_PAGE);
    assert.deepEqual([body.data.length, body.meta.pagination.total], [PAGE_SIZE, records.length]);
    return Object.assign(new Subject(), { admin, caller, tokenId: id });
  }

  stop() {
    return this.server.stop();
  }

  /** Runs wrk and returns its rate. Throws unless each request left a row in the audit trail. */
  async rate(path = FIRST_PAGE, options = {}) {
    const before = await this.#trail();
    const { requests, perSecond } = await wrk({ ...loadOf(this.caller, path), ...options });
    const after = await this.#trail();
    const counted = after.counted - before.counted;
    // wrk does not count what is in flight when it stops.
    const isAudited = counted >= requests && counted <= requests + 2 * CONNECTIONS;
    const rows = after.newestRow - before.newestRow;
    assert.ok(
      isAudited && rows >= requests,
      `${requests} requests: ${counted} counted, ${rows} rows`,
    );
    return perSecond;
  }

  /** The total of rows stops at the pruning limit. Their ids and the token's own count do not. */
  async #trail() {
    const [newest] = await this.admin.data("GET", "/_local/activity?pageSize=1");
    const { body } = await this.admin.send(
      "GET",
      `/_local/tokens/${this.tokenId}/suggested-permissions`,
    );
    return { newestRow: newest.id, counted: body.meta.requestCount };
  }
}
