import { expect, test } from "vitest";
import { runInTurn } from "./run";

const tokens = ["a", "b", "c"].map((id) => ({ id }));
const outcomes = (results) => results.map(({ token, failure }) => [token.id, failure?.kind]);
const failing = (kind) => async (token) => {
  if (token.id === "b") throw { kind, message: "No", field: null };
};

test("one token's failure does not stop the others", async () => {
  const progress = [];
  const { signal } = new AbortController();
  const results = await runInTurn(tokens, failing("conflict"), signal, (n) => progress.push(n));
  expect(outcomes(results)).toEqual([
    ["a", undefined],
    ["b", "conflict"],
    ["c", undefined],
  ]);
  expect(progress).toEqual([1, 2, 3]);
});

test("trouble with the server stops the run", async () => {
  const { signal } = new AbortController();
  const results = await runInTurn(tokens, failing("signInRequired"), signal, () => {});
  expect(outcomes(results)).toEqual([
    ["a", undefined],
    ["b", "signInRequired"],
  ]);
});

test("a cancel lets the change under way finish, and starts no other", async () => {
  const controller = new AbortController();
  const results = await runInTurn(
    tokens,
    async () => controller.abort(),
    controller.signal,
    () => {},
  );
  expect(outcomes(results)).toEqual([["a", undefined]]);
});
