import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { binDir, root, scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";

const tgmctl = join(binDir, "tgmctl");

/** Each command as its words, such as ["token", "create"], from what --help lists. */
async function commands(words = []) {
  const help = await run(tgmctl, [...words, "--help"]);
  const listed = help.match(/^Commands:\n(.*?)\n\n/ms)?.[1].match(/(?<=^ {2})\S+/gm) ?? [];
  const inner = listed.filter((name) => name !== "help").map((name) => commands([...words, name]));
  return [words, ...(await Promise.all(inner)).flat()];
}

describe("the documents of the .deb", { skip: process.platform !== "linux" }, () => {
  const staging = scratchDir();
  const share = join(staging, "root/usr/share");
  const pages = () => readdirSync(join(share, "man/man1"));

  function rendered(page) {
    const input = gunzipSync(readFileSync(join(share, "man/man1", page)));
    const options = ["-man", "-Kutf8", "-Tutf8", "-ww", "-P-cbou", "-rLL=200n"];
    const { error, stdout, stderr } = spawnSync("groff", options, { input, encoding: "utf8" });
    assert.ifError(error);
    assert.equal(stderr, "", page);
    return stdout;
  }

  before(async () => {
    const notices = join(staging, "notices");
    writeFileSync(notices, "The notices");
    await run(join(root, "packaging/debian/write-docs"), [tgmctl, notices, join(staging, "root")]);
  });

  test("the app and every command have a man page", async () => {
    const names = (await commands()).map((words) => ["tgmctl", ...words].join("-"));
    const expected = [...names, "tgm-tokens"].map((name) => `${name}.1.gz`);
    assert.deepEqual(pages().sort(), expected.sort());
  });

  test("every page renders without a warning, and refers only to pages that exist", () => {
    for (const page of pages()) {
      for (const [, name] of rendered(page).matchAll(/([a-z-]+)\(1\)/g)) {
        assert.ok(pages().includes(`${name}.1.gz`), `${page} refers to ${name}`);
      }
    }
  });

  test("a page has the command's options and example", () => {
    assert.match(rendered("tgmctl-token-create.1.gz"), /--grant.*Example.*tgmctl token create/s);
    assert.match(rendered("tgmctl.1.gz"), /Exit codes:\s+0 +done\n/);
  });

  test("bash completes a command from the packaged script", async () => {
    const script = `source "$0"; COMP_WORDS=(tgmctl token rev); COMP_CWORD=2
      _tgmctl tgmctl rev token; echo "\${COMPREPLY[@]}"`;
    const completions = join(share, "bash-completion/completions/tgmctl");
    assert.equal(await run("bash", ["-c", script, completions]), "revoke\n");
  });

  test("the bundler is given every file, at the path where it is looked for", async () => {
    const script = join(root, "packaging/bundle-config.mjs");
    const config = await run(process.execPath, [script, staging, "deb", "libc6"]);
    const { files } = JSON.parse(config).bundle.linux.deb;
    const read = (path) => readFileSync(files[`/usr/share/${path}`], "utf8");
    assert.equal(read("doc/tgm-tokens/copyright"), "The notices");
    assert.match(read("zsh/vendor-completions/_tgmctl"), /^#compdef tgmctl\n/);
    assert.match(read("fish/vendor_completions.d/tgmctl.fish"), /^complete -c tgmctl /m);
    assert.equal(Object.keys(files).length, pages().length + 4);
  });
});

test("tgmctl man names the folder that it cannot write to", async () => {
  const file = join(scratchDir(), "a-file");
  writeFileSync(file, "");
  await assert.rejects(run(tgmctl, ["man", file]), { code: 1, stderr: /write to .*a-file/ });
});
