#!/usr/bin/env bash
# Bins an archive on a Slurm cluster: a job array of shards, then a job that
# composites them, then one that maps the result. The script submits itself for each stage.
set -euo pipefail

usage() {
  cat >&2 <<'END'
usage: reprocess.sh [-n SHARDS] [-c CORES] [-m MEMORY] [-p PERIOD] [-w WEEKDAY] INPUT OUT [BIN OPTION]...

  -n  tasks in the job array (default 8)
  -c  cores for each job (default 2)
  -m  memory for each job (default 4G)
  -p  day, week, 8day, month, season, year or all (default month)
  -w  the first day of a week (default monday)

INPUT is a directory or an @list. OUT gets shards/, bins/, maps/ and logs/.
The options that follow, such as --param or --mask, go to "octsconv bin" for each shard;
--keep also goes to the composite, and --min-observations only there.
OCTSCONV names the program, if it is not on the PATH. sbatch reads SBATCH_PARTITION,
SBATCH_ACCOUNT and SBATCH_TIMELIMIT. Prints the three job ids.
END
  exit 2
}

fail() {
  printf 'reprocess.sh: %s\n' "$*" >&2
  exit 1
}

# Slurm allots cores, but does not always confine a job to them.
run_octsconv() { GOMAXPROCS=$SLURM_CPUS_PER_TASK exec "$OCTSCONV" "$@"; }

case ${1-} in
--run-shard) run_octsconv "${@:3}" --shard "$SLURM_ARRAY_TASK_ID/$2" ;;
--run) run_octsconv "${@:2}" ;;
esac

shards=8 cores=2 memory=4G period=month week_start=monday
while getopts n:c:m:p:w: option; do
  case $option in
  n) shards=$OPTARG ;;
  c) cores=$OPTARG ;;
  m) memory=$OPTARG ;;
  p) period=$OPTARG ;;
  w) week_start=$OPTARG ;;
  *) usage ;;
  esac
done
shift $((OPTIND - 1))
[[ $# -ge 2 && $shards =~ ^[1-9][0-9]*$ && $period =~ ^(day|week|8day|month|season|year|all)$ ]] || usage
input=$1 out=$2
shift 2
[[ -e $input || -e ${input#@} ]] || fail "$input: there is no such input"
OCTSCONV=$(command -v "${OCTSCONV:-octsconv}") || fail "octsconv is not on the PATH; set OCTSCONV"
export OCTSCONV

# Shards of another division, or of other options, must not reach the composite.
periods=(--period "$period" --week-start "$week_start")
settings=$(printf '%q ' "$input" "$shards" "${periods[@]}" "$@")
if [[ -e $out/settings && $(<"$out/settings") != "$settings" ]]; then
  fail "$out was made with other settings (see $out/settings); choose another OUT"
fi
mkdir -p -- "$out/logs"
printf '%s\n' "$settings" >"$out/settings"

# The shards have applied any limit on quality, so the composite sets none.
for_shards=() for_composite=(--mask none)
while (($#)); do
  words=("$1")
  [[ $1 =~ ^--(keep|min-observations)$ && $# -ge 2 ]] && words+=("$2")
  [[ $1 =~ ^--min-observations(=|$) ]] || for_shards+=("${words[@]}")
  [[ $1 =~ ^--(keep|min-observations)(=|$) ]] && for_composite+=("${words[@]}")
  shift ${#words[@]}
done

# submit NAME LOG SBATCH_OPTION STAGE... prints the job's id.
submit() {
  local id
  id=$(sbatch --parsable --job-name "octsconv-$1" --output "${out//%/%%}/logs/$2.log" "$3" --export ALL \
    --cpus-per-task "$cores" --mem "$memory" --kill-on-invalid-dep=yes "${BASH_SOURCE[0]}" "${@:4}") || return
  printf '%s\n' "${id%%;*}" # a cluster's name may follow
}

array=$(submit shards shard-%a --array="1-$shards" --run-shard "$shards" \
  bin "$input" -o "$out/shards" "${periods[@]}" ${for_shards[@]+"${for_shards[@]}"})
composite=$(submit composite composite --dependency="afterok:$array" --run \
  bin "$out/shards" -o "$out/bins" "${periods[@]}" "${for_composite[@]}")
map=$(submit map map --dependency="afterok:$composite" --run map "$out/bins" -o "$out/maps")
echo "$array $composite $map"
