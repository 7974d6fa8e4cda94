package report

// FlagCounts has the counts of each array of flags in one file.
type FlagCounts struct {
	Record
	Arrays []*Counts
}

// FlagsRun is the account of a run that counts flags.
type FlagsRun struct {
	Run[FlagCounts]
	// Totals has one total for each array name and set of flags.
	Totals []*Counts
}

// Counts describes one array of flag words, or the total of several.
type Counts struct {
	Array  string `json:"array"`
	Pixels int64  `json:"pixels"`
	Flags  []Flag `json:"flags"`
	Binned Share  `json:"binned"` // the pixels that the default mask and quality keep
	Where  *Where `json:"where,omitempty"`
	// Quality is the test of quality levels that binned pixels also pass, such as "qual_sst <= 2"; or empty.
	Quality string `json:"quality,omitempty"`

	Files int `json:"-"` // that a total is of
}

// Share is a part of the pixels.
type Share struct {
	Count   int64   `json:"count"`
	Percent float64 `json:"percent"`
}

// Flag is the share of one flag.
type Flag struct {
	Number  int    `json:"number"`
	Name    string `json:"name"`
	Mask    uint32 `json:"mask"`
	Meaning string `json:"meaning"`
	Masked  bool   `json:"masked"` // it is in the default mask
	// Required says that the default mask leaves out the pixels without it, as it does HISOLZEN for night SST.
	Required bool `json:"required,omitempty"`
	Share
	Stored *float64 `json:"stored_percent"` // nil where the file gives none
}

// Where is the share that matches an expression.
type Where struct {
	Expression string `json:"expression"`
	Share
}
