import { useState } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { links } from "../../../app/links";
import { navigate } from "../../../app/location";
import { useMe } from "../../../app/session";
import { formatDate, pluralise } from "../../../ui/format";
import { ActionButton, Dialog } from "../../../ui/forms";
import type { RouteResult } from "../request";

export function AskManagers({ result: { request } }: { result: RouteResult }) {
  const me = useMe();
  const [answer, setAnswer] = useState<Schemas["DataRequests"]>();
  async function ask() {
    if (!me) return navigate(links.signIn());
    const { route, ...train } = request;
    setAnswer(await body(api.POST("/api/v1/data-requests", { body: { ...route, ...train } })));
  }
  return (
    <div class="row">
      <ActionButton look="small" act={ask}>
        Ask for these values
      </ActionButton>
      {answer && (
        <Dialog title="Requests for data" onClose={() => setAnswer(undefined)}>
          {answer.items.map(({ id, dataset, values, due_on }) => (
            <p key={id}>
              {answer.created.includes(id) ? "You have asked" : "You had already asked"} the manager of{" "}
              {dataset} for {pluralise(values.asked, "value")}, due by {formatDate(due_on)}.{" "}
              <a href={links.dataRequest(id)}>The request</a>
            </p>
          ))}
          <p class="muted">
            {answer.total
              ? "The manager sees your company and the route, but not your vehicle. Once the values are published, the route is checked again and you get an alert."
              : "No manager's value is missing any more. Check the route again."}
          </p>
        </Dialog>
      )}
    </div>
  );
}
