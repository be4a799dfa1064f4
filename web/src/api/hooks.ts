/** Hooks for reading from the API and for writing to it. */

import { useEffect, useState } from "preact/hooks";

export interface LoadState<T> {
  data?: T;
  error?: Error;
  loading: boolean;
  reload: () => void;
}

/** Loads data, and loads again whenever `key` changes. The last data stays until the next arrives. */
export function useLoad<T>(load: (signal: AbortSignal) => Promise<T>, key: unknown): LoadState<T> {
  const [round, setRound] = useState(0);
  const wanted = JSON.stringify([key, round]);
  const [state, setState] = useState<{ data?: T; error?: Error; of?: string }>({});
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (data) => signal.aborted || setState({ data, of: wanted }),
      (error) => signal.aborted || setState({ error, of: wanted }),
    );
    return () => controller.abort();
  }, [wanted]);
  return { ...state, loading: state.of !== wanted, reload: () => setRound((last) => last + 1) };
}

export interface Action<Arguments extends unknown[]> {
  run: (...given: Arguments) => Promise<void>;
  busy: boolean;
  error?: Error;
}

export function useAction<Arguments extends unknown[]>(
  act: (...given: Arguments) => Promise<unknown>,
): Action<Arguments> {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false });
  async function run(...given: Arguments) {
    setState({ busy: true });
    try {
      await act(...given);
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: error as Error });
    }
  }
  return { ...state, run };
}
