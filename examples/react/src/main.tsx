import { createRoot, hydrateRoot } from 'react-dom/client';
import { Page } from './page.js';
import { app } from './services.js';

const element = document.getElementById('root')!;
const page = <Page container={app} />;

// The element is empty unless server.tsx has rendered into it.
if (element.hasChildNodes()) hydrateRoot(element, page);
else createRoot(element).render(page);
