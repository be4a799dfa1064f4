import { useEffect } from "preact/hooks";
import { api, body, type Schemas } from "../../../api/client";
import { useLoad } from "../../../api/hooks";
import { useUrl } from "../../../app/location";
import { Figures } from "../../../ui/DescriptionList";
import { formatNumber, humanise } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Await } from "../../../ui/states";
import { type Column, Table } from "../../../ui/Table";
import { FailedDeliveries } from "./FailedDeliveries";
import { Holdups } from "./Holdups";
import { Traces } from "./Traces";
import { formatMilliseconds, Waterfall } from "./Waterfall";
import "./operations.css";

const REFRESH_MS = 10_000;
const TONES = { ready: "good", not_ready: "warn", down: "bad" };

const countOrUnknown = (value: number | null | undefined) =>
  typeof value === "number" ? formatNumber(value) : "Unknown";

const CONSUMERS: Column<Schemas["ConsumerStatus"]>[] = [
  { title: "Consumer", cell: ({ name }) => humanise(name) },
  { title: "Service", cell: ({ service }) => humanise(service) },
  { title: "Reads", cell: ({ topic }) => humanise(topic) },
  {
    title: "Health",
    cell: ({ healthy, problem }) => (
      <>
        <span class={healthy ? "badge good" : "badge bad"}>{healthy ? "Healthy" : "Unhealthy"}</span>
        {problem && <small>{problem}</small>}
      </>
    ),
  },
  { title: "Records behind", numeric: true, cell: ({ lag }) => countOrUnknown(lag) },
  {
    title: "Oldest waits for",
    numeric: true,
    cell: ({ oldest_pending_seconds: seconds }) => (seconds ? formatMilliseconds(seconds * 1000) : "–"),
  },
];

export function Operations() {
  const trace = useUrl().searchParams.get("trace");
  return trace ? <Waterfall id={trace} /> : <Overview />;
}

function Overview() {
  const status = useLoad((signal) => body(api.GET("/api/v1/operations/status", { signal })), null);
  useEffect(() => {
    if (status.loading) return;
    const timer = setInterval(() => document.hidden || status.reload(), REFRESH_MS);
    return () => clearInterval(timer);
  }, [status.loading]);
  const failed = status.data?.deliveries_failed;
  return (
    <div class="stack operations">
      <Holdups consumers={status.data?.consumers ?? []} />
      <Card title="Services and consumers">
        <Await loaded={status}>{(state) => <Health state={state} />}</Await>
      </Card>
      {failed ? <FailedDeliveries known={failed} onRetry={status.reload} /> : null}
      <Traces />
    </div>
  );
}

function Health({ state }: { state: Schemas["RegisterStatus"] }) {
  const { healthy, services, consumers, deliveries_failed, topic_problems = [] } = state;
  const figures = {
    Register: healthy ? "Healthy" : "Needs attention",
    "Events waiting for Kafka": formatNumber(
      services.reduce((sum, each) => sum + (each.outbox_pending ?? 0), 0),
    ),
    "Failed deliveries": countOrUnknown(deliveries_failed),
  };
  return (
    <>
      <Figures figures={figures} />
      <div class="row">
        {services.map(({ name, status }) => (
          <span key={name} class={`badge ${TONES[status]}`}>
            {humanise(name)}: {humanise(status).toLowerCase()}
          </span>
        ))}
      </div>
      {services
        .filter(({ problem }) => problem)
        .map(({ name, problem }) => (
          <p key={name} class="notice warn">
            {humanise(name)}: {problem}
          </p>
        ))}
      {topic_problems.map(({ topic, check, severity, message }) => (
        <p key={`${topic} ${check}`} class={severity === "error" ? "notice bad" : "notice warn"}>
          Kafka {severity} in {topic}: {message}
        </p>
      ))}
      <Table label="Consumers" columns={CONSUMERS} rows={consumers} />
    </>
  );
}
