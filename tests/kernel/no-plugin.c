/* A shared library that is no plugin. */
__attribute__((visibility("default"))) const int no_plugin = 1;
