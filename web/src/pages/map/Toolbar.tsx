import { ImageDown, LassoSelect, Printer } from "lucide-preact";
import { useEffect } from "preact/hooks";
import type { MapLibre } from "../../map/BaseMap";
import { renderImage } from "./image";
import type { Legend } from "./view";

function save(map: MapLibre, legend: Legend): void {
  const href = renderImage(map, legend).toDataURL();
  Object.assign(document.createElement("a"), { href, download: `map-${legend.on}.png` }).click();
}

export function Toolbar({ map, legend, onDraw }: { map: MapLibre; legend: Legend; onDraw: () => void }) {
  useEffect(() => {
    const paper = document.createElement("div");
    paper.className = "map-paper";
    document.body.append(paper);
    const fill = () => paper.replaceChildren(renderImage(map, legend));
    addEventListener("beforeprint", fill);
    return () => {
      removeEventListener("beforeprint", fill);
      paper.remove();
    };
  }, [map, legend]);
  const tools = [
    { label: "Select an area", Icon: LassoSelect, act: onDraw },
    { label: "Save as PNG", Icon: ImageDown, act: () => save(map, legend) },
    { label: "Print", Icon: Printer, act: () => print() },
  ];
  return (
    <div class="map-tools">
      {tools.map(({ label, Icon, act }) => (
        <button key={label} type="button" class="button quiet small" aria-label={label} onClick={act}>
          <Icon size={16} aria-hidden />
          <span>{label}</span>
        </button>
      ))}
    </div>
  );
}
