// Prints what Tauri's bundler needs beyond tauri.conf.json.
// Usage: node bundle-config.mjs STAGING deb DEPENDS | node bundle-config.mjs STAGING dmg

import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const [staging, kind, depends] = process.argv.slice(2);

function debian() {
  const root = join(staging, "root");
  const files = readdirSync(root, { recursive: true })
    .map((path) => [`/${path}`, join(root, path)])
    .filter(([, source]) => statSync(source).isFile());
  return { linux: { deb: { depends: depends.split(", "), files: Object.fromEntries(files) } } };
}

function macOS() {
  const notices = "THIRD-PARTY-NOTICES.txt";
  return { macOS: { files: { [`Resources/${notices}`]: join(staging, notices) } } };
}

const externalBin = [join(staging, "tgmctl")];
console.log(JSON.stringify({ bundle: { externalBin, ...(kind === "deb" ? debian() : macOS()) } }));
