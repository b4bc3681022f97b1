/* The keys of the plugins that read a mesh file. The mesh `file` has them all. */
#ifndef MESHES_READER_OPTIONS_H
#define MESHES_READER_OPTIONS_H

// clang-format off
#define TIE_OPTION {"boundary *", BRIO_OPTION_GEOMETRY, "", \
    "boundary hole = disc: its nodes lie on that geometry object"}
#define MERGE_OPTION {"merge", BRIO_OPTION_NUMBER, "", \
    "yes joins cells at vertices that lie in one place; no keeps them apart, with no warning"}
#define JOIN_PERIODIC_OPTION {"join-periodic", BRIO_OPTION_NUMBER, "", \
    "Whether to join the sides that a Gmsh file's $Periodic pairs; by default not, with a warning"}
#define LABELS_OPTION {"labels", BRIO_OPTION_TEXT, "", \
    "The cell array of a VTK file whose values number the regions and boundaries"}
// clang-format on

#endif
