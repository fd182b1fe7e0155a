import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useRef } from 'react';
import type { Params } from '../address.js';
import { useSession } from './session.js';

export interface Sending<Answer> {
  /** Posts the body. A call made while another is on its way is ignored, so a double click posts once. */
  readonly send: (body: object, query?: Params) => void;
  readonly isPending: boolean;
  /** The answer to the last call, once it has succeeded. */
  readonly answer: Answer | undefined;
  readonly error: Error | null;
  readonly reset: () => void;
}

/** Posts to a route that writes, and then fetches again what the views show. */
export function useSend<Answer>(path: string, onSent?: (answer: Answer) => void): Sending<Answer> {
  const { client } = useSession();
  const cache = useQueryClient();
  // A ref changes at once, whereas `isPending` changes only with the next render.
  const isOnItsWay = useRef(false);
  const { mutate, isPending, data, error, reset } = useMutation({
    mutationFn: ({ body, query }: { body: object; query?: Params }) => client.post<Answer>(path, body, query),
    onSuccess: (answer) => {
      onSent?.(answer);
      void cache.invalidateQueries();
    },
    onSettled: () => {
      isOnItsWay.current = false;
    },
    // An answer may hold a secret, so it is not kept once its view has gone.
    gcTime: 0,
  });

  function send(body: object, query?: Params): void {
    if (isOnItsWay.current) return;
    isOnItsWay.current = true;
    mutate({ body, query });
  }

  return { send, isPending, answer: data, error, reset };
}
