import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { credential } from '../api/client.js';
import { Notice } from '../parts/notices.js';

export function Doorway({ children }: { children: ComponentChildren }) {
  return (
    <main class="doorway">
      <div class="card stack">
        <h1 class="brand">
          <img src="icon.svg" alt="" width="32" height="32" /> Ballast
        </h1>
        {children}
      </div>
    </main>
  );
}

export function SignIn({ refusal, enter }: { refusal: string; enter: () => Promise<void> }) {
  const input = useRef<HTMLInputElement>(null);
  const [isBusy, setBusy] = useState(false);
  useEffect(() => {
    document.title = 'Sign in · Ballast';
    input.current?.focus();
  }, []);
  const submit = (event: Event) => {
    event.preventDefault();
    credential.set(input.current!.value.trim());
    setBusy(true);
    void enter().then(() => setBusy(false));
  };
  return (
    <Doorway>
      <form class="stack" onSubmit={submit}>
        <label class="field">
          API key or token
          <input ref={input} type="password" required pattern="\s*[!-~]+\s*" title="A key has no spaces or accents." />
        </label>
        {refusal && !isBusy && <Notice tone="bad">{refusal}</Notice>}
        <button class="primary" disabled={isBusy}>
          Sign in
        </button>
      </form>
      <p class="muted">
        It is kept until this tab is closed. Whoever runs Ballast can make you one with <code>ballast keys create</code>
        .
      </p>
    </Doorway>
  );
}
