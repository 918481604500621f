const LETTERS = { create: "C", read: "R", update: "U", delete: "D", publish: "P" };

/**
 * What one tenant should answer, by the manual alone. Times are days from the start of the test.
 * Each method returns the verdict that is due, and applies the change if there is one.
 */
export class TenantModel {
  /** In order of creation, deleted ones included. */
  tokens = [];
  today = 0;
  #records = new Map();

  statusOf(token) {
    if (token.isRevoked) return "REVOKED";
    return token.expiryDay !== null && token.expiryDay <= this.today ? "EXPIRED" : "ACTIVE";
  }

  summaryOf({ isFullAccess, grants }) {
    if (isFullAccess) return "Full access";
    const granted = Object.entries(grants).filter(([, letters]) => letters !== "");
    return granted.map(([resource, letters]) => `${resource}: ${letters}`).join(", ");
  }

  create(settings) {
    if (isPast(settings.expiryDay)) return "400 VALIDATION_ERROR";
    const defaults = { isFullAccess: false, grants: {}, expiryDay: null };
    this.tokens.push({ ...defaults, ...settings, generation: 0, isUsed: false, requests: 0 });
    return "201";
  }

  update(token, settings) {
    if (token.isDeleted) return "404 NOT_FOUND";
    if (token.isRevoked) return "409 TOKEN_REVOKED";
    if (isPast(settings.expiryDay)) return "400 VALIDATION_ERROR";
    Object.assign(token, settings);
    return "200";
  }

  revoke(token) {
    if (token.isDeleted) return "404 NOT_FOUND";
    token.isRevoked = true;
    return "200";
  }

  regenerate(token) {
    if (token.isDeleted) return "404 NOT_FOUND";
    if (this.statusOf(token) !== "ACTIVE") return `409 TOKEN_${this.statusOf(token)}`;
    token.generation++;
    return "200";
  }

  delete(token) {
    if (token.isDeleted) return "404 NOT_FOUND";
    token.isDeleted = true;
    return "204";
  }

  request(token, generation, { resource, action, recordId }) {
    const isKnown = this.tokens.includes(token) && !token.isDeleted;
    if (!isKnown || generation !== token.generation) return "401 INVALID_TOKEN";
    token.requests++;
    if (this.statusOf(token) !== "ACTIVE") return `401 TOKEN_${this.statusOf(token)}`;
    token.isUsed = true;
    if (!token.isFullAccess && !token.grants[resource]?.includes(LETTERS[action])) {
      return "403 INSUFFICIENT_PERMISSIONS";
    }
    const exists = this.#slotsOf(resource);
    if (action === "create") {
      exists.push(true);
      return "201";
    }
    if (!exists[recordId - 1]) return "404 NOT_FOUND";
    exists[recordId - 1] = action !== "delete";
    return action === "delete" ? "204" : "200";
  }

  recordIdsOf(resource) {
    return this.#slotsOf(resource).flatMap((exists, index) => (exists ? [index + 1] : []));
  }

  #slotsOf(resource) {
    if (!this.#records.has(resource)) this.#records.set(resource, []);
    return this.#records.get(resource);
  }
}

function isPast(day) {
  return typeof day === "number" && day < 0;
}
