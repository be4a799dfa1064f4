import { Bell, Download } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api, saveAs } from "../../api/client";
import { useAction } from "../../api/hooks";
import type { Progress } from "../../api/progress";
import { useMe } from "../../app/session";
import { useStore } from "../../app/store";
import { DownloadButton } from "../../ui/downloads";
import { formatDate, formatTime, pluralise, today } from "../../ui/format";
import { ActionButton, Field } from "../../ui/forms";
import { Card, Page } from "../../ui/Page";
import { ProgressBar } from "../../ui/ProgressBar";
import { Failure } from "../../ui/states";
import "./fleet-check.css";
import { KnownVehicles, Problems, Uploads } from "./Inputs";
import { Matrix } from "./Matrix";
import { type FleetCheck, type Plan, remembered, requestOf, runCheck } from "./plan";

export default function FleetCheckPage() {
  const user = useMe()?.id;
  const own = (kept: typeof remembered.value) => (!kept.user || kept.user === user ? kept : {});
  const blank: Plan = { uploads: [], chosen: [], on: today(), avoid_incompatible: false };
  const { plan = blank, outcome } = own(useStore(remembered));
  const [progress, setProgress] = useState<Progress>();
  const running = useRef<AbortController>(null);
  useEffect(() => () => running.current?.abort(), []);

  /** A result is dropped with any change, so that none is shown, saved or watched for other inputs. */
  function change(how: (plan: Plan) => Partial<Plan>) {
    running.current?.abort();
    const present = own(remembered.value).plan ?? blank;
    remembered.set({ user, plan: { ...present, ...how(present) } });
  }

  const { run, busy, error } = useAction(async (watch: boolean) => {
    running.current = new AbortController();
    const { signal } = running.current;
    setProgress(undefined);
    try {
      const found = await runCheck(plan, watch, setProgress, signal);
      if (!signal.aborted) remembered.set({ user, plan, outcome: found });
    } catch (failure) {
      if (!signal.aborted) throw failure;
    }
  });
  const { vehicles, routes } = requestOf(plan);
  return (
    <Page
      title="Fleet check"
      lead="Every vehicle on every route, from your own sheets."
      actions={<DownloadButton href="/api/v1/fleet-checks/template" label="Template" />}
    >
      <div class="fleet-inputs">
        <Card title="Your sheets">
          <Uploads plan={plan} change={change} />
        </Card>
        <Card title="Further vehicles">
          <KnownVehicles plan={plan} change={change} />
        </Card>
      </div>
      <Card>
        <div class="row fleet-options">
          <Field label="Day">
            <input
              type="date"
              value={plan.on}
              onChange={({ currentTarget: { value } }) => change(() => ({ on: value }))}
            />
          </Field>
          <label class="row">
            <input
              type="checkbox"
              checked={plan.avoid_incompatible}
              onChange={({ currentTarget: { checked } }) => change(() => ({ avoid_incompatible: checked }))}
            />
            Find routes that each vehicle can run
          </label>
          <button
            type="button"
            class={busy ? "button" : "button primary"}
            disabled={!vehicles.length || !routes.length}
            onClick={() => (busy ? running.current?.abort() : run(false))}
          >
            {busy
              ? "Stop"
              : `Check ${pluralise(vehicles.length, "vehicle")} on ${pluralise(routes.length, "route")}`}
          </button>
          {busy && <ProgressBar label="Checking" progress={progress} />}
        </div>
        <Failure error={error} />
      </Card>
      {outcome && (
        <Card
          title={`Verdicts on ${formatDate(outcome.check.on)}`}
          actions={
            <>
              <ActionButton act={() => saveWorkbook(outcome.check, plan)}>
                <Download size={16} aria-hidden /> XLSX
              </ActionButton>
              {user ? (
                <button type="button" class="button" disabled={busy} onClick={() => run(true)}>
                  <Bell size={16} aria-hidden /> Save and watch all
                </button>
              ) : (
                <span class="muted">Sign in to save and watch it.</span>
              )}
            </>
          }
        >
          <p class="muted" role="status">
            Checked {formatTime(outcome.check.checked_at)}.
          </p>
          <Watching check={outcome.check} />
          <Problems title="To mend" look="bad" problems={outcome.check.problems} />
          <Matrix key={outcome.check.checked_at} outcome={outcome} />
        </Card>
      )}
    </Page>
  );
}

function Watching({ check: { group, cells } }: { check: FleetCheck }) {
  if (!group) return null;
  const watched = new Set(cells.flatMap((cell) => cell.saved_route ?? []));
  return (
    <p class="notice good" role="status">
      <span>
        The vehicles are saved.{" "}
        <a href={`/inbox?tab=routes&group=${group}`}>{pluralise(watched.size, "route")}</a> watched from now
        on.
      </span>
    </p>
  );
}

async function saveWorkbook(check: FleetCheck, { uploads }: Plan): Promise<void> {
  const problems = [...uploads.flatMap((each) => [...each.problems, ...each.warnings]), ...check.problems];
  const { response } = await api.POST("/api/v1/fleet-checks/workbook", {
    body: { ...check, problems },
    parseAs: "stream",
  });
  await saveAs(response, `fleet-check-${check.on}.xlsx`);
}
