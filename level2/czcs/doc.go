// Package czcs derives pigment, attenuation and subsurface radiances from a
// Level-1 scene of the Nimbus-7 Coastal Zone Color Scanner, by the four
// production algorithms of the Level 2 Data Product Users' Guide (Williams,
// Szajna and Hovis, NASA TM-86202, section 2). Equation and table numbers here
// are the guide's.
//
// Counts are calibrated, with the sensor's decay; land and cloud are set aside;
// Rayleigh scattering is computed and removed; and the aerosol is taken to be
// what then remains at 670 nm. Three factors, the epsilons, carry it to the
// other bands. They are given, or found from the clear water in the scene.
//
// Equation 9 is used with the sign that makes the sun strongest at perihelion,
// not the printed one. Radiances are in mW cm^-2 um^-1 sr^-1.
package czcs
