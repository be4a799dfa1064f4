/** What can be done with the result on screen. Each action sends its fingerprint, so it is of that result or is refused. */

import { Bell, BookOpen, Signature, Stamp } from "lucide-preact";
import { useState } from "preact/hooks";
import { api, body, Problem, type Schemas, withQuery } from "../../../api/client";
import { links } from "../../../app/links";
import { navigate, setQuery } from "../../../app/location";
import { useMe } from "../../../app/session";
import { DownloadLink, saveResponse } from "../../../ui/downloads";
import { today } from "../../../ui/format";
import { ActionButton, Dialog, Field, Form } from "../../../ui/forms";
import { pointName, type RouteResult } from "../request";
import { SealedDialog, SignOffDialog, watchedRouteLink } from "./Sealed";

type Shown =
  | { dialog: "watch" | "sign-off" }
  | { dialog: "sealed"; sealed: Schemas["SealedExport"] }
  | { dialog: "changed"; problem: Problem; lookAgain: () => void };

const AS_WATCHED = { known_at: null, departs_at: null, arrives_at: null };

export function Actions({ result, reload }: { result: RouteResult; reload: () => void }) {
  const me = useMe();
  const [shown, show] = useState<Shown>();
  const close = () => show(undefined);
  const { route, vehicle, avoid_incompatible } = result.request;
  const asked = { ...route, avoid_incompatible, vehicle: vehicle || null };
  const expected = (result.check ?? result.route).fingerprint;

  async function unlessChanged(act: () => Promise<unknown>, lookAgain = reload) {
    try {
      await act();
    } catch (problem) {
      if (!(problem instanceof Problem && problem.kind === "answer-changed")) throw problem;
      show({ dialog: "changed", problem, lookAgain });
    }
  }

  const seal = (sign_off: boolean) =>
    unlessChanged(async () => {
      const subject = vehicle ? { check: { ...asked, vehicle } } : { route };
      const issuing = api.POST("/api/v1/sealed-exports", { body: { ...subject, expected, sign_off } });
      show({ dialog: "sealed", sealed: await body(issuing) });
    });

  const print = () =>
    unlessChanged(async () => {
      const options = { body: { ...asked, expected }, parseAs: "stream" as const };
      await saveResponse((await api.POST("/api/v1/route-book", options)).response);
    });

  // A route is watched as the register knows it now and on whole days, so that is what to look at again.
  const watch = (name: string) =>
    unlessChanged(
      async () => {
        const wanted = { ...asked, name, expected, ...AS_WATCHED };
        const saved = await body(api.POST("/api/v1/saved-routes", { body: wanted }));
        navigate(watchedRouteLink(saved.id));
      },
      route.known_at || route.departs_at ? () => setQuery(AS_WATCHED) : reload,
    );

  const signedIn = (act: () => unknown) => async () => (me ? act() : navigate(links.signIn()));
  const bookLabel = (
    <>
      <BookOpen size={14} aria-hidden /> Route book
    </>
  );
  return (
    <div class="row">
      {result.check && (
        <ActionButton look="small" act={signedIn(() => show({ dialog: "sign-off" }))}>
          <Signature size={14} aria-hidden /> Sign off
        </ActionButton>
      )}
      <ActionButton look="small" act={signedIn(() => seal(false))}>
        <Stamp size={14} aria-hidden /> Seal
      </ActionButton>
      {typeof vehicle === "string" ? (
        <DownloadLink
          class="button small"
          href={withQuery("/api/v1/route-book", { ...asked, vehicle, expected })}
          act={print}
        >
          {bookLabel}
        </DownloadLink>
      ) : (
        <ActionButton look="small" act={print}>
          {bookLabel}
        </ActionButton>
      )}
      <ActionButton look="small" act={signedIn(() => show({ dialog: "watch" }))}>
        <Bell size={14} aria-hidden /> Watch
      </ActionButton>
      {shown?.dialog === "sealed" && <SealedDialog sealed={shown.sealed} onClose={close} />}
      {shown?.dialog === "sign-off" && result.check && (
        <SignOffDialog check={result.check} signOff={() => seal(true)} onClose={close} />
      )}
      {shown?.dialog === "watch" && <WatchDialog result={result} watch={watch} onClose={close} />}
      {shown?.dialog === "changed" && (
        <Dialog title="The answer has changed" onClose={close}>
          <p class="notice warn" role="alert">
            {shown.problem.message}
          </p>
          <p class="muted">Nothing was sealed, printed or watched.</p>
          <Form
            submit="Look again"
            onSubmit={async () => {
              close();
              shown.lookAgain();
            }}
          />
        </Dialog>
      )}
    </div>
  );
}

function WatchDialog(props: {
  result: RouteResult;
  watch: (name: string) => Promise<void>;
  onClose: () => void;
}) {
  const { route, check } = props.result;
  return (
    <Dialog title="Watch this route" onClose={props.onClose}>
      <p class="muted">
        {check
          ? "Your inbox gets an alert when the verdict changes, today or on a day to come."
          : "With no train there is no verdict to alert of, but you can subscribe to the route's changes."}
      </p>
      {route.on < today() && <p>It is watched from today on, when its way and verdict may be others.</p>}
      <Form submit="Start watching" onSubmit={(text) => props.watch(text("name"))}>
        <Field label="Name">
          <input name="name" required defaultValue={`${pointName(route.from)} to ${pointName(route.to)}`} />
        </Field>
      </Form>
    </Dialog>
  );
}
