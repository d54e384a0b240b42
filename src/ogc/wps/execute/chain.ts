import { narrow } from '../../../policy/narrow.js';
import type { Access, OgcContext } from '../../model.js';
import { wpsAction } from '../model.js';

/** A context in which a layer is decided once for each process that its data flows through, and the strictest wins. */
export function throughProcesses(chain: readonly string[], context: OgcContext): OgcContext {
  const outer = context.access;
  const access: Access = {
    caller: outer.caller,
    cacheKey: `${outer.cacheKey} ${chain.join()}`,
    async decide(_action, published, through) {
      const decisions = chain.map((process) =>
        outer.decide(wpsAction('Execute', process), published, through),
      );
      return (await Promise.all(decisions)).reduce(narrow);
    },
    decideAction: (action) => outer.decideAction(action),
    seesWorkspace: (_action, workspace) => outer.seesWorkspace(wpsAction('Execute', chain.at(-1)), workspace),
    isUnrestricted: (action) => outer.isUnrestricted(action),
    requireService: (action) => outer.requireService(action),
  };
  return { ...context, access };
}
