import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { HashRouter } from 'react-router';
import { takeKeyFromAddress } from './api/stored-key.js';
import { App } from './app.js';
import { DialogHost } from './parts/dialog-host.js';
import { SessionGate } from './session-gate.js';
import './styles.css';

takeKeyFromAddress();
addEventListener('hashchange', () => {
  if (takeKeyFromAddress()) location.reload();
});

// A view's address comes after the #, so that the account ids and keys in it are not sent to a server or proxy on
// loading.
createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <HashRouter>
      <SessionGate>
        <DialogHost>
          <App />
        </DialogHost>
      </SessionGate>
    </HashRouter>
  </StrictMode>,
);
