import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Problem } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { timeQueryOf, urlWith } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { Card, Tabs, useTitle } from "../../ui/Page";
import { Empty, Failure, Spinner, ValidityNotice } from "../../ui/states";
import { RouteForm } from "./RouteForm";
import { findRoute, routeRequestOf } from "./request";
import { Actions } from "./result/Actions";
import { Checks } from "./result/Checks";
import { Legs, Reversals } from "./result/Legs";
import { NextSteps } from "./result/NextSteps";
import { RouteMap } from "./result/RouteMap";
import "./route.css";
import { RouteProfile } from "./result/RouteProfile";
import { Alternatives, Summary } from "./result/Summary";
import { verdictsOfLegs } from "./verdicts";

export default function Planner({ url }: PageProps) {
  useTitle("Route planner");
  const request = routeRequestOf(url);
  const { data: result, error, loading, reload } = useLoad((signal) => findRoute(request, signal), request);
  const [pointed, setPointed] = useState<number>();
  const verdicts = useMemo(() => verdictsOfLegs(result?.route.legs ?? [], result?.check), [result]);
  const tab = result?.check && url.searchParams.get("tab") !== "legs" ? "checks" : "legs";
  const when = timeQueryOf(url);
  const steps = useRef<HTMLElement>(null);
  const verdict = useRef<HTMLDivElement>(null);
  const wasAssessed = useRef(false);
  // The button that had the focus goes with the row that it closed.
  useEffect(() => {
    if (wasAssessed.current) (steps.current ?? verdict.current)?.focus();
    wasAssessed.current = false;
  }, [result]);
  function reloadAssessed() {
    wasAssessed.current = true;
    reload();
  }
  return (
    <div class="route-planner" aria-busy={loading}>
      <div class="stack">
        <Card>
          <h1>Route planner</h1>
          <RouteForm request={request} />
        </Card>
        {loading && !result && <Spinner label="Planning" />}
        {error && !loading && <NoRoute error={error} retry={reload} />}
        {result && (
          <Card>
            <Summary result={result} focusRef={verdict} />
            <Actions result={result} reload={reload} />
            <Alternatives route={result.route} />
          </Card>
        )}
      </div>
      <div class="stack">
        {result?.check && (
          <NextSteps result={result} check={result.check} reload={reloadAssessed} focusRef={steps} />
        )}
        <div class="card route-picture">
          <RouteMap
            route={result?.route}
            verdicts={verdicts}
            network={{ ...when, dataset: request.route.datasets }}
            pointed={pointed}
            onPoint={setPointed}
          />
          {result ? (
            <RouteProfile
              legs={result.route.legs}
              verdicts={verdicts}
              pointed={pointed}
              onPoint={setPointed}
            />
          ) : (
            !(request.route.from && request.route.to) && (
              <Empty title="Choose where the route starts and ends">
                Add a train to check it against every section. Have a sealed file?{" "}
                <a href="/verify">Verify it</a>.
              </Empty>
            )
          )}
        </div>
        {result && (
          <Card>
            <Tabs
              tabs={{ ...(result.check && { checks: "Checks" }), legs: "Legs" }}
              current={tab}
              keep={[...url.searchParams.keys()]}
            />
            <Reversals route={result.route} url={url} />
            {result.route.warnings.map((warning) => (
              <p key={warning} class="notice warn">
                {warning}
              </p>
            ))}
            {result.check && tab === "checks" ? (
              <Checks check={result.check} />
            ) : (
              <Legs route={result.route} verdicts={verdicts} when={when} url={url} />
            )}
          </Card>
        )}
      </div>
    </div>
  );
}

const REMEDIES: Record<string, [string, string]> = {
  "against-normal-direction": ["direction", "Allow either direction"],
  "avoided-points": ["avoid", "Avoid nothing"],
  "needs-reversal": ["allow_reversal", "Allow reversing"],
  "outside-datasets": ["datasets", "Use every dataset"],
};

/** Matches a last sentence for API users, such as "Ask again with on=2024-12-31.", which a button replaces. */
const API_HINT = /(?<=\.) [^.]*\b(on|direction|allow_reversal)=[^.]*\.$/;

function NoRoute({ error, retry }: { error: Error; retry: () => void }) {
  if (!(error instanceof Problem) || error.status !== 422) return <Failure error={error} retry={retry} />;
  const { reason, last_valid_day, next_valid_day } = error.body as Record<string, string | null>;
  const remedy = REMEDIES[reason ?? ""];
  return (
    <Card title="There is no route">
      <p role="alert">{error.message.replace(API_HINT, "")}</p>
      {(last_valid_day || next_valid_day) && (
        <ValidityNotice
          days={{ last_valid_day: last_valid_day ?? null, next_valid_day: next_valid_day ?? null }}
        />
      )}
      {remedy && (
        <a class="button" href={urlWith({ [remedy[0]]: null })}>
          {remedy[1]}
        </a>
      )}
    </Card>
  );
}
