package report

// Binned accounts for one input of a binning run.
type Binned struct {
	Record
	// Pixels is nil unless the file's swaths were read in this run.
	Pixels *Pixels `json:"pixels,omitempty"`
	// Observations is how many a binned product gave, if it was read in this run.
	Observations *int64 `json:"observations,omitempty"`
	// JoinedWith is the other part of the same scene under which its pixels are counted.
	JoinedWith string `json:"joined_with,omitempty"`
}

// Pixels accounts for the pixels of swaths. Each is counted once.
type Pixels struct {
	Binned        int64 `json:"binned"`
	Masked        int64 `json:"masked"`
	OutOfRange    int64 `json:"out_of_range"`
	NoTime        int64 `json:"no_time"`
	NoPosition    int64 `json:"no_position"`
	OutsideRegion int64 `json:"outside_region"`
	OtherDays     int64 `json:"other_days"`
	// PoorQuality pixels have a quality level above the limit, or none.
	PoorQuality int64 `json:"poor_quality,omitempty"`
	// Outranked pixels gave way to others of their scene: of a better level, or more extreme.
	Outranked int64 `json:"outranked,omitempty"`
}

// Add adds other to p.
func (p *Pixels) Add(other Pixels) {
	p.Binned += other.Binned
	p.Masked += other.Masked
	p.OutOfRange += other.OutOfRange
	p.NoTime += other.NoTime
	p.NoPosition += other.NoPosition
	p.OutsideRegion += other.OutsideRegion
	p.OtherDays += other.OtherDays
	p.PoorQuality += other.PoorQuality
	p.Outranked += other.Outranked
}
