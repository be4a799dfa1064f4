import { api, body, type Schemas } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { fetchAllPages } from "../../api/paging";
import { formatTime } from "../../ui/format";
import { Card } from "../../ui/Page";
import { Await, Empty, Failure } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { SealedFiles, SealedVerdict, signatoryOf, watchedRouteLink } from "../route/result/Sealed";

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
              <ExportTable label="Sealed exports" exports={page.items} linkRoutes />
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

/** The signed-off checks of a watched route, if it has any. */
export function SignOffs({ route }: { route: string }) {
  const { data, error, reload } = useLoad(
    () =>
      fetchAllPages((paging) =>
        api.GET("/api/v1/sealed-exports", { params: { query: { ...paging, saved_route: route } } }),
      ),
    route,
  );
  if (!data?.length) return <Failure error={error} retry={reload} />;
  return (
    <Card title="Signed off">
      <ExportTable label="Signed off" exports={data} />
    </Card>
  );
}

function ExportTable(props: { label: string; exports: Schemas["SealedExport"][]; linkRoutes?: boolean }) {
  return (
    <Table
      label={props.label}
      rows={props.exports}
      columns={[
        { title: "Title", cell: (each) => each.title },
        { title: "Verdict", cell: ({ verdict }) => (verdict ? <SealedVerdict verdict={verdict} /> : "–") },
        {
          title: "Signed off by",
          cell: ({ signed_off_by, saved_route }) => (
            <>
              {signed_off_by ? signatoryOf(signed_off_by) : "–"}{" "}
              {props.linkRoutes && saved_route && <a href={watchedRouteLink(saved_route)}>Watched route</a>}
            </>
          ),
        },
        { title: "Issued", cell: (each) => formatTime(each.issued_at) },
        { title: "Files", cell: (each) => <SealedFiles sealed={each} /> },
      ]}
    />
  );
}
