// Package atmosphere computes, line by line, what clear air does to the infrared
// radiance of the sea. It follows program CP (Pitts, Barnett, Korb, Hanby and
// Dillinger, in NASA N76-18612), with HITRAN's rules as the default. It does no I/O.
//
// A [Profile] comes from [Standard] or [ParseSounding], and is cut into layers of
// equal mass. A [Model] joins the layers with the lines of [ParseLines], and gives
// a [Model.Spectrum] or a [Model.Band].
//
// Wavenumbers are in cm-1, pressures in hPa, temperatures in K, amounts in
// molecules/cm2 and radiances in W/(cm2 sr cm-1). Scattering, and sky and sunlight
// reflected by the surface, are left out.
package atmosphere
