import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { freePort } from "../support/process.js";
import { eventually, serve, TENANT, windowTest } from "./support/index.js";
import { assertBeside, assertListed } from "./support/steps.js";

const seed = (admin) => admin.createToken({ name: "Reader", grants: { units: "R" } });
const card = (app) => app.button(/^Local server (Running|Stopped|External)/);

function answers(port) {
  return fetch(`http://127.0.0.1:${port}/_local/health`).then(
    (reply) => reply.ok,
    () => false,
  );
}

const PAGE = "http://localhost:5173";

async function preflight(port) {
  const headers = { Origin: PAGE, "Access-Control-Request-Method": "GET" };
  return (await fetch(`http://127.0.0.1:${port}/api/units`, { method: "OPTIONS", headers })).status;
}

async function takePort(app) {
  app.squatter = createServer((socket) => socket.destroy())
    .listen(app.port, "127.0.0.1")
    .unref();
  await once(app.squatter, "listening");
}

/**
 * A stand-in for the file manager, which the test desktop lacks. It records what it is asked to
 * open.
 */
function installFileManager(app) {
  const bin = join(app.desktop.home, "bin");
  mkdirSync(bin);
  writeFileSync(join(bin, "xdg-open"), '#!/bin/sh\nprintf %s "$1" > "$HOME/opened"\n', {
    mode: 0o755,
  });
  app.env.PATH = `${bin}:${process.env.PATH}`;
}

async function prepare(app) {
  installFileManager(app);
  await takePort(app);
}

windowTest("the local server panel", { seed, prepare }, async (app, t) => {
  t.after(() => app.squatter.close());
  const panel = app.dialog("Local server");
  const port = await freePort();

  await app.step("with its port taken, the app opens, says so and offers a free one", async () => {
    await app.role("alert").waitForText(new RegExp(`could not start.*${app.port}`, "s"));
    assert.equal(await app.button("New token").isEnabled(), false);
    await app.button("Use a free port").click();
    await assertListed(app, ["Reader"]);
    assert.ok(await answers((await card(app).content()).match(/:(\d+)/)[1]));
  });

  await app.step("a bad or taken port is refused beside the field", async () => {
    await card(app).click();
    for (const [typed, error] of [
      ["70000", /from 1 to 65535/],
      [String(app.port), /already listening/],
    ]) {
      await app.field("Port").fill(typed);
      await app.button("Change port").click();
      await assertBeside(app.field("Port"), error);
    }
    await panel.waitForText(/Running/);
  });

  await app.step("it moves to another port", async () => {
    await app.field("Port").fill(String(port));
    await app.button("Change port").click();
    await panel.text(`http://127.0.0.1:${port}`).waitFor();
    assert.ok(await answers(port));
    await app.button("Copy address").click();
    await eventually(async () => assert.equal(await app.clipboard(), `http://127.0.0.1:${port}`));
  });

  await app.step("the default client serves a request that names none", async () => {
    const headers = { Authorization: `Bearer ${app.seeded.token}` };
    const status = async () =>
      (await fetch(`http://127.0.0.1:${port}/api/units`, { headers })).status;
    assert.equal(await status(), 400);
    await app.field("Default client").choose(TENANT);
    await eventually(async () => assert.equal(await status(), 200));
  });

  await app.step("a page's origin is let in once it is saved", async () => {
    assert.equal(await preflight(port), 403);
    await app.field("Allowed origins").fill(`${PAGE}, localhost:3000`);
    await app.button("Save origins").click();
    await assertBeside(app.field("Allowed origins"), /'localhost:3000' is not an origin/);
    assert.equal(await preflight(port), 403);
    await app.field("Allowed origins").fill(`${PAGE}/`);
    await app.button("Save origins").click();
    await eventually(async () => assert.equal(await preflight(port), 204));
    await app.assertAccessible();
  });

  await app.step("it shows the log folder", async () => {
    await app.button("Show log folder").click();
    await eventually(() =>
      assert.equal(
        readFileSync(join(app.desktop.home, "opened"), "utf8"),
        join(app.dataDir, "logs"),
      ),
    );
  });

  await app.step("it stops and starts", async () => {
    await app.button("Stop server").click();
    await panel.waitForText(/Stopped/);
    assert.equal(await answers(port), false);
    await app.button("Close").click();
    await app.role("heading", "The local server is stopped").waitFor();
    await app.button("Start server").click();
    await assertListed(app, ["Reader"]);
    assert.equal(await preflight(port), 204);
  });
});

async function holdFolder(app) {
  app.server = await serve({ dataDir: app.dataDir, tenants: [] });
}

windowTest(
  "with its folder held, the app says so and works through the holder",
  { seed, prepare: holdFolder },
  async (app, t) => {
    t.after(() => app.server.stop());
    await app
      .text(new RegExp(`Another server, at ${new URL(app.server.url).host}, holds`))
      .waitFor();
    await assertListed(app, ["Reader"]);
    await app.server.stop();
    await app.button("Start server").click();
    await card(app).waitForText(/Running/);
    await assertListed(app, ["Reader"]);
  },
);
