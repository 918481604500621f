import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { alternatives, storedText } from "../../packaging/notices/licences.mjs";
import { checked, notices } from "../../packaging/notices/notices.mjs";
import { root } from "../support/paths.js";

/** A component's entry in the notices, followed by the texts that it refers to. */
function noticeOf(file, name) {
  const [list, ...texts] = file.split(/^=+\nText \d+\n=+$/m);
  const entry = list.split("\n\n").find((lines) => lines.match(/^.*?(?= \d|$)/m)[0] === name);
  if (!entry) return undefined;
  const numbers = entry.match(/Texts: (.*)/)[1].split(", ");
  return [entry, ...numbers.map((number) => texts[number - 1])].join("\n");
}

const TARGETS = {
  "x86_64-unknown-linux-gnu": ["webkit2gtk"],
  "aarch64-apple-darwin": ["objc2"],
  "x86_64-pc-windows-msvc": [
    "webview2-com",
    "Microsoft Edge WebView2 loader",
    "NSIS, in Setup and the uninstaller",
  ],
};

for (const [target, own] of Object.entries(TARGETS)) {
  describe(`the notices for ${target}`, () => {
    const file = notices(root, target);

    test("give the copyright lines and licence texts", () => {
      for (const [name, words] of Object.entries({
        "@fontsource-variable/inter": /The Inter Project Authors.*SIL OPEN FONT LICENSE/s,
        react: /Copyright \(c\) Meta Platforms.*Permission is hereby granted/s,
        tokio: /Copyright \(c\) Tokio Contributors.*Permission is hereby granted/s,
        ring: /Brian Smith.*fiat-crypto/s,
        "option-ext": /Source: https:.*Mozilla Public License Version 2.0/s,
        "Rust standard library": /The Rust Project Developers.*hashbrown/s,
        SQLite: /^SQLite 3\.\d+.*disclaims copyright/s,
      })) {
        assert.match(noticeOf(file, name) ?? "", words, name);
      }
    });

    test("name every direct dependency of the page", () => {
      const { dependencies } = JSON.parse(readFileSync(join(root, "ui/package.json")));
      for (const [name, version] of Object.entries(dependencies)) {
        assert.ok(file.includes(`\n${name} ${version}\n`), name);
      }
    });

    test("hold this system's components, and no other's", () => {
      for (const name of Object.values(TARGETS).flat()) {
        assert.equal(noticeOf(file, name) !== undefined, own.includes(name), name);
      }
    });

    test("leave out tools, test helpers and the project's own crates", () => {
      for (const name of ["tauri-build", "serde_derive", "wiremock", "vitest", "tgm-model"]) {
        assert.equal(noticeOf(file, name), undefined, name);
      }
    });
  });
}

const component = (licence, ...texts) => ({ name: "left-pad", version: "1.0.0", licence, texts });

test("a licence that is missing, unknown or without its text stops the packaging", () => {
  for (const [licence, reason] of [
    [null, "it states no licence"],
    ["GPL-3.0-only", '"GPL-3.0-only" is not a known licence'],
    ["MIT AND GPL-3.0-only", '"MIT AND GPL-3.0-only" is not a known licence'],
    ["SEE LICENSE IN EULA", '"SEE LICENSE IN EULA" is not a known licence'],
    ["(MIT OR ISC", 'cannot read the licence "(MIT OR ISC"'],
    ["OFL-1.1", 'it does not come with the text of "OFL-1.1"'],
  ]) {
    const saysWhy = ({ message }) => message.includes(`left-pad 1.0.0: ${reason}`);
    assert.throws(() => checked([component(licence, storedText("MIT"))]), saysWhy, reason);
  }
});

test("a standard text is added only where the component lacks one that it needs", () => {
  const mit = `Copyright (c) 2020 Someone\n\n${storedText("MIT")}`;
  const textsFor = (...given) => checked([component(...given)])[0].texts;
  assert.deepEqual(textsFor("Apache-2.0 OR MIT", mit), [mit]);
  assert.deepEqual(textsFor("GPL-3.0-only OR MIT"), [storedText("MIT")]);
  assert.deepEqual(textsFor("MIT AND BSD-3-Clause", mit), [mit, storedText("BSD-3-Clause")]);
});

test("AND binds tighter than OR, and a slash means OR", () => {
  assert.deepEqual(alternatives("A OR B AND C"), [["A"], ["B", "C"]]);
  assert.deepEqual(alternatives("(A/B) AND C WITH D"), [
    ["A", "C WITH D"],
    ["B", "C WITH D"],
  ]);
});
