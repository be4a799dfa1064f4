import { api, body } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { formatTime } from "../../ui/format";
import { Card } from "../../ui/Page";
import { Await, Empty } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { SealedFiles } from "../route/result/Actions";

export function Exports({ cursor }: { cursor?: string }) {
  const loaded = useLoad(
    () => body(api.GET("/api/v1/sealed-exports", { params: { query: { cursor } } })),
    cursor,
  );
  return (
    <Card title="Sealed exports" actions={<a href="/verify">Verify a file</a>}>
      <Await loaded={loaded}>
        {(page) =>
          page.items.length ? (
            <>
              <Table
                label="Sealed exports"
                rows={page.items}
                columns={[
                  { title: "Title", cell: (each) => each.title },
                  { title: "Issued", cell: (each) => formatTime(each.issued_at) },
                  { title: "Files", cell: (each) => <SealedFiles sealed={each} /> },
                ]}
              />
              <Pager page={page} />
            </>
          ) : (
            <Empty title="Nothing is sealed yet">
              Seal a <a href="/route">route</a> or a search to prove what the register answered.
            </Empty>
          )
        }
      </Await>
    </Card>
  );
}
