package composite

import "github.com/octsconv/octsconv/internal/base/memory"

// Memory bounds the bytes that some totals hold together. What does not fit goes to
// temporary files, which changes no bit of a result. A nil Memory has no limit.
type Memory struct {
	budget       *memory.Budget // for what has been added up
	pendingBytes int            // that each total may gather before adding them
}

// NewMemory returns a bound of about that many bytes.
func NewMemory(bytes int64) *Memory {
	pending := min(bytes/4, maxPendingBytes)
	return &Memory{budget: memory.NewBudget(bytes - 2*pending), pendingBytes: int(pending)}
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
