import type { Schemas } from "../../api/client";
import { day } from "../../ui/format";

export function validity({ valid_from, valid_until }: Schemas["Days"]): string {
  if (valid_from && valid_until) return `${day(valid_from)} – ${day(valid_until)}`;
  if (valid_from) return `From ${day(valid_from)}`;
  return valid_until ? `Until ${day(valid_until)}` : "";
}
