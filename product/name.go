package product

import (
	"strings"

	"github.com/octsconv/octsconv/binning"
)

// FileName returns a name for the product in NASA's manner, without an
// extension, such as ADEOS_OCTS.19970410T040828.L2.OC2 or
// ADEOS_OCTS.19970401_19970430.L3b.MO.OC. A map of one parameter has that in
// its name. Whatever the product says of itself, the name is safe on every
// system. It is empty for a [Container].
func FileName(p Product) string {
	const date = "20060102"
	info := p.About()
	if info.Level == "" {
		return ""
	}
	var when, period string
	if !info.Start.IsZero() {
		when = info.Start.UTC().Format(date + "T150405")
	}
	if span := info.Period; !span.Start.IsZero() {
		when, period = span.Start.Format(date), span.Code()
		if span.Kind != binning.Day {
			when += "_" + span.Last().Format(date)
		}
	}
	parts := []string{
		strings.ToUpper(strings.ReplaceAll(info.Platform, "-", "") + "_" + info.Sensor),
		when,
		string(info.Level),
		period,
		info.SuiteByTimeOfDay(),
	}
	if m, ok := p.(*Map); ok && len(m.Fields) == 1 && !strings.EqualFold(m.Fields[0].Name, info.Suite) {
		parts = append(parts, m.Fields[0].Name)
	}
	var safe []string
	for _, part := range parts {
		if words := strings.FieldsFunc(part, func(r rune) bool { return !isAlphanumeric(r) }); len(words) > 0 {
			joined := strings.Join(words, "_")
			safe = append(safe, joined[:min(len(joined), 40)])
		}
	}
	return strings.Join(safe, ".")
}

// SuiteByTimeOfDay returns the suite in a form that tells a Level-3 product of the
// night from that of the day: NSST for SST, as NASA has it, and otherwise the
// suite followed by NIGHT. Any other product's suite is returned as it is.
func (i *Info) SuiteByTimeOfDay() string {
	isLevel3 := i.Level == Level3Binned || i.Level == Level3Mapped
	switch {
	case i.TimeOfDay != Nighttime || !isLevel3:
		return i.Suite
	case i.Suite == "SST":
		return "NSST"
	case strings.HasPrefix(i.Suite, "NSST") || i.Suite == "SST4" || strings.HasSuffix(i.Suite, "NIGHT"):
		return i.Suite
	}
	return strings.TrimPrefix(i.Suite+"_NIGHT", "_")
}

func isAlphanumeric(r rune) bool {
	return r >= '0' && r <= '9' || r >= 'A' && r <= 'Z' || r >= 'a' && r <= 'z'
}
