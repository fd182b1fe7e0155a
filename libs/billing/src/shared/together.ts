/** Unlike `Promise.all`, this waits for both tasks even if one fails, so that neither outlives their transaction. */
export async function together<A, B>(a: Promise<A>, b: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([a, b]);
  return [await a, await b];
}
