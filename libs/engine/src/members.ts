import type { Circuit } from './circuit.js';
import type { Shape } from './shape.js';

/** Counts more circuits of a shape, or fewer. */
export function recount(shapes: Map<Shape, number>, shape: Shape, change: number): void {
  const circuits = (shapes.get(shape) ?? 0) + change;
  if (circuits === 0) shapes.delete(shape);
  else shapes.set(shape, circuits);
}

/** The circuits on one plan. They are tallied as they come and go, because rules ask at every publication. */
export class Members {
  readonly circuits = new Set<Circuit>();
  readonly shapes = new Map<Shape, number>();
  units = 0;
  revision = 0;

  add(circuit: Circuit): void {
    if (this.circuits.has(circuit)) return;
    this.circuits.add(circuit);
    this.tally(circuit.shape, 1);
  }

  delete(circuit: Circuit): void {
    if (this.circuits.delete(circuit)) this.tally(circuit.shape, -1);
  }

  tally(shape: Shape, change: number): void {
    recount(this.shapes, shape, change);
    if (change > 0) this.revision += 1;
    this.units += change * shape.units;
  }
}
