// A transition to a page that React renders, and then does not show until a stylesheet or an image has loaded.
import { startTransition, useLayoutEffect, useState, ViewTransition } from 'react';
import { createRoot } from 'react-dom/client';
import { bind, Container, defineScope } from 'tenon-di';
import { ContainerProvider, Scope, useService } from 'tenon-di/react';

const options = new URLSearchParams(location.search);
const Panel = defineScope('panel', { id: 'Id' });

function newStore(id) {
  console.info(`built ${id}`);
  const store = { id, state: 'live', dispose: () => (store.state = 'disposed') };
  return store;
}
const app = new Container([Panel, bind('Store').toFactory(['Id'], newStore, { lifetime: Panel })]);

const slowPart = options.has('image') ? (
  <ViewTransition>
    <img src="/slow.svg" width="10" height="10" />
  </ViewTransition>
) : (
  <link rel="stylesheet" href="/slow.css" precedence="default" />
);

function View() {
  const store = useService('Store');
  useLayoutEffect(() => console.info(`effect with ${store.state} ${store.id}`), [store]);
  return <p>{store.id}</p>;
}

function App() {
  const [id, setId] = useState(options.has('changes') ? 'first' : undefined);
  return (
    <ContainerProvider container={app}>
      <button onClick={() => startTransition(() => setId('next'))}>Go</button>
      {id && (
        <Scope kind={Panel} inputs={{ id }}>
          <View />
          {id === 'next' && slowPart}
        </Scope>
      )}
    </ContainerProvider>
  );
}

createRoot(document.getElementById('root')).render(<App />);
