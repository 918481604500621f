// The third-party notices of a package, as plain text.

import { plain, withAllTexts } from "./licences.mjs";
import { crates, nodePackages } from "./locked.mjs";
import { unlisted } from "./unlisted.mjs";

const RULE = "=".repeat(80);

/** Throws, and names every locked component whose licence is not in order. */
export function notices(root, target, rustc = "rustc") {
  const linked = crates(root, target);
  const locked = checked([...linked, ...nodePackages(root)]);
  return render(target, [...unlisted(target, linked, rustc), ...locked]);
}

export function checked(components) {
  const problems = [];
  const complete = components.flatMap((component) => {
    try {
      return [withAllTexts(component)];
    } catch (error) {
      problems.push(`  ${component.name} ${component.version}: ${error.message}`);
      return [];
    }
  });
  if (problems.length === 0) return complete;
  const advice = "Replace them, or add their licences to packaging/notices/licences.mjs.";
  throw new Error(["these components cannot be shipped:", ...problems, advice].join("\n"));
}

/** A list of the components, and then their texts. One that several share is printed once. */
function render(target, components) {
  const texts = new Map();
  const numberOf = (text) => {
    const key = plain(text);
    if (!texts.has(key)) texts.set(key, { number: texts.size + 1, text });
    return texts.get(key).number;
  };
  const entries = components.map((component) => entry(component, numberOf));
  const printed = [...texts.values()].map(
    ({ number, text }) => `${RULE}\nText ${number}\n${RULE}\n\n${tidy(text)}`,
  );
  const heading = `Third-party notices of TGM Tokens, for ${target}

This package contains the work of others that is listed below. Each entry gives the numbers of its
licence texts and copyright notices, which follow the list. They are no licence for TGM Tokens itself.`;
  return `${[heading, ...entries, ...printed].join("\n\n")}\n`;
}

function entry({ name, version, licence, source, authors, note, standardTexts, texts }, numberOf) {
  const fields = {
    Licence: licence,
    Source: source,
    Authors: authors?.join(", "),
    Note: standardTexts
      ? `Copyright its authors. It came without the text of ${standardTexts.join(" and ")}, so the standard one is given.`
      : note,
    Texts: [...new Set(texts.map(numberOf))].join(", "),
  };
  const lines = Object.entries(fields)
    .filter(([, value]) => value)
    .map(([label, value]) => `  ${label}: ${value}`);
  return [version ? `${name} ${version}` : name, ...lines].join("\n");
}

const tidy = (text) =>
  text
    .replace(/[ \t\r]+$/gm, "")
    .replace(/^\n+/, "")
    .trimEnd();
