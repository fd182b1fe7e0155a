/** Circuits of one shape on one rate basis share a track, so a new rate is worked out once for them all. */
import type { PlainDate } from '#calendar';
import type { AccountAggregate } from './account.js';
import type { Circuit } from './circuit.js';
import type { Content } from './entry.js';
import type { Plan } from './plan.js';
import type { PriceList } from './price-list.js';
import type { ListedPrice, RateBasis } from './price.js';
import type { Shape } from './shape.js';

/** A price on a track. A circuit that holds a step finds the later prices by following `next`. */
export interface Step {
  price: ListedPrice;
  readonly since: PlainDate;
  next: Step | undefined;
  /** What was last billed for a whole month that began on this step. Every circuit on it gets the same. */
  wholeMonth: { readonly first: PlainDate; readonly contents: readonly Content[] } | undefined;
}

export interface Track {
  readonly tracks: Tracks;
  readonly shape: Shape;
  latest: Step;
  circuits: number;
}

/** The tracks of one plan, or of one basis for circuits that are on none. */
interface Tracks {
  readonly planId: string | null;
  readonly isDaily: boolean;
  readonly listToday: () => PriceList;
  list: PriceList;
  readonly byShape: Map<Shape, Track>;
}

export class PriceTracks {
  private readonly monthly = new Map<Plan | RateBasis, Tracks>();
  private readonly daily = new Map<Plan | RateBasis, Tracks>();

  constructor(private readonly account: AccountAggregate) {}

  /** Puts a circuit on the track that prices it today. */
  join(circuit: Circuit): Track {
    const { shape } = circuit;
    const tracks = this.tracksFor(circuit);
    let track = tracks.byShape.get(shape);
    if (track === undefined) {
      // A list is not kept up to date while no circuit is priced from it.
      if (tracks.byShape.size === 0) tracks.list = tracks.listToday();
      const latest = this.stepOfToday(tracks.list.priceOf(shape));
      tracks.byShape.set(shape, (track = { tracks, shape, latest, circuits: 0 }));
    }
    track.circuits += 1;
    return track;
  }

  leave(track: Track): void {
    if (--track.circuits === 0) track.tracks.byShape.delete(track.shape);
  }

  repriceAll(): void {
    for (const tracks of [...this.monthly.values(), ...this.daily.values()]) this.reprice(tracks);
  }

  repricePlan(plan: Plan): void {
    const tracks = this.monthly.get(plan);
    if (tracks !== undefined) this.reprice(tracks);
  }

  private reprice(tracks: Tracks): void {
    const list = tracks.byShape.size === 0 ? tracks.list : tracks.listToday();
    if (list === tracks.list) return;
    tracks.list = list;
    for (const track of tracks.byShape.values()) {
      const price = list.priceOf(track.shape);
      if (price.signature === track.latest.price.signature) track.latest.price = price;
      else track.latest = track.latest.next = this.stepOfToday(price);
    }
  }

  private stepOfToday(price: ListedPrice): Step {
    return { price, since: this.account.today, next: undefined, wholeMonth: undefined };
  }

  private tracksFor(circuit: Circuit): Tracks {
    const { account } = this;
    const plan = circuit.traits?.isWithheld === true ? undefined : account.planOf(circuit);
    const isDaily = plan === undefined && circuit.traits?.isBilledDaily === true;
    const owner = plan ?? account.tariffs.services.rateBasis(circuit);
    const byOwner = isDaily ? this.daily : this.monthly;
    let tracks = byOwner.get(owner);
    if (tracks === undefined) byOwner.set(owner, (tracks = this.open(owner, isDaily)));
    return tracks;
  }

  private open(owner: Plan | RateBasis, isDaily: boolean): Tracks {
    const { account } = this;
    const listToday = (): PriceList => {
      const basis = 'tables' in owner ? owner : account.rulesOf(owner).rateBasis(owner);
      return account.pricing.list(basis, isDaily ? 'daily' : 'monthly', account.edition);
    };
    const planId = 'tables' in owner ? null : owner.id;
    return { planId, isDaily, listToday, list: listToday(), byShape: new Map() };
  }
}
