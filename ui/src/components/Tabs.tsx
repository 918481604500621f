import type { ReactNode } from "react";
import { Tabs as AriaTabs, Tab, TabList, TabPanel } from "react-aria-components/Tabs";
import { Boundary } from "./Boundary";

export interface TabSpec<Id extends string> {
  id: Id;
  label: string;
  /** A count beside the label, and what it counts. It is no part of the tab's name. */
  badge?: { count: number; title: string };
  /** Rendered only while its tab is selected. It may be a `lazy` component. */
  content: ReactNode;
}

interface TabsProps<Id extends string> {
  label: string;
  tabs: readonly TabSpec<Id>[];
  /** Omit `selected` and `onSelect` to let the tabs keep their own selection. */
  selected?: Id;
  onSelect?: (id: Id) => void;
  /** Shown at the right end of the row of tabs. */
  aside?: ReactNode;
}

export function Tabs<Id extends string>({
  label,
  tabs,
  selected,
  onSelect,
  aside,
}: TabsProps<Id>): ReactNode {
  return (
    <AriaTabs
      className="tabs"
      selectedKey={selected}
      onSelectionChange={(id) => onSelect?.(id as Id)}
    >
      <div className="tab-bar">
        <TabList aria-label={label} className="tab-list">
          {tabs.map((tab) => (
            <Tab key={tab.id} id={tab.id} className="tab">
              {tab.label}
              {tab.badge && tab.badge.count > 0 && (
                <span className="tag tone-warn tab-badge" title={tab.badge.title} aria-hidden>
                  {tab.badge.count}
                </span>
              )}
            </Tab>
          ))}
        </TabList>
        {aside}
      </div>
      {tabs.map((tab) => (
        <TabPanel key={tab.id} id={tab.id} className="tab-panel">
          <Boundary>{tab.content}</Boundary>
        </TabPanel>
      ))}
    </AriaTabs>
  );
}
