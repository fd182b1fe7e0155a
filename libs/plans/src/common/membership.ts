import type { ElementName, Service } from '#contract';
import { deny, type Account, type Plan, type Shape } from '#engine';

export const isMadeOf = (shape: Shape, service: Service, element: ElementName): boolean =>
  shape.service === service && shape.items[0]?.element === element;

export function checkMadeOf(plan: Plan, shape: Shape, service: Service, element: ElementName): void {
  if (!isMadeOf(shape, service, element))
    deny('wrong-tariff', `${plan.name} takes only ${service} circuits with ${element} elements`);
}

export const canPrice = (account: Account, plan: Plan, shape: Shape): boolean =>
  account.price(account.rulesOf(plan).rateBasis(plan), shape).missing.length === 0;

export function checkPriceable(account: Account, plan: Plan, shape: Shape): void {
  if (!canPrice(account, plan, shape)) {
    deny(
      'unpriceable',
      `Plan ${plan.id} has no rate for this circuit: its state is not served, or an element lacks a key such as band or cdl`,
    );
  }
}
