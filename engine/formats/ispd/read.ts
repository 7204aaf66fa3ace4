import { noConstraints } from '../../constraints/merge.ts';
import { ultrascaleFabric } from '../../fabrics/ultrascale/fabric.ts';
import type { Message } from '../../model/messages.ts';
import type { Imported } from '../format.ts';
import { toSource, type Source } from '../text/source.ts';
import { readCascades, readRegions } from './macros.ts';
import { readContestNetlist } from './netlist.ts';
import { sortParts } from './parts.ts';
import { readPositions } from './positions.ts';
import { readSiteMap } from './site-map.ts';

export function readContestDesign(sources: readonly Source[]): Imported {
  const messages: Message[] = [];
  const files = sortParts(sources);
  const siteMap = readSiteMap(files.scl);
  const { netlist, cells, primitives } = readContestNetlist(files, siteMap, messages);
  const { cascade_shape_instances: cascadeFile, pl = toSource('', '') } = files;
  const cascades = cascadeFile ? readCascades(cascadeFile, netlist, cells, messages) : [];
  const fabric = ultrascaleFabric(netlist, siteMap.chip, { primitives, cascades });
  const given = readPositions(pl, { netlist, fabric }, (lines) => lines.find(0, cells));
  const regions = files.regions ? readRegions(files.regions, netlist, cells, fabric.device.die) : [];
  return {
    design: { name: files.name, netlist, fabric, given: given.placement, fixed: given.fixed },
    constraints: { ...noConstraints(), regions },
    messages: [...messages, ...given.messages],
  };
}
