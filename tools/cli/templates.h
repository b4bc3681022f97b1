/* The files of sdk/templates, which the build turns into a table. */
#pragma once

typedef struct {
    const char *folder; /* a kind, or "common"; NULL ends the table */
    const char *file;   /* NAME in it stands for the plugin's name */
    const char *text;   /* with @NAME@, @KIND@, @BRIO@ and @SDK@ to be filled in */
} Template;

extern const Template templates[];
