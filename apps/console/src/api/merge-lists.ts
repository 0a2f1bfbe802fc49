export interface PartialList<Item> {
  items: Item[];
  hasMore: boolean;
}

/**
 * Joins the beginnings of sorted lists. It stops at the last known item of a list that goes on, since the unread rest
 * of that list may belong before anything later.
 */
export function mergeLists<Item>(lists: PartialList<Item>[], compare: (a: Item, b: Item) => number): Item[] {
  const [horizon] = lists.flatMap(({ items, hasMore }) => (hasMore ? items.slice(-1) : [])).sort(compare);
  const all = lists.flatMap(({ items }) => items).sort(compare);
  return horizon === undefined ? all : all.filter((item) => compare(item, horizon) <= 0);
}
