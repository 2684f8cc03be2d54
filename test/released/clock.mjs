// Preloaded into a daemon or a collector, so that a fixture never ages: moves the time of day, and leaves timers alone.
const RealDate = Date;
const now = () => RealDate.now() + Number(process.env.CLOCK_OFFSET_MS ?? 0);

globalThis.Date = new Proxy(RealDate, {
  construct: (_, values, target) => Reflect.construct(RealDate, values.length > 0 ? values : [now()], target),
  get: (target, name) => (name === 'now' ? now : Reflect.get(target, name)),
});
