import { useQuery } from "@tanstack/react-query";
import { commands, type Templates } from "../../bindings";
import { queryClient } from "../../state/queries";

const NONE: Templates = { builtIn: [], saved: [] };

export function useTemplates(resourceNames: string[]): Templates {
  return (
    useQuery({
      queryKey: ["templates", resourceNames],
      queryFn: () => commands.templates(resourceNames),
    }).data ?? NONE
  );
}

export function refreshTemplates(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ["templates"] });
}
