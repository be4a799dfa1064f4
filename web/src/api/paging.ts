/** The API's lists come in pages, each with a link to the next that carries a cursor. */

import { body } from "./client";

export const nextCursor = (next?: string | null) =>
  next && new URL(next, location.href).searchParams.get("cursor");

/** Follows `next` to the end of a list. */
export async function fetchAllPages<Item>(
  load: (query: { cursor?: string }) => Promise<{ data?: { items: Item[]; next?: string | null } }>,
  cursor?: string,
): Promise<Item[]> {
  const { items, next } = await body(load({ cursor }));
  const following = nextCursor(next);
  return following ? [...items, ...(await fetchAllPages(load, following))] : items;
}
