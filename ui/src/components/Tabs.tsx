import { type ReactNode, Suspense } from "react";
import { Tabs as AriaTabs, Tab, TabList, TabPanel } from "react-aria-components/Tabs";
import { Loading } from "./States";

export interface TabSpec<Id extends string> {
  id: Id;
  label: string;
  /** Rendered only while its tab is selected. It may be a `lazy` component. */
  content: ReactNode;
}

interface TabsProps<Id extends string> {
  label: string;
  tabs: readonly TabSpec<Id>[];
  /** Without these two, the tabs keep their own selection. */
  selected?: Id;
  onSelect?: (id: Id) => void;
}

export function Tabs<Id extends string>({
  label,
  tabs,
  selected,
  onSelect,
}: TabsProps<Id>): ReactNode {
  return (
    <AriaTabs
      className="tabs"
      selectedKey={selected}
      onSelectionChange={(id) => onSelect?.(id as Id)}
    >
      <TabList aria-label={label} className="tab-list">
        {tabs.map((tab) => (
          <Tab key={tab.id} id={tab.id} className="tab">
            {tab.label}
          </Tab>
        ))}
      </TabList>
      {tabs.map((tab) => (
        <TabPanel key={tab.id} id={tab.id} className="tab-panel">
          <Suspense fallback={<Loading label="Loading" />}>{tab.content}</Suspense>
        </TabPanel>
      ))}
    </AriaTabs>
  );
}
