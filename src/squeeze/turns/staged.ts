// Runs the staged engine on the cones that are still open, more precisely at each level.

import { coarseDriverOf } from '../../circuit/coarse-driver.js';
import { isTimeFigure } from '../../circuit/figures.js';
import type { Node } from '../../cones/cone.js';
import { proofOf } from '../../engines/abstract/stage/rows.js';
import { type Precision, StagedProof, type StoredOutput } from '../../engines/compose/staged.js';
import { groupsOf } from '../groups.js';
import type { Entry } from '../ledger.js';
import { SAMPLING_SETUP } from '../limits.js';
import type { Session, Turn } from '../session.js';
import { MODEST_PASSES, PASSES, STAGE_SIZE } from './limits.js';

export class StagedTurn implements Turn {
  private next = 0;

  constructor(private readonly session: Session) {}

  round(level: number): boolean {
    const { session } = this;
    const { figures, behaviours, stageSize, engine } = session.request;
    const pass = PASSES[this.next];
    if (!pass || pass.level > level) return pass !== undefined;
    const isFirst = this.next++ === 0;
    const plain = session.entries.filter(({ traits }) => traits.loop === null && traits.opaque === null);
    const wanted = (entry: Entry, skewed: boolean): boolean =>
      session.openFigures(entry, figures).some((figure) => skewed === (entry.traits.skewed && !isTimeFigure(figure)));
    const precision = { ...pass, stageSize: pass.stageSize > 1 ? (stageSize ?? pass.stageSize) : 1 };
    // With free inputs, rows multiply quickly and the SAT engine does better, so the staged one gets less.
    const modest =
      engine === 'auto' && plain.some(({ traits }) => traits.free) && !plain.some(({ traits }) => traits.abstracted);
    const work = modest ? session.allowanceAt(level) / 8 : Math.max(1e9, 2 * session.allowanceAt(level));
    const wantsRows = behaviours || figures.includes('widest') || figures.includes('narrowest');
    if (modest && this.next > (wantsRows ? MODEST_PASSES : 1)) return false;
    let coarse = false;
    for (const skewed of [false, true]) {
      const entries = plain.filter((entry) => wanted(entry, skewed) || (isFirst && behaviours && !skewed));
      if (entries.length === 0) continue;
      const reduced = { ...precision, stageWork: precision.stageWork / 8, maxEdges: isFirst ? 0 : precision.maxEdges };
      // A proof cannot be stopped, so one of a whole large design would outlast the budget.
      for (const group of session.isLarge ? groupsOf(session, entries, SAMPLING_SETUP) : [entries]) {
        const proof = this.prove(group, modest ? reduced : precision, skewed, (work * group.length) / entries.length);
        coarse ||= proof.coarsened > 0 || precision.stageSize < (stageSize ?? STAGE_SIZE);
      }
    }
    if (!coarse) this.next = PASSES.length;
    return this.next < PASSES.length;
  }

  private storedAt({ net }: Node): StoredOutput | undefined {
    const { circuit, blocks } = this.session.request;
    const driver = circuit.drivers[net];
    const instance = driver.kind === 'block' ? circuit.blocks[driver.block] : undefined;
    const block = instance && blocks?.get(instance.module);
    return (
      block && {
        block,
        output: instance.outputs.indexOf(net),
        tickFs: circuit.tickFs,
        coarse: coarseDriverOf(circuit, net),
      }
    );
  }

  private prove(entries: readonly Entry[], precision: Precision, skewed: boolean, work: number): StagedProof {
    const { session } = this;
    const { ledger } = session;
    const proof = new StagedProof(
      entries.map((entry) => session.nodeOf(entry)),
      { precision, skewed, storedAt: (node) => this.storedAt(node) },
      session.request.budget.effort(work),
    );
    const [byStages, byWindows] = [{ method: 'stages', stages: proof.log }, { method: 'windows' }] as const;
    for (const entry of entries) {
      const node = session.nodeOf(entry);
      ledger.prove(
        entry,
        proofOf(proof.of(node)),
        skewed,
        proof.log.largestBehind(entry.net) > 0 ? byStages : byWindows,
      );
    }
    if (!skewed && precision.stageSize === 1) session.guide = proof;
    return proof;
  }
}
