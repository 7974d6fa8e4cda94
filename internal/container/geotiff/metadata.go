package geotiff

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/product"
)

// metadata returns GDAL's XML for a map, its bands, and further attributes.
func metadata(m *product.Map, more dataset.Attrs) entry {
	var xml strings.Builder
	item := func(name, where, text string) {
		text = strings.TrimSpace(text)
		if text != "" && name != "" {
			// GDAL unescapes a value once more after parsing it.
			fmt.Fprintf(&xml, "  <Item name=\"%s\"%s>%s</Item>\n", itemName(name), where, escape(escape(text)))
		}
	}
	global := mapAttrs(&m.Info)
	global.Set(more...)
	for _, a := range global {
		item(a.Name, "", attrText(a.Value))
	}
	for band, f := range m.Fields {
		sample := fmt.Sprintf(` sample="%d"`, band)
		item("DESCRIPTION", sample+` role="description"`, f.Name)
		item("UNITTYPE", sample+` role="unittype"`, f.Units)
		for _, a := range fieldAttrs(f) {
			item(a.Name, sample, attrText(a.Value))
		}
	}
	return ascii(tagGDALMetadata, "<GDALMetadata>\n"+xml.String()+"</GDALMetadata>\n")
}

func mapAttrs(info *product.Info) dataset.Attrs {
	attrs := info.Attrs.Without()
	attrs.SetText("title", info.Title)
	attrs.SetText("platform", info.Platform)
	attrs.SetText("instrument", info.Sensor)
	attrs.SetText("processing_level", string(info.Level))
	if !info.Period.Start.IsZero() {
		attrs.SetText("period", info.Period.String())
	}
	attrs.SetText("time_coverage_start", timeText(info.Start))
	attrs.SetText("time_coverage_end", timeText(info.End))
	if info.Synthetic {
		attrs.SetText("synthetic", "true: these are synthetic data, not observations")
	}
	attrs.SetText("mask", info.Mask)
	attrs.SetText("assumptions", strings.Join(info.Assumptions, "\n"))
	attrs.SetText("history", strings.Join(info.History, "\n"))
	return attrs
}

func fieldAttrs(f *product.Field) dataset.Attrs {
	// A band holds physical values, which a reader must not unpack again.
	attrs := f.Attrs.Without("scale_factor", "add_offset", "_FillValue")
	attrs.SetText("long_name", f.LongName)
	attrs.SetText("standard_name", f.StandardName)
	attrs.SetText("units", f.Units)
	return attrs
}

func timeText(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02T15:04:05.000Z")
}

func attrText(a dataset.Array) string {
	if a.Type() == dataset.Char {
		return a.Text()
	}
	texts := make([]string, a.Len())
	for i := range texts {
		switch one := a.Slice(i, i+1); {
		case a.Type() == dataset.Uint64:
			texts[i] = strconv.FormatUint(dataset.Values[uint64](one)[0], 10)
		case a.Type().IsInteger():
			texts[i] = strconv.FormatInt(dataset.Values[int64](one)[0], 10)
		default:
			texts[i] = strconv.FormatFloat(dataset.Values[float64](one)[0], 'g', -1, 8*a.Type().Size())
		}
	}
	return strings.Join(texts, ", ")
}

// itemName makes a name safe both in XML and in GDAL's lists of NAME=VALUE.
func itemName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '.' {
			return r
		}
		return '_'
	}, name)
}

var entities = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")

// escape makes any bytes the text of an XML element. What XML cannot hold becomes U+FFFD.
func escape(text string) string {
	return entities.Replace(strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' || r == 0xFFFE || r == 0xFFFF {
			return unicode.ReplacementChar
		}
		return r
	}, text))
}
