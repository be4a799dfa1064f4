import type { Schemas } from "../../../api/client";
import { formatKm } from "../../../ui/format";
import { Card } from "../../../ui/Page";
import { Bars } from "./charts";

const CHARTS = {
  etcs_level: "ETCS level",
  energy_supply: "energy supply",
  contact_line: "contact line",
  track_gauge: "track gauge",
  loading_gauge: "loading gauge",
  ten_class: "TEN classification",
} as const;

type Chart = keyof typeof CHARTS;

function labelOf(chart: Chart, { code, label }: Schemas["Kilometres"]): string {
  if (code === null) return label.charAt(0).toUpperCase() + label.slice(1);
  if (chart === "etcs_level") return label === "N" ? "No ETCS" : label.replace(/^\d/, "Level $&");
  return chart === "track_gauge" ? label.replace(/^\d+$/, "$& mm") : label;
}

/** Kilometres of line by each value. A line counts under every value that one of its tracks has. */
export function Interoperability({ measured }: { measured: Schemas["Interoperability"] }) {
  if (!measured.line_km) return null;
  return (
    <div class="grid">
      {(Object.keys(CHARTS) as Chart[]).map((chart) => {
        const bars = measured[chart].map((row) => ({
          label: labelOf(chart, row),
          value: row.line_km,
          text: formatKm(row.line_km, row.line_km < 10 ? 1 : 0),
          look: row.code === null ? "unstated" : "",
        }));
        return (
          <Card key={chart} title={`Lines by ${CHARTS[chart]}`}>
            <Bars bars={bars} />
          </Card>
        );
      })}
    </div>
  );
}
