import type { Schemas } from "../../api/client";
import { formatDate } from "../../ui/format";

export function formatValidity({ valid_from, valid_until }: Schemas["Days"]): string {
  if (valid_from && valid_until) return `${formatDate(valid_from)} – ${formatDate(valid_until)}`;
  if (valid_from) return `From ${formatDate(valid_from)}`;
  return valid_until ? `Until ${formatDate(valid_until)}` : "";
}
