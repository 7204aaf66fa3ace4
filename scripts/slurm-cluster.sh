#!/usr/bin/env bash
# A one-node Slurm on loopback, for trying sweeps: scripts/slurm-cluster.sh FOLDER [PORT]
# It needs root and Debian's slurmctld, slurmd, slurm-client and munge, and keeps all its files in FOLDER.
# Once it prints "ready", use it with SLURM_CONF=FOLDER/slurm.conf. It ends when its standard input does.
set -euo pipefail

# Slurm listens on the address of the host's name, so the daemons get a name of their own: localhost.
if [[ $(hostname) != localhost ]]; then
  exec unshare --uts bash -c 'hostname localhost && exec bash "$@"' _ "$0" "$@"
fi

mkdir -p "$1"/{state,spool}
folder=$(realpath "$1")
port=${2:-16817}
export SLURM_CONF=$folder/slurm.conf PATH=$PATH:/usr/sbin

cat >"$SLURM_CONF" <<CONF
ClusterName=floorwright
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MailProg=/bin/true
KillWait=1
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

trap 'timeout 5 scancel --user=root; kill $(jobs -p); wait' EXIT

(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
munged --foreground --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" \
  --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed" &>"$folder/munge.log" &

await() {
  for _ in {1..300}; do
    "$@" && return
    sleep 0.1
  done
  tail "$folder"/*.log >&2
  exit 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }

await test -S "$folder/munge.socket"
slurmctld -D -c &>"$folder/slurmctld.log" &
slurmd -D -N localhost &>"$folder/slurmd.log" &
await node_is_idle
echo ready
cat >/dev/null
