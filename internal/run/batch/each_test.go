package batch

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestEachReportsInOrderWhenWorkEndsBackwards(t *testing.T) {
	const n = 8
	ended := make([]chan struct{}, n+1)
	for i := range ended {
		ended[i] = make(chan struct{})
	}
	close(ended[n])
	var got []int
	err := Each(
		t.Context(),
		n,
		n,
		func(i int) int { <-ended[i+1]; close(ended[i]); return i },
		func(i int) { got = append(got, i) },
	)
	if err != nil || !slices.Equal(got, []int{0, 1, 2, 3, 4, 5, 6, 7}) {
		t.Errorf("%v, %v", got, err)
	}
}

func TestEachStartsNothingOnceCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	started := 0
	err := Each(
		ctx,
		100,
		1,
		func(int) int { started++; cancel(); return 0 },
		func(int) { t.Error("an interrupted result was reported") },
	)
	if !errors.Is(err, context.Canceled) || started != 1 {
		t.Errorf("%d started, %v", started, err)
	}
}

func TestNoTwoTasksShareAName(t *testing.T) {
	tasks := []Task{{Name: "a"}, {Name: "a.2"}, {Name: "A"}, {Name: "a"}, {Name: "a.2"}}
	newNames(1).claim(0, tasks)
	var got []string
	for _, task := range tasks {
		got = append(got, task.Name)
	}
	if want := []string{"a", "a.2", "A.3", "a.4", "a.2.2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
