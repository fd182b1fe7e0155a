import { money, type Money } from './money.js';

/** A number must be whole, so that no binary floating-point value gets in. */
type Operand = Fraction | Money | number;

const ONE = money('1');

/**
 * A quotient that is not yet divided. With it, a rule can divide where its clause does, as for an average, and still
 * lose nothing: the only real division is the one that gives the result.
 */
export class Fraction {
  private constructor(
    private readonly numerator: Money,
    private readonly denominator: Money,
  ) {}

  static of(value: Operand): Fraction {
    if (value instanceof Fraction) return value;
    if (typeof value !== 'number') return new Fraction(value, ONE);
    if (!Number.isSafeInteger(value)) throw new RangeError(`${value} is not a whole number`);
    return new Fraction(ONE.times(value), ONE);
  }

  plus(operand: Operand): Fraction {
    const { numerator, denominator } = Fraction.of(operand);
    return new Fraction(
      this.numerator.times(denominator).plus(numerator.times(this.denominator)),
      this.denominator.times(denominator),
    );
  }

  minus(operand: Operand): Fraction {
    return this.plus(Fraction.of(operand).times(-1));
  }

  times(operand: Operand): Fraction {
    const { numerator, denominator } = Fraction.of(operand);
    return new Fraction(this.numerator.times(numerator), this.denominator.times(denominator));
  }

  dividedBy(operand: Operand): Fraction {
    const { numerator, denominator } = Fraction.of(operand);
    if (numerator.isZero()) throw new RangeError('Division by zero');
    return new Fraction(this.numerator.times(denominator), this.denominator.times(numerator));
  }

  isAbove(operand: Operand): boolean {
    return this.minus(operand).toMoney().gt(0);
  }

  isBelow(operand: Operand): boolean {
    return Fraction.of(operand).isAbove(this);
  }

  roundedUp(): number {
    return this.toMoney().ceil().toNumber();
  }

  /** Returns the nearest JavaScript number. This is for showing a quantity, and never for money. */
  toNumber(): number {
    return this.toMoney().toNumber();
  }

  toMoney(): Money {
    return this.numerator.div(this.denominator);
  }
}

export const percent = (whole: number): Fraction => Fraction.of(whole).dividedBy(100);
