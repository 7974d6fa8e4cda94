package product

import "context"

// WithContext returns a copy of the swath whose positions fail once the context
// has ended, which stops any long walk over them.
func (s *Swath) WithContext(ctx context.Context) *Swath {
	c := *s
	if s.Positions != nil {
		c.Positions = func(lat, lon []float32, w Window) error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return s.Positions(lat, lon, w)
		}
	}
	return &c
}
