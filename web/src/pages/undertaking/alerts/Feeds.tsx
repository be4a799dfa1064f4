import { Rss } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { formatTime } from "../../../ui/format";
import { ActionButton, Dialog, Field, Form } from "../../../ui/forms";
import { OneTimeSecret } from "../../../ui/OneTimeSecret";
import { Await } from "../../../ui/states";

interface Props {
  kind: Schemas["AlertKind"][];
}

export function Feeds({ kind }: Props) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" class="button small" onClick={() => setOpen(true)}>
        <Rss size={14} aria-hidden /> Private feed
      </button>
      {open && (
        <Dialog title="Private feeds" onClose={() => setOpen(false)}>
          <FeedList kind={kind} />
        </Dialog>
      )}
    </>
  );
}

function FeedList({ kind }: Props) {
  const feeds = useLoad(() => body(api.GET("/api/v1/feeds", { params: { query: { limit: 100 } } })), null);
  const [issued, setIssued] = useState<Schemas["IssuedFeed"]>();

  async function issue(name: string) {
    setIssued(await body(api.POST("/api/v1/feeds", { body: { name, filter: { kind } } })));
    feeds.reload();
  }

  return (
    <>
      <p class="muted">An Atom feed for a news reader. Whoever has its address can read these alerts.</p>
      <Await loaded={feeds}>
        {({ items }) =>
          items.map(({ id, name, created_at }) => (
            <div key={id} class="heading">
              <span>
                {name} <span class="muted">· {formatTime(created_at)}</span>
              </span>
              <ActionButton
                look="small danger"
                confirm={`Stop the feed ${name}?`}
                act={() => api.DELETE("/api/v1/feeds/{id}", { params: { path: { id } } }).then(feeds.reload)}
              >
                Delete
              </ActionButton>
            </div>
          ))
        }
      </Await>
      {issued ? (
        <OneTimeSecret label="Address of the feed" value={new URL(issued.url, location.href).href} />
      ) : (
        <Form submit="Make a feed" onSubmit={(text) => issue(text("name"))}>
          <Field label="Name">
            <input name="name" required defaultValue="RINF alerts" />
          </Field>
        </Form>
      )}
    </>
  );
}
