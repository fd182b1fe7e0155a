import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { HashRouter } from 'react-router';
import { takeKeyFromAddress } from './api/stored-key.js';
import { App } from './app.js';
import { SessionGate } from './session-gate.js';
import './styles.css';

takeKeyFromAddress();
addEventListener('hashchange', () => {
  if (takeKeyFromAddress()) location.reload();
});

// Views live after the #, so that account ids and keys never reach a server's or a proxy's log.
createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <HashRouter>
      <SessionGate>
        <App />
      </SessionGate>
    </HashRouter>
  </StrictMode>,
);
