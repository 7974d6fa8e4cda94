package drift

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/container/netcdf"
	"github.com/octsconv/octsconv/internal/layout/cf"
	"github.com/octsconv/octsconv/internal/run/output"
)

// writeNetCDF writes the vectors as CF's point features.
func writeNetCDF(ctx context.Context, file *output.File, r *result) error {
	along := []dataset.Dim{{Name: "vector", Len: len(r.vectors)}}
	root := &dataset.Group{Attrs: r.globalAttrs(), Variables: r.timeVariables(along)}
	for i, q := range quantities {
		values := make([]float32, len(r.vectors))
		for n, v := range r.vectors {
			values[n] = float32(q.of(v))
		}
		v := dataset.New(q.name, along, values)
		v.Attrs = dataset.Attrs{dataset.TextAttr("long_name", q.longName), dataset.TextAttr("units", q.units)}
		content := "qualityInformation"
		if q.standardName != "" {
			v.Attrs.Set(dataset.TextAttr("standard_name", q.standardName))
			content = "physicalMeasurement"
		}
		if isPosition := i < 2; isPosition {
			content = "coordinate"
		} else {
			v.Attrs.Set(dataset.TextAttr("coordinates", "time lat lon"))
		}
		v.Attrs.Set(dataset.TextAttr("coverage_content_type", content))
		root.Variables = append(root.Variables, v)
	}
	root.Attrs.Set(cf.UserGlobals(r.options.Attributes)...)
	cf.SetUserVariableAttrs(root, r.options.Attributes, r.options.Warn)
	return netcdf.Write(ctx, file, root, netcdf.WriteOptions{})
}

func (r *result) timeVariables(along []dataset.Dim) []*dataset.Variable {
	var middles, bounds []float64
	for _, v := range r.vectors {
		start, end := float64(v.Start.UnixMilli())/1000, float64(v.End.UnixMilli())/1000
		middles = append(middles, (start+end)/2)
		bounds = append(bounds, start, end)
	}
	middle := dataset.New("time", along, middles)
	middle.Attrs = dataset.Attrs{
		dataset.TextAttr("long_name", "Time midway between the passes"),
		dataset.TextAttr("standard_name", "time"),
		dataset.TextAttr("units", "seconds since 1970-01-01 00:00:00"),
		dataset.TextAttr("units_metadata", "leap_seconds: none"),
		dataset.TextAttr("calendar", "standard"),
		dataset.TextAttr("bounds", "time_bounds"),
		dataset.TextAttr("coverage_content_type", "coordinate"),
	}
	return []*dataset.Variable{middle, dataset.New("time_bounds", []dataset.Dim{along[0], {Name: "nv", Len: 2}}, bounds)}
}

func (r *result) globalAttrs() dataset.Attrs {
	o := r.flows[0].Options
	start, end := r.flows[0].Start, r.flows[0].End
	var pixelSpeeds []float64
	for _, flow := range r.flows {
		if flow.Start.Before(start) {
			start = flow.Start
		}
		end = flow.End // the pairs are in order of their second pass
		pixelSpeeds = append(pixelSpeeds, flow.PixelSpeed())
	}
	title := "Surface currents by maximum cross-correlation"
	if r.synthetic {
		title += ", from SYNTHETIC data"
	}
	attrs := dataset.Attrs{
		dataset.TextAttr("Conventions", "CF-1.11, ACDD-1.3"),
		dataset.TextAttr("featureType", "point"),
		dataset.TextAttr("title", title),
		dataset.TextAttr("summary", "The drift of a tracer's patches between two passes. The method is checked on "+
			"imposed motion only. pixel_speed is what an error of one pixel is worth in m/s, for each pair."),
		dataset.TextAttr("keywords", "ocean currents, maximum cross-correlation"),
		dataset.TextAttr("source", strings.Join(append(r.inputs, "satellite images"), ", ")),
		dataset.TextAttr("history", fmt.Sprintf(
			"%s # templates of %d pixels every %d, speeds to %g m/s, correlation from %g",
			cmp.Or(r.options.Command, "currents"), o.Template, o.Step, o.MaxSpeed, o.MinCorrelation)),
		dataset.TextAttr("product_version", r.options.Software),
		dataset.TextAttr("date_created", r.options.Created.Format(time.RFC3339)),
		dataset.TextAttr("time_coverage_start", start.UTC().Format(time.RFC3339)),
		dataset.TextAttr("time_coverage_end", end.UTC().Format(time.RFC3339)),
		dataset.NumberAttr("pixel_speed", pixelSpeeds...),
	}
	return attrs
}
