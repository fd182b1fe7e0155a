import type { PlainDate } from '#calendar';
import type { ElementKeys, ElementName, PlanName, Service } from '#contract';

/** What one row of an inventory can say. A row is a circuit, or one of its elements or ends. */
export interface RowValues extends ElementKeys {
  circuitId?: string;
  ban?: string;
  status?: string;
  installedOn?: PlainDate;
  disconnectedOn?: PlainDate;
  noticeOn?: PlainDate;
  /** The day from which the row's elements and plan hold, if the history has others. */
  changedOn?: PlainDate;
  service?: Service;
  element?: ElementName;
  quantity?: number;
  miles?: number;
  acna?: string;
  ds1Equivalents?: number;
  sharedWith?: string;
  billing?: 'monthly' | 'daily';
  minimumPeriodMonths?: number;
  /** Null is month-to-month. */
  planId?: string | null;
  plan?: PlanName;
  termYears?: number;
  commitment?: number;
  termStart?: PlainDate;
}
export type InventoryField = keyof RowValues;

export interface InventoryRow extends RowValues {
  readonly number: number;
  readonly circuitId: string;
  /** All of the row's cells, read or not. Two ends of a circuit may differ only in an address. */
  readonly text: string;
}

export interface Inventory {
  /** The file's name, for messages. */
  readonly name: string;
  readonly rows: readonly InventoryRow[];
  /** The fields that have a column. A sheet with none for `disconnectedOn` cannot withdraw a disconnect. */
  readonly fields: readonly InventoryField[];
}
