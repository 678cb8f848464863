// The joint behaviours of all a session's nets, by the finest method that the work allows.
import { type Effort, unlessExhausted } from '../base/budget.js';
import { exactOrders, stagedOrders } from '../engines/joint/joint.js';
import type { OrderState } from '../engines/joint/orders.js';
import type { Session } from './session.js';
import { EXACT_JOINT_SHARE, JOINT_PASSES, STAGE_SIZE } from './turns/limits.js';
import { stagedProofOf } from './turns/staged.js';

export interface Orders {
  readonly method: 'exact' | 'stages';
  readonly states: readonly OrderState[];
}

/** `null` if no method finishes. No net may depend on an opaque one. */
export function ordersOf(session: Session, effort: Effort): Orders | null {
  const { entries } = session;
  const { engine, stageSize = STAGE_SIZE } = session.request;
  const hasLoop = entries.some(({ traits }) => traits.loop !== null);
  const mayStage = engine !== 'exact' && !hasLoop;
  const attempt = <T>(share: number, work: (own: Effort) => T): T | undefined => {
    const own = effort.share(share);
    const result = unlessExhausted(() => work(own));
    effort.refund(own);
    return result;
  };
  const cone = session.compile(entries);
  const isSmall = engine !== 'staged' || cone.nodes.filter(({ gate }) => gate).length <= stageSize;
  if (!entries.some(({ traits }) => traits.abstracted) && (isSmall || !mayStage)) {
    const watched = entries.map(({ net }) => cone.nodeOf(net));
    const states = attempt(mayStage ? EXACT_JOINT_SHARE : 1, (own) => exactOrders(cone, watched, own));
    if (states) return { method: 'exact', states };
  }
  for (const [k, { joining, ...precision }] of mayStage ? JOINT_PASSES.entries() : []) {
    const states = attempt(1 / (JOINT_PASSES.length - k), (own) => {
      const proving = own.share(1 / 2);
      const proof = stagedProofOf(session, entries, { ...precision, stageSize }, false, proving);
      own.refund(proving);
      const watched = entries.map((entry) => session.nodeOf(entry));
      return stagedOrders(proof, watched, joining, own);
    });
    if (states) return { method: 'stages', states };
  }
  return null;
}
