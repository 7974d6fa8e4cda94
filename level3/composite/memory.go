package composite

import "github.com/octsconv/octsconv/internal/base/memory"

// Memory bounds the bytes that some totals hold together. What does not fit goes to
// temporary files, which changes no bit of a result. A nil Memory has no limit.
type Memory struct {
	budget       *memory.Budget // for what has been added up
	reserve      *memory.Budget // for what the temporary files fail to take
	pendingBytes int            // that each total may gather before adding them
}

// NewMemory returns a bound of about that many bytes.
func NewMemory(bytes int64) *Memory {
	pending := min(bytes/4, maxPendingBytes)
	return &Memory{budget: memory.NewBudget(bytes - 2*pending), reserve: memory.NewBudget(0), pendingBytes: int(pending)}
}

// WithReserve returns the bound with that many more bytes, which totals of bins use only
// if their temporary files cannot be written.
func (m *Memory) WithReserve(bytes int64) *Memory {
	larger := *m
	larger.reserve = memory.NewBudget(bytes)
	return &larger
}

// NewBinner is [NewBinner] for scenes whose bins would not fit in memory. It bins each in that many
// passes, each of which holds its share of the bins. The caller must close the totals that it gives.
func (m *Memory) NewBinner(o Options, passes int) (*SwathBinner, error) {
	b, err := NewBinner(o)
	if err == nil {
		b.memory, b.shares = m, max(passes, 1)
	}
	return b, err
}

// NewTotal returns an empty total within the bound. The caller must close it.
func (m *Memory) NewTotal() *Total { return &Total{memory: m} }

// NewMapTotal returns an empty total of maps within the bound. The caller must close it.
func (m *Memory) NewMapTotal() *MapTotal { return &MapTotal{memory: m} }

func (m *Memory) shared() *memory.Budget {
	if m == nil {
		return nil
	}
	return m.budget
}

func (m *Memory) maxPending() int {
	if m == nil {
		return maxPendingBytes
	}
	return m.pendingBytes
}
