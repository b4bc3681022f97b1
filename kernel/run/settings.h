/* The keys of a problem file as a checkpoint keeps them, to tell the user what a restart changes. */
#pragma once

#include "base/report.h"
#include "input/document.h"

/* "[section] key" -> text, of type a{ss}. */
GVariant *brio_settings_pack(const BrioDocument *document);

/* Reports each key whose text is not the packed one. */
void brio_settings_compare(GVariant *packed, const BrioDocument *document, BrioReport *report);
