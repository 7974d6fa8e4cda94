package job

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/octsconv/octsconv/internal/base/scratch"
	"github.com/octsconv/octsconv/level2/czcs"
	"github.com/octsconv/octsconv/level2/inwater"
	"github.com/octsconv/octsconv/level2/oce"
	"github.com/octsconv/octsconv/level2/octs"
	"github.com/octsconv/octsconv/product"
)

// retrieval says what is derived from one kind of product. An empty sensor, level or suite matches any.
type retrieval struct {
	sensor string
	level  product.Level
	suite  string
	uses   optionGroups
	plan   func(*deriver, product.Product) ([]derivation, error)
}

// retrievals is searched in order.
var retrievals = []retrieval{
	{"CZCS", product.Level1A, "", czcsOptions, ofSwath((*deriver).planCZCS)},
	{"CZCS", product.Level1B, "", czcsOptions, ofSwath((*deriver).planCZCS)},
	{"OCE", product.Level1B, "", 0, ofSwath((*deriver).planOCE)},
	{"OCTS", product.Level1B, "TI", 0, ofSwath((*deriver).planSST)},
	{"OCTS", product.Level1B, "", octsOptions | inWaterOptions, ofSwath((*deriver).planOCTS)},
	{"", product.Level1A, "", 0, refuse(errors.New("its counts cannot be turned into radiances"))},
	{"", product.Level1B, "", 0, refuse(errors.New("there is no atmospheric correction for that sensor"))},
	{"", "", "", inWaterOptions, (*deriver).planInWater},
}

func retrievalFor(p product.Product) retrieval {
	info := p.About()
	return retrievals[slices.IndexFunc(retrievals, func(r retrieval) bool {
		return (r.sensor == "" || r.sensor == info.Sensor) &&
			(r.level == "" || r.level == info.Level) &&
			(r.suite == "" || r.suite == info.Suite)
	})]
}

func ofSwath(
	plan func(*deriver, *product.Swath) ([]derivation, error),
) func(*deriver, product.Product) ([]derivation, error) {
	return func(d *deriver, p product.Product) ([]derivation, error) {
		if scene, ok := p.(*product.Swath); ok {
			return plan(d, scene)
		}
		return nil, notDerivable(p.About(), nil)
	}
}

func refuse(reason error) func(*deriver, product.Product) ([]derivation, error) {
	return func(_ *deriver, p product.Product) ([]derivation, error) { return nil, notDerivable(p.About(), reason) }
}

func (d *deriver) planCZCS(scene *product.Swath) ([]derivation, error) {
	return []derivation{{product.Level2, "OC", func(context.Context) (product.Product, error) {
		s, err := czcs.Derive(scene, d.CZCS)
		if !errors.Is(err, czcs.ErrNoClearWater) {
			return s, err
		}
		remedy := "give the epsilons with option Epsilons E443,E520,E550 (1,1,1 for a grey marine haze)"
		if d.CZCS.ClearWater != nil {
			remedy = "pick another pixel with option ClearWater, or " + remedy
		}
		return nil, fmt.Errorf("%w; %s", err, remedy)
	}}}, nil
}

func (*deriver) planOCE(scene *product.Swath) ([]derivation, error) {
	return []derivation{{product.Level2, "OC", func(context.Context) (product.Product, error) {
		return oce.Derive(scene)
	}}}, nil
}

func (d *deriver) planInWater(p product.Product) ([]derivation, error) {
	if _, ok := p.(*product.Container); ok {
		return nil, notDerivable(p.About(), nil)
	}
	o := inwater.Options{Coefficients: d.Coefficients, Params: d.Params}
	err := inwater.Check(p, o)
	if errors.Is(err, inwater.ErrUnsuited) {
		return nil, notDerivable(p.About(), err)
	}
	scene, isSwath := p.(*product.Swath)
	if isSwath && !d.Mask.IsZero() {
		o.Params = nil // the mask may name a parameter that is not kept
	}
	return []derivation{{p.About().Level, "OC", func(context.Context) (product.Product, error) {
		result, err := inwater.Derive(p, o)
		if err == nil && isSwath && d.asNASDA {
			shareTelemetry(result.About(), scene)
		}
		return result, err
	}}}, err
}

func (d *deriver) planSST(scene *product.Swath) ([]derivation, error) {
	err := octs.CheckSST(scene)
	if errors.Is(err, octs.ErrNoTemperatureTable) {
		return nil, unsuitedError{err}
	}
	return []derivation{d.stored(scene, "SST", func(ctx context.Context, store octs.Store) (*product.Swath, error) {
		s, err := octs.SST(ctx, scene, store)
		if err == nil && d.asNASDA {
			s.Fields = []*product.Field{s.Field("SST")} // NASDA's product has no brightness temperatures
		}
		return s, err
	})}, err
}

func (d *deriver) planOCTS(scene *product.Swath) ([]derivation, error) {
	if !d.asNASDA {
		return []derivation{d.stored(scene, "OC", func(ctx context.Context, store octs.Store) (*product.Swath, error) {
			return octs.Correct(ctx, scene, d.OCTS, d.Coefficients, store)
		})}, nil
	}
	var derivations []derivation
	for _, suite := range d.nasdaSuites() {
		retrieve := func(ctx context.Context, store octs.Store) (*product.Swath, error) {
			oc1, oc2, err := octs.CorrectAsNASDA(ctx, scene, d.OCTS, d.Coefficients, store)
			if suite == "OC1" {
				return oc1, err
			}
			return oc2, err
		}
		derivations = append(derivations, d.stored(scene, suite, retrieve))
	}
	return derivations, nil
}

// nasdaSuites returns those of NASDA's two ocean-colour products that are wanted. One file takes OC2.
func (d *deriver) nasdaSuites() []string {
	isRadiance := func(name string) bool { return strings.HasPrefix(strings.ToLower(name), "nlw") }
	switch {
	case slices.ContainsFunc(d.Params, isRadiance):
		return []string{"OC1"}
	case d.oneFile || d.Params != nil:
		return []string{"OC2"}
	}
	return []string{"OC1", "OC2"}
}

// stored returns the derivation of a retrieval that needs somewhere to keep its results.
func (d *deriver) stored(
	scene *product.Swath, suite string, retrieve func(context.Context, octs.Store) (*product.Swath, error),
) derivation {
	return derivation{product.Level2, suite, func(ctx context.Context) (product.Product, error) {
		store, err := d.newStore(ctx, scene)
		if err != nil {
			return nil, err
		}
		s, err := retrieve(ctx, store)
		if err == nil && d.asNASDA {
			shareTelemetry(&s.Info, scene)
		}
		return s, err
	}}
}

// newStore returns nil, for memory, if the scene is small. A file is removed when the context ends.
func (d *deriver) newStore(ctx context.Context, scene *product.Swath) (octs.Store, error) {
	const mostInMemory = 1 << 20 // pixels, which is a whole GAC scene
	if scene.Whole().Len() <= mostInMemory {
		return nil, nil
	}
	file, err := scratch.NewFile()
	if err != nil {
		return nil, fmt.Errorf("keeping the results in %s (TMPDIR sets where): %w", os.TempDir(), err)
	}
	d.temporaryFiles.Go(func() {
		<-ctx.Done()
		_ = file.Close() // nothing in it is wanted any more
	})
	return file, nil
}

// shareTelemetry lets the builder of NASDA's layout pass on a scene's tilt, orbit
// and other engineering arrays, as NASDA's own Level 2 does.
func shareTelemetry(result *product.Info, scene *product.Swath) {
	if scene.Layout == product.LayoutNASDA && scene.Source != nil {
		result.Layout = product.LayoutNASDA
		result.Source = scene.Source
	}
}
