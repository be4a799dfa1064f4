/** The example, a dropped file or a started layout: checked, and not stored. */

import { useState } from "preact/hooks";
import { api, body, rawFileBody, saveAs } from "../../api/client";
import { useLoad } from "../../api/hooks";
import type { PageProps } from "../../app/pages";
import { useMe } from "../../app/session";
import { useStore } from "../../app/store";
import { DropZone } from "../../ui/DropZone";
import { Page } from "../../ui/Page";
import { Await } from "../../ui/states";
import { draft, notesOf, readLayout } from "./draft";
import { Review } from "./review/Review";
import { SubmitDialog } from "./SubmitDialog";
import { Notes } from "./starting/Notes";
import "./layouts.css";

const EXAMPLE = "/api/v1/layout-example";

async function example(): Promise<File> {
  return new File([await body(api.GET(EXAMPLE, { parseAs: "blob" }))], "example.json");
}

async function checked(file: File, signal: AbortSignal) {
  const check = await body(api.POST("/api/v1/layout-checks", { ...rawFileBody(file), body: {}, signal }));
  return { file, check, layout: await readLayout(file) };
}

export default function DraftPage({ url }: PageProps) {
  const isExample = url.pathname.includes("example");
  const dropped = useStore(draft);
  const loaded = useLoad(
    async (signal) =>
      isExample ? checked(await example(), signal) : dropped ? checked(dropped, signal) : null,
    [isExample, dropped?.name, dropped?.lastModified, dropped?.size],
  );
  const [submitting, setSubmitting] = useState(false);
  const me = useMe();
  const submits = !!me && me.role !== "railway_undertaking" && !me.limits;
  const file = isExample ? loaded.data?.file : dropped;
  const notes = file && notesOf.get(file);
  const layout = loaded.data?.layout;
  return (
    <Page
      kicker={isExample ? "Example ETCS layout" : "ETCS layout, not submitted"}
      title={layout?.name ?? file?.name ?? "Check a layout"}
      actions={
        <>
          {isExample && (
            <a class="button" href={EXAMPLE} download="example.json">
              Download
            </a>
          )}
          {file && notes && (
            <button type="button" class="button" onClick={() => saveAs(new Response(file), file.name)}>
              Download
            </button>
          )}
          {file && submits && (
            <button type="button" class="button primary" onClick={() => setSubmitting(true)}>
              Submit…
            </button>
          )}
        </>
      }
    >
      {notes && <Notes notes={notes} />}
      <Await loaded={loaded}>{(data) => data && <Review layout={data.layout} check={data.check} />}</Await>
      {!isExample && (
        <DropZone label="Drop a layout file here" file={dropped} onChoose={(chosen) => draft.set(chosen)} />
      )}
      {file && submitting && (
        <SubmitDialog
          file={file}
          dataset={layout?.dataset ?? undefined}
          onClose={() => setSubmitting(false)}
        />
      )}
    </Page>
  );
}
