// Package convert opens a file of any supported kind as typed products, and
// writes products in any supported format.
//
// A file is recognised by its contents, also inside gzip, bzip2 or compress.
// One whose container is known but whose layout is not opens as a
// [product.Container].
//
// A file comes from the disk ([Open]), from any file system ([OpenFS]) or from a
// reader ([NewReader]). A tar or zip archive is a folder: "order.tar/scene.nc" is a path.
package convert
