/** How many alerts await acknowledgement. The header shows it, and the inbox may ask for a recount. */

import { api, body } from "../api/client";
import { Store } from "./store";

export const unreadCount = new Store(0);

export async function refreshUnread(): Promise<void> {
  const query = { unacknowledged: true, limit: 1 };
  const page = await body(api.GET("/api/v1/alerts", { params: { query } })).catch(() => null);
  unreadCount.set(page?.total ?? 0);
}
