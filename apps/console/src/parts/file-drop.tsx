import { useState, type DragEvent, type ReactNode } from 'react';
import { Failure } from './states.js';

export interface Upload {
  readonly name: string;
  readonly bytes: Blob;
  /** When the file was read. This tells two uploads with the same name apart. */
  readonly takenAt: number;
}

/** Takes a file that is dropped or chosen. `onTaken` gets nothing if the file cannot be read. */
export function FileDrop({
  onTaken,
  children,
}: {
  onTaken: (upload?: Upload) => void;
  children: ReactNode;
}): ReactNode {
  const [unreadable, setUnreadable] = useState<Error>();

  // The file is read only once, so that the bytes stored are the bytes previewed, even if the file changes on disk.
  async function take(file?: File): Promise<void> {
    if (!file) return;
    const bytes = await file.arrayBuffer().catch(() => undefined);
    setUnreadable(bytes ? undefined : new Error(`${file.name} cannot be read.`));
    onTaken(bytes && { name: file.name, bytes: new Blob([bytes]), takenAt: performance.now() });
  }

  function drop(event: DragEvent): void {
    event.preventDefault();
    void take(event.dataTransfer.files[0]);
  }

  return (
    <>
      <label className="drop" onDragOver={(event) => event.preventDefault()} onDrop={drop}>
        <span>{children}</span>
        <input type="file" value="" onChange={({ target }) => void take(target.files?.[0])} />
      </label>
      {unreadable && <Failure error={unreadable} />}
    </>
  );
}
