import { Bell, BookOpen, Download, Stamp } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, body, type Schemas, withQuery } from "../../../api/client";
import { links } from "../../../app/links";
import { navigate } from "../../../app/location";
import { useMe } from "../../../app/session";
import { DownloadLink } from "../../../ui/downloads";
import { ActionButton, Dialog, Field, Form } from "../../../ui/forms";
import { pointName, type RouteResult } from "../request";

const MAX_VIA = 20;

export function SealedFiles({ sealed }: { sealed: Schemas["SealedExport"] }) {
  return (
    <div class="row">
      {Object.keys(sealed.files).map((format) => (
        <a key={format} class="button small" href={`/api/v1/sealed-exports/${sealed.id}/${format}`} download>
          <Download size={14} aria-hidden /> {format.toUpperCase()}
        </a>
      ))}
    </div>
  );
}

export function Actions({ result }: { result: RouteResult }) {
  const me = useMe();
  const [sealed, setSealed] = useState<Schemas["SealedExport"]>();
  const [watching, setWatching] = useState(false);
  const { route, ...train } = result.request;

  async function seal() {
    if (!me) return navigate(links.signIn());
    const asked = train.vehicle ? { check: { ...route, ...train } } : { route };
    setSealed(await body(api.POST("/api/v1/sealed-exports", { body: asked })));
  }

  async function watch(name: string) {
    const asked = { ...route, ...train, name, vehicle: train.vehicle || null, known_at: null };
    const saved = await body(api.POST("/api/v1/saved-routes", { body: asked }));
    navigate(withQuery("/inbox", { tab: "routes", route: saved.id }));
  }

  return (
    <div class="row">
      <ActionButton look="small" act={seal}>
        <Stamp size={14} aria-hidden /> Seal
      </ActionButton>
      <DownloadLink class="button small" href={routeBook(result)}>
        <BookOpen size={14} aria-hidden /> Route book
      </DownloadLink>
      <button
        type="button"
        class="button small"
        onClick={() => (me ? setWatching(true) : navigate(links.signIn()))}
      >
        <Bell size={14} aria-hidden /> Watch
      </button>
      {sealed && (
        <Dialog title="Sealed" onClose={() => setSealed(undefined)}>
          <strong>{sealed.title}</strong>
          <p>
            Each file proves what the register answered, and when. Anyone can <a href="/verify">verify it</a>.
          </p>
          <SealedFiles sealed={sealed} />
        </Dialog>
      )}
      {watching && (
        <Dialog title="Watch this route" onClose={() => setWatching(false)}>
          <p class="muted">
            {train.vehicle
              ? "Your inbox gets an alert when the verdict changes, today or on a day to come."
              : "With no train there is no verdict to alert of, but you can subscribe to the route's changes."}
          </p>
          <Form submit="Start watching" onSubmit={(text) => watch(text("name"))}>
            <Field label="Name">
              <input
                name="name"
                required
                defaultValue={`${pointName(result.route.from)} to ${pointName(result.route.to)}`}
              />
            </Field>
          </Form>
        </Dialog>
      )}
    </div>
  );
}

/** The link to the route book. That takes no train, so a train's route is pinned where it changes line. */
function routeBook({ request, route }: RouteResult): string {
  if (!request.vehicle) return withQuery("/api/v1/route-book", request.route);
  const asked = new Set(route.via.map((point) => point.id));
  const steered = request.avoid_incompatible || request.route.by === "fastest";
  const turns = route.legs
    .slice(0, -1)
    .filter(
      (leg, index) =>
        asked.has(leg.to.id) || (steered && leg.section.line !== route.legs[index + 1]?.section.line),
    );
  const step = Math.ceil(turns.length / (MAX_VIA - asked.size));
  const via = turns.map((leg) => leg.to.id).filter((id, index) => asked.has(id) || (index + 1) % step === 0);
  return withQuery("/api/v1/route-book", { ...request.route, via });
}
