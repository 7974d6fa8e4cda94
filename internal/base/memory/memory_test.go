package memory

import (
	"testing"
	"testing/fstest"
)

func TestAvailableIsTheLeastLimit(t *testing.T) {
	const meminfo = "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n"
	for want, files := range map[int64]map[string]string{
		unknown:    {},
		8000 << 10: {"proc/meminfo": meminfo, "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		5000: {
			"proc/meminfo":                          meminfo,
			"proc/self/cgroup":                      "0::/job_7/step_0\n",
			"sys/fs/cgroup/job_7/step_0/memory.max": "max\n",
			"sys/fs/cgroup/job_7/memory.max":        "5000\n",
		},
		6000: {
			"proc/meminfo":     meminfo,
			"proc/self/cgroup": "3:cpu:/other\n2:memory:/slurm\n",
			"sys/fs/cgroup/memory/slurm/memory.limit_in_bytes": "6000\n",
			"sys/fs/cgroup/memory/other/memory.limit_in_bytes": "10\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := available(root); got != want {
			t.Errorf("got %d bytes, want %d, of %v", got, want, files)
		}
	}
}
