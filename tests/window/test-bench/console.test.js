import assert from "node:assert/strict";
import { run } from "../../support/process.js";
import { eventually, inDays, serve, windowTest } from "../support/index.js";

const seed = (admin) =>
  admin.createToken({ name: "ERP sync", expiresAt: inDays(30), grants: { units: "CR" } });

windowTest("the console, fault rules and the clock", { seed }, async (app, t) => {
  const admin = await app.admin();
  const script = admin.as(app.seeded.token);
  const status = app.role("status", "Reply status");
  const reply = app.role("region", "Reply");

  async function send(method, path) {
    await app.radio("Console").click();
    await app.field("Method").choose(method);
    await app.field("Path").fill(path);
    await app.button("Send").click();
  }

  async function addRule(fill) {
    await app.radio("Faults and clock").click();
    await app.button("New rule…").click();
    await fill();
    await app.button("Add rule").click();
    await app.dialog().waitForGone();
  }

  await app.step("a pasted token gets its status, time and formatted reply", async () => {
    await app.tab("Test bench").click();
    await app.field("Token").paste(script.credential);
    await app.field("Method").choose("POST");
    await app.field("JSON body").paste(`{"name":"It's $HOME","serial":123456789012345678901}`);
    await send("POST", "/api/units");
    await status.waitForText(/201 Created\s+[\d.,]+ ms/);
    await reply.waitForText(/\n {4}"serial": 123456789012345678901/);
    await app.assertAccessible();
  });

  await app.step("the copied cURL makes the same call and holds no secret", async () => {
    await app.field("Path").paste(`/api/units?key=${script.credential}`);
    await app.button("Copy as cURL").click();
    await app.text(/Set TGM_TOKEN/).waitFor();
    const command = await app.clipboard();
    assert.ok(!command.includes(script.credential));
    const env = { PATH: process.env.PATH, TGM_TOKEN: script.credential };
    const { data } = JSON.parse(await run("sh", ["-c", command], { env }));
    assert.deepEqual([data.id, data.name], [2, "It's $HOME"]);
  });

  await app.step("the admin JWT opens what the token cannot", async () => {
    await send("GET", "/api/roles");
    await status.waitForText(/403 Forbidden/);
    await app.radio("Admin JWT").click();
    await app.button("Send").click();
    await status.waitForText(/200 OK/);
    await app.radio("A token").click();
  });

  await app.step("another server's address is refused beside the field", async () => {
    const other = await serve();
    t.after(() => other.stop());
    await send("GET", `${other.url}/api/units`);
    await app.text(`The console calls only ${app.url}. Enter a path`).waitFor();
    assert.deepEqual(await (await other.admin()).data("GET", "/_local/activity"), []);
  });

  await app.step("another tenant's address is refused, naming both", async () => {
    await app.radio("Admin JWT").click();
    await send("DELETE", `http://plant-b.localhost:${app.port}/api/units/1`);
    await app.text(/is for plant-b, but the console belongs to acme-corp/).waitFor();
    assert.equal(await admin.status("GET", "/api/units/1"), 200);
    await app.radio("A token").click();
  });

  await app.step("a rule answers with its status until it is spent", async () => {
    await addRule(async () => {
      await app.field("Resource").choose("Units");
      await app.field("Action").choose("read");
      await app.field("Status").fill("200");
      await app.button("Add rule").click();
      await app.text("status must be from 400 to 599").waitFor();
      await app.assertAccessible();
      await app.field("Status").fill("429");
      await app.field("Retry-After in seconds").fill("2");
      await app.field("Number of requests").fill("2");
    });
    await app.text("1 fault rule is on.").waitFor();
    await app.text("answer 429 with Retry-After: 2").waitFor();
    await app.assertAccessible();
    assert.equal(await script.status("POST", "/api/units", {}), 201);
    assert.equal(await script.status("GET", "/api/units"), 429);
    await app.text("1 left").waitFor();
    await send("GET", "/api/units");
    await status.waitForText(/429 Too Many Requests[\s\S]*Retry-After: 2/);
    await app.text("1 fault rule is on.").waitForGone();
  });

  await app.step("a rule drops the connection, or only delays, until it is removed", async () => {
    await addRule(() => app.radio("Drop the connection").click());
    await addRule(async () => {
      await app.radio("Only delay").click();
      await app.field("Delay in milliseconds").fill("300");
    });
    await send("GET", "/api/units");
    await app.text("No reply.").waitFor();
    await app.radio("Faults and clock").click();
    await app.button("Remove rule 1").click();
    await app.text("1 fault rule is on.").waitFor();
    await send("GET", "/api/units");
    await status.waitForText(/200 OK\s+([3-9]\d\d|[\d,]{5,}) ms/);
  });

  await app.step("the clock expires the token, under a banner on every tab", async () => {
    await app.radio("Faults and clock").click();
    await app.field("Ahead by").fill("31");
    await app.button("Set ahead").click();
    const banner = app.text("1 fault rule is on. Tokens expire by a clock 31 days ahead.");
    await banner.waitFor();
    assert.equal((await script.send("GET", "/api/units")).body.error.code, "TOKEN_EXPIRED");
    await app.tab("Activity").click();
    await app.row(/Lost Injected fault: connection dropped/).waitFor();
    await banner.waitFor();
    await app.tab("Tokens").click();
    await app.row(/ERP sync.*Expired.*1 day ago$/).waitFor();
    await app.button("Turn off").click();
    await banner.waitForGone();
    await app.row(/ERP sync.*Active/).waitFor();
    assert.deepEqual(await admin.data("GET", "/_local/faults"), { rules: [] });
  });

  await app.step("a shift made by a script raises the banner too", async () => {
    await admin.data("PUT", "/_local/clock", { offsetSeconds: -5_400 });
    await app.text("Tokens expire by a clock 1 hour 30 minutes behind.").waitFor();
  });

  await app.step("the pasted token did not outlast the tab", async () => {
    await app.tab("Test bench").click();
    await eventually(async () => assert.equal(await app.field("Path").value(), "/api/units"));
    assert.equal(await app.field("Token").value(), "");
  });
});
