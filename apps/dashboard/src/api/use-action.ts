import { useRef, useState } from 'preact/hooks';
import { useDesk } from '../shell/desk.js';
import { Failure, failureOf } from './client.js';

export interface Action {
  run: (work: () => Promise<unknown>) => void;
  clear: () => void;
  isBusy: boolean;
  failure: Failure | undefined;
}

/** Something that a person asks for. It runs once at a time, and the page is read again afterwards. */
export function useAction(): Action {
  const { feed } = useDesk();
  const [state, setState] = useState<{ isBusy: boolean; failure?: Failure }>({ isBusy: false });
  const isRunning = useRef(false);
  const perform = async (work: () => Promise<unknown>) => {
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      const failure = failureOf(error);
      const unsure = 'Ballast did not answer, so this may or may not have been done. Check before trying again.';
      setState({ isBusy: false, failure: failure.status === 0 ? new Failure(0, failure.code, unsure) : failure });
    }
    isRunning.current = false;
    feed.refresh();
  };
  return {
    run: (work) => void (isRunning.current || perform(work)),
    clear: () => setState({ isBusy: isRunning.current }),
    isBusy: state.isBusy,
    failure: state.failure,
  };
}
