import { useState, type ReactNode } from 'react';

export function SignIn({ refusal, onKey }: { refusal?: string; onKey: (key: string) => void }): ReactNode {
  const [key, setKey] = useState('');
  function submit(event: { preventDefault(): void }): void {
    event.preventDefault();
    onKey(key.trim());
  }
  return (
    <main className="sign-in">
      <title>Sign in · termledger</title>
      <h1>termledger</h1>
      <form onSubmit={submit}>
        <div className="field">
          <label htmlFor="key">Key</label>
          <input
            id="key"
            type="password"
            required
            autoFocus
            value={key}
            onChange={({ target }) => setKey(target.value)}
          />
        </div>
        <button className="primary">Sign in</button>
      </form>
      {refusal && (
        <p className="notice bad" role="alert">
          {refusal}
        </p>
      )}
      <p className="quiet">
        <code>termledger keys create</code> makes a key. This tab keeps it until you close it or sign out.
      </p>
    </main>
  );
}
