import { parseArgs } from "node:util";

const SECTIONS = [
  "query",
  "read",
  "create",
  "forward",
  "import",
  "startup",
  "commands",
  "tenants",
  "scale",
  "window",
  "watch",
  "soak",
];
const USAGE = `usage: scripts/bench [--quick] [SECTION...]

Sections, all by default: ${SECTIONS.join(", ")}
--quick shrinks every run, to try the benchmark itself. Its figures mean nothing.`;

function parse() {
  try {
    const options = { quick: { type: "boolean" }, help: { type: "boolean" } };
    const parsed = parseArgs({ options, allowPositionals: true });
    const unknown = parsed.positionals.find((name) => !SECTIONS.includes(name));
    if (unknown) throw new Error(`there is no section '${unknown}'`);
    return parsed;
  } catch (error) {
    console.error(`error: ${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

const { values, positionals } = parse();
if (values.help) console.log(USAGE);

export const isQuick = values.quick === true;
export const sections = positionals.length > 0 ? positionals : SECTIONS;
export const ROUNDS = isQuick ? 1 : 3;
export const RUN_SECONDS = isQuick ? 1 : 4;

/** A size or a duration: as given, or a hundredth of it in a quick run. */
export function sized(full) {
  return isQuick ? Math.ceil(full / 100) : full;
}
