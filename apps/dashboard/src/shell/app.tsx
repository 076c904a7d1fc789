import { useEffect, useMemo, useState } from 'preact/hooks';
import { call, credential, type Failure, failureOf } from '../api/client.js';
import { Feed } from '../api/feed.js';
import type { Identity } from '../api/shapes.js';
import { DeskContext } from './desk.js';
import { useRoute } from './route.js';
import { Shell } from './shell.js';
import { Doorway, SignIn } from './sign-in.js';

const RETRY_MS = 2_000;

function SignedIn({ identity, signOut }: { identity: Identity; signOut: () => void }) {
  const route = useRoute();
  const feed = useMemo(() => new Feed(), []);
  const desk = useMemo(() => ({ identity, feed, at: route.at }), [identity, feed, route.at]);
  useEffect(() => {
    const stopping = new AbortController();
    feed.run(stopping.signal);
    return () => stopping.abort();
  }, [feed]);
  return (
    <DeskContext.Provider value={desk}>
      <Shell route={route} signOut={signOut} />
    </DeskContext.Provider>
  );
}

type Session = { identity: Identity } | { refusal: string } | { failure?: Failure };

/** Finds out who is looking, and asks for a key if Ballast wants one. */
export function App() {
  const [session, setSession] = useState<Session>({});
  const signOut = (refusal = '') => {
    credential.set(undefined);
    setSession({ refusal });
  };
  const enter = async () => {
    const hasKey = credential.key !== undefined;
    credential.onRefused = () => undefined;
    try {
      setSession({ identity: await call<Identity>('caller') });
      credential.onRefused = () => signOut(hasKey ? 'Your key is no longer accepted.' : 'Ballast now needs a key.');
    } catch (error) {
      const failure = failureOf(error);
      if (failure.status === 401 || (hasKey && failure.status === 403)) {
        signOut(hasKey ? failure.message : '');
        return;
      }
      setSession({ failure });
      if (failure.isPassing) setTimeout(() => void enter(), RETRY_MS);
    }
  };
  useEffect(() => void enter(), []);

  if ('identity' in session) return <SignedIn identity={session.identity} signOut={() => signOut()} />;
  if ('refusal' in session) return <SignIn refusal={session.refusal} enter={enter} />;
  const { failure } = session;
  return (
    <Doorway>
      <p role="status">{failure ? `${failure.message}${failure.isPassing ? ' Trying again…' : ''}` : 'Loading…'}</p>
    </Doorway>
  );
}
