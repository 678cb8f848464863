// The options of `verify` and `refines`.
import type { TimeUnit } from '../../base/time.js';
import type { DesignOptions } from '../../load/options.js';
import type { VerifyStats } from '../../results/verify.js';

/** The options of a design say how to read the netlists among the files. */
export interface VerifyOptions extends Omit<DesignOptions, 'netlists'> {
  /**
   * One TChecker (`.tck`), UPPAAL (`.xml`, `.xta`) or Promela (`.pml`) model, or the KRONOS graphs (`.tg`) of one; files
   * of queries (`.q`); and netlists, for which the model is the environment.
   */
  models: string[];
  /** `MODULE=FILE`: each instance of the module in the netlists is replaced by that stored abstraction. */
  abstraction?: string[];
  /** These, `ltl` and `labels` replace the queries inside the model. */
  query?: string[];
  /** Formulas of LTL, which every run in which time diverges must satisfy. */
  ltl?: string[];
  /** Asks whether a state with all these labels can be reached. */
  labels?: string[];
  /** For Promela: also looks for a cycle through an accept label of a process. */
  accept?: boolean;
  /** For Promela: looks for a cycle through no progress label. */
  nonProgress?: boolean;
  /** For Promela: the `ltl` and `never` claims to check. By default, all. */
  claim?: string[];
  /** For Promela: checks assertions and end states, as if the model had no claims. */
  skipClaims?: boolean;
  /**
   * `auto` by default, which picks from the shape of the model. The others are `zones`, `untimed`, `merge`, `events`,
   * `darts`, `bdd`, `backward`, `regions`, and `bitstate`, a partial search which finds runs and proves nothing.
   */
  engine?: string;
  /** Drops what cannot influence the observer, or the query. */
  slice?: boolean;
  /** The process that `slice` takes for the observer. */
  observer?: string;
  /** Lets one move stand for many turns of a polling cycle. */
  accelerate?: boolean;
  /** The order of the search. `bfs` finds short traces. */
  search?: 'auto' | 'bfs' | 'dfs';
  /** Makes `E[]`, `A<>`, `-->` and `progress:` count only the runs in which time diverges. */
  divergent?: boolean;
  /** Seconds for all the queries together. There is no limit by default. */
  budget?: number;
  /** Megabytes. By default, most of what the machine has free. */
  memory?: number;
  /** With a netlist: what one unit of the model's time is. `ns` by default. */
  timeUnit?: TimeUnit;
  /** Asks for a drawing, of the automata or of a small zone graph. */
  draw?: 'model' | 'zones';
  /** Is asked often; true leaves the remaining queries unknown. */
  cancelled?: () => boolean;
  /** Is called often with the counts of the query at hand. */
  onProgress?: (stats: VerifyStats) => void;
}

/** The options of a design say how to read an `impl` that is a netlist. */
export interface RefinesOptions extends Omit<DesignOptions, 'netlists'> {
  /**
   * A `.tck`, `.xml` or `.xta` model, the `.tg` graphs of one or their folder, a stored abstraction, or netlists. A
   * netlist stands for its block under any input, unless an option says what the inputs do.
   */
  impl: string | string[];
  /** The same, but not a netlist. */
  spec: string | string[];
  /** The events to compare: names or globs, and commas separate several. By default, those of `spec`. */
  visible?: string[];
  /** Events not to compare. */
  hide?: string[];
  /** One unit of a model that gatetime did not write, where the other is a netlist or a file that it did write. */
  timeUnit?: TimeUnit;
  /** Seconds. There is no limit by default. */
  budget?: number;
  /** Megabytes. By default, most of what the machine has free. */
  memory?: number;
  /** Is asked often; true leaves the verdict unknown. */
  cancelled?: () => boolean;
  onProgress?: (stats: VerifyStats) => void;
}
