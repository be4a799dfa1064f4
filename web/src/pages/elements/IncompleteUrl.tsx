import { Page } from "../../ui/Page";
import { Empty } from "../../ui/states";

export function IncompleteUrl({ title, lacks }: { title: string; lacks: string }) {
  return (
    <Page title={title}>
      <Empty title={`This address lacks ${lacks}.`}>
        <a href="/search">Search the register</a>
      </Empty>
    </Page>
  );
}
