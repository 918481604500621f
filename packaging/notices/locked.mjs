// The components that Cargo.lock and ui/package-lock.json list.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const LICENCE_FILE = /^(un)?licen[cs]e|^copying|^copyright|^notice/i;
const NOT_A_TEXT = /\.(rs|spdx|[cm]?[jt]s|map)$/;
const NOT_COMPILED = ["assets", "benches", "examples", "node_modules", "tests"];

/** The licence files of a package, with those of the code that it took from others. */
function licenceTexts(folder, skipped = NOT_COMPILED) {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory())
        return skipped.includes(entry.name) ? [] : licenceTexts(path, skipped);
      const isText = LICENCE_FILE.test(entry.name) && !NOT_A_TEXT.test(entry.name);
      return isText ? [readFileSync(path, "utf8")] : [];
    });
}

/** The crates that are linked for `target`: no build tools, macros or test helpers. */
export function crates(root, target) {
  const cargo = (...args) =>
    execFileSync("cargo", [...args, "--locked", "--quiet"], {
      cwd: root,
      encoding: "utf8",
      maxBuffer: 1 << 28,
    });
  const edges = ["--edges", "normal,no-proc-macro"];
  const tree = cargo("tree", "--workspace", "--target", target, ...edges, "--prefix", "none");
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  const { packages } = JSON.parse(
    cargo("metadata", "--format-version", "1", "--filter-platform", target),
  );

  const found = packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map(({ name, version, license, repository, homepage, authors, manifest_path }) => {
      const folder = dirname(manifest_path);
      // It holds a copy of D-Bus that is not built: the system's library is used.
      const skipped = name === "libdbus-sys" ? [...NOT_COMPILED, "vendor"] : NOT_COMPILED;
      const texts = licenceTexts(folder, skipped);
      const source = repository ?? homepage;
      return { name, version, licence: license, source, authors, folder, texts };
    });

  // A repository often publishes its licence with only one of its crates.
  for (const crate of found.filter(({ texts, source }) => source && texts.length === 0)) {
    const isSibling = ({ source, licence, texts }) =>
      source === crate.source && licence === crate.licence && texts.length > 0;
    crate.texts = found.find(isSibling)?.texts ?? [];
  }
  return found;
}

/** The packages of the window's page, and the two tools that add code of their own to it. */
export function nodePackages(root) {
  const readJson = (...path) => JSON.parse(readFileSync(join(root, "ui", ...path), "utf8"));
  const addsCode = (path) => ["node_modules/vite", "node_modules/rolldown"].includes(path);
  return Object.entries(readJson("package-lock.json").packages)
    .filter(([path, { dev, devOptional }]) => addsCode(path) || (path && !dev && !devOptional))
    .map(([path, { version, license }]) => {
      const { name, author, repository, homepage } = readJson(path, "package.json");
      return {
        name,
        version,
        licence: license,
        source: repository?.url ?? homepage ?? repository,
        authors: author ? [author.name ?? author] : [],
        // The rest of Vite's file is about the tool itself.
        texts: licenceTexts(join(root, "ui", path)).map(
          (text) => text.split("# Licenses of bundled dependencies")[0],
        ),
      };
    });
}
