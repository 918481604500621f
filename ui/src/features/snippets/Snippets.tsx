import "./snippets.css";
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Copy } from "lucide-react";
import { type ReactNode, useState } from "react";
import { commands, type Snippet, type Target, type Token, type Trial } from "../../bindings";
import { Button } from "../../components/Button";
import { FailureNote } from "../../components/Note";
import { Tabs } from "../../components/Tabs";
import { Tag } from "../../components/Tag";
import { toast, toastFailure } from "../../components/toast";
import { asFailure } from "../../lib/failure";
import { useAction } from "../../lib/useAction";
import { refreshTarget, targetKey } from "../../state/queries";
import { FailureRemedy } from "../remedy/FailureRemedy";

interface SnippetsProps {
  target: Target;
  token: Token;
  /** The token's value, used only to test it. The snippets read it from an environment variable. */
  value: string;
  /** Called when a snippet is copied, since that replaces the token on the clipboard. */
  onCopied: () => void;
}

export default function Snippets({ target, token, value, onCopied }: SnippetsProps): ReactNode {
  const { data: usage, error } = useQuery({
    queryKey: [targetKey(target), "usage", token],
    queryFn: () => commands.tokenUsage(target, token),
    // The token is replaced once it has been read back.
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const [trial, setTrial] = useState<Trial | null>(null);
  const test = useAction(async () => {
    setTrial(null);
    setTrial(await commands.tryToken(target, token, value));
    void refreshTarget(target);
  });
  const failure = usage ? test.failure : error && asFailure(error);
  const note = (
    <FailureNote
      failure={failure}
      action={failure && <FailureRemedy target={target} failure={failure} />}
    />
  );
  if (!usage) return note;
  const tabs = usage.snippets.map((snippet) => ({
    id: snippet.language,
    label: snippet.language,
    content: <Code snippet={snippet} onCopied={onCopied} />,
  }));
  return (
    <div className="stack">
      <Tabs label="Language" tabs={tabs} />
      <div className="row">
        <Button isDisabled={!usage.canTry} isPending={test.isPending} onPress={() => test.run()}>
          Test it
        </Button>
        <div className="row grow" role="status">
          {trial ? <TestResult trial={trial} /> : <small>{hint(usage.canTry)}</small>}
        </div>
      </div>
      {note}
    </div>
  );
}

function hint(canTry: boolean): string {
  return canTry
    ? "Makes one read with the new token."
    : "It may only write, and a test never does.";
}

function Code({ snippet, onCopied }: { snippet: Snippet; onCopied: () => void }): ReactNode {
  async function copy(): Promise<void> {
    await commands.copyText(snippet.code);
    onCopied();
    toast(`Copied the ${snippet.language} snippet`);
  }
  return (
    <div className="snippet">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a long snippet scrolls, and must do so by keyboard */}
      <pre tabIndex={0} onCopy={onCopied}>
        {snippet.code}
      </pre>
      <Button
        isSmall
        icon={<Copy />}
        aria-label="Copy snippet"
        onPress={() => copy().catch(toastFailure)}
      />
    </div>
  );
}

function TestResult({ trial: { status, message } }: { trial: Trial }): ReactNode {
  const isSuccess = status >= 200 && status < 300;
  return (
    <>
      <Tag tone={isSuccess ? "ok" : "bad"}>{isSuccess ? `${status} OK` : status}</Tag>
      <small className="break">{message}</small>
    </>
  );
}
