#!/usr/bin/env bash
# Runs a gatetime command as a Slurm job array, one task for each shard, with a merge job after it.
#
#   slurm.sh SHARDS FOLDER COMMAND [OPTION…] [-- MERGE-OPTION…]
#   slurm.sh 8 run hazards --project top.json --budget 600 -- --html run/report.html
#
# It prints the id of the merge job, which writes FOLDER/report.json and exits as the command would have.
# Shards already in FOLDER are kept, so the same line runs again just the tasks that were lost.
# FOLDER, the design and this script must be on a file system that the nodes share.
#
# GATETIME is the program to run (default gatetime), and CORES the cores of each task (default 1).
# sbatch reads the rest from its own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail

gatetime=${GATETIME:-gatetime}

if [[ ${1:-} == --task ]]; then
  shards=$2 folder=$3
  shift 3
  status=0
  "$gatetime" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --format json --output "$folder/shard-$SLURM_ARRAY_TASK_ID.json" || status=$?
  # A property that fails or stays undecided is a result, which the merge job reports.
  if ((status == 1 || status == 3)); then exit 0; fi
  exit "$status"
elif [[ ${1:-} == --merge ]]; then
  folder=$2
  shift 2
  exec "$gatetime" merge "$folder"/shard-*.json --format json --output "$folder/report.json" "$@"
elif (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS FOLDER COMMAND [OPTION…] [-- MERGE-OPTION…]" >&2
  exit 2
fi

shards=$1 folder=$2 command=()
shift 2
while (($# > 0)) && [[ $1 != -- ]]; do
  command+=("$1")
  shift
done
if (($# > 0)); then shift; fi

# Kept shards must answer this question, and not one that the folder was used for before.
mkdir -p "$folder"
question=$(printf '%q ' "$shards" "${command[@]}")
if [[ -e $folder/command && $(<"$folder/command") != "$question" ]]; then
  echo "$folder holds the shards of another command: name a new folder" >&2
  exit 2
elif [[ -e $folder/report.json ]]; then
  echo "$folder holds a finished run: name a new folder" >&2
  exit 2
fi
echo "$question" >"$folder/command"

missing=
for ((shard = 1; shard <= shards; shard++)); do
  [[ -e $folder/shard-$shard.json ]] || missing+=${missing:+,}$shard
done

after=()
if [[ -n $missing ]]; then
  array=$(sbatch --parsable --job-name=gatetime --array="$missing" --cpus-per-task="${CORES:-1}" --requeue \
    --output="$folder/shard-%a.log" "$0" --task "$shards" "$folder" "${command[@]}")
  # After any outcome, so that a lost task is named in merge.log and no job waits for ever.
  after=(--dependency="afterany:${array%%;*}")
fi
sbatch --parsable --job-name=gatetime-merge ${after[@]+"${after[@]}"} --output="$folder/merge.log" \
  "$0" --merge "$folder" "$@"
