/** One version of a layout in the register. */

import { api, body, withQuery } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { links } from "../../app/links";
import type { PageProps } from "../../app/pages";
import { formatTime } from "../../ui/format";
import { Page } from "../../ui/Page";
import { Await } from "../../ui/states";
import { Pager, Table } from "../../ui/Table";
import { FindingCounts } from "./review/Findings";
import { Review } from "./review/Review";

export default function LayoutPage({ path: { dataset = "", layout = "" }, url }: PageProps) {
  const path = { name: dataset, layout };
  const wanted = Number(url.searchParams.get("version")) || undefined;
  const loaded = useLoad(
    async (signal) => {
      const asked = (version?: number) => ({ params: { path, query: { version } }, signal });
      const check = await body(api.GET("/api/v1/datasets/{name}/layouts/{layout}/check", asked(wanted)));
      const content = await body(
        api.GET("/api/v1/datasets/{name}/layouts/{layout}", asked(check.version ?? wanted)),
      );
      return { check, content };
    },
    [path, wanted],
  );
  const version = loaded.data?.check.version;
  return (
    <Page
      kicker="ETCS layout"
      title={loaded.data?.content.name ?? layout}
      lead={
        version && (
          <>
            Version {version} of {layout} in <a href={links.dataset(dataset)}>{dataset}</a>
          </>
        )
      }
      actions={
        version && (
          <a
            class="button"
            href={withQuery(`/api/v1/datasets/${dataset}/layouts/${layout}`, { version })}
            download={`${layout}.json`}
          >
            Download
          </a>
        )
      }
    >
      <Await loaded={loaded}>
        {({ check, content }) => (
          <Review
            layout={content}
            check={check}
            versions={<Versions path={path} cursor={url.searchParams.get("cursor") ?? undefined} />}
          />
        )}
      </Await>
    </Page>
  );
}

function Versions({ path, cursor }: { path: { name: string; layout: string }; cursor?: string }) {
  const loaded = useLoad(
    (signal) =>
      body(
        api.GET("/api/v1/datasets/{name}/layouts/{layout}/versions", {
          params: { path, query: { cursor } },
          signal,
        }),
      ),
    [path, cursor],
  );
  return (
    <Await loaded={loaded}>
      {(page) => (
        <>
          <Table
            label="Versions"
            rows={page.items}
            columns={[
              {
                title: "Version",
                cell: (row) => (
                  <a class="unbroken" href={links.layout(row.dataset, row.layout, row.version)}>
                    Version {row.version}
                  </a>
                ),
              },
              {
                title: "Published",
                cell: (row) => <a href={links.submission(row.submission)}>{formatTime(row.published_at)}</a>,
              },
              { title: "Design rules", cell: (row) => <FindingCounts {...row.findings} /> },
              {
                title: "What changed",
                cell: (row) =>
                  row.changes.map((change, index) => (
                    <div key={index} class="prose">
                      {change}
                    </div>
                  )),
              },
            ]}
          />
          <Pager page={page} />
        </>
      )}
    </Await>
  );
}
