#!/bin/sh
# Runs a study as a Slurm job array, and then merges its shards:
#
#   samples/slurm/submit.sh SHARDS DIR simulate --rows 3000 --features 10000 --runs 400 ...
#   samples/slurm/submit.sh SHARDS DIR reproduce
#   samples/slurm/submit.sh SHARDS DIR fit cohort.bed --out model.json ...
#   samples/slurm/submit.sh 4 DIR signal cohort.bed ...
#
# By default, `fit` has work for about 50 shards, or 100 with --folds 10. `signal` has four chains.
# Every node must see DIR and have `slope` on its PATH. The result goes to DIR/result.txt, and all else to DIR/logs.
# To resume after a failure or a time limit, submit the same command again.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: $0 SHARDS DIR COMMAND [OPTION...]" >&2
    exit 2
fi

shards=$1
folder=$2
shift 2
job=$(dirname "$0")/study.sbatch
mkdir -p "$folder/logs"

case $1 in
    fit | signal) set -- "$@" --state "$folder" ;;
    *) set -- "$@" --out "$folder" ;;
esac

# A job inherits this shell's variables. If this runs inside another array, the merge would take that one's for its own.
unset SLURM_ARRAY_TASK_ID SLURM_ARRAY_TASK_COUNT SLURM_CPUS_PER_TASK SBATCH_ARRAY_INX

array=$(sbatch --parsable --array="1-$shards" --output="$folder/logs/shard-%a.txt" "$job" "$@")

# The merge also computes whatever a failed shard left undone, so it runs however the array ends.
sbatch --dependency="afterany:${array%%;*}" --output="$folder/result.txt" --error="$folder/logs/merge.txt" "$job" "$@"
