// The components that no lock file lists.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { storedText } from "./licences.mjs";

const read = (...path) => readFileSync(join(...path), "utf8");

/** `crates` are the linked ones, and `rustc` is the compiler that built the programs. */
export function unlisted(target, crates, rustc) {
  return [
    standardLibrary(rustc),
    sqlite(crates.find(({ name }) => name === "libsqlite3-sys").folder),
    ...(target.includes("windows") ? WINDOWS : []),
    ...(target.endsWith("windows-gnu") ? mingw() : []),
    ...(target.endsWith("windows-msvc") ? [VISUAL_CPP] : []),
  ];
}

/** Each toolchain comes with the notices of its library, and of the crates inside that. */
function standardLibrary(rustc) {
  const ask = (...args) => execFileSync(rustc, args, { encoding: "utf8" }).trim();
  const sysroot = ask("--print", "sysroot");
  const page = ["rust", "rustc"]
    .map((name) => join(sysroot, "share/doc", name, "COPYRIGHT-library.html"))
    .find(existsSync);
  const debians = join(sysroot, "share/doc/rust-web-src/copyright");
  if (!page && !existsSync(debians)) {
    throw new Error(`${sysroot} has no COPYRIGHT-library.html. Build with Rust from rustup`);
  }
  const texts = page ? textsOfPage(read(page)) : [read(debians)];
  return {
    name: "Rust standard library",
    version: ask("--version").split(" ")[1],
    licence: "MIT OR Apache-2.0",
    source: "https://github.com/rust-lang/rust",
    texts: [...texts, storedText("MIT"), storedText("Apache-2.0")],
  };
}

/** The page's own words, and then each licence that it quotes. */
function textsOfPage(html) {
  const named = { amp: "&", lt: "<", gt: ">", quot: '"' };
  const text = (part) =>
    part
      .replace(/<[^>]*>/g, "")
      .replace(/&#(x?[\da-f]+);/gi, (_, code) => String.fromCodePoint(Number(`0${code}`)))
      .replace(/&(amp|lt|gt|quot);/g, (_, name) => named[name]);
  const quoted = /<pre>.*?<\/pre>/gs;
  const overview = text(html.replace(quoted, "")).replace(/\s*\n\s*/g, "\n");
  return [overview, ...html.match(quoted).map(text)];
}

function sqlite(crateFolder) {
  const header = read(crateFolder, "sqlite3/sqlite3.h");
  return {
    name: "SQLite",
    version: header.match(/#define SQLITE_VERSION +"(.+)"/)[1],
    licence: "public domain",
    source: "https://sqlite.org",
    texts: [header.match(/The author disclaims.*?than you give\./s)[0].replace(/^\*\* ?/gm, "")],
  };
}

const WINDOWS = [
  {
    name: "Microsoft Edge WebView2 loader",
    licence: "BSD-3-Clause",
    source: "https://developer.microsoft.com/microsoft-edge/webview2",
    note: "The WebView2 Runtime is Microsoft's own product, under its own terms, even where Setup carries it.",
    texts: [storedText("webview2-loader")],
  },
  {
    name: "NSIS, in Setup and the uninstaller",
    licence: "Zlib AND MIT AND CPL-1.0 WITH LZMA-exception",
    source: "https://nsis.sourceforge.io",
    texts: [storedText("nsis")],
  },
];

const VISUAL_CPP = {
  name: "Microsoft Visual C++ runtime",
  licence: "Microsoft's terms for Visual Studio",
  note: "Copyright Microsoft Corporation. It is linked into the programs.",
  texts: [],
};

const mingw = () => [
  {
    name: "MinGW-w64 runtime",
    licence: "ZPL-2.1, public domain and others",
    source: "https://www.mingw-w64.org",
    note: "The text covers all of MinGW-w64. Its tools are not in this package.",
    texts: [read("/usr/share/doc/mingw-w64-common/copyright")],
  },
  {
    name: "GCC runtime library",
    licence: "GPL-3.0-or-later WITH GCC-exception-3.1",
    source: "https://gcc.gnu.org",
    note: "Copyright Free Software Foundation, Inc. The exception leaves a compiled program free of the GPL's terms.",
    texts: [read("/usr/share/doc/gcc-mingw-w64-base/copyright").match(GCC_EXCEPTION)[0]],
  },
];

const GCC_EXCEPTION = /^GCC RUNTIME LIBRARY EXCEPTION.*?of\s+the\s+license\s+of\s+GCC\./ms;
