// The installer of `scripts/package --windows`, under Wine. Its rules are tested with small
// installers from the same script, whose programs are stand-ins.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, describe, test } from "node:test";
import { Api } from "../support/api.js";
import { root, scratchDir } from "../support/paths.js";
import { run } from "../support/process.js";
import { eventually } from "../support/wait.js";
import { Prefix } from "./package/prefix.js";
import { SETUP, VERSION } from "./package/setup.js";

const read = (...path) => fs.readFileSync(join(...path), "utf8");

const APP_ID = JSON.parse(read(root, "tauri.conf.json")).identifier;

const USER = "HKEY_CURRENT_USER\\Software";
const UNINSTALL_KEY = `${USER}\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\TGM Tokens`;
const APP_ID_KEY = `${USER}\\Classes\\AppUserModelId\\${APP_ID}`;
const WEBVIEW2 = "Microsoft\\EdgeUpdate\\Clients\\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}";
const WEBVIEW2_OF_USER = `${USER}\\${WEBVIEW2}`;
const WEBVIEW2_OF_MACHINE = `HKEY_LOCAL_MACHINE\\Software\\Wow6432Node\\${WEBVIEW2}`;

const wine = new Prefix();
const standIn = join(scratchDir(), "stand-in.exe");
let folder, dataFolder, shortcut, olderSetup;

const exists = (path) => fs.existsSync(wine.file(path));
const listing = (path) => fs.readdirSync(wine.file(path)).sort();
const expandable = (text) => ({ type: "REG_EXPAND_SZ", text });

async function standInSetup(extraFiles = {}) {
  const files = scratchDir();
  const all = { "tgm-tokens.exe": standIn, "tgmctl.exe": standIn, ...extraFiles };
  for (const [name, source] of Object.entries(all)) fs.copyFileSync(source, join(files, name));
  fs.writeFileSync(join(files, "THIRD-PARTY-NOTICES.txt"), "");
  const setup = join(files, "older-setup.exe");
  await run(join(root, "packaging/windows/make-installer"), [files, "0.0.1-beta", setup]);
  return setup;
}

/** Returns what Setup said. */
async function install(setup, env) {
  const { code, stderr } = await wine.attempt([setup, "/S"], env);
  assert.equal(code, 0, stderr);
  return stderr;
}

const installIn = (place, env) => wine.batch(`Z:${olderSetup} /S /D=${place}`, env);

/** The way that waits and gives an exit code, as the manual describes it. */
function uninstall(from = folder) {
  fs.copyFileSync(wine.file(`${from}\\uninstall.exe`), wine.file("C:\\uninstall.exe"));
  return wine.batch(`C:\\uninstall.exe /S _?=${from}`);
}

before(async () => {
  assert.ok(fs.existsSync(SETUP), "run scripts/package --windows first");
  await wine.boot();
  const [local, roaming] = (await wine.run("cmd", "/c", "echo", "%LOCALAPPDATA%,%APPDATA%")).split(
    ",",
  );
  folder = `${local}\\Programs\\TGM Tokens`;
  dataFolder = `${local}\\tgm-tokens`;
  shortcut = `${roaming}\\Microsoft\\Windows\\Start Menu\\Programs\\TGM Tokens.lnk`;
  const source = join(root, "tests/windows/package/stand-in.c");
  await run("x86_64-w64-mingw32-gcc", ["-s", "-o", standIn, source]);
  olderSetup = await standInSetup();
});

afterEach(async () => {
  for (const path of [folder, dataFolder, shortcut]) {
    fs.rmSync(wine.file(path), { recursive: true, force: true });
  }
  const keys = [UNINSTALL_KEY, APP_ID_KEY, WEBVIEW2_OF_USER, WEBVIEW2_OF_MACHINE];
  const path = ["[HKEY_CURRENT_USER\\Environment]", '"Path"=-'];
  await wine.editRegistry(...keys.map((key) => `[-${key}]`), ...path);
});

after(() => wine.shutDown());

describe("the package", () => {
  // A new process reads PATH from the registry, as a new terminal does.
  const tgmctl = (...args) => wine.run("cmd", "/c", "tgmctl", ...args);
  const client = ["--client", "acme-corp"];

  test("installs, does the main job from PATH, and uninstalls but for the data", async (t) => {
    const path = expandable("%USERPROFILE%\\bin");
    await wine.setUserPath(path);
    await assert.rejects(tgmctl("--version"));
    await install(SETUP);
    assert.equal(await tgmctl("--version"), `tgmctl ${VERSION}`);

    await tgmctl("tenant", "create", "acme-corp");
    const server = wine.start(`${folder}\\tgmctl.exe`, "serve", "--listen", "127.0.0.1:0");
    t.after(() => server.stop("SIGKILL"));
    const [, url] = await server.printed(/^Listening on (\S+)\r?\n/m);
    const value = await tgmctl("token", "create", "ERP", "--grant", "inspection:read", ...client);
    const integration = new Api(url, "acme-corp", value);
    assert.equal(await integration.status("GET", "/api/inspections"), 200);
    assert.equal(await integration.status("GET", "/api/units"), 403);

    assert.equal((await wine.attempt([SETUP, "/S"])).code, 3, "an upgrade waits for the server");
    assert.equal(await integration.status("GET", "/api/inspections"), 200);

    await tgmctl("token", "revoke", "ERP", "--yes", ...client);
    assert.equal(await integration.status("GET", "/api/inspections"), 401);
    await server.stop("SIGKILL");

    // As Apps & Features and deployment tools run it. It carries on in a process of its own.
    const data = listing(`${dataFolder}\\tenants`);
    await wine.batch((await wine.values(UNINSTALL_KEY)).QuietUninstallString.text);
    await eventually(() => assert.ok(!exists(folder)));
    assert.deepEqual(await wine.userPath(), path);
    assert.equal(await wine.values(UNINSTALL_KEY), undefined);
    assert.equal(await wine.values(APP_ID_KEY), undefined);
    assert.ok(!exists(shortcut));
    assert.deepEqual(listing(`${dataFolder}\\tenants`), data);

    await install(SETUP);
    assert.match(await tgmctl("token", "list", ...client), /ERP.*revoked/i);
  });

  test("upgrades an older install, and is then complete", async () => {
    await install(olderSetup);
    await install(SETUP);
    assert.equal(await tgmctl("--version"), `tgmctl ${VERSION}`);
    assert.deepEqual(await wine.userPath(), expandable(folder));
    assert.equal((await wine.values(UNINSTALL_KEY)).DisplayVersion.text, VERSION);
    assert.equal((await wine.values(APP_ID_KEY)).DisplayName.text, "TGM Tokens");
    assert.ok(read(wine.file(shortcut)).includes(`${folder}\\tgm-tokens.exe`));

    const notices = read(wine.file(`${folder}\\THIRD-PARTY-NOTICES.txt`));
    for (const words of [
      "The Inter Project",
      "MinGW-w64 runtime",
      "GCC RUNTIME",
      "WebView2 loader",
    ]) {
      assert.ok(notices.includes(words), words);
    }

    // Wine has some runtimes that Windows lacks, so those are refused by name.
    const libraries = [...listing(folder), ...listing("C:\\windows\\system32")]
      .map((name) => name.toLowerCase())
      .filter((name) => !/^(vcruntime|msvcp|msvcr\d)/.test(name));
    for (const program of ["tgm-tokens.exe", "tgmctl.exe", "WebView2Loader.dll"]) {
      const file = wine.file(`${folder}\\${program}`);
      const headers = await run("x86_64-w64-mingw32-objdump", ["-p", file]);
      const imports = headers.toLowerCase().match(/(?<=dll name: )\S+/g);
      const isPresent = (name) => name.startsWith("api-ms-win-") || libraries.includes(name);
      assert.deepEqual(
        imports.filter((name) => !isPresent(name)),
        [],
        program,
      );
    }
    for (const program of ["tgm-tokens.exe", "tgmctl.exe"]) {
      const file = wine.file(`${folder}\\${program}`);
      const resources = await run("x86_64-w64-mingw32-windres", ["-J", "coff", "-O", "rc", file]);
      for (const words of ["RT_GROUP_ICON", `"ProductVersion", "${VERSION}"`, "RT_MANIFEST"]) {
        assert.ok(resources.includes(words), `${program} lacks ${words}`);
      }
    }

    assert.equal((await uninstall()).code, 0);
    assert.ok(!exists(folder));
    assert.equal(await wine.userPath(), undefined);
  });
});

describe("PATH", () => {
  const many = (count) =>
    Array.from({ length: count }, (_, n) => `C:\\Tools\\Öl 工具 ${n}`).join(";");

  for (const [name, path, separated] of [
    ["of 10,000 characters", expandable(`%USERPROFILE%\\bin;${many(550)}`), ";$&"],
    ["that is plain text", { type: "REG_SZ", text: "C:\\100%;C:\\%TEMP%" }, ";$&"],
    ["that ends in a semicolon", expandable("C:\\a;;C:\\b;"), "$&;"],
    ["with one very long entry", expandable(`C:\\${"x".repeat(3000)}`), ";$&"],
    [
      "with similar folders",
      expandable("%LOCALAPPDATA%\\Programs\\TGM Tokens 2;TGM Tokens"),
      ";$&",
    ],
  ]) {
    test(`${name} gains the folder, and is the same again afterwards`, async () => {
      await wine.setUserPath(path);
      await install(olderSetup);
      const text = path.text + folder.replace(/.+/, separated);
      assert.deepEqual(await wine.userPath(), { ...path, text });
      await uninstall();
      assert.deepEqual(await wine.userPath(), path);
    });
  }

  test("that already holds the folder, however spelt, is left alone", async () => {
    const spellings = [
      `"${folder}"`,
      `${folder.toUpperCase()}\\`,
      "%LOCALAPPDATA%\\Programs\\TGM Tokens",
    ];
    for (const spelling of spellings) {
      const path = expandable(`${many(100)};${spelling};C:\\last`);
      await wine.setUserPath(path);
      await install(olderSetup);
      assert.deepEqual(await wine.userPath(), path);
      await uninstall();
      assert.deepEqual(await wine.userPath(), path);
    }
  });

  test("keeps what was added after the install", async () => {
    for (const earlier of ["", "C:\\a;"]) {
      await install(olderSetup);
      await wine.setUserPath(expandable(`${earlier}${folder};${many(100)}`));
      await uninstall();
      assert.deepEqual(await wine.userPath(), expandable(`${earlier}${many(100)}`));
    }
  });

  test("that is full, or is not text, is left alone, and Setup says so", async () => {
    const full = (length) => expandable("C:\\a;".repeat(8000).slice(0, length));
    for (const path of [full(32_750), full(40_000), { type: "REG_BINARY", text: "C:\\a" }]) {
      await wine.setUserPath(path);
      assert.match(await install(olderSetup), /PATH is too long or cannot be changed/);
      assert.deepEqual(await wine.userPath(), path);
    }
  });
});

describe("Setup and the uninstaller", () => {
  for (const program of ["tgm-tokens.exe", "tgmctl.exe"]) {
    test(`stop while ${program} runs, and leave it running`, async (t) => {
      await install(olderSetup);
      const files = listing(folder);
      const running = wine.start(`${folder}\\${program}`);
      t.after(() => running.stop("SIGKILL"));
      await running.printed(/running/);

      for (const { code, stderr } of [await wine.attempt([SETUP, "/S"]), await uninstall()]) {
        assert.equal(code, 3);
        assert.ok(stderr.includes(`${program} is running, so nothing was changed`), stderr);
      }
      assert.doesNotThrow(() => process.kill(running.pid, 0));
      assert.deepEqual(listing(folder), files);
      assert.equal((await wine.values(UNINSTALL_KEY)).DisplayVersion.text, "0.0.1-beta");
      assert.deepEqual(await wine.userPath(), expandable(folder));
      await running.stop("SIGKILL");
    });
  }

  test("use a chosen folder, keep to it, and leave the user's files there", async () => {
    const chosen = "C:\\My tools";
    assert.equal((await installIn(chosen)).code, 0);
    assert.equal((await installIn(`"${chosen}\\"`)).code, 0);
    fs.writeFileSync(wine.file(`${chosen}\\notes.txt`), "");
    await install(olderSetup);
    assert.ok(!exists(folder));
    assert.deepEqual(await wine.userPath(), expandable(chosen));

    const elsewhere = await installIn("C:\\Other");
    assert.equal(elsewhere.code, 4);
    assert.match(elsewhere.stderr, /already installed in C:\\My tools\./);

    assert.equal((await uninstall(chosen)).code, 0);
    assert.deepEqual(listing(chosen), ["notes.txt"]);
  });

  test("refuse the data folder, and a folder that PATH cannot hold", async () => {
    for (const [place, reason] of [
      [dataFolder.toUpperCase(), /keeps your data/],
      [`${dataFolder}\\..\\tgm-tokens\\bin`, /keeps your data/],
      ["C:\\Data", /keeps your data/],
      ["C:\\a;b", /semicolon/],
    ]) {
      const { code, stderr } = await installIn(place, { TGM_DATA_DIR: "C:/Data/" });
      assert.equal(code, 4, place);
      assert.match(stderr, reason);
      assert.equal(await wine.values(UNINSTALL_KEY), undefined);
    }
  });

  test("refuse another program's folder, and a /D that would be overlooked", async () => {
    fs.mkdirSync(wine.file("C:\\Shared"));
    fs.writeFileSync(wine.file("C:\\Shared\\uninstall.exe"), "theirs");
    const shared = await installIn("C:\\Shared");
    assert.deepEqual([shared.code, read(wine.file("C:\\Shared\\uninstall.exe"))], [4, "theirs"]);
    const quoted = await wine.batch(`Z:${olderSetup} /S "/D=C:\\My folder"`);
    assert.deepEqual([quoted.code, exists(folder)], [4, false]);
  });

  test("fail, and register nothing, where the files cannot be written", async () => {
    fs.writeFileSync(wine.file("C:\\a-file"), "");
    for (const place of ["C:\\a-file\\tools", "Q:\\tools"]) {
      assert.equal((await installIn(place)).code, 2, place);
    }
    assert.equal(await wine.values(UNINSTALL_KEY), undefined);
    assert.equal(await wine.userPath(), undefined);
  });

  test("cannot be built from a program that needs a compiler's runtime", async () => {
    const [source, program] = ["a.c", "a.exe"].map((name) => join(scratchDir(), name));
    fs.writeFileSync(source, "#include <pthread.h>\nint main(void) { return !pthread_self(); }");
    await run("x86_64-w64-mingw32-gcc", ["-o", program, source, "-lpthread"]);
    await assert.rejects(standInSetup({ "tgmctl.exe": program }), /libwinpthread-1\.dll/);
  });
});

describe("WebView2", () => {
  const register = (key, version) => wine.editRegistry(`[${key}]`, `"pv"="${version}"`);

  test("is asked for only where it is missing, and the install completes", async () => {
    await register(WEBVIEW2_OF_MACHINE, "0.0.0.0");
    assert.match(await install(olderSetup), /WebView2 Runtime, which is not on this computer/);
    assert.ok(exists(`${folder}\\tgmctl.exe`));
    for (const key of [WEBVIEW2_OF_USER, WEBVIEW2_OF_MACHINE]) {
      await register(key, "130.0.2849.80");
      assert.doesNotMatch(await install(olderSetup), /WebView2/, key);
      await wine.editRegistry(`[-${key}]`);
    }
  });

  test("is installed where it is missing, by a Setup that carries its installer", async () => {
    const setup = await standInSetup({ "WebView2Setup.exe": standIn });
    const failed = await install(setup, { STAND_IN_FAILS: "1" });
    assert.match(failed, /could not be installed \(code 0x80040902\)/);

    assert.doesNotMatch(await install(setup), /WebView2/);
    assert.equal((await wine.values(WEBVIEW2_OF_USER)).pv.text, "1.2.3.4");

    await register(WEBVIEW2_OF_USER, "130.0.2849.80");
    await install(setup);
    await uninstall();
    assert.equal((await wine.values(WEBVIEW2_OF_USER)).pv.text, "130.0.2849.80");
  });
});
