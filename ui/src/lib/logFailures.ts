import { asFailure } from "./failure";

type Command = (...args: never[]) => Promise<unknown>;

/**
 * Wraps `commands` so that each failure is logged, without the arguments, which may hold secrets.
 * A failure that repeats, as a poll's does, is logged once.
 */
export function logFailures(
  commands: Record<string, Command>,
  log: (line: string) => Promise<unknown>,
): void {
  for (const [name, command] of Object.entries(commands)) {
    let last: string | undefined;
    commands[name] = async (...args) => {
      try {
        const result = await command(...args);
        last = undefined;
        return result;
      } catch (error) {
        const { kind, message } = asFailure(error);
        const line = `${name} failed (${kind}): ${message}`;
        if (line !== last && kind !== "cancelled") log(line).catch(console.error);
        last = line;
        throw error;
      }
    };
  }
}
