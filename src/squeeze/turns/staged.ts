// Runs the staged engine on the cones that are still open, more precisely at each level.

import type { Effort } from '../../base/budget.js';
import { coarseDriverOf } from '../../circuit/coarse-driver.js';
import { type Figure, isTimeFigure } from '../../circuit/figures.js';
import type { Node } from '../../cones/cone.js';
import { proofOf } from '../../engines/abstract/stage/rows.js';
import { type Precision, StagedProof, type StoredOutput } from '../../engines/compose/staged.js';
import { groupsOf } from '../groups.js';
import type { Entry } from '../ledger.js';
import { SAMPLING_SETUP } from '../limits.js';
import type { Session, Turn } from '../session.js';
import { FREE_PASSES, FREE_SHARES, PASSES, type Pass, STAGE_SIZE, SURE_FREE_PASSES } from './limits.js';

function storedAt({ request: { circuit, blocks } }: Session, { net }: Node): StoredOutput | undefined {
  const driver = circuit.drivers[net];
  const instance = driver.kind === 'block' ? circuit.blocks[driver.block] : undefined;
  const block = instance && blocks?.get(instance.module);
  const { tickFs } = circuit;
  return block && { block, output: instance.outputs.indexOf(net), tickFs, coarse: coarseDriverOf(circuit, net) };
}

export function stagedProofOf(
  session: Session,
  entries: readonly Entry[],
  precision: Precision,
  skewed: boolean,
  effort: Effort,
): StagedProof {
  const targets = entries.map((entry) => session.nodeOf(entry));
  return new StagedProof(targets, { precision, skewed, storedAt: (node) => storedAt(session, node) }, effort);
}

export class StagedTurn implements Turn {
  private next = 0;
  private readonly plain: readonly Entry[];
  /** Whether the SAT engine has the free inputs, and stages only add to it. */
  private readonly isModest: boolean;
  private readonly passes: readonly Pass[];

  constructor(private readonly session: Session) {
    this.plain = session.entries.filter(({ traits }) => traits.loop === null && traits.opaque === null);
    this.isModest =
      session.request.engine === 'auto' &&
      this.plain.some(({ traits }) => traits.free) &&
      !this.plain.some(({ traits }) => traits.abstracted);
    this.passes = this.isModest ? FREE_PASSES : PASSES;
  }

  round(level: number, due: readonly Figure[]): boolean {
    const { session, passes, isModest } = this;
    const { figures, behaviours, stageSize } = session.request;
    const pass = passes[this.next];
    if (!pass || pass.level > level) return pass !== undefined;
    // Beside the SAT engine, the later passes serve widths and times, which wait while verdicts have their head start.
    if (isModest && this.next > 0 && due.length < figures.length) return false;
    const isFirst = this.next++ === 0;
    const wanted = (entry: Entry, skewed: boolean): boolean =>
      session.openFigures(entry, figures).some((figure) => skewed === (entry.traits.skewed && !isTimeFigure(figure)));
    const precision = { ...pass, stageSize: pass.stageSize > 1 ? (stageSize ?? pass.stageSize) : 1 };
    const hasWidths = figures.includes('widest') || figures.includes('narrowest');
    const allowance = session.allowanceAt(level);
    const share = hasWidths && !isFirst && !session.isLarge ? FREE_SHARES.widths : FREE_SHARES.others;
    const work = isModest ? share * allowance : Math.max(1e9, 2 * allowance);
    let [coarse, gained] = [false, false];
    for (const skewed of [false, true]) {
      const entries = this.plain.filter((entry) => wanted(entry, skewed) || (isFirst && behaviours && !skewed));
      if (entries.length === 0) continue;
      // A proof cannot be stopped, so one of a whole large design would outlast the budget.
      for (const group of session.isLarge ? groupsOf(session, entries, SAMPLING_SETUP) : [entries]) {
        const effort = session.request.budget.effort((work * group.length) / entries.length);
        const proof = stagedProofOf(session, group, precision, skewed, effort);
        gained = this.submit(group, proof, skewed) || gained;
        if (!skewed && (precision.stageSize === 1 || isModest)) session.guide = proof;
        coarse ||= proof.coarsened > 0 || precision.stageSize < (stageSize ?? STAGE_SIZE);
      }
    }
    if (!coarse || (isModest && !gained && this.next >= SURE_FREE_PASSES)) this.next = passes.length;
    return this.next < passes.length;
  }

  /** Whether the proof lowers any bound. */
  private submit(entries: readonly Entry[], proof: StagedProof, skewed: boolean): boolean {
    const { session } = this;
    const [byStages, byWindows] = [{ method: 'stages', stages: proof.log }, { method: 'windows' }] as const;
    for (const entry of entries) {
      const ground = proof.log.largestBehind(entry.net) > 0 ? byStages : byWindows;
      session.ledger.prove(entry, proofOf(proof.of(session.nodeOf(entry))), skewed, ground);
    }
    return entries.some(({ grounds }) => Object.values(grounds).includes(byStages));
  }
}
