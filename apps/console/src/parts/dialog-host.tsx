import { useQueryClient } from '@tanstack/react-query';
import { createContext, use, useEffect, useRef, useState, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { Dialog, DialogButtons } from './dialog.js';
import { CrashGuard } from './states.js';

interface Opening {
  readonly title: string;
  readonly content: ReactNode;
}

interface Dialogs {
  readonly open: (opening: Opening) => void;
  readonly close: () => void;
}

const DialogContext = createContext<Dialogs | undefined>(undefined);

export function useDialogs(): Dialogs {
  const dialogs = use(DialogContext);
  if (!dialogs) throw new Error('A view is outside the DialogHost');
  return dialogs;
}

/** Holds the open dialog above all views, because the row that opened it leaves its list once the work is done. */
export function DialogHost({ children }: { children: ReactNode }): ReactNode {
  const cache = useQueryClient();
  const { key } = useLocation();
  const [opened, setOpened] = useState<Opening & { readonly at: string }>();
  if (opened && opened.at !== key) setOpened(undefined);

  function close(): void {
    setOpened(undefined);
    // The worker has usually posted its corrections by now, which it had not when the event was sent.
    void cache.invalidateQueries({ predicate: ({ queryKey: [path] }) => /^(work-list|entries\/)/.test(String(path)) });
  }

  return (
    <DialogContext value={{ open: (opening) => setOpened({ ...opening, at: key }), close }}>
      {children}
      {opened && (
        <Dialog title={opened.title} onClose={close} wide>
          <CrashGuard>{opened.content}</CrashGuard>
        </Dialog>
      )}
    </DialogContext>
  );
}

interface ActionProps {
  readonly label: string;
  /** The dialog's title. */
  readonly title: string;
  readonly disabled?: boolean;
  /** The dialog's content. */
  readonly children: ReactNode;
}

/** A button that opens a dialog. */
export function Action({ label, title, disabled, children }: ActionProps): ReactNode {
  const { open } = useDialogs();
  return (
    <button
      type="button"
      title={title}
      aria-haspopup="dialog"
      disabled={disabled}
      onClick={() => open({ title, content: children })}
    >
      {label}
    </button>
  );
}

/** One step of a dialog, which is a form if it has `onSubmit`. It takes the focus from the button that led to it. */
export function Step({ onSubmit, children }: { onSubmit?: () => void; children: ReactNode }): ReactNode {
  const step = useRef<HTMLDivElement>(null);
  useEffect(() => (step.current?.querySelector<HTMLElement>('input, select, textarea') ?? step.current)?.focus(), []);
  const content = (
    <div ref={step} className="dialog-step" tabIndex={-1}>
      {children}
    </div>
  );
  if (!onSubmit) return content;
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {content}
    </form>
  );
}

/** The last step of a dialog. */
export function Done({ children, more }: { children: ReactNode; more?: ReactNode }): ReactNode {
  const { close } = useDialogs();
  return (
    <Step>
      <p className="notice good" role="status">
        {children}
      </p>
      {more}
      <DialogButtons>
        {/* The second click of a double click on the step before may land here, and must not hide the outcome. */}
        <button className="primary" onClick={({ detail }) => detail < 2 && close()}>
          Done
        </button>
      </DialogButtons>
    </Step>
  );
}
