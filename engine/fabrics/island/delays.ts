import type { CellArc, DelayModel, DirectLink } from '../../model/delays.ts';
import { CellKind, type Netlist } from '../../model/netlist.ts';
import type { Architecture } from './architecture.ts';
import { ElementPort, IslandMaster } from './elements.ts';

/** VPR's mark on the name of an output pad. */
export const OUTPUT_PREFIX = 'out:';
const COMPASS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
/** In tiles, for each set of four links. */
const LINK_LENGTHS = [1, 1, 2, 3];

/** Links take the four directions in turn, and each ends at the slot where the next starts, so that they chain. */
function linksOf({ links, clusterSize, delays }: Architecture): DirectLink[] {
  return Array.from({ length: links }, (_, index) => {
    const [across, up] = COMPASS[index % 4].map((step) => step * LINK_LENGTHS[index >> 2]);
    return {
      across,
      up,
      fromSlot: index % clusterSize,
      toSlot: (index + 1) % clusterSize,
      delay: delays.link,
    };
  });
}

function arcsByMaster({ lutInputs, delays }: Architecture): CellArc[][] {
  const { output, clock, firstInput } = ElementPort;
  const inputs = Array.from({ length: lutInputs }, (_, index) => firstInput + index);
  const registered = (clockEdge: 'rise' | 'fall'): CellArc[] => [
    { kind: 'launch', from: clock, to: output, delay: delays.clockToOutput, clockEdge },
    ...inputs.map((to): CellArc => ({
      kind: 'setup',
      from: clock,
      to,
      delay: delays.lut + delays.setup,
      clockEdge,
    })),
  ];
  const through = inputs.map((from): CellArc => ({ kind: 'through', from, to: output, delay: delays.lut }));
  return [through, registered('rise'), registered('fall'), [], []];
}

export function islandDelays(netlist: Netlist, architecture: Architecture): DelayModel {
  const { cellMaster, cellNames, cellKind, pinCell, pinNet, pinPort, netDedicated } = netlist;
  const { local, entry, perTile } = architecture.delays;
  const arcs = arcsByMaster(architecture);
  const links = linksOf(architecture);
  const isLogic = (pin: number): boolean => cellKind[pinCell[pin]] === CellKind.logic;
  return {
    arcsOf: (cell) => arcs[cellMaster[cell]],
    portName: (cell) =>
      cellNames[cell].slice(cellMaster[cell] === IslandMaster.output ? OUTPUT_PREFIX.length : 0),
    wires: {
      type: 'routed',
      delay(_, sink, fromX, fromY, toX, toY) {
        if (netDedicated[pinNet[sink]]) return 0;
        const tiles = Math.abs(toX - fromX) + Math.abs(toY - fromY);
        return tiles < 1 ? local + tiles * (entry + perTile - local) : entry + tiles * perTile;
      },
      linksFor:
        links.length === 0
          ? undefined
          : (driver, sink) => (isLogic(driver) && pinPort[sink] >= ElementPort.firstInput ? links : []),
    },
  };
}
