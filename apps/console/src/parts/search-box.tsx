import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { addressOf } from '../address.js';

/** The masthead's search, whose results the list of accounts shows. */
export function SearchBox(): ReactNode {
  const navigate = useNavigate();
  const [text, setText] = useState('');

  function submit(event: { preventDefault(): void }): void {
    event.preventDefault();
    setText('');
    void navigate(addressOf('/accounts', { search: text.trim() }));
  }

  return (
    <form role="search" onSubmit={submit}>
      <input
        type="search"
        aria-label="Find a customer or circuit"
        placeholder="Find a customer or circuit"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
    </form>
  );
}
