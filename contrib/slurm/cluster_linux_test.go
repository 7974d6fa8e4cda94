package slurm_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// clusterConfig describes one node that is reached on loopback only. It claims
// four cores whatever the machine has, so that shards run at the same time.
const clusterConfig = `ClusterName=test
SlurmctldHost=localhost(%[5]s)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=%[2]s
SlurmdUser=%[2]s
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=%[5]s CPUs=4 RealMemory=16384
PartitionName=test Nodes=localhost Default=YES State=UP
`

// startCluster runs Slurm from a temporary folder until the test ends, and points its commands there.
func startCluster(t *testing.T) {
	t.Helper()
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	put(t, in("munge.key"), rand.Text()+rand.Text())
	address := ownLoopbackAddress(t)
	ports := freePorts(t, address, 2)
	put(t, in("slurm.conf"), fmt.Sprintf(clusterConfig, dir, me.Username, ports[0], ports[1], address))
	t.Setenv("SLURM_CONF", in("slurm.conf"))
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")

	// Without --force, munged wants its socket in a folder that is open to all users.
	startDaemon(t, "munged", "--foreground", "--force", "--key-file", in("munge.key"), "--socket", in("munge.socket"),
		"--pid-file", in("munged.pid"), "--seed-file", in("munged.seed"))
	await(t, "munged", func() bool {
		return exec.Command("munge", "--no-input", "--socket", in("munge.socket")).Run() == nil
	})
	startDaemon(t, "slurmctld", "-D")
	startDaemon(t, "slurmd", "-D", "-N", "localhost")
	await(t, "the node", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format", "%T").Output()
		return strings.TrimSpace(string(state)) == "idle"
	})
	t.Cleanup(func() { _ = exec.Command("scancel", "--partition", "test").Run() })
	for _, port := range ports {
		wantBoundTo(t, address, port)
	}
}

func startDaemon(t *testing.T, name string, args ...string) {
	t.Helper()
	var said bytes.Buffer
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context())) // it is needed in the clean-up of later ones
	daemon := exec.CommandContext(ctx, name, args...)
	daemon.Stdout, daemon.Stderr, daemon.WaitDelay = &said, &said, 10*time.Second
	daemon.Cancel = func() error { return daemon.Process.Signal(syscall.SIGTERM) }
	if err := daemon.Start(); err != nil {
		stop()
		t.Fatalf("%v; Debian has it in slurm-wlm", err)
	}
	t.Cleanup(func() {
		stop()
		_ = daemon.Wait()
		if t.Failed() {
			t.Logf("%s said:\n%s", name, &said)
		}
	})
}

// ownLoopbackAddress returns the address of this machine's name, which the daemons bind to.
func ownLoopbackAddress(t *testing.T) net.IP {
	t.Helper()
	name, _ := os.Hostname()
	addresses, err := net.DefaultResolver.LookupIP(t.Context(), "ip4", name)
	if err != nil || slices.ContainsFunc(addresses, func(ip net.IP) bool { return !ip.IsLoopback() }) {
		t.Fatalf("Slurm would listen on the network: /etc/hosts must give %s a loopback address, not %v (%v)",
			name, addresses, err)
	}
	return addresses[0].To4()
}

func freePorts(t *testing.T, address net.IP, n int) (ports []int) {
	t.Helper()
	for range n {
		listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: address})
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func wantBoundTo(t *testing.T, address net.IP, port int) {
	t.Helper()
	sockets, err := os.ReadFile("/proc/net/tcp")
	if listening := fmt.Sprintf(" %08X:%04X 00000000:0000 0A", binary.NativeEndian.Uint32(address), port); err != nil ||
		!bytes.Contains(sockets, []byte(listening)) {
		t.Fatalf("port %d is not bound to %v: %v", port, address, err)
	}
}

func await(t *testing.T, what string, ready func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !ready(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func put(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
