import { StrictMode, Suspense, useState } from 'react';
import type { Container } from 'tenon-di';
import { ContainerProvider, Scope, useService } from 'tenon-di/react';
import { Draft, Panel } from './services.js';

function Editor() {
  const draft = useService(Draft);
  return (
    <label>
      {draft.name}
      <input key={draft.name} defaultValue={draft.text} onChange={(event) => (draft.text = event.target.value)} />
    </label>
  );
}

function Notes() {
  const [name, setName] = useState<string | undefined>('Shopping');
  return (
    <main>
      <nav>
        <button onClick={() => setName('Shopping')}>Shopping</button>
        <button onClick={() => setName('Ideas')}>Ideas</button>
        <button onClick={() => setName(undefined)}>Close</button>
      </nav>
      {name && (
        <Scope kind={Panel} inputs={{ name }}>
          <Suspense fallback={<p>Loading</p>}>
            <Editor />
          </Suspense>
        </Scope>
      )}
    </main>
  );
}

export function Page({ container }: { container: Container }) {
  return (
    <StrictMode>
      <ContainerProvider container={container}>
        <Notes />
      </ContainerProvider>
    </StrictMode>
  );
}
