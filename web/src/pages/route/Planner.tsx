import { useMemo, useState } from "preact/hooks";
import { Problem } from "../../api/client";
import { useLoad } from "../../api/hooks";
import { changed, whenOf } from "../../app/location";
import type { PageProps } from "../../app/pages";
import { Card, Tabs, useTitle } from "../../ui/Page";
import { Empty, Failure, Lapsed, Spinner } from "../../ui/states";
import { QuestionForm } from "./RouteForm";
import { ask, questionOf } from "./request";
import { Actions } from "./result/Actions";
import { Checks } from "./result/Checks";
import { Legs } from "./result/Legs";
import { RouteMap } from "./result/RouteMap";
import "./route.css";
import { Strip } from "./result/RouteProfile";
import { Alternatives, Summary } from "./result/Summary";
import { verdictsOfLegs } from "./verdicts";

export default function Planner({ url }: PageProps) {
  useTitle("Route planner");
  const question = questionOf(url);
  const { data: answer, error, loading, reload } = useLoad((signal) => ask(question, signal), question);
  const [pointed, setPointed] = useState<number>();
  const verdicts = useMemo(() => verdictsOfLegs(answer?.route.legs ?? [], answer?.check), [answer]);
  const tab = answer?.check && url.searchParams.get("tab") !== "legs" ? "checks" : "legs";
  const when = whenOf(url);
  return (
    <div class="route-planner" aria-busy={loading}>
      <div class="stack">
        <Card>
          <h1>Route planner</h1>
          <QuestionForm question={question} />
        </Card>
        {loading && !answer && <Spinner label="Planning" />}
        {error && !loading && <NoRoute error={error} retry={reload} />}
        {answer && (
          <Card>
            <Summary answer={answer} />
            <Actions answer={answer} />
            <Alternatives route={answer.route} />
          </Card>
        )}
      </div>
      <div class="stack">
        <div class="card route-picture">
          <RouteMap
            route={answer?.route}
            verdicts={verdicts}
            network={{ ...when, dataset: question.route.datasets }}
            pointed={pointed}
            onPoint={setPointed}
          />
          {answer ? (
            <Strip legs={answer.route.legs} verdicts={verdicts} pointed={pointed} onPoint={setPointed} />
          ) : (
            !(question.route.from && question.route.to) && (
              <Empty title="Choose where the route starts and ends">
                Add a train to check it against every section. Have a sealed file?{" "}
                <a href="/verify">Verify it</a>.
              </Empty>
            )
          )}
        </div>
        {answer && (
          <Card>
            <Tabs
              tabs={{ ...(answer.check && { checks: "Checks" }), legs: "Legs" }}
              current={tab}
              keep={[...url.searchParams.keys()]}
            />
            {answer.route.warnings.map((warning) => (
              <p key={warning} class="notice warn">
                {warning}
              </p>
            ))}
            {answer.check && tab === "checks" ? (
              <Checks check={answer.check} />
            ) : (
              <Legs legs={answer.route.legs} verdicts={verdicts} when={when} />
            )}
          </Card>
        )}
      </div>
    </div>
  );
}

const MENDS: Record<string, [string, string]> = {
  "against-normal-direction": ["direction", "Allow either direction"],
  "avoided-points": ["avoid", "Avoid nothing"],
  "outside-datasets": ["datasets", "Use every dataset"],
};

/** A last sentence that names a query parameter, as in "Ask again with on=2024-12-31.": here a button does that. */
const ADVICE_TO_PROGRAMS = /(?<=\.) [^.]*\b(on|direction)=[^.]*\.$/;

function NoRoute({ error, retry }: { error: Error; retry: () => void }) {
  if (!(error instanceof Problem) || error.status !== 422) return <Failure error={error} retry={retry} />;
  const { reason, last_valid_day, next_valid_day } = error.body as Record<string, string | null>;
  const mend = MENDS[reason ?? ""];
  return (
    <Card title="There is no route">
      <p role="alert">{error.message.replace(ADVICE_TO_PROGRAMS, "")}</p>
      {(last_valid_day || next_valid_day) && (
        <Lapsed days={{ last_valid_day: last_valid_day ?? null, next_valid_day: next_valid_day ?? null }} />
      )}
      {mend && (
        <a class="button" href={changed({ [mend[0]]: null })}>
          {mend[1]}
        </a>
      )}
    </Card>
  );
}
