/** Reads a paged list of `length` items. The pages are asked for together, so they travel in few requests. */
export async function readPages<T>(
  length: bigint | number,
  pageSize: number,
  page: (start: number, limit: number) => Promise<readonly T[]>,
): Promise<T[]> {
  const starts = Array.from({ length: Math.ceil(Number(length) / pageSize) }, (_, index) => index * pageSize);
  return (await Promise.all(starts.map((start) => page(start, pageSize)))).flatMap((items) => [...items]);
}
