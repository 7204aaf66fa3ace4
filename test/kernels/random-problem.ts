import { ChargeGrid } from '../../engine/kernels/charge-grid.ts';
import { Descent } from '../../engine/kernels/descent.ts';
import { NetSet } from '../../engine/kernels/net-set.ts';
import { Random } from '../../engine/model/random.ts';

/** Random nets and charges, both as plain arrays and loaded into a machine. The last quarter are fillers. */
export function randomProblem(machine, { seed, bodies, columns, rows, macroShare = 0.05, reach = bodies }) {
  const random = new Random(seed);
  const between = (low, high) => low + random.fraction() * (high - low);
  const shape = { box: [-300, -100, 500, 400], columns, rows };
  const descent = new Descent(machine, bodies);
  descent.unitsPerWeight = 2 ** 18;
  descent.low.fill(-1000, 0, 2 * bodies);
  descent.high.fill(1000, 0, 2 * bodies);

  const cells = Math.ceil(0.75 * bodies);
  const grid = new ChargeGrid(machine, descent, shape, cells, bodies - cells);
  const charges = new Float64Array(3 * bodies);
  const band = Math.min(bodies, reach);
  for (let body = 0; body < bodies; body++) {
    const y = -110 + (520 * (body - (body % band) + between(0, band))) / bodies;
    descent.positions.set([between(-310, 510), y], 2 * body);
    const [width, height] =
      random.fraction() < macroShare ? [between(2, 8), between(2, 8)] : [between(1, 2), between(1, 2)];
    charges.set(
      [width, height, between(0.1, 1) * Math.min(width * height, (columns * rows) / bodies)],
      3 * body,
    );
    grid.setCharge(body, body, ...charges.subarray(3 * body, 3 * body + 3));
  }

  const degrees = Array.from({ length: bodies }, () => 2 + Math.floor(12 * random.fraction() ** 5));
  const nets = { start: [0], body: [], offset: [], weight: [] };
  const netSet = new NetSet(machine, descent, { nets: bodies, pins: 14 * bodies, degree: 14 });
  degrees.forEach((degree, net) => {
    for (let pin = 0; pin < degree; pin++) {
      const [body, x, y] = [(net + random.below(band)) % bodies, between(-5, 5), between(-5, 5)];
      netSet.setPin(nets.body.length, body, x, y);
      nets.body.push(body);
      nets.offset.push(x, y);
    }
    nets.start.push(nets.body.length);
    nets.weight.push(between(0.2, 3));
    netSet.weights.set([nets.weight[net], 1], 2 * net);
  });
  netSet.netPinStart.set(nets.start);
  netSet.setNetCount(bodies);
  return {
    descent,
    grid,
    netSet,
    shape,
    charges,
    cells,
    nets,
    positions: descent.positions.slice(0, 2 * bodies),
  };
}
