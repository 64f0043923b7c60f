#!/usr/bin/env bash
# Runs a command beside a private one-node SLURM, and exits with the command's status.
# The daemons, their network and their files exist only in new namespaces, which end with this script.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

fail() {
    echo "with_slurm.sh: $1" >&2
    exit 2
}

if [[ $$ != 1 || ${1-} != --inside ]]; then
    (($#)) || fail "usage: with_slurm.sh COMMAND [ARGUMENT ...]"
    ((EUID == 0)) || fail "namespaces and slurmd need root"
    for program in slurmctld slurmd sbatch munged ip unshare setpriv; do
        command -v $program >/dev/null ||
            fail "$program is missing: apt-get install slurmctld slurmd slurm-client munge iproute2"
    done
    # Even a SIGKILL of this script reaches the namespace's first process, and with it all the others.
    setpriv --pdeathsig KILL unshare --net --uts --ipc --mount --pid --fork --kill-child --mount-proc \
        bash "$0" --inside "$@"
    exit
fi
shift

# These could lead a client to another cluster.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}"

hostname localhost
ip link set lo up
# getaddrinfo wants an address besides the loopback's. Nothing is sent to it.
ip link add veth0 type veth peer name veth1
ip address add 192.0.2.1/32 dev veth0
ip link set veth0 up

# At SLURM's default place, since the executor plugin can drop $SLURM_CONF.
root=/etc/slurm
mount -t tmpfs -o mode=755 optrepro $root
mkdir $root/{state,spool,log}
(umask 077 && head -c 128 /dev/urandom >$root/munge.key)
# The cgroup/v2 plugin would ask the host's systemd for a scope. This one stays idle.
echo CgroupPlugin=cgroup/v1 >$root/cgroup.conf
cat >$root/slurm.conf <<EOF
ClusterName=optrepro-test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$root/munge.socket
StateSaveLocation=$root/state
SlurmdSpoolDir=$root/spool
SlurmctldPidFile=$root/slurmctld.pid
SlurmdPidFile=$root/slurmd.pid
SlurmctldLogFile=$root/log/slurmctld
SlurmdLogFile=$root/log/slurmd
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
# With no accounting, only squeue remembers a finished job.
MinJobAge=86400
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
EOF

munged --key-file=$root/munge.key --socket=$root/munge.socket --pid-file=$root/munged.pid \
    --seed-file=$root/munged.seed --log-file=$root/log/munged
slurmctld
slurmd
until [[ $(timeout 5 sinfo --noheader --format=%t 2>/dev/null) == idle ]]; do
    if ((SECONDS > 60)); then
        tail -n 20 $root/log/* >&2
        fail "SLURM did not start"
    fi
    sleep 0.5
done

# No exec: the first process must stay, to reap the orphans.
"$@"
exit
