#!/usr/bin/env bash
# Tries slurm.sh on a throwaway one-node Slurm: three shards, one of them killed and run again.
# It needs root, a build, and Debian's slurm-wlm, munge and iproute2. The daemons live in a network namespace of their
# own, which has only the loopback, and they end with the script.
set -euo pipefail
if [[ ${1:-} != --inside ]]; then exec unshare --net "$0" --inside; fi
ip link set lo up
# Slurm resolves no name on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

root=$(cd "$(dirname "$0")/.." && pwd)
export GATETIME=${GATETIME:-$root/dist/cli/main.js}
work=$(mktemp -d)
daemons=()
finish() {
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap finish EXIT
cd "$work"
chmod 755 .
mkdir state spool

export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
CONF

until_true() {
  for ((try = 0; try < 600; try++)); do
    if eval "$1" 2>/dev/null; then return; fi
    sleep 0.2
  done
  echo "gave up waiting for: $1" >&2
  tail ./*.log >&2
  exit 1
}

mungekey --create --keyfile munge.key
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munged.pid" \
  --seed-file "$work/munge.seed" --force 2>munged.log &
daemons+=($!)
until_true '[[ -S munge.socket ]]'
slurmctld -D 2>slurmctld.log &
daemons+=($!)
slurmd -D -N node 2>slurmd.log &
daemons+=($!)
until_true '[[ $(sinfo -h -o %t) == idle ]]'

# Task 2 waits while the file `hold` exists, so that it is sure to be running when it is killed.
cat >slowly <<WRAPPER
#!/usr/bin/env bash
while [[ \${SLURM_ARRAY_TASK_ID:-} == 2 && -e $work/hold ]]; do touch "$work/held"; sleep 0.2; done
exec node "$GATETIME" "\$@"
WRAPPER
chmod +x slowly
question=(analyze --project "$root/netlists/reset-mux.project.json" --watch '*')
submit() { GATETIME=$work/slowly "$root/scripts/slurm.sh" 3 run "${question[@]}" -- --html run/report.html; }

touch hold
submit
until_true '[[ -e held ]]'
scancel --signal=KILL --full "$(squeue -h -r -n gatetime -o %i | grep '_2$')"
until_true '[[ -z $(squeue -h) ]]'
grep 'missing shard 2 of 3' run/merge.log
[[ ! -e run/report.json ]]

rm hold
kept=$(stat -c %y run/shard-[13].json)
submit
until_true '[[ -z $(squeue -h) ]]'
[[ $(stat -c %y run/shard-[13].json) == "$kept" && -s run/report.html && -s run/report.json ]]
diff <(node "$GATETIME" merge run/shard-*.json --format csv) <(node "$GATETIME" "${question[@]}" --jobs 1 --format csv)
echo "PASS: the killed task was run again, and the merged report equals that of one job"

# A sign-off's shards exit with 1 where they have a finding, which is no lost task.
question=(signoff "$root/netlists/sensor.v" --liberty "$root/netlists/cells.lib" --sdc "$root/netlists/sensor.sdc"
  --corner "one=$root/sdf/sensor.sdf" --corner "two=$root/sdf/sensor.sdf")
GATETIME=$work/slowly "$root/scripts/slurm.sh" 3 signed "${question[@]}" -- --junit signed/signoff.xml
until_true '[[ -z $(squeue -h) ]]'
grep -q '<failure' signed/signoff.xml
findings() { node "$GATETIME" "$@" --format csv | cut -d, -f1-6; }
diff <(findings merge signed/shard-*.json) <(findings "${question[@]}")
echo "PASS: the shards of a sign-off merge into the findings of one job"
