// The staged engine: stages in topological order, each explored against the abstractions of its inputs, projected on
// its output's edges, minimised and handed on. A stage that grows too large is coarsened to its windows, so the engine
// gives sound bounds on a circuit of any size.

import { type Effort, unlessExhausted } from '../../base/budget.js';
import type { CoarseDriver } from '../../circuit/coarse-driver.js';
import type { Source } from '../../circuit/stimulus.js';
import { liveCone, type Node } from '../../cones/cone.js';
import { partition } from '../../cones/partition.js';
import { Stage } from '../../cones/stage.js';
import { ZonePool } from '../../zones/stamps/pool.js';
import { clusterIntoRows, type Outcome } from '../abstract/stage/cluster.js';
import { Correlation } from '../abstract/stage/correlation.js';
import { outcomesOf, type StepSetting } from '../abstract/stage/project.js';
import { type Abstraction, behaviourOf, looseRows, type Row, windowsOfRows } from '../abstract/stage/rows.js';
import { ANYTHING, behavioursOf, meetWindows, throughNode, type Windows, windowsOf } from '../windows/windows.js';
import { blockOutcomes, type StoredBlock } from './block-instance.js';
import { throughBlock } from './coarse-instance.js';
import { MAX_BYTES, STORED_WORK, WINDOW_WORK } from './limits.js';
import { StageLog } from './stage-log.js';

export interface Precision {
  /** The most gates in a stage. */
  readonly stageSize: number;
  /** A net that may make more edges than this has no rows. */
  readonly maxEdges: number;
  /** Rows beyond one for each initial value and number of edges are kept up to this many. */
  readonly rows: number;
  /** How many stages back a common ancestor is looked for. */
  readonly horizon: number;
  /** The work that one stage may take. */
  readonly stageWork: number;
}

export interface StagedQuestion {
  readonly precision: Precision;
  /** Whether domains start at any offset. Each source's edges may then come arbitrarily late. */
  readonly skewed: boolean;
  /** The stored abstraction that drives a node, if one does. */
  storedAt?(node: Node): StoredOutput | undefined;
}

export interface StoredOutput {
  readonly block: StoredBlock;
  readonly output: number;
  readonly tickFs: number;
  readonly coarse: CoarseDriver | undefined;
}

export class StagedProof {
  readonly log = new StageLog();
  /** The stages that were coarsened or lost something to a limit: only then can more precision help. */
  coarsened = 0;
  readonly correlation = new Correlation();
  private readonly abstractions = new Map<Node, Abstraction>();
  private readonly pool = new ZonePool();

  /** Once `effort` is used up, the remaining stages are coarsened. */
  constructor(
    targets: readonly Node[],
    private readonly question: StagedQuestion,
    private readonly effort: Effort,
  ) {
    const nodes = liveCone(targets);
    const stages = new Map(
      partition(nodes, new Set(targets), question.precision.stageSize).map((gates) => [gates.at(-1), gates]),
    );
    for (const node of nodes) {
      const gates = stages.get(node);
      if (gates) this.addStage(gates);
      else if (node.source) this.addSource(node, node.source);
      else if (!node.gate || node.onLoop) this.addStored(node);
    }
  }

  /** The abstraction of a target or of any other stage's output. */
  of(node: Node): Abstraction {
    return this.abstractions.get(node) as Abstraction;
  }

  /** The abstraction of any node, if it was in one of the cones. */
  find(node: Node): Abstraction | undefined {
    return this.abstractions.get(node);
  }

  private add(node: Node, windows: Windows): Abstraction {
    const abstraction = { node, windows, rows: null, ancestors: new Map() };
    this.abstractions.set(node, abstraction);
    return abstraction;
  }

  private addSource(node: Node, { plans }: Source): void {
    const behaviours = !this.question.skewed
      ? plans
      : plans.map(({ initial, edges }) => ({ initial, edges: edges.map(({ min }) => ({ min, max: Infinity })) }));
    const source = this.add(node, windowsOf(behaviours));
    this.finish(source, looseRows(source, behaviours, this.pool), []);
  }

  private addStage(gates: readonly Node[]): void {
    for (const node of gates)
      this.add(
        node,
        throughNode(node, (input) => this.of(input).windows),
      );
    const output = this.of(gates[gates.length - 1]);
    const mayExplore = this.effort.allows(WINDOW_WORK * gates.length) && this.pool.bytes < MAX_BYTES;
    const { maxEdges, starts } = output.windows;
    const isConstant = maxEdges === 0 && starts[0] !== starts[1];
    if (!isConstant && mayExplore && this.exploreGates(gates, output)) return;
    if (!isConstant && mayExplore && gates.length > 1) {
      for (const node of gates) this.addStage([node]);
      return;
    }
    if (!isConstant) this.coarsened++;
    this.log.add(gates);
    if (maxEdges <= this.question.precision.maxEdges) {
      this.finish(output, looseRows(output, behavioursOf(output.windows), this.pool), []);
    }
  }

  private addStored(node: Node): void {
    const stored = this.question.storedAt?.(node);
    const inputs = node.inputs.map((input) => this.of(input));
    const coarse = stored?.coarse && throughBlock(stored.coarse, inputs, this.effort);
    const output = this.add(node, coarse?.windows ?? ANYTHING);
    const step = (rows: readonly (readonly Row[])[], setting: StepSetting): Outcome[] | undefined => {
      const outcomes = stored && blockOutcomes(stored.block, stored.output, stored.tickFs, rows, setting);
      return outcomes === 'outrun' ? undefined : outcomes;
    };
    // An automaton stands for many gates, so it gets more work than a stage of them.
    const hasAutomaton = Boolean(stored?.block.states.length);
    const isExplored = hasAutomaton && this.effort.allows(0) && this.explore(node.inputs, output, STORED_WORK, step);
    this.log.add([node], isExplored ? 0 : undefined);
    if (isExplored) return;
    const isListed = output.windows.maxEdges <= this.question.precision.maxEdges;
    if (hasAutomaton || !isListed) this.coarsened++;
    if (coarse?.behaviours && isListed) this.finish(output, looseRows(output, coarse.behaviours, this.pool), []);
  }

  private exploreGates(gates: readonly Node[], output: Abstraction): boolean {
    if (this.question.precision.maxEdges === 0) return false;
    const stage = new Stage(gates);
    return this.explore(stage.inputs, output, 1, (rows, setting) => {
      const { outcomes, states } = outcomesOf(stage, rows, output.windows, setting);
      this.log.add(gates, states);
      return outcomes;
    });
  }

  /** Gives the output the rows of the outcomes that `step` finds. False if it cannot, with this share of work. */
  private explore(
    nodes: readonly Node[],
    output: Abstraction,
    share: number,
    step: (rows: readonly (readonly Row[])[], setting: StepSetting) => Outcome[] | undefined,
  ): boolean {
    const { maxEdges, rows } = this.question.precision;
    const stageWork = share * this.question.precision.stageWork;
    const inputs = nodes.map((node) => this.of(node));
    const inputRows = inputs.flatMap((input) => (input.rows ? [input.rows] : []));
    if (inputRows.length < inputs.length) return false;
    const { correlation, pool } = this;
    const effort = this.effort.alongside(stageWork);
    const before = correlation.work;
    correlation.limit = before + stageWork;
    const outcomes = unlessExhausted(() => step(inputRows, { correlation, pool, effort, maxEdges }));
    this.effort.allows(effort.spent + correlation.work - before);
    if (!outcomes) return false;
    const kept = clusterIntoRows(output, outcomes, rows, pool);
    if (kept.length < outcomes.length) this.coarsened++;
    output.windows = meetWindows(output.windows, windowsOfRows(kept));
    this.finish(output, kept, inputs);
    return true;
  }

  /** Gives a net its rows, and the ancestors through which it may be correlated with others. */
  private finish(net: Abstraction, rows: readonly Row[], inputs: readonly Abstraction[]): void {
    const [only] = rows;
    if (net.windows.maxEdges === 0 && only && rows.every(({ initial }) => initial === only.initial)) {
      net.rows = [{ ...only, cases: null }];
      return;
    }
    net.rows = rows;
    const isFixed = rows.length === 1 && !only.cases && behaviourOf(only).edges.every(({ min, max }) => min === max);
    if (!isFixed) net.ancestors.set(net, 0);
    for (const input of inputs) {
      for (const [ancestor, distance] of input.ancestors) {
        if (distance < this.question.precision.horizon && distance < (net.ancestors.get(ancestor) ?? Infinity) - 1) {
          net.ancestors.set(ancestor, distance + 1);
        }
      }
    }
  }
}
