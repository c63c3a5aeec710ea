#!/bin/sh
# Runs a command beside a real Slurm of one node: one-node.sh COMMAND [ARGUMENT…]
#
# This Slurm trusts everyone, so it gets a network of its own that leads nowhere. It gets its own
# processes too, which the kernel ends together with the namespaces when this script ends.
set -eu
PATH=$PATH:/usr/sbin

if [ $$ != 1 ]; then
  [ "$(id -u)" = 0 ] || { echo "this needs root, to make namespaces and run slurmd" >&2; exit 1; }
  for program in slurmctld slurmd sbatch ip unshare; do
    command -v $program >/dev/null || { echo "$program is missing; install slurmctld, slurmd, slurm-client and iproute2" >&2; exit 1; }
  done
  dir=$(mktemp -d)
  trap 'rm -rf "$dir"' EXIT
  trap 'exit 1' INT TERM
  SLURM_CONF=$dir/slurm.conf unshare --net --uts --pid --mount-proc --fork --kill-child sh "$0" "$@"
  exit
fi

# Slurm's name look-up fails where loopback is the only interface with an address.
hostname localhost
ip link add near type veth peer name far
ip address add 192.0.2.1/24 dev near
for link in lo near far; do ip link set $link up; done

dir=$(dirname "$SLURM_CONF")
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
NodeName=localhost CPUs=2
PartitionName=test Nodes=localhost Default=YES
END
slurmctld -D >"$dir/slurmctld.log" 2>&1 &
slurmd -D >"$dir/slurmd.log" 2>&1 &

waited=0
until [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; do
  [ $((waited += 1)) -le 30 ] || { echo "Slurm did not start:" >&2; tail "$dir"/*.log >&2; exit 1; }
  sleep 1
done
sinfo --version
"$@"
