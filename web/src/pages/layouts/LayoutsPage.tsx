import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import { navigate } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { DropZone } from "../../ui/DropZone";
import { formatTime } from "../../ui/format";
import { Card, Page } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { draft } from "./draft";
import { FindingCounts } from "./review/Findings";

export default function LayoutsPage({ url }: PageProps) {
  const cursor = url.searchParams.get("cursor") ?? undefined;
  const loaded = useLoad(
    (signal) => body(api.GET("/api/v1/layouts", { params: { query: { cursor } }, signal })),
    cursor,
  );
  const open = (file: File) => {
    draft.set(file);
    navigate("/layouts/draft");
  };
  return (
    <Page
      title="ETCS layouts"
      lead="Level 2 engineering data, checked against the trackside design rules. An engineering aid: it controls no train."
    >
      <Card
        title="Check a layout"
        actions={
          <a class="button" href="/layouts/example">
            Open the example
          </a>
        }
      >
        <DropZone label="Drop a layout file here" onChoose={open} />
        <p class="muted">The check stores nothing. A dataset's manager can submit the file afterwards.</p>
      </Card>
      <Card
        title="Start a layout"
        actions={
          <a class="button" href="/layouts/start">
            Start from topology or railML
          </a>
        }
      >
        <p class="muted">Get the tracks, switches and signals from a dataset, or from a railML 3 file.</p>
      </Card>
      <Card title="In the register">
        <Await loaded={loaded}>
          {(page) =>
            page.items.length ? (
              <>
                <Table
                  label="Layouts"
                  rows={page.items}
                  columns={[
                    {
                      title: "Layout",
                      cell: (row) => (
                        <a href={links.layout(row.dataset, row.layout)}>{row.title ?? row.layout}</a>
                      ),
                    },
                    { title: "Name", cell: (row) => row.layout },
                    { title: "Dataset", cell: (row) => row.dataset },
                    { title: "Version", cell: (row) => row.version },
                    { title: "Published", cell: (row) => formatTime(row.published_at) },
                    { title: "Design rules", cell: (row) => <FindingCounts {...row.findings} /> },
                  ]}
                />
                <Pager page={page} />
              </>
            ) : (
              <Empty title="No layout has been submitted yet." />
            )
          }
        </Await>
      </Card>
    </Page>
  );
}
