/** `[0, 1, …, count - 1]` */
export function range(count) {
  return Array.from({ length: count }, (_, index) => index);
}

/** Maps items through an async function, `width` at a time, and keeps their order. */
export async function mapParallel(items, width, action) {
  const queue = items.entries();
  const results = [];
  const work = async () => {
    for (const [index, item] of queue) results[index] = await action(item);
  };
  await Promise.all(range(width).map(work));
  return results;
}
