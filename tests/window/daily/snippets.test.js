import assert from "node:assert/strict";
import { python } from "../../support/paths.js";
import { run } from "../../support/process.js";
import { eventually, TENANT } from "../support/index.js";
import { closeReveal, copyToken, draftToken, revealOf } from "../support/steps.js";
import { onEachTarget } from "./targets.js";

const INTERPRETERS = {
  cURL: ["sh", "-c"],
  Python: [python, "-c"],
  "Node.js": [process.execPath, "-e"],
};

async function snippet(app, language) {
  await app.tab(language).click();
  return (await app.role("tabpanel", language).content()).trim();
}

/** Runs each snippet that this machine can, and returns the replies. */
async function runSnippets(app, value) {
  const env = { PATH: process.env.PATH, TGM_TOKEN: value };
  const replies = [];
  for (const [language, [command, flag]] of Object.entries(INTERPRETERS)) {
    const code = await snippet(app, language);
    assert.ok(!code.includes(value));
    replies.push(JSON.parse(await run(command, [flag, code], { env })).data);
  }
  return replies;
}

onEachTarget(
  "the reveal's snippets and trial work as they stand",
  (admin) => admin.data("POST", "/api/work-orders", { title: "Replace seal" }),
  async (app, admin, record) => {
    await app.step("a token that may read", async () => {
      await draftToken(app, "Reader", "unit create", "work_order read");
      await app.button("Create token").click();
      const value = await copyToken(app);
      await app.button("Test it").click();
      await revealOf(app).waitForText(/200 OK/);
      const calls = await admin.data("GET", "/_local/activity?kind=request&tokenId=1");
      assert.deepEqual(
        calls.map(({ method, status }) => [method, status]),
        [["GET", 200]],
      );
      await app.assertAccessible();
      await app.screenshot("snippets");

      assert.deepEqual(await runSnippets(app, value), [[record], [record], [record]]);
      assert.ok((await snippet(app, "PowerShell")).includes(`-Uri '${admin.url}/api/work-orders'`));
      const sourced = `${await snippet(app, ".env")}\nprintf %s "$TGM_BASE_URL $TGM_CLIENT_ID"`;
      assert.equal(await run("sh", ["-c", sourced]), `${admin.url} ${TENANT}`);
    });

    await app.step("a snippet that pushes the token off the clipboard cannot lose it", async () => {
      await app.button("Copy snippet").click();
      await eventually(async () => assert.match(await app.clipboard(), /^TGM_BASE_URL=/));
      await app.button("Done").click();
      await app.alertDialog("Close without copying?").button("Go back").click();
      await copyToken(app);
      await closeReveal(app);
    });

    await app.step("a token that may only create", async () => {
      await draftToken(app, "Writer", "sensor_reading create");
      await app.button("Create token").click();
      const value = await copyToken(app);
      assert.equal(await app.button("Test it").isEnabled(), false);
      assert.deepEqual(
        (await runSnippets(app, value)).map(({ id }) => id),
        [1, 2, 3],
      );
    });
  },
);
