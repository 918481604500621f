// Which licences may be shipped, and whether a component's texts are enough for its licence.

import { existsSync, readFileSync } from "node:fs";

const MIT = "Permission is hereby granted, free of charge, to any person obtaining a copy of this";
const BSD = "Redistributions in binary form must reproduce the above copyright";
const ISC = "distribute this software for any purpose with or without fee is hereby granted";

/** The known licences, each with words that show that a file holds its text. */
const WORDS = {
  "0BSD": ISC,
  "Apache-2.0": "TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION",
  "Apache-2.0 WITH LLVM-exception": "LLVM Exceptions to the Apache 2.0 License",
  "BSD-2-Clause": BSD,
  "BSD-3-Clause": BSD,
  "BSL-1.0": "Boost Software License - Version 1.0",
  ISC,
  MIT,
  "MPL-2.0": "Mozilla Public License Version 2.0",
  "OFL-1.1": "SIL OPEN FONT LICENSE Version 1.1",
  "Unicode-3.0": "UNICODE LICENSE V3",
  Zlib: "The origin of this software must not be misrepresented",
};

/** A text without its layout, for comparing. */
export const plain = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

const storedFile = (name) => new URL(`texts/${name}.txt`, import.meta.url);

/** A text that is kept in this repository, because no package holds it. */
export const storedText = (name) => readFileSync(storedFile(name), "utf8");

/** The ways to satisfy an SPDX expression: "(A OR B) AND C" gives [[A, C], [B, C]]. */
export function alternatives(expression) {
  // Older crates write a slash for OR.
  const tokens = expression
    .replaceAll("/", " OR ")
    .split(/([()]|\sAND\s|\sOR\s)/)
    .map((token) => token.trim())
    .filter(Boolean);
  const take = (token) => tokens[0] === token && tokens.shift();
  const unreadable = () => new Error(`cannot read the licence "${expression}"`);

  function single() {
    if (!take("(")) return [[tokens.shift()]];
    const inner = either();
    if (!take(")")) throw unreadable();
    return inner;
  }
  function both() {
    const left = single();
    if (!take("AND")) return left;
    return both().flatMap((right) => left.map((ids) => [...ids, ...right]));
  }
  function either() {
    const left = both();
    return take("OR") ? [...left, ...either()] : left;
  }

  const ways = either();
  if (tokens.length > 0) throw unreadable();
  return ways;
}

/**
 * The component with every text that it needs. Where its authors published none, it gets the
 * licence's standard text. Throws if the licence is missing or unknown, or its text cannot be had.
 */
export function withAllTexts(component) {
  const { licence, texts } = component;
  if (!licence) throw new Error("it states no licence");
  const known = alternatives(licence).filter((ids) => ids.every((id) => Object.hasOwn(WORDS, id)));
  if (known.length === 0) throw new Error(`"${licence}" is not a known licence`);

  const own = texts.map(plain);
  const lacks = (id) => !own.some((text) => text.includes(plain(WORDS[id])));
  const [lacking] = known
    .map((ids) => ids.filter(lacks))
    .filter((ids) => ids.every((id) => existsSync(storedFile(id))))
    .sort((a, b) => a.length - b.length);
  if (!lacking) throw new Error(`it does not come with the text of "${licence}"`);
  if (lacking.length === 0) return component;
  return { ...component, texts: [...texts, ...lacking.map(storedText)], standardTexts: lacking };
}
