package scene

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/octsconv/octsconv/dataset"
	"github.com/octsconv/octsconv/internal/text/odl"
	"github.com/octsconv/octsconv/product"
)

// factors are an array's scale_factor and add_offset as the file states them.
type factors struct{ scale, offset float64 }

// under returns the slope and the intercept that a rule makes of the factors.
func (f factors) under(rule product.Scaling) (slope, intercept float64) {
	switch rule {
	case product.ScalingHDF4:
		return f.scale, 0 - f.scale*f.offset // the 0 avoids an intercept of -0
	case product.ScalingCF:
		return f.scale, f.offset
	case product.ScalingDivide:
		return 1 / f.scale, 0 - f.offset/f.scale
	}
	return 1, 0
}

// couldDivide reports whether the scale is 10, 100, 1000 or so on, as every divisor in use is.
func (f factors) couldDivide() bool {
	return f.scale >= 10 && f.scale == math.Pow(10, math.Round(math.Log10(f.scale)))
}

var ruleFormulas = map[product.Scaling]string{
	product.ScalingHDF4:   "scale_factor * (stored - add_offset)",
	product.ScalingCF:     "scale_factor * stored + add_offset",
	product.ScalingDivide: "(stored - add_offset) / scale_factor",
	product.ScalingNone:   "the stored number",
}

// family is products that share a rule.
type family struct {
	name string
	// marks matches a line of [identity].
	marks *regexp.Regexp
	// divides says that a scale which is a power of ten above 1 is a divisor.
	divides bool
	// rule is for any other scale; it is empty if that is not known.
	rule product.Scaling
	// unsignedBytes says that counts of 0 to 255 are stored as signed bytes.
	unsignedBytes bool
}

// families lists the products whose rule is known. The first match counts.
var families = []family{
	{
		name:  "MODIS land temperature and emissivity",
		marks: regexp.MustCompile(`(?m)^(M[OY]D[12]1([^0-9]|$)|MOD.*_LST)`),
		rule:  product.ScalingCF,
	},
	{
		name: "MODIS vegetation indices and surface reflectance",
		marks: regexp.MustCompile(
			`(?m)^(M[OY]D(09|13)|VIP|MOD.*_(VI|2D|L2g_2d|Surface_Reflectance.*)$|MODIS SWATH TYPE L2$)`,
		),
		divides: true,
		rule:    product.ScalingHDF4,
	},
	{
		name:  "MODIS Level 1, atmosphere and evapotranspiration",
		marks: regexp.MustCompile(`(?m)^(M[OY]D(0[1-8]|16|35|ATML2)|mod0[4-8]|atml2|MODIS_S.*_(L1B|GEO)$|MOD_Grid_MOD16)`),
		rule:  product.ScalingHDF4,
	},
	{name: "MODIS land", marks: regexp.MustCompile(`(?m)^(M[OYC]D\d\d|MOD(IS)?_Grid)`), divides: true},
	{name: "TRMM", marks: regexp.MustCompile(`\bTRMM\b`), divides: true},
	{
		name:          "AVHRR Pathfinder",
		marks:         regexp.MustCompile(`(?i)AVHRR.*Pathfinder|Pathfinder.*(AVHRR|SST)`),
		rule:          product.ScalingCF,
		unsignedBytes: true,
	},
}

// identity returns the names that a file gives its product, one on each line.
func identity(attrs dataset.Attrs) string {
	inventory := Inventory(attrs)
	names := []string{inventory.Value("ShortName"), inventory.Value("AssociatedPlatformShortName")}
	structure, _ := odl.Parse(MetadataText(attrs, "StructMetadata")) // its faults are reported with the geolocation
	for n := range structure.All() {
		names = append(names, n.Text("GridName"), n.Text("SwathName"))
	}
	for _, name := range []string{"ShortName", "Title", "title", "Mission", "FileHeader", "FileInfo"} {
		names = append(names, attrs.Text(name))
	}
	return strings.Join(names, "\n")
}

func familyOf(attrs dataset.Attrs) family {
	names := identity(attrs)
	for _, f := range families {
		if f.marks.MatchString(names) {
			return f
		}
	}
	return family{}
}

// formulas match the ways to write each rule, in lower case and without blanks.
var formulas = map[product.Scaling]*regexp.Regexp{
	product.ScalingHDF4:   regexp.MustCompile(`scale_factor\*\([^()]*-add_offset\)|-add_offset\)\*scale_factor`),
	product.ScalingCF:     regexp.MustCompile(`(\*scale_factor|scale_factor\*[\w']+)\)?\+add_offset`),
	product.ScalingDivide: regexp.MustCompile(`/scale_factor([^+]|$)`),
}

// statedRule returns the one rule that the texts among the attributes spell out, or "".
func statedRule(attrs dataset.Attrs) product.Scaling {
	var found []product.Scaling
	for _, a := range attrs {
		if a.Value.Type() != dataset.Char {
			continue
		}
		text := squeezed(a.Value.Text())
		for rule, formula := range formulas {
			if strings.Contains(text, "scale_factor") && formula.MatchString(text) && !slices.Contains(found, rule) {
				found = append(found, rule)
			}
		}
	}
	if len(found) != 1 {
		return ""
	}
	return found[0]
}

func squeezed(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }

const decimal = `(\d*\.?\d+(?:e[-+]?\d+)?)`

// equation matches "=DN*.15-3.0" and "=0.15*DN-3".
var equation = regexp.MustCompile(`=\(?(?:[a-z_]+\*` + decimal + `|` + decimal + `\*[a-z_]+)\)?([-+]` + decimal + `)`)

// statedLine returns the slope and intercept that an array gives beside its factors, if it does.
func statedLine(attrs dataset.Attrs) (slope, intercept float64, ok bool) {
	for _, a := range attrs {
		if !strings.Contains(strings.ToLower(a.Name), "equation") {
			continue
		}
		if m := equation.FindStringSubmatch(squeezed(attrs.Text(a.Name))); m != nil {
			slope, _ = strconv.ParseFloat(m[1]+m[2], 64) // the pattern admits only numbers
			intercept, _ = strconv.ParseFloat(m[3], 64)
			return slope, intercept, true
		}
	}
	return slopeAndIntercept(attrs)
}

// slopeAndIntercept returns the attributes of those names, unless they are of a logarithm.
func slopeAndIntercept(attrs dataset.Attrs) (slope, intercept float64, ok bool) {
	slopes := slices.Concat(attrs.Floats("slope"), attrs.Floats("Slope"))
	intercepts := slices.Concat(attrs.Floats("intercept"), attrs.Floats("Intercept"))
	scaling := strings.ToLower(attrs.Text("scaling") + attrs.Text("Scaling"))
	linear := scaling == "linear" || scaling == "" && !attrs.Has("base") && !attrs.Has("Base")
	if len(slopes) != 1 || len(intercepts) != 1 || !linear {
		return 0, 0, false
	}
	return slopes[0], intercepts[0], true
}

// near allows for numbers that were stored as float32.
func near(a, b float64) bool { return math.Abs(a-b) <= 1e-5*math.Max(math.Abs(a), math.Abs(b)) }

// verdict is a rule and the ground for it, which is empty if it is a guess.
type verdict struct {
	rule   product.Scaling
	ground string
}

// decide picks the rule for an array from the best evidence that there is.
// reach is the largest magnitude of a valid stored number, or NaN.
func (r *HDF4Rules) decide(attrs dataset.Attrs, f factors, reach float64) verdict {
	if r.chosen != "" {
		return verdict{r.chosen, "was asked for"}
	}
	if rule := statedRule(attrs); rule != "" {
		return verdict{rule, "the array's attributes state"}
	}
	if slope, intercept, ok := statedLine(attrs); ok {
		for _, rule := range []product.Scaling{product.ScalingHDF4, product.ScalingCF, product.ScalingDivide} {
			if s, i := f.under(rule); near(s, slope) && near(i, intercept) {
				return verdict{rule, "the array's equation shows"}
			}
		}
	}
	switch {
	case r.stated != "":
		return verdict{r.stated, "the file's attributes state"}
	case r.family.divides && f.couldDivide():
		return verdict{product.ScalingDivide, "is the rule of " + r.family.name}
	case r.family.rule != "":
		return verdict{r.family.rule, "is the rule of " + r.family.name}
	case r.followsCF:
		return verdict{product.ScalingCF, "the file's Conventions call for"}
	case f.couldDivide() && f.scale >= 100 && reach <= 10*f.scale:
		// Dividing gives values of the order of 1, as an index or a reflectance has.
		return verdict{rule: product.ScalingDivide}
	}
	return verdict{rule: product.ScalingHDF4}
}
