import { useEffect, useRef, useState } from "react";
import {
  type Choices,
  commands,
  type Failure,
  type Reading,
  type RecordTotal,
} from "../../../bindings";
import { asFailure } from "../../../lib/failure";

export interface Preview {
  reading: Reading | null;
  totals: RecordTotal[];
  refusal: Failure | null;
  /** False until the file has been read with the latest resource and choices. */
  isCurrent: boolean;
}

type Answer = Omit<Preview, "isCurrent"> & { resource: string | null; choices: Choices };

/** Reads the file again after each change. One reading runs at a time, as a file may be large. */
export function usePreview(fileId: number, resource: string | null, choices: Choices): Preview {
  const [answer, setAnswer] = useState<Answer | null>(null);
  const isReading = useRef(false);
  useEffect(() => {
    if (isReading.current || (answer?.resource === resource && answer.choices === choices)) return;
    isReading.current = true;
    void commands
      .previewRecords(fileId, resource, choices)
      .catch((error) => ({ reading: null, totals: [], refusal: asFailure(error) }))
      .then((preview) => {
        isReading.current = false;
        setAnswer({ ...preview, resource, choices });
      });
  }, [fileId, resource, choices, answer]);
  if (!answer) return { reading: null, totals: [], refusal: null, isCurrent: false };
  return { ...answer, isCurrent: answer.resource === resource && answer.choices === choices };
}
