import { range } from "../support/parallel.js";
import { ROUNDS } from "./options.js";

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function millisecondsOf(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Takes `{ name: sample }` in turn, so that drift hits all alike, and gives `{ name: median }`. */
export async function alternate(samplers, rounds = ROUNDS) {
  const entries = Object.entries(samplers).map(([name, sample]) => ({ name, sample, values: [] }));
  for (const round of range(rounds)) {
    for (const { sample, values } of entries) values.push(await sample(round));
  }
  return Object.fromEntries(entries.map(({ name, values }) => [name, median(values)]));
}
