package mapproj

import "time"

// The series here are the Astronomical Almanac's low-precision formulae for the
// Sun, good to about 0.01 degree from 1950 to 2050.

// SunDirection returns the Earth-fixed unit vector towards the Sun.
func SunDirection(t time.Time) [3]float64 {
	days := daysSinceJ2000(t)
	sinAnomaly, cosAnomaly := sincos(meanAnomaly(days))
	sinLon, cosLon := sincos(280.460 + 0.9856474*days + sinAnomaly*(1.915+0.040*cosAnomaly))
	sinTilt, cosTilt := sincos(23.439 - 4e-7*days)
	sinTurn, cosTurn := sincos(280.46061837 + 360.98564736629*days) // Greenwich mean sidereal time
	x, y := cosLon, cosTilt*sinLon
	return [3]float64{x*cosTurn + y*sinTurn, y*cosTurn - x*sinTurn, sinTilt * sinLon}
}

func meanAnomaly(days float64) float64 { return 357.528 + 0.9856003*days }

func daysSinceJ2000(t time.Time) float64 {
	const j2000 = 946728000 // noon on 1 January 2000, in Unix time
	return (float64(t.Unix()-j2000) + float64(t.Nanosecond())/1e9) / 86400
}
