/** The part of scs-solver that the benchmark uses. The package ships no types. */
declare module "scs-solver" {
  interface Scs {
    ScsSettings: new () => object;
    setDefaultSettings(settings: object): void;
    solve(data: object, cone: object, settings: object): { info: { statusVal: number; pobj: number; iter: number } };
  }

  export default function createScs(): Promise<Scs>;
}
