/** Everything that the plan shows as a symbol at one place. */

import { humanise } from "../../../ui/format";
import type { Derived, Direction, Layout } from "../model";
import type { SymbolName } from "./symbols";

interface Place {
  track: string;
  at_m: number;
  direction?: Direction | null;
}

export interface Mark extends Place {
  symbol?: SymbolName;
  title: string;
  label?: string | null;
  /** How far from the track the label stands, on the train's right. */
  offset?: number;
  look?: string;
}

function marks<T extends Place>(
  items: T[] | undefined,
  describe: (item: T) => Omit<Mark, keyof Place>,
): Mark[] {
  return (items ?? []).map((item) => ({
    track: item.track,
    at_m: item.at_m,
    direction: item.direction,
    ...describe(item),
  }));
}

const SIGNALS: Record<string, SymbolName> = { block: "block", distant: "distant", shunting: "shunting" };
const BOARDS = { n: "", upper_n: "", ns: "NS ", ns_end: "NS end", profile_150: "", profile_150_end: "" };

export function marksOf(layout: Layout, derived: Derived): Mark[] {
  const border = (label: string) =>
    ({ symbol: "border", title: label, label, offset: 56, look: "border-name" }) as const;
  return [
    ...marks(layout.level_borders, ({ kind }) => border(`Level 2 ${kind}`)),
    ...marks(layout.rbc_borders, ({ to_rbc }) => border(`To ${to_rbc}`)),
    ...marks(layout.state_borders, () => border("State border")),
    ...marks(layout.level_crossings, ({ id, name }) => ({
      symbol: "crossing",
      title: `Level crossing ${id}`,
      label: name,
      offset: -23,
    })),
    ...marks(layout.detection_points, ({ id, kind }) => ({
      symbol: "detection",
      title: `${humanise(kind ?? "")} ${id}`,
    })),
    ...marks(layout.switches, ({ id, name, branch_speed_kmh }) => ({
      symbol: "switch",
      title: `Switch ${id}, ${branch_speed_kmh} km/h on the branch`,
      label: name,
      offset: 12,
      look: "quiet",
    })),
    ...marks(layout.buffer_stops, ({ id }) => ({ symbol: "buffer", title: `Buffer stop ${id}` })).map(
      (mark): Mark => ({ ...mark, direction: mark.at_m > 10 ? "forward" : "backward" }),
    ),
    ...marks(layout.derailers, ({ id }) => ({ symbol: "derailer", title: `Derailer ${id}` })),
    ...marks(layout.signals, ({ id, kind, name }) => ({
      symbol: SIGNALS[kind] ?? "main",
      title: `${humanise(kind)} signal ${id}`,
      label: name,
      offset: 28,
    })),
    ...marks(layout.ends_of_authority, ({ id }) => ({
      symbol: "authority",
      title: `End of authority ${id}`,
      label: "EoA",
      offset: 28,
    })),
    ...marks(layout.marker_boards, ({ id, kind }) => ({
      symbol: kind === "stop" || kind === "location" ? "marker" : "board",
      title: `${humanise(kind)} board ${id}`,
    })),
    ...marks(layout.traction_signs, ({ id, kind }) => ({
      symbol: "traction",
      title: `${humanise(kind)} sign ${id}`,
    })),
    ...speedPosts(layout),
    ...derivedMarks(derived),
    ...marks(layout.balise_groups, ({ id, nid_bg, balises = 1, functions = [] }) => ({
      symbol: "balise",
      title: [
        `Balise group ${id}`,
        `NID_BG ${nid_bg}`,
        `${balises} × balise`,
        ...functions.map(humanise),
      ].join(", "),
    })),
  ];
}

/** Makes one mark of all the speed boards at one place. The 150 mm profile has no boards. */
function speedPosts({ speed_boards = [] }: Layout): Mark[] {
  const posts = new Map<string, Mark>();
  for (const { track, at_m, direction, kind = "n", speed_kmh } of speed_boards) {
    if (kind.startsWith("profile")) continue;
    const key = JSON.stringify([track, at_m, direction]);
    const label = [posts.get(key)?.label, BOARDS[kind] + (speed_kmh ?? "")].filter(Boolean).join(" | ");
    posts.set(key, {
      track,
      at_m,
      direction,
      title: `Speed boards ${label}`,
      label,
      offset: 41,
      look: "speed-board",
    });
  }
  return [...posts.values()];
}

function derivedMarks({ danger_points = [], announcements = [] }: Derived): Mark[] {
  return [
    ...danger_points.flatMap(({ place, subject, distance_m }) =>
      marks(place && distance_m ? [place] : [], () => ({
        symbol: "danger",
        title: `Danger point ${distance_m} m behind ${subject}`,
      })),
    ),
    ...announcements.flatMap(({ points, kind, subject }) =>
      marks(points, () => ({
        symbol: "announcement",
        title: `${humanise(kind)}: announcement of ${subject}`,
      })),
    ),
  ];
}
