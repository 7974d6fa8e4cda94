package land

import "testing"

func TestKnownPlaces(t *testing.T) {
	masks := map[string]*Mask{"atlantic": NewMask(-180, 360, 8192), "pacific": NewMask(20, 360, 8192)}
	for place, c := range map[string]struct {
		lat, lon float64
		land     bool
	}{
		"Kyoto":                       {35, 135.8, true},
		"Sea of Japan":                {40, 135, false},
		"Sahara":                      {23, 10, true},
		"Caspian Sea":                 {42, 50.5, false},
		"north pole":                  {90, 0, false},
		"south pole":                  {-90, 77, true},
		"Ross Sea":                    {-75, 180, false},
		"Antarctica at the date line": {-87, -179.99, true},
		"Chukotka, west":              {67, 179.99, true},
		"Chukotka, east":              {67, -179.99, true},
		"Bering Sea":                  {58, -180, false},
		"Viti Levu":                   {-17.8, 178, true},
		"Hawaii":                      {19.6, -155.5, true},
		"Greenland":                   {72, -40, true},
		"Drake Passage":               {-59, -65, false},
	} {
		for name, m := range masks {
			if m.Land(c.lat, c.lon) != c.land {
				t.Errorf("%s mask: %s is land: %v", name, place, !c.land)
			}
		}
	}
}

func TestOnlyAntarcticaCrossesEveryMeridianOnce(t *testing.T) {
	for i, lats := range NewMask(-180, 360, 20000).crossings {
		if len(lats)%2 != 1 {
			t.Fatalf("meridian %d has %d crossings", i, len(lats))
		}
	}
}

func TestSize(t *testing.T) {
	if len(packed) > 500_000 {
		t.Errorf("the coasts take %d bytes", len(packed))
	}
}
