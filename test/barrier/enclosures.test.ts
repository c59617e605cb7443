import { all, create } from "mathjs";
import { expect, test } from "vitest";
import { RIGOROUS } from "../../src/barrier/enclosures.js";
import { formatRational, HALF, ONE, parseRational, type Rational, rational, TWO } from "../../src/exact/rational.js";

const math = create(all, { number: "BigNumber", precision: 120 });

test.each(["1", "2", "1/3", "1.999999", "1.00000000000000000001", "1024", "7e300", "3e-200"])(
  "ln %s is enclosed tightly",
  (text) => {
    const enclosure = RIGOROUS.ln(RIGOROUS.constant(parseRational(text) as Rational));
    if (typeof enclosure === "string") throw new Error(enclosure);
    const [below, above] = [enclosure.lower, enclosure.upper].map((end) =>
      Number(math.evaluate(`${formatRational(end)} - log(${text})`)),
    );
    expect(below).toBeLessThanOrEqual(0);
    expect(above).toBeGreaterThanOrEqual(0);
    expect(above - below).toBeLessThan(1e-55);
  },
);

test("a value is called undefined only if it is so on the whole interval", () => {
  const straddling = { lower: ONE.neg(), upper: ONE };
  const negative = RIGOROUS.constant(rational(-4));
  for (const apply of [RIGOROUS.ln, RIGOROUS.power(HALF)]) {
    expect([apply(straddling), apply(negative)]).toEqual(["unknown", "undefined"]);
  }
  expect(RIGOROUS.power(ONE.neg())(straddling)).toBe("unknown");
  expect(RIGOROUS.power(TWO)(straddling)).toEqual({ lower: rational(0), upper: ONE });
});
