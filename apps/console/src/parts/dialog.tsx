import { useEffect, useId, useRef, type ReactNode } from 'react';
import './dialog.css';

interface DialogProps {
  readonly title: string;
  /** Called when the user closes the dialog. The owner then stops rendering it. */
  readonly onClose: () => void;
  /** Makes room for tables. */
  readonly wide?: boolean;
  readonly children: ReactNode;
}

/**
 * A modal dialog, which is open for as long as it is rendered. The browser traps the focus and closes it on Escape. A
 * click outside does not close it, because that would lose what was typed.
 */
export function Dialog({ title, onClose, wide, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => {
    const opener = document.activeElement;
    const element = dialog.current;
    element?.showModal();
    element?.querySelector<HTMLElement>('input, select, textarea')?.focus();
    // The browser restores the focus after Escape, but not when the owner removes the dialog.
    return () => {
      if (opener instanceof HTMLElement && !element?.isConnected) opener.focus();
    };
  }, []);
  return (
    <dialog
      ref={dialog}
      className={wide ? 'modal wide' : 'modal'}
      aria-labelledby={titleId}
      onClose={(event) => {
        // React passes this event up to the dialogs around this one, which must stay open.
        event.stopPropagation();
        onClose();
      }}
    >
      <header>
        <h2 id={titleId}>{title}</h2>
        <button type="button" aria-label="Close dialog" onClick={() => dialog.current?.close()}>
          ×
        </button>
      </header>
      {children}
    </dialog>
  );
}

/** The row of buttons at the foot of a dialog. The main one goes last. */
export const DialogButtons = ({ children }: { children: ReactNode }): ReactNode => (
  <footer className="dialog-buttons">{children}</footer>
);
