import { mapParallel, range } from "./parallel.js";
import { tgmctl } from "./tgmctl.js";

/** Adds tenants to a running server, each with a token and one unit that names its owner. */
export function addTenants(server, count) {
  return mapParallel(range(count), 4, async (n) => {
    const id = `tenant-${n}`;
    await tgmctl(server.dataDir, "tenant", "create", id);
    const admin = await server.admin(id);
    const { token } = await admin.createToken({ name: id, grants: { units: "CR" } });
    await admin.as(token).data("POST", "/api/units", { owner: id });
    return { id, admin, caller: admin.as(token) };
  });
}
