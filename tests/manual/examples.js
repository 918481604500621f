import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { binDir, python, scratchDir } from "../support/paths.js";
import { freePort } from "../support/process.js";
import { PATIENCE_MS } from "../support/wait.js";

const MARKER = "@@ example on line";

/** For each language of a block, the command that runs a script and stops at its first failure. */
const SHELLS = {
  sh: (script) => ["bash", "-euo", "pipefail", "-c", script],
  powershell: (script) => [
    ...["pwsh", "-NoProfile", "-NonInteractive", "-Command"],
    `$ErrorActionPreference = 'Stop'; $PSNativeCommandUseErrorActionPreference = $true\n${script}\nexit 0`,
  ],
};

/** A page's blocks in one language, each with its line and the prose on both sides of it. */
export function examplesOf(markdown, language = "sh") {
  const fence = "```";
  const pattern = new RegExp(`^( *)${fence}${language}\\n([\\s\\S]*?)^\\1${fence}$`, "gm");
  const blocks = [...markdown.matchAll(pattern)];
  return blocks.map((block, position) => {
    const [previous, next] = [blocks[position - 1], blocks[position + 1]];
    return {
      line: markdown.slice(0, block.index).split("\n").length,
      script: block[2].replace(new RegExp(`^${block[1]}`, "gm"), ""),
      context: markdown.slice(previous ? previous.index + previous[0].length : 0, next?.index),
    };
  });
}

/**
 * Runs a page's examples in order, in one shell, from an empty folder and on a free port. Throws if a
 * command fails, or if the server refuses a call and the text around it does not say that it will.
 */
export async function runExamples(examples, language = "sh") {
  const port = String(await freePort());
  // After a table, PowerShell's echo would be taken for one of its rows.
  const print = language === "sh" ? "echo" : "Write-Host";
  const script = examples
    .map((example) => `${print} '${MARKER} ${example.line}'\n${example.script}`)
    .join("\n")
    .replace(/tgmctl '?serve(?!.*--listen)/g, "$& --listen 127.0.0.1:1337")
    .replace(/\b1337\b/g, port);
  const { code, output } = await runShell(SHELLS[language](script));
  assert.equal(code, 0, `an example failed:\n${output}`);

  const printed = output.split(MARKER).slice(1);
  assert.equal(printed.length, examples.length, `an example ended the shell:\n${output}`);
  for (const [position, { line, context }] of examples.entries()) {
    const errors = printed[position].matchAll(/"status": ?(\d{3}),\s*"code": ?"(\w+)"/g);
    for (const [, status, code] of errors) {
      const isExpected = context.includes(status) || context.includes(code);
      assert.ok(isExpected, `the example on line ${line} got an unannounced ${status} ${code}`);
    }
  }
}

async function runShell([program, ...args]) {
  const home = scratchDir();
  // A file, because a server left in the background would hold a pipe open.
  const logPath = join(scratchDir(), "output");
  const log = openSync(logPath, "a");
  const shell = spawn(program, args, {
    cwd: home,
    env: {
      PATH: [binDir, dirname(python), process.env.PATH].join(delimiter),
      HOME: home,
      POWERSHELL_TELEMETRY_OPTOUT: "1",
      TGM_DATA_DIR: join(home, "data"),
    },
    stdio: ["ignore", log, log],
    detached: true,
    timeout: 3 * PATIENCE_MS,
    killSignal: "SIGKILL",
  });
  const [code] = await once(shell, "exit");
  closeSync(log);
  try {
    process.kill(-shell.pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
  return { code, output: readFileSync(logPath, "utf8") };
}
