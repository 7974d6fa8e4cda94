package formula

import "math"

// operation works on whole blocks. Its result may be the memory of its first argument.
type operation struct {
	arity int
	apply func(result []float32, args [][]float32)
	units unitRule
}

// unitRule says what an operation does to units.
type unitRule int

const (
	unknown  unitRule = iota
	compared          // the result is 0 or 1
	logical           // the result is 0 or 1
	divided
	picked // the result is one of the last two arguments
)

var noData = float32(math.NaN())

// finite returns x, or NaN if it is infinite.
func finite(x float32) float32 {
	if math.Float32bits(x)<<1 == 0xFF<<24 {
		return noData
	}
	return x
}

func isNaN(x float32) bool { return math.IsNaN(float64(x)) }

// truth returns 1 or 0, or NaN if either of the values that were tested is.
func truth(holds bool, a, b float32) float32 {
	switch {
	case isNaN(a) || isNaN(b):
		return noData
	case holds:
		return 1
	}
	return 0
}

// binary makes an operation of a loop. The loops of the operators are written
// out, since a call for each value would take several times as long.
func binary(units unitRule, loop func(r, a, b []float32)) *operation {
	return &operation{2, func(r []float32, args [][]float32) { loop(r, args[0], args[1]) }, units}
}

var (
	add = binary(unknown, func(r, a, b []float32) {
		for i := range r {
			r[i] = a[i] + b[i]
		}
	})
	subtract = binary(unknown, func(r, a, b []float32) {
		for i := range r {
			r[i] = a[i] - b[i]
		}
	})
	multiply = binary(unknown, func(r, a, b []float32) {
		for i := range r {
			r[i] = a[i] * b[i]
		}
	})
	divide = binary(divided, func(r, a, b []float32) {
		for i := range r {
			r[i] = finite(a[i] / b[i])
		}
	})
	least = binary(picked, func(r, a, b []float32) {
		for i := range r {
			r[i] = min(a[i], b[i])
		}
	})
	greatest = binary(picked, func(r, a, b []float32) {
		for i := range r {
			r[i] = max(a[i], b[i])
		}
	})
	power     = ofTwo(math.Pow)
	remainder = ofTwo(func(a, b float64) float64 { return a - b*math.Floor(a/b) })
	negate    = ofOne(func(x float64) float64 { return -x })

	and = test(logical, func(a, b float32) bool { return a != 0 && b != 0 })
	or  = test(logical, func(a, b float32) bool { return a != 0 || b != 0 })
	not = &operation{1, func(r []float32, args [][]float32) {
		for i, x := range args[0] {
			r[i] = truth(x == 0, x, x)
		}
	}, logical}

	choose = &operation{3, func(r []float32, args [][]float32) {
		for i, condition := range args[0] {
			switch {
			case isNaN(condition):
				r[i] = noData
			case condition != 0:
				r[i] = args[1][i]
			default:
				r[i] = args[2][i]
			}
		}
	}, picked}
)

func test(units unitRule, holds func(a, b float32) bool) *operation {
	return binary(units, func(r, a, b []float32) {
		for i := range r {
			r[i] = truth(holds(a[i], b[i]), a[i], b[i])
		}
	})
}

func ofOne(f func(float64) float64) *operation {
	return &operation{1, func(r []float32, args [][]float32) {
		for i, x := range args[0] {
			r[i] = finite(float32(f(float64(x))))
		}
	}, unknown}
}

// ofTwo tests for NaN itself, as math.Pow(NaN, 0) is 1.
func ofTwo(f func(a, b float64) float64) *operation {
	return binary(unknown, func(r, a, b []float32) {
		for i := range r {
			if isNaN(a[i]) || isNaN(b[i]) {
				r[i] = noData
			} else {
				r[i] = finite(float32(f(float64(a[i]), float64(b[i]))))
			}
		}
	})
}

// presence returns the operation that is 1 where having data is as wanted, and else 0.
func presence(wanted bool) *operation {
	return &operation{1, func(r []float32, args [][]float32) {
		for i, x := range args[0] {
			r[i] = truth(isNaN(x) != wanted, 0, 0)
		}
	}, logical}
}

// An operator that begins another comes after it.
var (
	comparisons = []operator{
		{"<=", test(compared, func(a, b float32) bool { return a <= b })},
		{">=", test(compared, func(a, b float32) bool { return a >= b })},
		{"==", test(compared, func(a, b float32) bool { return a == b })},
		{"!=", test(compared, func(a, b float32) bool { return a != b })},
		{"<", test(compared, func(a, b float32) bool { return a < b })},
		{">", test(compared, func(a, b float32) bool { return a > b })},
	}
	disjunctions = []operator{{"||", or}, {"|", or}, {"or", or}}
	conjunctions = []operator{{"&&", and}, {"&", and}, {"and", and}}
	sums         = []operator{{"+", add}, {"-", subtract}}
	products     = []operator{{"*", multiply}, {"/", divide}, {"%", remainder}}
)

type operator struct {
	symbol    string
	operation *operation
}

var functions = map[string]*operation{
	"abs":     ofOne(math.Abs),
	"sqrt":    ofOne(math.Sqrt),
	"exp":     ofOne(math.Exp),
	"log":     ofOne(math.Log),
	"ln":      ofOne(math.Log),
	"log10":   ofOne(math.Log10),
	"log2":    ofOne(math.Log2),
	"sin":     ofOne(math.Sin),
	"cos":     ofOne(math.Cos),
	"tan":     ofOne(math.Tan),
	"asin":    ofOne(math.Asin),
	"acos":    ofOne(math.Acos),
	"atan":    ofOne(math.Atan),
	"tanh":    ofOne(math.Tanh),
	"floor":   ofOne(math.Floor),
	"ceil":    ofOne(math.Ceil),
	"round":   ofOne(math.Round),
	"radians": ofOne(func(x float64) float64 { return x * math.Pi / 180 }),
	"degrees": ofOne(func(x float64) float64 { return x * 180 / math.Pi }),
	"pow":     power,
	"atan2":   ofTwo(math.Atan2),
	"hypot":   ofTwo(math.Hypot),
	"min":     least,
	"max":     greatest,
	"where":   choose,
	"if":      choose,
	"valid":   presence(true),
	"isnan":   presence(false),
}

var constants = map[string]float32{"pi": math.Pi, "nan": noData}
