import { saveConnections, signIn } from "../remote/steps.js";
import { serve, TENANT, windowTest } from "../support/index.js";

/**
 * Runs a test twice: on a local tenant, and on a connection to a separate `tgmctl serve`.
 * `body(app, admin, seeded)` starts on the token list; `admin` calls that server from outside.
 */
export function onEachTarget(name, seed, body) {
  windowTest(`${name}, on a local tenant`, { seed }, async (app) =>
    body(app, await app.admin(), app.seeded),
  );

  windowTest(`${name}, on a remote server`, {}, async (app, t) => {
    const server = await serve();
    t.after(() => server.stop());
    const admin = await server.admin();
    const seeded = await seed(admin);
    await connect(app, { baseUrl: server.url, clientId: TENANT }, admin.credential);
    await body(app, admin, seeded);
  });
}

/** Adds the connection "Acme", signs in and shows its tokens. */
export async function connect(app, settings, jwt) {
  await app.quit();
  saveConnections(app, settings);
  await app.launch();
  await signIn(app, /^Acme/, jwt);
}
