import { expect, test } from "vitest";
import { mask } from "./mask";

test("the mask shows only what the preview does", () => {
  expect(mask("tgm_abc12345vwxyz", "tgm_abc...vwxyz")).toBe("tgm_abc•••••vwxyz");
});

test.each(["", "tgm_zzz...vwxyz", "tgm_abc12345vwxyz", "tgm_abc12345...vwxyz"])(
  "the odd preview %j hides everything",
  (preview) => {
    expect(mask("tgm_abc12345vwxyz", preview)).toBe("•".repeat(17));
  },
);
