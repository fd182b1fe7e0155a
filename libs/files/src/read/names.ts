/** This file knows the other names by which people call states and services. */
import { SERVICES, type Service } from '#contract';
import { gist } from './shapes.js';

/** Each postal code, with the state's name and its customary abbreviations. */
const STATE_NAMES = `AL Alabama,Ala; AK Alaska; AZ Arizona,Ariz; AR Arkansas,Ark; CA California,Calif,Cal; CO Colorado,Colo;
  CT Connecticut,Conn; DE Delaware,Del; DC District of Columbia,Washington DC; FL Florida,Fla; GA Georgia; HI Hawaii;
  ID Idaho; IL Illinois,Ill; IN Indiana,Ind; IA Iowa; KS Kansas,Kan,Kans; KY Kentucky; LA Louisiana; ME Maine;
  MD Maryland; MA Massachusetts,Mass; MI Michigan,Mich; MN Minnesota,Minn; MS Mississippi,Miss; MO Missouri;
  MT Montana,Mont; NE Nebraska,Neb,Nebr; NV Nevada,Nev; NH New Hampshire; NJ New Jersey; NM New Mexico,N Mex;
  NY New York; NC North Carolina,N Carolina; ND North Dakota,N Dakota,N Dak; OH Ohio; OK Oklahoma,Okla;
  OR Oregon,Ore,Oreg; PA Pennsylvania,Penn,Penna; RI Rhode Island; SC South Carolina,S Carolina;
  SD South Dakota,S Dakota,S Dak; TN Tennessee,Tenn; TX Texas,Tex; UT Utah; VT Vermont; VA Virginia;
  WA Washington,Wash,Washington State; WV West Virginia,W Virginia,W Va; WI Wisconsin,Wis,Wisc; WY Wyoming,Wyo;
  AS American Samoa; GU Guam; MP Northern Mariana Islands; PR Puerto Rico; VI Virgin Islands,US Virgin Islands`;

const STATES = new Map(
  STATE_NAMES.split(/;\s+/).flatMap((entry) => {
    const code = entry.slice(0, 2);
    return [code, `US-${code}`, ...entry.slice(3).split(',')].map((name): [string, string] => [gist(name), code]);
  }),
);

/** The postal code of the state that the text names, as in `Oregon`, `Ore.` or `or`. */
export const stateIn = (text: string): string | undefined => STATES.get(gist(text).replace(',', ''));

/** Puts together again the names, such as New York, that were split with the rest of a list at its spaces. */
export function joinStateNames(words: readonly unknown[]): unknown[] {
  const names: unknown[] = [];
  for (let at = 0; at < words.length;) {
    const parts = [3, 2]
      .map((length) => words.slice(at, at + length))
      .find(
        (some) =>
          some.every((word) => typeof word === 'string') &&
          some.some((word) => word.trim().length !== 2) &&
          stateIn(some.join(' ')) !== undefined,
      );
    names.push(parts ? parts.join(' ') : words[at]);
    at += parts?.length ?? 1;
  }
  return names;
}

const SERVICES_BY_GIST = new Map(SERVICES.map((service) => [gist(service), service]));

function serviceNamed(name: string): Service | undefined {
  const spelt = gist(name)
    .replace(/^(?:f|frac)(?=t1|ds1)/, 'fractional')
    .replace(/t(?=[1-4])/, 'ds')
    .replace(/(?<=\d)k(?:bps|b)?$/, '');
  return SERVICES_BY_GIST.get(spelt);
}

/** The service that the text names. A T-carrier stands for its signal, as in `T1`, `T-3` or `DS1 (T1)`. */
export function serviceIn(text: string): Service | undefined {
  const names = text.split(/[/()]/, 4).filter((name) => name.trim() !== '');
  const [service, ...others] = new Set(names.map(serviceNamed));
  return others.length === 0 ? service : undefined;
}
